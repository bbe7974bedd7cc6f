"""KL-UCB for CVaR: an arm's index is the largest c with N·Kinf(F, c) ≤ log t.

    cvartheory simulate examples/made-up-yields.csv --alpha 0.2 --horizon 1000 --runs 20 \\
        --policy-file examples/kl_ucb.py

That c is the largest CVaR among the laws Q with KL(F, Q) ≤ log t/N. Since the CVaR of Q is the largest value
of y − E(y − X)⁺/α, it is enough to find, for each y, the least E(y − X)⁺ that such a law can have.
"""

import math

import numpy as np
from numpy.typing import NDArray

import cvartheory as ct


def least_shortfall(below: NDArray[np.float64], n: int, y: float, radius: float) -> float:
    """By duality, it is the largest value over s ≥ 0 of exp(E log(s + (y − X)⁺) − radius) − s.

    `below` holds those of the n rewards that are under y. The function of s is concave, so we bisect its
    slope.
    """
    if not len(below):
        return 0.0
    low, high, value = -30.0, 10.0, 0.0  # the log of s, in units of the largest shortfall
    for _ in range(24):
        middle = (low + high) / 2
        s = (y - below[0]) * math.exp(middle)
        logs, inverses = (n - len(below)) * math.log(s), (n - len(below)) / s
        for x in below:
            logs, inverses = logs + math.log(s + y - x), inverses + 1 / (s + y - x)
        geometric = math.exp(logs / n - radius)
        low, high = (middle, high) if geometric * inverses > n else (low, middle)
        value = max(value, geometric - s)
    return value


@ct.policy("kl-ucb")
def kl_ucb(
    rewards: NDArray[np.float64], t: int, horizon: int, alpha: float, upper: float, rng: object
) -> float:
    n = len(rewards)
    if not n:
        return math.inf
    # The best y is a reward or the bound, and no lower than the empirical quantile.
    radius, best, first = math.log(t) / n, -math.inf, min(int(n * alpha), n - 1)
    shortfall = 0.0
    for i in range(np.searchsorted(rewards, rewards[first]), n + 1):
        y = rewards[i] if i < n else upper
        # The least shortfall grows with y, so the last one found rules out many y.
        if (i and y == rewards[i - 1] and i < n) or y - shortfall / alpha <= best:
            continue
        shortfall = least_shortfall(rewards[: np.searchsorted(rewards, y)], n, y, radius)
        best = max(best, y - shortfall / alpha)
    return best
