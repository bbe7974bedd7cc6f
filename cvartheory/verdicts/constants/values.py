"""Short numbers at and beside a best constant."""

import math
from fractions import Fraction
from typing import NamedTuple

from cvartheory.arithmetic.rationals import exact, rounded
from cvartheory.kernel.numbers import Rational

TINY = 1e-45  # a value that cannot be told from 0
_BESIDE_ZERO = Rational(1, 10**6)


class Accuracy(NamedTuple):
    digits: int  # of the best value
    margin: float  # the least share by which a bolder or a safer value differs from it


NUMBERS, LAWS = Accuracy(7, 4e-6), Accuracy(4, 4e-3)


def tidy(number: float, accuracy: Accuracy) -> Rational:
    """A simple fraction if that has all the digits, and else a decimal."""
    if abs(number) < TINY:
        return Rational(0)
    simple = Fraction(number).limit_denominator(10 ** (accuracy.digits // 2 - 1))
    if abs(simple.numerator) < 10 ** (accuracy.digits - 2) and math.isclose(
        simple, number, rel_tol=10.0**-accuracy.digits
    ):
        return exact(simple)
    return rounded(number, accuracy.digits)


def beside(number: float, side: int, margin: float) -> Rational:
    """A short decimal above or below a number, by a share from `margin` to four times that."""
    if abs(number) < TINY:
        return side * _BESIDE_ZERO
    unit = Rational(10) ** math.floor(math.log10(abs(number) * margin * 3))
    steps = exact(Fraction(side * number + abs(number) * margin)) / unit
    return side * steps.ceil() * unit
