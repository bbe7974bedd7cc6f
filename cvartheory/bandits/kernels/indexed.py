"""One run of any index policy. The same function runs compiled, or as Python around a Python index."""

import math
from collections.abc import Callable

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled
from cvartheory.bandits.kernels.arms import Arms, draw
from cvartheory.bandits.kernels.choice import choose
from cvartheory.bandits.kernels.history import COUNT, START, History, record
from cvartheory.bandits.kernels.sorting import rank_of, shift_up


@compiled
def _insert(history: History, k: int, x: float) -> None:
    """Record a reward at its place among arm k's sorted ones."""
    record(history, k, x)
    start, size = history.slots[k, START], history.slots[k, COUNT] - 1
    place = rank_of(history.values, start, size, x)
    shift_up(history.values, start + place, size - place, 1)  # type: ignore[call-arg]
    history.values[start + place] = x


@compiled
def _as_given(x: float, units: tuple[float, float], points: Array, k: int, ends: Array) -> float:
    """A reward in the user's units. Rescaling rounds, so one from a discrete arm is looked up."""
    origin, scale = units
    if ends[k, 2] == ends[k, 3]:
        return min(max(origin + scale * x, ends[k, 0]), ends[k, 1])
    first = int(ends[k, 2])
    return points[1, first + rank_of(points[0], first, int(ends[k, 3]) - first, x) - 1]


def play(
    index: Callable[..., float],
    generator: np.random.Generator,
    rng: Array,
    arms: Arms,
    given: tuple[tuple[float, float], Array, Array],
    uppers: Array,
    alpha: float,
    history: History,
    shown: Array,
    times: Array,
    pulls: Array,
    stop: Array,
    where: Array,
) -> bool:
    """False if an index was NaN. `where` holds its arm and round, also after an error.

    `shown` is a view of the history that cannot be written to.
    """
    slots, horizon, done, largest = history.slots, int(times[-1]), 0, 0.0
    indices = np.empty(len(uppers))
    for t in range(1, horizon + 1):
        for k in range(len(uppers)):
            where[0], where[1] = k, t
            rewards = shown[slots[k, START] : slots[k, START] + slots[k, COUNT]]
            indices[k] = index(rewards, t, horizon, alpha, uppers[k], generator)
            if math.isnan(indices[k]):
                return False
        k = choose(indices, slots, largest)
        x = _as_given(draw(rng, arms, k, slots[k, COUNT]), given[0], given[1], k, given[2])
        _insert(history, k, x)
        largest = max(largest, abs(x))
        if t == times[done]:
            for k in range(len(uppers)):
                pulls[done, k] = slots[k, COUNT]
            done += 1
        if stop[0]:
            break
    return True
