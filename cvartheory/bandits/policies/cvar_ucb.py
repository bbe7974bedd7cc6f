"""CVaR-UCB. Its index is a sum of order statistics, and only the pulled arm's sum changes."""

import math

import numpy as np

from cvartheory.bandits.kernels.arms import UPPER, Arms, draw
from cvartheory.bandits.kernels.choice import choose
from cvartheory.bandits.kernels.history import COUNT, new_history, record, rewards_of
from cvartheory.bandits.kernels.partial_sums import lowest_sum, new_windows
from cvartheory.bandits.policy import Policy
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled


@compiled
def cvar_ucb(
    rng: Array, arms: Arms, alpha: float, floored: bool, times: Array, pulls: Array, stop: Array
) -> None:
    """Index: the CVaR after moving the lowest ε = √(log(2T²)/(2n)) of the mass to B.

    If the lowered CDF is not `floored` at 0, the lowest reward gives up all of ε, even past its own mass.
    """
    number, horizon = len(arms.info), int(times[-1])
    level = math.log(2 * times[-1] ** 2) / 2
    history = new_history(number, horizon)
    windows = new_windows(2 * number, horizon, math.sqrt(level * horizon))
    index, lowest = np.zeros(number), np.full(number, math.inf)
    start, largest = 0, 0.0
    for checkpoint in range(len(times)):
        for t in range(start, int(times[checkpoint])):
            k = t if t < number else choose(index, history.slots, largest)
            n = history.slots[k, COUNT] + 1
            x = draw(rng, arms, k, n - 1)
            record(history, k, x)
            largest = max(largest, abs(x))
            rewards = rewards_of(history, k)
            first = min(math.sqrt(level * n), n)
            last = min(first + n * alpha, n)
            kept = lowest_sum(windows, 2 * k, rewards, x, last, first / 2)
            upper, lowest[k] = arms.info[k, UPPER], min(lowest[k], x)
            if floored:
                kept -= lowest_sum(windows, 2 * k + 1, rewards, x, first, first / 2)
            else:
                first = math.sqrt(level * n)
                kept -= first * lowest[k]
            moved = max(first + n * alpha - n, 0) * upper
            index[k] = upper if floored and first == n else (kept + moved) / (n * alpha)
            if stop[0]:
                return
        start = int(times[checkpoint])
        for k in range(number):
            pulls[checkpoint, k] = history.slots[k, COUNT]


POLICY = Policy("cvar-ucb", "CVaR-UCB", cvar_ucb, lambda problem: (True,), colour=1)
