"""The error function, and the tail of the normal law."""

from cvartheory.arithmetic.balls import Ball, Series
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import UP_TO_1, Function, expanded, special
from cvartheory.arithmetic.functions.exponential import EXP, SQRT, sqrt
from cvartheory.arithmetic.functions.trigonometric import PI
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import divide, multiply, power, subtract
from cvartheory.arithmetic.terms import Term, node

ERF = Function("erf", value=Ball.erf, exact={0: 0}, at_minus_infinity=-1, at_infinity=1)


@named()
def erf(x: Number) -> Enclosure:
    """The error function.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erf(0)
    0
    """
    return 1 - erfc(x) if expanded(x) else computed(ERF, x)


def _far_erfc(x: Term) -> Term:
    """The series exp(−x²)/(x√π)·(1 − 1/(2x²) + …) errs by less than the first term that is left out."""
    square = node(power, x, 2)
    density = node(divide, node(EXP, node(subtract, 0, square)), node(multiply, x, node(SQRT, PI)))
    return node(multiply, density, node(subtract, 1, node(divide, UP_TO_1, square)))


ERFC = Function(
    "erfc",
    value=lambda x: x.erfc().nonnegative_part(),
    derivative=lambda x: node(divide, -2, node(multiply, node(SQRT, PI), node(EXP, node(power, x, 2)))),
    trend=-1,
    exact={0: 1},
    at_minus_infinity=2,
    at_infinity=0,
    series=Series.erfc,
    asymptote=_far_erfc,
    twin=lambda x: special().erfc(x),
)


@named()
def erfc(x: Number) -> Enclosure:
    """The complementary error function 1 − erf(x), which stays accurate where it is tiny.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erfc(0)
    1
    """
    return computed(ERFC, x)


@named()
def normal_tail(x: Number, *, lower: bool = False) -> Enclosure:
    """The chance that a standard normal variable is at least x, or at most x if `lower` is true.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.normal_tail(0)
    1/2
    """
    x = -Enclosure(x) if lower else Enclosure(x)
    return erfc(x * sqrt(2) / 2) / 2
