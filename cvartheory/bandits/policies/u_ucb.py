"""U-UCB. Its index is a sum of order statistics, and only the pulled arm's sum changes."""

import math

import numpy as np

from cvartheory.bandits.kernels.arms import UPPER, Arms, draw
from cvartheory.bandits.kernels.choice import choose
from cvartheory.bandits.kernels.history import COUNT, new_history, record, rewards_of
from cvartheory.bandits.kernels.partial_sums import lowest_sum, new_windows
from cvartheory.bandits.policy import Policy
from cvartheory.bandits.problem import Problem
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled


@compiled
def u_ucb(rng: Array, arms: Arms, alpha: float, zero: float, times: Array, pulls: Array, stop: Array) -> None:
    """Index: the empirical CVaR + (B/α)·√(log t/n). B is measured from `zero`."""
    number, horizon = len(arms.info), int(times[-1])
    history, windows = new_history(number, horizon), new_windows(number, horizon, 0.0)
    cvar, width, index = np.zeros(number), np.zeros(number), np.zeros(number)
    start, largest = 0, 0.0
    for checkpoint in range(len(times)):
        for t in range(start, int(times[checkpoint])):
            k = t
            if t >= number:
                root = math.sqrt(math.log(t))
                for j in range(number):
                    index[j] = cvar[j] + root * width[j]
                k = choose(index, history.slots, largest)
            n = history.slots[k, COUNT] + 1
            x = draw(rng, arms, k, n - 1)
            record(history, k, x)
            largest = max(largest, abs(x))
            cvar[k] = lowest_sum(windows, k, rewards_of(history, k), x, n * alpha, 0.0) / (n * alpha)
            width[k] = (arms.info[k, UPPER] - zero) / (alpha * math.sqrt(n))
            if stop[0]:
                return
        start = int(times[checkpoint])
        for k in range(number):
            pulls[checkpoint, k] = history.slots[k, COUNT]


def _zero(problem: Problem) -> tuple[float]:
    """0, or the lowest reward where that is negative, in the kernel's units."""
    origin, scale = problem.units
    return ((min(0.0, *(law.low for law in problem.laws)) - origin) / scale,)


POLICY = Policy("u-ucb", "U-UCB", u_ucb, _zero, aliases=("brown-ucb",), colour=0)
