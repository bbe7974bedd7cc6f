"""The CVaR of a discrete law in exact rationals."""

from collections.abc import Sequence
from fractions import Fraction

Rationals = Sequence[Fraction]


def rational_cvar(support: Rationals, masses: Sequence[Fraction | int], alpha: Fraction) -> Fraction:
    """(1/α)·∫₀^α Q, for an increasing support. The masses need not sum to 1."""
    tail = left = alpha * sum(masses)
    total = Fraction(0)
    for x, mass in zip(support, masses, strict=True):
        if mass >= left:
            return (total + left * x) / tail
        total, left = total + mass * x, left - mass
    raise ValueError(f"alpha must lie in (0, 1], got {alpha}")
