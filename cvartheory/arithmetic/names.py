"""The functions that a formula shows by name, and that an inequality in text may call."""

import functools
from collections.abc import Callable
from typing import NamedTuple, ParamSpec, TypeVar

from cvartheory.arithmetic.balls import current

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Named(NamedTuple):
    function: Callable[..., object]
    text: str
    latex: str


NAMED: dict[str, Named] = {}


def named(
    *, latex: str = "", text: str = ""
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """A decorator. The function shows as sinh(x), say, and not as the steps that compute it.

    `latex` stands before the bracketed arguments, unless it places them itself as #1 and #2. `text` is a
    shorter name. Both default to the function's own name.
    """

    def register(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        name = function.__name__.strip("_")

        @functools.wraps(function)
        def watched(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
            return current.get().tracer.call(name, function, *arguments, **options)

        escaped = name.replace("_", r"\_")
        NAMED[name] = Named(watched, text or name, latex or rf"\mathrm{{{escaped}}}")
        return watched

    return register


def operation_named(name: str) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """A decorator for an operation on plain values. In a formula it shows as the function of this name."""

    def rename(operation: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        operation.__name__ = name
        return operation

    return rename
