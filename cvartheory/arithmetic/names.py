"""The functions that a formula shows by name, and that an inequality in text may call."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar, cast

from cvartheory.arithmetic.balls import current
from cvartheory.interface.errors import BadType

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Binder = TypeVar("_Binder", bound=Callable[..., Any])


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


BINDERS: dict[str, Named] = {}


def binder(*, latex: str, name: str = "") -> Callable[[_Binder], _Binder]:
    """A decorator for a sum or the like, which takes a function of one number and two limits.

    In `latex`, #1 is the function's variable, #2 its formula, and #3 and #4 are the limits.
    """

    def register(compute: _Binder) -> _Binder:
        text, signature = name or compute.__name__, inspect.signature(compute)

        @functools.wraps(compute)
        def watched(*arguments: Any, **options: Any) -> Any:
            function, low, high = signature.bind(*arguments, **options).args
            if not callable(function):
                raise BadType(
                    f"{text} takes a function of one number, such as lambda x: x**2, got {function!r}"
                )
            return current.get().tracer.bind(text, compute, function, low, high)

        BINDERS[text] = Named(watched, text, latex)
        return cast(_Binder, watched)

    return register


def operation_named(name: str) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """A decorator for an operation on plain values. In a formula it shows as the function of this name."""

    def rename(operation: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        operation.__name__ = name
        return operation

    return rename
