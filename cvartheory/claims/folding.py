"""Works out an operation on constants twice: as Python does, and in enclosures."""

import ast
import inspect
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cvartheory.arithmetic import functions  # noqa: F401  (the functions fill NAMED)
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.floats import is_typed, wide
from cvartheory.arithmetic.names import NAMED
from cvartheory.arithmetic.relation import Relation

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
_TWINS: dict[Any, Callable[..., Any]] = {
    float: Enclosure,
    Fraction: lambda top, bottom=1: top / bottom,
    abs: abs,
    **{one: one for one in OPERATORS.values()},
    pow: operator.pow,
    math.pow: operator.pow,
}
_EXACT = "ceil comb copysign fabs factorial floor gcd isclose isfinite isinf isnan isqrt lcm perm prod trunc"


class Constant(NamedTuple):
    in_python: Any
    enclosed: Enclosure

    @property
    def is_short_float(self) -> bool:
        return isinstance(self.in_python, float) and is_typed(self.in_python)

    @property
    def is_right(self) -> bool | None:
        """Whether Python's value is the true one. None if the enclosures cannot tell."""
        return Relation(value(self.enclosed), "==", value(self.in_python)).by_enclosures(wide)


def rounds(function: object) -> bool:
    """Whether it is a library's function that computes in floats."""
    if isinstance(function, np.ufunc):  # the exact ones have a loop for integers
        return function is not np.divide and not any(kinds.startswith("l") for kinds in function.types)
    library = str(getattr(function, "__module__", "")).partition(".")[0]
    if library == "math":
        return getattr(function, "__name__", "") not in _EXACT.split()
    return (
        callable(function) and not inspect.isclass(function) and library in ("mpmath", "scipy", "statistics")
    )


def folded(function: Any, operands: list[Constant | None]) -> Constant | None:
    """None unless the operands are constants, and the function has a twin on enclosures."""
    twin = next((twin for one, twin in _TWINS.items() if one is function), None)
    if rounds(function) and (entry := NAMED.get(getattr(function, "__name__", ""))):
        twin = entry.function
    known = [one for one in operands if one]
    if twin is None or len(known) < len(operands):
        return None
    try:
        if twin is operator.pow and abs(known[-1].in_python) > 10**5:
            return None
        with np.errstate(all="ignore"):
            return Constant(
                function(*(one.in_python for one in known)), twin(*(one.enclosed for one in known))
            )
    except (ArithmeticError, IndexError, TypeError, ValueError):  # the claim reports it, if it comes there
        return None
