"""The number π, the trigonometric functions and their inverses."""

import numpy as np

from cvartheory.arithmetic.balls import PRECISIONS, Ball, Evaluation, Rational, Series, rounding
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.exponential import SQRT, sqrt
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import add, divide, multiply, power, subtract
from cvartheory.arithmetic.terms import node

PI = Evaluation(PRECISIONS[-1] + 64).run(rounding, Ball.pi)

pi = Enclosure(PI)
"""The number π, as an enclosure."""

SIN: Function = Function(
    "sin",
    value=Ball.sin,
    derivative=lambda x: node(COS, x),
    bounds=(-1, 1),
    exact={0: 0},
    series=Series.sin,
    twin=np.sin,
)


@named(latex=r"\sin")
def sin(x: Number) -> Enclosure:
    """The sine, of an angle in radians.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sin(0)
    0
    """
    return computed(SIN, x)


COS: Function = Function(
    "cos",
    value=Ball.cos,
    derivative=lambda x: node(subtract, 0, node(SIN, x)),
    bounds=(-1, 1),
    exact={0: 1},
    series=Series.cos,
    twin=np.cos,
)


@named(latex=r"\cos")
def cos(x: Number) -> Enclosure:
    """The cosine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cos(0)
    1
    """
    return computed(COS, x)


@named(latex=r"\tan")
def tan(x: Number) -> Enclosure:
    """The tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.tan(0)
    0
    """
    return sin(x) / cos(x)


ASIN = Function(
    "asin",
    value=Ball.asin,
    derivative=lambda x: node(divide, 1, node(SQRT, node(subtract, 1, node(power, x, 2)))),
    low=-1,
    high=1,
    closed=True,
    trend=1,
    exact={0: 0},
    series=Series.asin,
    twin=np.arcsin,
)


@named(latex=r"\arcsin")
def asin(x: Number) -> Enclosure:
    """The inverse sine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.asin(0)
    0
    """
    return computed(ASIN, x)


@named(latex=r"\arccos")
def acos(x: Number) -> Enclosure:
    """The inverse cosine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.acos(1)
    0
    """
    return 2 * asin(sqrt((1 - Enclosure(x)) / 2))


ATAN: Function = Function(
    "atan",
    value=Ball.atan,
    derivative=lambda x: node(divide, 1, node(add, 1, node(power, x, 2))),
    trend=1,
    exact={0: 0},
    at_minus_infinity=Evaluation(PRECISIONS[-1]).run(rounding, multiply, PI, Rational(-1, 2)),
    at_infinity=Evaluation(PRECISIONS[-1]).run(rounding, multiply, PI, Rational(1, 2)),
    series=Series.atan,
    asymptote=lambda x: node(subtract, node(divide, PI, 2), node(ATAN, node(divide, 1, x))),
    twin=np.arctan,
)


@named(latex=r"\arctan")
def atan(x: Number) -> Enclosure:
    """The inverse tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.atan(0)
    0
    """
    return computed(ATAN, x)
