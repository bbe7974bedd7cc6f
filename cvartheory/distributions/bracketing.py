"""Two rational laws that bracket one with irrational numbers.

The CVaR, Kinf and the crossing probability are monotone in every input, so those two laws enclose them.
"""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from cvartheory.arithmetic.balls import rounding
from cvartheory.arithmetic.enclosure import Enclosure, rational, value
from cvartheory.arithmetic.floats import wide
from cvartheory.arithmetic.rationals import Values
from cvartheory.kernel.numbers import EXACT_BITS, ONE, ZERO, Ball, Rational
from cvartheory.kernel.work import Undecided

_HUGE = Rational(2) ** EXACT_BITS


class Ends(NamedTuple):
    low: Rational
    high: Rational


def _above(point: Ball) -> Rational:
    """The point itself, unless it is so near 0 that its denominator might not fit in memory."""
    if abs(point) < 1 / _HUGE:
        return 1 / _HUGE if point > 0 else ZERO
    return point.fmpq()


def ends_of(number: Enclosure) -> Ends:
    """Rationals below and above a number."""
    if (exact := rational(number)) is not None:
        return Ends(exact, exact)
    ball = wide(value(number))
    if not isinstance(ball, Ball) or not (ball < _HUGE and ball > -_HUGE):
        raise Undecided("an input of a law is unbounded, or too large")
    return rounding(lambda: Ends(-_above(-ball.lower()), _above(ball.upper())))


def _increasing(numbers: Iterable[Enclosure], upward: bool) -> list[Rational]:
    """Increasing rationals that lie all above these numbers, or all below them."""
    if upward:
        return list(accumulate((ends_of(x).high for x in numbers), max))
    lows = [ends_of(x).low for x in numbers]
    return list(accumulate(reversed(lows), min))[::-1]


def extreme(inputs: Values, better: bool) -> Values:
    """The rational law within the enclosures that favours a high CVaR most, or least."""
    support, alpha = tuple(_increasing(inputs["support"], upward=better)), ends_of(inputs["alpha"])
    values = {"support": support, "alpha": min(alpha.high if better else alpha.low, ONE)}
    if "c" in inputs:
        c = ends_of(inputs["c"])
        values["c"] = c.low if better else c.high
    if "beta" in inputs:
        return values | {"beta": tuple(rational(count) or ZERO for count in inputs["beta"])}
    cumulative = _increasing(accumulate(inputs["probs"][:-1]), upward=not better)
    held = [min(max(mass, ZERO), ONE) for mass in cumulative]
    return values | {"probs": tuple(b - a for a, b in pairwise([ZERO, *held, ONE]))}
