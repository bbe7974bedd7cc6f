"""A Dirichlet posterior over many pulls: how low its index may dip, and many rewards at once."""

import math

from cvartheory.bandits.kernels.arms import MASS, Arms
from cvartheory.bandits.kernels.posterior import BETA, POINT, SPREAD, Posterior
from cvartheory.bandits.kernels.variates import gamma_spread, huge_binomial
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_inline, compiled_without_allocation


@compiled_inline
def _excess(x: float, y: float, theta: float, alpha: float) -> float:
    """z(x). A law whose CVaR is at most θ has E z ≥ 0."""
    return max(y - x, 0.0) - alpha * (y - theta)


@compiled_without_allocation
def log_dip(arms: Arms, posterior: Posterior, k: int, theta: float, alpha: float) -> float:
    """The log of a bound on the chance that arm k's index is at most θ, in this round or any later one.

    It is Chernoff's bound Π(1 − t·z)^(−β), at a t for which it shrinks on average with each new reward.
    """
    table, first, end = posterior.table, int(posterior.first[k]), int(posterior.first[k + 1])
    y = held = 0.0
    for i in range(first, end):  # the α-quantile
        if held < alpha and arms.parts[i, MASS] > 0:
            y, held = table[POINT, i], held + arms.parts[i, MASS]
    largest = _excess(table[POINT, first], y, theta, alpha)
    if largest <= 0:
        return -math.inf if theta < y else 0.0
    low, high = 0.0, 1 / largest
    for _ in range(60):
        t, drift = (low + high) / 2, 0.0
        for i in range(first, end):
            z = _excess(table[POINT, i], y, theta, alpha)
            drift += arms.parts[i, MASS] * z / (1 - t * z)
        low, high = (t, high) if drift < 0 else (low, t)
    total = 0.0
    for i in range(first, end):
        total -= table[BETA, i] * math.log1p(-0.9 * low * _excess(table[POINT, i], y, theta, alpha))
    return total


@compiled_without_allocation
def catch_up(rng: Array, arms: Arms, posterior: Posterior, k: int, pulls: float) -> None:
    """Count `pulls` more rewards of arm k, as one multinomial draw."""
    table, first, end = posterior.table, int(posterior.first[k]), int(posterior.first[k + 1])
    posterior.pulls[k] += pulls
    for i in range(first, end):
        rest = 0.0
        for j in range(i, end):
            rest += arms.parts[j, MASS]
        if pulls > 0 and arms.parts[i, MASS] > 0:
            count = min(max(huge_binomial(rng, pulls, arms.parts[i, MASS] / rest), 0.0), pulls)
            table[BETA, i] += count
            table[SPREAD, i] = gamma_spread(table[BETA, i])
            pulls -= count
