"""The built-in index policies, as a user would write them."""

import math
from typing import Any

import numpy as np

import cvartheory as ct


@ct.policy("my-u-ucb")
def u_ucb(rewards: Any, t: int, horizon: int, alpha: float, upper: float, rng: Any) -> float:
    n = len(rewards)
    if not n:
        return math.inf
    whole = min(int(n * alpha), n - 1)
    cvar = (rewards[:whole].sum() + (n * alpha - whole) * rewards[whole]) / (n * alpha)
    return cvar + upper / alpha * math.sqrt(math.log(t - 1) / n)


def lowered(name: str, floor: float) -> Any:
    @ct.policy(name)
    def cvar_ucb(rewards: Any, t: int, horizon: int, alpha: float, upper: float, rng: Any) -> float:
        n = len(rewards)
        if not n:
            return math.inf
        cdf = np.maximum(np.arange(1, n + 1) / n - math.sqrt(math.log(2 * horizon**2) / (2 * n)), floor)
        return rewards[0] + (np.diff(np.append(rewards, upper)) * np.maximum(alpha - cdf, 0)).sum() / alpha

    return cvar_ucb


@ct.policy("my-b-cvts")
def b_cvts(rewards: Any, t: int, horizon: int, alpha: float, upper: float, rng: Any) -> float:
    weights = rng.standard_exponential(len(rewards) + 1)
    left = total = alpha * weights.sum()
    value = 0.0
    for i in range(len(rewards)):
        value += min(weights[i], left) * (rewards[i] - upper)
        left -= min(weights[i], left)
    return upper + value / total


COPIES = {
    "u-ucb": u_ucb,
    "cvar-ucb": lowered("my-cvar-ucb", 0.0),
    "cvar-ucb-unfloored": lowered("my-unfloored", -math.inf),
    "b-cvts": b_cvts,
}
