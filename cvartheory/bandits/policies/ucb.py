"""U-UCB and CVaR-UCB. Both indices are sums of order statistics, and only the pulled arm's sum changes."""

import math

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_inline
from cvartheory.bandits.kernels.arms import UPPER, Arms, draw
from cvartheory.bandits.kernels.history import COUNT, new_history, record, rewards_of
from cvartheory.bandits.kernels.partial_sums import lowest_sum, new_windows

TIE = 1e-11  # indices this close, relative to themselves or to the rewards seen, differ by rounding alone


@compiled_inline
def _choose(index: Array, slots: Array, largest: float) -> int:
    """The arm with the highest index. Ties go to the least pulled, then to the first."""
    best, top, second = 0, index[0], -math.inf
    for k in range(1, len(index)):
        best += (k - best) * (index[k] > top)
        second, top = max(second, min(top, index[k])), max(top, index[k])
    tied = top - TIE * max(largest, abs(top))
    if second >= tied:
        for k in range(len(index) - 1, -1, -1):
            if index[k] >= tied and slots[k, COUNT] <= slots[best, COUNT]:
                best = k
    return best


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
                k = _choose(index, history.slots, largest)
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


@compiled
def cvar_ucb(
    rng: Array, arms: Arms, alpha: float, floored: bool, times: Array, pulls: Array, stop: Array
) -> None:
    """Index: the CVaR after moving the lowest ε = √(log(2T²)/(2n)) of the mass to B.

    If the lowered CDF is not `floored` at 0, the lowest reward gives up all of ε, even past its own mass.
    """
    number, horizon = len(arms.info), int(times[-1])
    level = math.log(2 * times[-1] ** 2) / 2
    history, windows = (
        new_history(number, horizon),
        new_windows(2 * number, horizon, math.sqrt(level * horizon)),
    )
    index, lowest = np.zeros(number), np.full(number, math.inf)
    start, largest = 0, 0.0
    for checkpoint in range(len(times)):
        for t in range(start, int(times[checkpoint])):
            k = t if t < number else _choose(index, history.slots, largest)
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
