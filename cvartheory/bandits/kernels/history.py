"""Each arm's rewards in one shared array, whose size is linear in the horizon however many arms there are."""

from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory._jit import compiled, compiled_inline, compiled_inline_with_views, compiled_without_allocation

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


@compiled_inline
def has_room(history: History, k: int) -> bool:
    """Whether arm k can record a reward. It always can within the horizon that the history was made for."""
    values, slots = history
    return slots[k, COUNT] < slots[k, ROOM] or slots[-1, START] + 2 * slots[k, ROOM] <= len(values)


@compiled
def grown(history: History, rounds: int) -> History:
    """The history with room for each arm's next reward. At most `rounds` more are to come."""
    old, slots = history
    arms, full = len(slots) - 1, False
    for k in range(arms):
        full |= not has_room(history, k)
    if not full:
        return history
    rooms = held = 0
    for k in range(arms):
        slots[k, ROOM] = max(slots[k, COUNT] + min(slots[k, COUNT], rounds), _FIRST_ROOM)
        rooms, held = rooms + slots[k, ROOM], held + slots[k, COUNT]
    values, start = np.empty(rooms + min(held // 8, 4 * rounds)), 0
    for k in range(arms):
        for i in range(slots[k, COUNT]):
            values[start + i] = old[slots[k, START] + i]
        slots[k, START], start = start, start + slots[k, ROOM]
    slots[-1, START] = start
    return History(values, slots)
