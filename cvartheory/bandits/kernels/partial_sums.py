"""The sum of an arm's lowest r rewards, for an r that moves slowly, in constant time per round.

Only the rewards in a window of about √n ranks around r are kept sorted, as values with their counts.
A reward under the window adds to a running sum, and one above it is ignored. If r leaves the window,
the window is built again from the arm's history.
"""

import math
from typing import NamedTuple

import numpy as np

from cvartheory.bandits.kernels.sorting import rank_of, sort_ranks
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline, compiled_without_allocation

# FLOOR and CEILING bound the window. AT is the entry that holds rank r, and BEFORE and SUM are the number
# and the sum of all the rewards before that entry.
FLOOR, CEILING, SIZE, AT, BEFORE, SUM, PIVOT = range(7)


class Windows(NamedTuple):
    state: Array
    values: Array
    counts: Array


@compiled_inline
def _reach(n: float, rank: float, drift: float) -> int:
    """How many ranks to keep on each side: four standard deviations of the rank, and its expected drift."""
    return int(4 * math.sqrt(max(rank * (n - rank), 0.0) / n) + drift) + 8


@compiled
def new_windows(number: int, horizon: int, drift: float) -> Windows:
    """Empty windows. `drift` bounds the argument of that name to `lowest_sum`."""
    room = 4 * _reach(horizon, horizon / 2, drift) + 8
    state = np.zeros((number, 8))
    state[:, FLOOR], state[:, CEILING], state[:, PIVOT] = -np.inf, np.inf, -np.inf
    return Windows(state, np.empty((number, room)), np.empty((number, room)))


@compiled_without_allocation
def _insert(state: Array, values: Array, counts: Array, w: int, x: float) -> None:
    size = int(state[w, SIZE])
    place = rank_of(values[w], 0, size, x)
    if place and values[w, place - 1] == x:
        counts[w, place - 1] += 1
        return
    for i in range(size - place):
        j = np.uint64(size - 1 - i)
        values[w, j + np.uint64(1)], counts[w, j + np.uint64(1)] = values[w, j], counts[w, j]
    values[w, place], counts[w, place] = x, 1
    state[w, SIZE] += 1
    state[w, AT] += x < state[w, PIVOT]


@compiled_without_allocation
def _trim(state: Array, values: Array, counts: Array, w: int, reach: int) -> None:
    at, size = int(state[w, AT]), int(state[w, SIZE])
    first, end = max(at - reach, 0), min(at + reach + 1, size)
    if first > 0:
        state[w, FLOOR] = values[w, first]
    if end < size:
        state[w, CEILING] = values[w, end - 1]
    for i in range(end - first):
        values[w, i], counts[w, i] = values[w, first + i], counts[w, first + i]
    state[w, AT], state[w, SIZE] = at - first, end - first


@compiled_without_allocation
def _rebuild(
    state: Array, values: Array, counts: Array, w: int, rewards: Array, rank: float, reach: int
) -> None:
    n = len(rewards)
    first, end = max(int(rank) - reach, 0), min(int(rank) + reach, n)
    sort_ranks(rewards, first, end)
    size = 0
    for i in range(first, end):
        if size == 0 or rewards[i] != values[w, size - 1]:
            values[w, size], counts[w, size] = rewards[i], 0
            size += 1
        counts[w, size - 1] += 1
    state[w, FLOOR] = rewards[first] if first > 0 else -np.inf
    state[w, CEILING] = rewards[end - 1] if end < n else np.inf
    state[w, SIZE], state[w, AT], state[w, BEFORE], state[w, SUM] = size, 0, first, rewards[:first].sum()


@compiled_inline
def lowest_sum(windows: Windows, w: int, rewards: Array, x: float, rank: float, drift: float) -> float:
    """Take the new reward x into window w, and sum the lowest `rank` rewards, the last by its fraction."""
    state, values, counts = windows
    n = len(rewards)
    under = 1.0 if x < state[w, PIVOT] else 0.0
    before, total = state[w, BEFORE] + under, state[w, SUM] + under * x
    if (state[w, FLOOR] <= x) & (x <= state[w, CEILING]):
        _insert(state, values, counts, w, x)
        reach = _reach(n, rank, drift)
        if state[w, SIZE] > 3 * reach:
            _trim(state, values, counts, w, reach)
    at = int(state[w, AT])
    while True:
        if rank < before and at > 0:
            at -= 1
            before, total = before - counts[w, at], total - counts[w, at] * values[w, at]
        elif rank > before + counts[w, at] and at + 1 < state[w, SIZE]:
            before, total = before + counts[w, at], total + counts[w, at] * values[w, at]
            at += 1
        elif before <= rank <= before + counts[w, at]:
            break
        else:
            _rebuild(state, values, counts, w, rewards, rank, _reach(n, rank, drift))
            at, before, total = 0, state[w, BEFORE], state[w, SUM]
    state[w, AT], state[w, BEFORE], state[w, SUM], state[w, PIVOT] = at, before, total, values[w, at]
    return total + (rank - before) * values[w, at]
