"""Each arm's rewards in one shared array, whose size is linear in the horizon however many arms there are."""

from typing import NamedTuple

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import (
    compiled,
    compiled_inline,
    compiled_inline_with_views,
    compiled_without_allocation,
)

START, COUNT, ROOM = range(3)
_FIRST_ROOM = 64


class History(NamedTuple):
    """`slots` has one row for each arm, and a last whose START is the first free place in `values`."""

    values: Array
    slots: Array


@compiled
def new_history(arms: int, horizon: int) -> History:
    slots = np.zeros((arms + 1, 3), np.int64)
    for k in range(arms + 1):
        slots[k, START], slots[k, ROOM] = k * _FIRST_ROOM, _FIRST_ROOM
    # An arm that outgrows its room moves to one twice as large, so a reward takes under four places.
    # It touches at most two of them, and the system gives memory only to the places that are touched.
    return History(np.empty(4 * (horizon + arms) + arms * _FIRST_ROOM), slots)


@compiled_without_allocation
def _move(values: Array, slots: Array, k: int) -> None:
    old, new = slots[k, START], slots[-1, START]
    for i in range(slots[k, COUNT]):
        values[new + i] = values[old + i]
    slots[k, START], slots[k, ROOM] = new, 2 * slots[k, ROOM]
    slots[-1, START] = new + slots[k, ROOM]


@compiled_inline
def record(history: History, k: int, x: float) -> None:
    """Append a reward to arm k."""
    values, slots = history
    if slots[k, COUNT] == slots[k, ROOM]:
        _move(values, slots, k)
    values[np.uint64(slots[k, START] + slots[k, COUNT])] = x
    slots[k, COUNT] += 1


@compiled_inline_with_views
def rewards_of(history: History, k: int) -> Array:
    """A view of arm k's rewards."""
    start = history.slots[k, START]
    return history.values[start : start + history.slots[k, COUNT]]
