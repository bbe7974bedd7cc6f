"""Rounding down and up. Unlike those of `math`, these give enclosures, and so can take a variable."""

import math

import numpy as np

from cvartheory.arithmetic.balls import Ball, Finite, Rational
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import UP_TO_1, Function
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import EXACT_BITS, subtract
from cvartheory.arithmetic.terms import node

_LONGEST = Ball((1, EXACT_BITS))


def _floor(x: Ball) -> Finite:
    """A ball that holds a whole number inside it gives a ball around both answers."""
    low, high = x.lower().floor(), x.upper().floor()
    if abs(x) < _LONGEST and low == high:
        return low.fmpq()
    both = low.union(high)
    return both.nonnegative_part() if x >= 0 else both


FLOOR = Function(
    "floor",
    value=_floor,
    trend=1,
    at_minus_infinity=-math.inf,
    at_infinity=math.inf,
    on_rationals=lambda x: Rational(x.floor()),
    asymptote=lambda x: node(subtract, x, UP_TO_1),
    twin=np.floor,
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
    return -floor(-Enclosure(x))
