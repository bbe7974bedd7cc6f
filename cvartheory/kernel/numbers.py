"""Numbers, which are rationals or balls.

A ball is Arb's midpoint and radius. Every operation gives a ball that holds all the exact results, or nan,
and a comparison of balls is true only if it holds for all their points.
"""

import re
from collections.abc import Callable
from typing import Any

import flint

from .work import BadInput, precision

Ball = flint.arb
Rational = flint.fmpq
Series = flint.arb_series
Finite = Rational | Ball
Plain = Finite | float  # the float is ∞ or −∞
Operation = Callable[..., Any]

PRECISIONS = (256, 1024, 4096)  # in bits. A proof is checked at the first.
EXACT_BITS = 40_000  # of a rational that is computed
ZERO, ONE = Rational(0), Rational(1)
with precision(PRECISIONS[-1] + 64):
    PI = Ball.pi()


def rational_from(text: object) -> Rational:
    """From an integer, or from text such as "-2/5"."""
    if not re.fullmatch(r"-?[0-9]{1,200000}(/[1-9][0-9]{0,200000})?", str(text)):
        raise BadInput(f"{text!r:.40} is no integer or fraction, or is too long")
    return Rational(*map(flint.fmpz, str(text).split("/")))


def between(low: Plain, high: Plain) -> Ball:
    """A ball around two numbers that are not negative. It does not reach below zero."""
    return Ball(low).union(Ball(high)).nonnegative_part()
