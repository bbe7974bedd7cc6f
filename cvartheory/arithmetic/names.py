"""The functions that a formula shows by name, and that an inequality in text may call."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from cvartheory.arithmetic.balls import current

_Function = TypeVar("_Function", bound=Callable[..., Any])

NAMED: dict[str, Callable[..., Any]] = {}


def named(function: _Function) -> _Function:
    """A decorator. The function shows as sinh(x), say, and not as the steps that compute it."""
    name = function.__name__.strip("_")

    @functools.wraps(function)
    def watched(*arguments: Any, **options: Any) -> Any:
        return current.get().tracer.call(name, function, *arguments, **options)

    NAMED[name] = watched
    return cast(_Function, watched)
