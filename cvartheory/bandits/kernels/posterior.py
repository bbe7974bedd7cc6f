"""M-CVTS's Dirichlet posteriors: draws of an index, and a way to skip the draws that cannot win.

An arm's *screen* is a rejection sampler for the event that its index is above a level θ. It proposes a draw
from the tilted laws with the chance `rate` = Σ_m exp(−n·K_m), and accepts it with the score of the tilted
sampler. An accepted draw has exactly the chance and the law of an index above θ.
"""

import math
from typing import NamedTuple

import numpy as np

from cvartheory.bandits.kernels.arms import FIRST, SIZE, VALUE, Arms
from cvartheory.bandits.kernels.variates import gamma_spread, gamma_with, uniform
from cvartheory.divergence.inner import maximiser
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline, compiled_without_allocation

POINT, BETA, SPREAD, DRAWN, TILT, BOUND = range(6)


class Posterior(NamedTuple):
    """`table[column, place]` holds the points of all the arms, and arm k's start at `first[k]`."""

    table: Array
    first: Array
    pulls: Array
    rate: Array


@compiled
def new_posterior(arms: Arms) -> Posterior:
    number = len(arms.info)
    table, first = np.zeros((6, len(arms.parts))), np.zeros(number + 1, np.uint64)
    for i in range(len(arms.parts)):
        table[POINT, i], table[BETA, i], table[SPREAD, i] = arms.parts[i, VALUE], 1, gamma_spread(1.0)
    for k in range(number):
        first[k + 1] = arms.info[k, FIRST] + arms.info[k, SIZE]
    return Posterior(table, first, np.zeros(number), np.full(number, np.inf))


@compiled_inline
def weighted_cvar(table: Array, column: int, first: int, end: int, tail: float) -> float:
    """The mean of the lowest `tail` of a column's weights. It is exact where one point fills the tail."""
    left, above = tail, 0.0
    for i in range(first, end - np.uint64(1)):
        left -= table[column, i]
        above += max(left, 0.0) * (table[POINT, i + np.uint64(1)] - table[POINT, i])
    return table[POINT, first] + above / tail


@compiled_inline
def draw_index(rng: Array, posterior: Posterior, k: int, alpha: float) -> float:
    """The CVaR of a draw from arm k's posterior."""
    table, first, end = posterior.table, posterior.first[k], posterior.first[k + 1]
    total = 0.0
    for i in range(first, end):
        table[DRAWN, i] = weight = gamma_with(rng, table[BETA, i], table[SPREAD, i])
        total += weight
    return weighted_cvar(table, DRAWN, first, end, alpha * total)


@compiled_inline
def _slowdown(table: Array, m: int, i: int, theta: float, alpha: float) -> float:
    """1 − t_m·z_m(x_i), the rate of point i's weight under the tilt toward S_m."""
    y, t = table[POINT, m], table[TILT, m]
    return (1 - t) + t * max(y - table[POINT, i], 0.0) / (alpha * (y - theta))


@compiled_without_allocation
def set_screen(posterior: Posterior, k: int, theta: float, alpha: float) -> None:
    """Tune arm k's tilts to the level θ. An infinite rate means that the arm has no screen."""
    table, first, end = posterior.table, int(posterior.first[k]), int(posterior.first[k + 1])
    posterior.rate[k] = math.inf
    if theta <= table[POINT, first]:
        return
    rate = top = t = 0.0
    for m in range(end - 1, first - 1, -1):
        y, top = table[POINT, m], top + table[BETA, m]
        table[BOUND, m] = 0.0
        if y > theta and (alpha < 1 or m == end - 1):
            table[TILT, m] = t = maximiser(
                table[POINT, first:m], table[BETA, first:m], top, y, theta, alpha, t
            )
            log_bound = -top * math.log1p(-t)
            for i in range(first, m):
                log_bound -= table[BETA, i] * math.log(_slowdown(table, m, i, theta, alpha))
            table[BOUND, m] = math.exp(log_bound)
            rate += table[BOUND, m]
            if rate > 1:
                return
    posterior.rate[k] = rate


@compiled_inline
def observe(posterior: Posterior, k: int, part: int, theta: float, alpha: float) -> None:
    """Count a reward of arm k, and keep its screen exact: each bound gains one factor."""
    table, first = posterior.table, posterior.first[k]
    i = first + np.uint64(part)
    table[BETA, i] += 1
    table[SPREAD, i] = gamma_spread(table[BETA, i])
    posterior.pulls[k] += 1
    if posterior.rate[k] < math.inf:
        rate = 0.0
        for m in range(first, posterior.first[k + 1]):
            if table[BOUND, m] > 0:
                table[BOUND, m] /= _slowdown(table, m, i, theta, alpha)
                rate += table[BOUND, m]
        posterior.rate[k] = rate


@compiled_without_allocation
def propose(rng: Array, posterior: Posterior, k: int, theta: float, alpha: float) -> float:
    """The index of a proposal that is accepted, or −inf."""
    table, first, end = posterior.table, posterior.first[k], posterior.first[k + 1]
    m, u = first, uniform(rng) * posterior.rate[k]
    for i in range(first, end):
        if table[BOUND, i] > 0 and u >= 0:
            m, u = i, u - table[BOUND, i]
    y, t = table[POINT, m], table[TILT, m]
    unit = 1 / (alpha * (y - theta))
    total = margin = 0.0
    for i in range(first, end):
        loss = max(y - table[POINT, i], 0.0) * unit
        table[DRAWN, i] = weight = gamma_with(rng, table[BETA, i], table[SPREAD, i]) / ((1 - t) + t * loss)
        total, margin = total + weight, margin + weight * (1 - loss)
    if margin < 0:
        return -math.inf
    u = uniform(rng) * math.exp(t * margin)
    if u >= 1:
        return -math.inf
    sets, held, shortfall = 1, 0.0, 0.0
    for i in range(first + np.uint64(1), end):
        before = i - np.uint64(1)
        held += table[DRAWN, before]
        shortfall += held * (table[POINT, i] - table[POINT, before])
        sets += i != m and table[BOUND, i] > 0 and shortfall <= alpha * total * (table[POINT, i] - theta)
    return weighted_cvar(table, DRAWN, first, end, alpha * total) if u * sets < 1 else -math.inf
