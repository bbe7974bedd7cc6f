"""The CVaR of a discrete law in exact rationals."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from cvartheory.arithmetic.balls import Rational

Rationals = Sequence["Rational"]  # FLINT's, with integers among them
Exact = TypeVar("Exact", Fraction, "Rational")


def rational_cvar(support: Sequence[Exact], masses: Sequence[Exact | int], alpha: Exact) -> Exact:
    """(1/α)·∫₀^α Q, for an increasing support and α in (0, 1]. The masses need not sum to 1."""
    tail = left = alpha * sum(masses)
    total: Exact | int = 0
    for x, mass in zip(support, masses, strict=True):
        if mass >= left:
            break
        total, left = total + mass * x, left - mass
    return (total + left * x) / tail
