"""The CVaR of a discrete law in exact rationals."""

from collections.abc import Sequence
from typing import Any

Rationals = Sequence[Any]  # all Fractions or all FLINT's rationals, with integers among them


def rational_cvar(support: Rationals, masses: Rationals, alpha: Any) -> Any:
    """(1/α)·∫₀^α Q, for an increasing support and α in (0, 1]. The masses need not sum to 1."""
    tail = left = alpha * sum(masses)
    total = 0
    for x, mass in zip(support, masses, strict=True):
        if mass >= left:
            break
        total, left = total + mass * x, left - mass
    return (total + left * x) / tail
