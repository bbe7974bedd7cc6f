"""Rounding down and up. Unlike those of `math`, these give enclosures, and so can take a variable."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cvartheory.arithmetic.balls import Ball, Finite, Rational, between
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import UP_TO_1, Function
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import EXACT_BITS, add, subtract
from cvartheory.arithmetic.terms import node

_LONGEST = Ball((1, EXACT_BITS))


def _rounded(x: Ball, to_whole: Callable[[Ball], Ball]) -> Finite:
    """A ball that holds a whole number inside it gives a ball around both answers."""
    low, high = to_whole(x.lower()), to_whole(x.upper())
    if abs(x) < _LONGEST and low == high:
        return low.fmpq()
    return between(low, high) if low >= 0 else low.union(high)


FLOOR = Function(
    "floor",
    value=lambda x: _rounded(x, Ball.floor),
    trend=1,
    at_minus_infinity=-math.inf,
    at_infinity=math.inf,
    on_rationals=lambda x: Rational(x.floor()),
    asymptote=lambda x: node(subtract, x, UP_TO_1),
    twin=np.floor,
)
CEIL = replace(
    FLOOR,
    name="ceil",
    value=lambda x: _rounded(x, Ball.ceil),
    on_rationals=lambda x: Rational(x.ceil()),
    asymptote=lambda x: node(add, x, UP_TO_1),
    twin=np.ceil,
)


@named(latex=r"\left\lfloor #1 \right\rfloor")
def floor(x: Number) -> Enclosure:
    """The greatest whole number that is at most x.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.floor(ct.pi), ct.floor(-0.5)
    (3, -1)
    """
    return computed(FLOOR, x)


@named(latex=r"\left\lceil #1 \right\rceil")
def ceil(x: Number) -> Enclosure:
    """The least whole number that is at least x.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.ceil(ct.e), ct.ceil(2)
    (3, 2)
    """
    return computed(CEIL, x)
