"""IMED for CVaR: pull the arm with the least N·Kinf(F, c) + log N, where c is the best empirical CVaR.

    cvartheory simulate examples/made-up-yields.csv --alpha 0.2 --horizon 1000 --runs 20 \\
        --policy-file examples/imed.py

IMED is the algorithm of Honda and Takemura (2015) for means. Each arm's number depends on the best arm, so
the policy sees all the arms and chooses.
"""

import math

import numpy as np

import cvartheory as ct


def cvar(rewards, alpha):
    """The mean of the lowest alpha of the sorted rewards."""
    tail = alpha * len(rewards)
    whole = min(int(tail), len(rewards) - 1)
    return (rewards[:whole].sum() + (tail - whole) * rewards[whole]) / tail


def kinf_at(rewards, y, c, alpha):
    """The largest value over 0 ≤ s < 1 of E log(1 + s·(u − 1)), where u = (y − X)⁺/(α·(y − c)).

    The function of s is concave, so we bisect its slope.
    """
    excess = np.maximum(y - rewards, 0.0) / (alpha * (y - c)) - 1
    low, high = 0.0, 1.0
    for _ in range(40):
        s = (low + high) / 2
        low, high = (s, high) if (excess / (1 + s * excess)).sum() > 0 else (low, s)
    return np.log1p(low * excess).mean()


def kinf(rewards, c, alpha, upper):
    """The least of `kinf_at` over y > c. It is attained at a reward or at the bound."""
    least = math.inf
    for y in np.unique(np.append(rewards, upper)):
        if y > c:
            least = min(least, kinf_at(rewards, y, c, alpha))
    return least


@ct.policy("imed", chooses=True)
def imed(arms, t, horizon, alpha, rng):
    if t <= len(arms):
        return t - 1
    cvars = [cvar(arm.rewards, alpha) for arm in arms]
    best, costs = max(cvars), []
    for k, arm in enumerate(arms):
        n = len(arm.rewards)
        divergence = kinf(arm.rewards, best, alpha, arm.upper) if cvars[k] < best else 0.0
        costs.append(n * divergence + math.log(n))
    return costs.index(min(costs))
