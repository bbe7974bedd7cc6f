"""B-CVTS by brackets: the arg max of the indices, without drawing every weight.

An index is a uniformly weighted mean of the J + 1 lowest atoms, J ~ Bin(n − 1, α). Only the total weights
of a few blocks of ranks are drawn, which bracket it. While brackets overlap, blocks are split by Beta
draws. The law is exactly the algorithm's.

Atoms are sorted lazily. With `late` atoms not yet merged, rank r lies between sorted[r − late] and sorted[r].
"""

import math
from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_inline, compiled_without_allocation
from cvartheory.bandits.kernels.arms import UPPER, Arms, draw
from cvartheory.bandits.kernels.history import COUNT, START, History, new_history, record, rewards_of
from cvartheory.bandits.kernels.sorting import rank_of, shift_up, sort_ranks
from cvartheory.bandits.kernels.variates import (
    binomial,
    binomial_cdfs,
    gamma,
    gamma_spread,
    gamma_with,
    uniform,
)

LOWER, WIDTH, TOTAL, LEAST, WANTED = range(5)
SORTED, BLOCKS = range(2)
FIRST, SIZE, WEIGHT, SPREAD = range(4)
_LEARNING = 0.02
_TABLED = 256  # under this many pulls, J comes from a table


class Brackets(NamedTuple):
    """`ends` and `sizes` have a row an arm. An arm's `blocks` lie where its atoms lie in the history."""

    ends: Array
    sizes: Array
    blocks: Array
    spare: Array
    cdfs: Array


@compiled_without_allocation
def _merge(atoms: Array, done: int, spare: Array) -> None:
    """Merge atoms[done:] into the sorted atoms before them."""
    late = len(atoms) - done
    for j in range(late):
        spare[j] = atoms[done + j]
    if late > 1:
        sort_ranks(spare[:late], 0, late)
    i = done
    for j in range(late - 1, -1, -1):
        x = spare[j]
        place = rank_of(atoms, 0, i, x)
        shift_up(atoms, place, i - place, j + 1)  # type: ignore[call-arg]
        atoms[place + j], i = x, place


@compiled_inline
def _measure(history: History, brackets: Brackets, k: int) -> None:
    """Set arm k's bracket from its blocks. It is exact where all the atoms in each block are equal."""
    ends, sizes, blocks, _, _ = brackets
    start, done = history.slots[k, START], sizes[k, SORTED]
    late, least = history.slots[k, COUNT] - done, ends[k, LEAST]
    lower = width = 0.0
    for b in range(np.uint64(start), np.uint64(start + sizes[k, BLOCKS])):
        first, size = int(blocks[b, FIRST]), int(blocks[b, SIZE])
        low = history.values[np.uint64(start + first - late)] if first >= late else least
        high = history.values[np.uint64(start + min(first + size, done) - 1)]  # the last sorted atom is B
        blocks[b, SPREAD] = spread = blocks[b, WEIGHT] * (high - low)
        lower += blocks[b, WEIGHT] * (low - least)
        width += spread
    share = 1 / ends[k, TOTAL]
    ends[k, LOWER], ends[k, WIDTH] = least + lower * share, width * share


@compiled_inline
def _open(rng: Array, history: History, brackets: Brackets, k: int, alpha: float) -> None:
    """Draw J and the weights of the first blocks."""
    ends, sizes, blocks, _, cdfs = brackets
    n = history.slots[k, COUNT] - 1
    if n < _TABLED:
        atoms = rank_of(cdfs, n * (n - 1) // 2, n, uniform(rng)) + 1
    else:
        atoms = int(binomial(rng, float(n), alpha)) + 1
    # Start with enough blocks that, on recent form, one in eight will need splitting.
    ends[k, WANTED] = wanted = max(1.0, ends[k, WANTED] * (1 - _LEARNING / 8))
    size = np.ceil(atoms / int(wanted))
    first, total, spread, b = 0.0, 0.0, gamma_spread(size), np.uint64(history.slots[k, START])
    while first < atoms:
        if first + size > atoms:
            size = atoms - first
            spread = gamma_spread(size)
        blocks[b, FIRST], blocks[b, SIZE], blocks[b, WEIGHT] = first, size, gamma_with(rng, size, spread)
        first, total, b = first + size, total + blocks[b, WEIGHT], b + np.uint64(1)
    number = np.int64(b) - history.slots[k, START]
    sizes[k, BLOCKS], ends[k, TOTAL] = number, total
    _measure(history, brackets, k)


@compiled_inline
def _refine(rng: Array, history: History, brackets: Brackets, k: int) -> None:
    """Halve the blocks that widen arm k's bracket most, and merge its late atoms once they matter."""
    ends, sizes, blocks, spare, _ = brackets
    start, number = history.slots[k, START], sizes[k, BLOCKS]
    late = history.slots[k, COUNT] - sizes[k, SORTED]
    worth = 0.7 * ends[k, WIDTH] * ends[k, TOTAL] / number
    new, stale = np.uint64(start + number), False
    for b in range(np.uint64(start), np.uint64(start + number)):
        if blocks[b, SPREAD] >= worth:
            size = blocks[b, SIZE]
            stale |= size <= 2 * late
            if size > 1:
                half = np.floor(size / 2)
                left, right = gamma(rng, half), gamma(rng, size - half)
                share = blocks[b, WEIGHT] / (left + right)
                blocks[new, FIRST], blocks[new, SIZE] = blocks[b, FIRST] + half, size - half
                blocks[b, SIZE], blocks[b, WEIGHT], blocks[new, WEIGHT] = half, left * share, right * share
                new += np.uint64(1)
    sizes[k, BLOCKS] = np.int64(new) - start
    ends[k, WANTED] += _LEARNING * min(sizes[k, BLOCKS] - number, 4)
    if stale:
        _merge(rewards_of(history, k), sizes[k, SORTED], spare)
        sizes[k, SORTED] += late
    _measure(history, brackets, k)


@compiled_without_allocation
def _play(
    rng: Array, arms: Arms, history: History, brackets: Brackets, alpha: float, rounds: int, stop: Array
) -> None:
    ends, sizes, _, spare, _ = brackets
    number, slots = len(ends), history.slots
    for _round in range(rounds):
        for k in range(number):
            _open(rng, history, brackets, k, alpha)
        while True:
            floor = -math.inf
            for k in range(number):
                floor = max(floor, ends[k, LOWER])
            rivals, widest, width = 0, 0, -1.0
            for k in range(number):
                rival = ends[k, LOWER] + ends[k, WIDTH] >= floor
                wider = rival & (ends[k, WIDTH] > width)
                rivals, widest, width = (
                    rivals + rival,
                    k if wider else widest,
                    ends[k, WIDTH] if wider else width,
                )
            if rivals == 1 or width == 0:
                break
            _refine(rng, history, brackets, widest)
        best = widest
        if rivals > 1:  # an exact tie
            for k in range(widest + 1, number):
                if ends[k, LOWER] == floor and slots[k, COUNT] < slots[best, COUNT]:
                    best = k
        x = draw(rng, arms, best, slots[best, COUNT] - 1)
        record(history, best, x)
        ends[best, LEAST] = min(ends[best, LEAST], x)
        if 32 * (slots[best, COUNT] - sizes[best, SORTED]) > alpha * slots[best, COUNT]:
            _merge(rewards_of(history, best), sizes[best, SORTED], spare)
            sizes[best, SORTED] = slots[best, COUNT]
        if stop[0]:
            return


@compiled
def b_cvts(rng: Array, arms: Arms, alpha: float, times: Array, pulls: Array, stop: Array) -> History:
    """One run. It returns each arm's atoms: its bound and its rewards."""
    number, horizon = len(arms.info), int(times[-1])
    history = new_history(number, horizon)
    blocks, spare = np.empty((len(history.values), 4)), np.empty(horizon // 32 + 2)
    brackets = Brackets(
        np.zeros((number, 5)),
        np.ones((number, 2), np.int64),
        blocks,
        spare,
        binomial_cdfs(min(_TABLED, horizon), alpha),
    )
    for k in range(number):
        record(history, k, arms.info[k, UPPER])
        brackets.ends[k, LEAST] = arms.info[k, UPPER]
    for checkpoint in range(len(times)):
        rounds = int(times[checkpoint] - (times[checkpoint - 1] if checkpoint else 0))
        _play(rng, arms, history, brackets, alpha, rounds, stop)
        for k in range(number):
            pulls[checkpoint, k] = history.slots[k, COUNT] - 1
    return history
