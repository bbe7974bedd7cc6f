"""An index of B-CVTS, drawn only as far as a comparison needs it.

The index is a uniformly weighted mean of the J + 1 lowest atoms, J ~ Bin(n − 1, α). The total weights of a
few blocks of ranks bracket it, and a block is split by a Beta draw. The first blocks are the arm's bins.

Atoms are sorted lazily. With `late` atoms not yet merged, rank r lies between sorted[r − late] and sorted[r].
"""

import math
from typing import NamedTuple

import numpy as np

from cvartheory.bandits.kernels.bins import HIGH, LOW, SIZE, SPREAD, WEIGHT, cut, take
from cvartheory.bandits.kernels.history import COUNT, START, History, record, rewards_of
from cvartheory.bandits.kernels.sorting import rank_of, shift_up, sort_ranks
from cvartheory.bandits.kernels.variates import binomial, binomial_cdfs, gamma, gamma_with, uniform
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline, compiled_without_allocation

LOWER, WIDTH, TOTAL, ATOMS, DOUBT, DRIFT = range(6)  # DRIFT is the change of log DOUBT that is due
SORTED, BINS, RECUT, BLOCKS, OPENED, BASE, ROOM = range(7)
FIRST = SPREAD  # a block has the columns of a bin, with its first rank in this one
_LEARNING, _SPLIT_SHARE, _MOST_DRIFT = 0.02, 0.125, 0.4
_TABLED = 256  # under this many pulls, J comes from a table


class Brackets(NamedTuple):
    """`ends`, `sizes` and `bins` have one row for each arm. An arm's `blocks` start at its BASE."""

    ends: Array
    sizes: Array
    bins: Array
    blocks: Array
    spare: Array
    cdfs: Array


@compiled
def new_brackets(number: int, horizon: int, alpha: float) -> Brackets:
    ends, sizes = np.zeros((number, 6)), np.zeros((number, 7), np.int64)
    for k in range(number):
        ends[k, DOUBT] = 0.05
    bins = np.empty((number, min(int(2 * math.sqrt(horizon)) + 1, 10**6 // number), 5))
    cdfs = binomial_cdfs(min(_TABLED, horizon), alpha)
    return Brackets(ends, sizes, bins, np.empty((0, 5)), np.empty(horizon // 32 + 2), cdfs)


@compiled_inline
def _pace(atoms: int) -> float:
    """A new cut takes time in proportion to the atoms, so it must come more seldom as they grow."""
    return _LEARNING if atoms < 5000 else _LEARNING * 5000 / atoms


@compiled_inline
def can_refine(brackets: Brackets, k: int) -> bool:
    return 2 * max(brackets.sizes[k, BLOCKS], brackets.sizes[k, OPENED]) <= brackets.sizes[k, ROOM]


@compiled
def with_room(brackets: Brackets) -> Brackets:
    """With room to split each block that there now is."""
    ends, sizes, bins, old, spare, cdfs = brackets
    rows = 0
    for k in range(len(sizes)):
        sizes[k, ROOM] = max(sizes[k, ROOM], 4 * sizes[k, BLOCKS], 4 * sizes[k, OPENED])
        rows += sizes[k, ROOM]
    blocks, base = np.empty((rows, 5)), 0
    for k in range(len(sizes)):
        for b in range(sizes[k, BLOCKS]):
            for column in range(5):
                blocks[base + b, column] = old[sizes[k, BASE] + b, column]
        sizes[k, BASE], base = base, base + sizes[k, ROOM]
    return Brackets(ends, sizes, bins, blocks, spare, cdfs)


@compiled_without_allocation
def _merge(history: History, brackets: Brackets, k: int) -> None:
    """Merge arm k's late atoms into the sorted ones before them."""
    atoms, done, spare = rewards_of(history, k), brackets.sizes[k, SORTED], brackets.spare
    late, brackets.sizes[k, SORTED] = len(atoms) - done, len(atoms)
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


@compiled_without_allocation
def recut(history: History, brackets: Brackets, k: int, alpha: float) -> None:
    """Sort arm k's atoms, and cut its bins so that few draws like the recent ones will need a split."""
    ends, sizes, bins, _, _, _ = brackets
    atoms = rewards_of(history, k)
    n = len(atoms)
    _merge(history, brackets, k)
    reach = min(int(n * alpha + math.sqrt(n * alpha * (1 - alpha))) + 1, n)
    ends[k, DOUBT] = max(ends[k, DOUBT] * math.exp(max(ends[k, DRIFT], -1.0)), 1e-300)
    sizes[k, BINS] = cut(bins, k, atoms, reach, ends[k, DOUBT] * reach)
    sizes[k, RECUT], ends[k, DRIFT] = n + 1 + n // 4, 0.0


@compiled_inline
def observe(history: History, brackets: Brackets, k: int, x: float, alpha: float) -> None:
    _, sizes, bins, _, _, _ = brackets
    record(history, k, x)
    take(bins, k, sizes[k, BINS], x)
    n = history.slots[k, COUNT]
    if n >= sizes[k, RECUT]:
        recut(history, brackets, k, alpha)
    elif 32 * (n - sizes[k, SORTED]) > alpha * n:
        _merge(history, brackets, k)


@compiled_inline
def open_bracket(rng: Array, history: History, brackets: Brackets, k: int, alpha: float) -> None:
    """Draw J, and the weight of each bin up to it."""
    ends, sizes, bins, _, _, cdfs = brackets
    if abs(ends[k, DRIFT]) > _MOST_DRIFT:
        recut(history, brackets, k, alpha)
    ends[k, DRIFT] += _pace(sizes[k, SORTED]) * _SPLIT_SHARE * (sizes[k, BINS] > 1)
    n = history.slots[k, COUNT] - 1
    if n < _TABLED:
        atoms = rank_of(cdfs, n * (n - 1) // 2, n, uniform(rng)) + 1
    else:
        atoms = int(binomial(rng, float(n), alpha)) + 1
    least, left, b = bins[k, 0, LOW], float(atoms), np.uint64(0)
    total = lower = width = 0.0
    while left > bins[k, b, SIZE]:
        bins[k, b, WEIGHT] = weight = gamma_with(rng, bins[k, b, SIZE], bins[k, b, SPREAD])
        lower += weight * (bins[k, b, LOW] - least)
        width += weight * (bins[k, b, HIGH] - bins[k, b, LOW])
        total, left, b = total + weight, left - bins[k, b, SIZE], b + np.uint64(1)
    bins[k, b, WEIGHT] = weight = gamma(rng, left) if b else 1.0
    top = history.values[np.uint64(history.slots[k, START] + min(atoms, sizes[k, SORTED]) - 1)]  # at most B
    share = 1 / (total + weight)
    ends[k, LOWER] = least + (lower + weight * (bins[k, b, LOW] - least)) * share
    ends[k, WIDTH] = (width + weight * (min(top, bins[k, b, HIGH]) - bins[k, b, LOW])) * share
    ends[k, TOTAL], ends[k, ATOMS] = total + weight, atoms
    sizes[k, BLOCKS], sizes[k, OPENED] = 0, np.int64(b) + 1


@compiled_inline
def _lay_out(brackets: Brackets, k: int) -> None:
    """The bins that were opened become the first blocks."""
    ends, sizes, bins, blocks, _, _ = brackets
    first, sizes[k, BLOCKS] = 0.0, sizes[k, OPENED]
    for i in range(sizes[k, OPENED]):
        b = np.uint64(sizes[k, BASE] + i)
        blocks[b, FIRST], blocks[b, SIZE] = first, min(bins[k, i, SIZE], ends[k, ATOMS] - first)
        for column in (WEIGHT, LOW, HIGH):
            blocks[b, column] = bins[k, i, column]
        first += bins[k, i, SIZE]


@compiled_inline
def _measure(history: History, brackets: Brackets, k: int) -> None:
    """Set arm k's bracket from its blocks. It is exact where all the atoms in each block are equal."""
    ends, sizes, bins, blocks, _, _ = brackets
    start, done = history.slots[k, START], sizes[k, SORTED]
    late, least = history.slots[k, COUNT] - done, bins[k, 0, LOW]
    lower = width = 0.0
    for b in range(np.uint64(sizes[k, BASE]), np.uint64(sizes[k, BASE] + sizes[k, BLOCKS])):
        first, size = int(blocks[b, FIRST]), int(blocks[b, SIZE])
        low = history.values[np.uint64(start + first - late)] if first >= late else least
        high = history.values[np.uint64(start + min(first + size, done) - 1)]  # the last sorted atom is B
        blocks[b, LOW], blocks[b, HIGH] = max(low, blocks[b, LOW]), min(high, blocks[b, HIGH])
        lower += blocks[b, WEIGHT] * (blocks[b, LOW] - least)
        width += blocks[b, WEIGHT] * (blocks[b, HIGH] - blocks[b, LOW])
    share = 1 / ends[k, TOTAL]
    ends[k, LOWER], ends[k, WIDTH] = least + lower * share, width * share


@compiled_inline
def refine(rng: Array, history: History, brackets: Brackets, k: int) -> None:
    """Halve the blocks that widen arm k's bracket most, and merge its late atoms once they matter."""
    ends, sizes, _, blocks, _, _ = brackets
    if not sizes[k, BLOCKS]:
        _lay_out(brackets, k)
        ends[k, DRIFT] -= _pace(sizes[k, SORTED])
    base, number = sizes[k, BASE], sizes[k, BLOCKS]
    late = history.slots[k, COUNT] - sizes[k, SORTED]
    worth = 0.7 * ends[k, WIDTH] * ends[k, TOTAL] / number
    new, stale = np.uint64(base + number), False
    for b in range(np.uint64(base), np.uint64(base + number)):
        if blocks[b, WEIGHT] * (blocks[b, HIGH] - blocks[b, LOW]) >= worth:
            size = blocks[b, SIZE]
            stale |= size <= 2 * late
            if size > 1:
                half = np.floor(size / 2)
                left, right = gamma(rng, half), gamma(rng, size - half)
                share = blocks[b, WEIGHT] / (left + right)
                blocks[new, FIRST], blocks[new, SIZE] = blocks[b, FIRST] + half, size - half
                blocks[new, LOW], blocks[new, HIGH] = blocks[b, LOW], blocks[b, HIGH]
                blocks[b, SIZE], blocks[b, WEIGHT], blocks[new, WEIGHT] = half, left * share, right * share
                new += np.uint64(1)
    sizes[k, BLOCKS] = np.int64(new) - base
    if stale:
        _merge(history, brackets, k)
    _measure(history, brackets, k)
