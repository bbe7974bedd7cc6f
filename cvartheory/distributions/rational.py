"""Laws in exact rationals: their CVaR, and the two that bracket a law with irrational numbers.

The CVaR, Kinf and the crossing probability are monotone in every input, so those two laws enclose them.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import TypeVar

from cvartheory.arithmetic.balls import rounding
from cvartheory.arithmetic.denominators import scaled
from cvartheory.arithmetic.operations import add
from cvartheory.arithmetic.rationals import Values
from cvartheory.kernel.numbers import EXACT_BITS, ONE, ZERO, Ball, Plain, Rational
from cvartheory.kernel.work import Undecided

Rationals = Sequence[Rational]  # with integers among them
_Ratio = TypeVar("_Ratio", Fraction, Rational)
_HUGE = Rational(2) ** EXACT_BITS


def rational_cvar(support: Sequence[_Ratio], masses: Sequence[_Ratio | int], alpha: _Ratio) -> _Ratio:
    """(1/α)·∫₀^α Q, for an increasing support and α in (0, 1]. The masses need not sum to 1."""
    (points, unit), weights, bottom = scaled(support), scaled(masses).tops, int(alpha.denominator)
    tail = left = int(alpha.numerator) * sum(weights)
    total = 0
    for x, weight in zip(points, weights, strict=True):
        if (mass := weight * bottom) >= left:
            break
        total, left = total + mass * x, left - mass
    kind = Fraction if type(alpha) is Fraction else Rational
    return kind(total + left * x, tail * unit)  # type: ignore[return-value]


def rational_end(number: Plain, upward: bool) -> Rational:
    """A rational above a number, or below it."""
    if isinstance(number, Rational):
        return number
    if not isinstance(number, Ball) or not (number < _HUGE and number > -_HUGE):
        raise Undecided("an input of a law is unbounded, or too large")
    end = rounding(number.upper if upward else number.lower)
    if abs(end) < 1 / _HUGE:  # its denominator might not fit in memory
        return ZERO if (end <= 0 if upward else end >= 0) else (1 if upward else -1) / _HUGE
    return end.fmpq()


def _increasing(numbers: Iterable[Plain], upward: bool) -> list[Rational]:
    """Increasing rationals that lie all above these numbers, or all below them."""
    ends = [rational_end(x, upward) for x in numbers]
    return [*accumulate(ends, max)] if upward else [*accumulate(reversed(ends), min)][::-1]


def extreme(inputs: Values, better: bool) -> Values:
    """The rational inputs within these balls that favour a high CVaR most, or least.

    The inputs are `support` and `alpha`, and any of `probs`, `c` and the exact `beta`.
    """
    found = inputs | {"support": tuple(_increasing(inputs["support"], upward=better))}
    found["alpha"] = min(rational_end(inputs["alpha"], upward=better), ONE)
    if "c" in inputs:
        found["c"] = rational_end(inputs["c"], upward=not better)
    if "probs" in inputs:
        cumulative = _increasing(rounding(list, accumulate(inputs["probs"][:-1], add)), upward=not better)
        held = [min(max(mass, ZERO), ONE) for mass in cumulative]
        found["probs"] = tuple(b - a for a, b in pairwise([ZERO, *held, ONE]))
    return found
