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
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import is_typed, wide
from cvartheory.arithmetic.functions.exponential import e, log
from cvartheory.arithmetic.names import NAMED
from cvartheory.arithmetic.relation import Relation
from cvartheory.kernel.numbers import Ball
from cvartheory.kernel.work import Undecided

_ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
_ORDERS: dict[type, Callable[..., Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
OPERATORS = _ARITHMETIC | _ORDERS


def _log(x: Enclosure, base: Any = e) -> Enclosure:
    """It is exact at a whole power of the base."""
    near = log(x) / log(base)
    whole = math.floor(near + Enclosure("1/2"))
    return Enclosure(whole) if Relation(value(base**whole), "==", value(x)).by_enclosures() else near


_TWINS: dict[Any, Any] = {
    **{one: one for one in (*OPERATORS.values(), abs, int, round, math.floor, math.ceil, math.trunc)},
    float: Enclosure,
    Fraction: lambda top, bottom=1: top / bottom,
    pow: operator.pow,
    math.pow: operator.pow,
    math.log: _log,
    math.log2: lambda x: _log(x, Enclosure(2)),
    math.log10: lambda x: _log(x, Enclosure(10)),
}
_EXACT = "ceil comb copysign fabs factorial floor gcd isclose isfinite isinf isnan isqrt lcm perm prod trunc"


class Constant(NamedTuple):
    in_python: Any
    enclosed: Enclosure

    @property
    def looks_exact(self) -> bool:
        """Whether a claim would take it for what it shows, as it does an integer or a short float."""
        return isinstance(number := self.in_python, int) or (isinstance(number, float) and is_typed(number))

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
    if twin is None and rounds(function) and (entry := NAMED.get(getattr(function, "__name__", ""))):
        twin = entry.function
    known = [one for one in operands if one]
    if twin is None or len(known) < len(operands):
        return None
    try:
        if twin is operator.pow and abs(known[-1].in_python) > 10**5:
            return None
        with np.errstate(all="ignore"):
            in_python = function(*(one.in_python for one in known))
        if all(isinstance(x, int | Fraction) for x in (in_python, *(one.in_python for one in known))):
            return Constant(in_python, Enclosure(in_python))
        try:
            return Constant(in_python, Enclosure(twin(*(one.enclosed for one in known))))
        except Undecided:  # as for int(1000 ** (1 / 3)), which lies at a step
            return Constant(in_python, enclosing(Ball.nan()))
    except (ArithmeticError, IndexError, TypeError, ValueError):  # the claim reports it, if it comes there
        return None
