"""The CVaR of a discrete law in exact rationals."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from cvartheory.arithmetic.denominators import scaled
from cvartheory.kernel.numbers import Rational

Rationals = Sequence[Rational]  # with integers among them
Exact = TypeVar("Exact", Fraction, Rational)


def rational_cvar(support: Sequence[Exact], masses: Sequence[Exact | int], alpha: Exact) -> Exact:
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
