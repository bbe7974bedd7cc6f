"""Carries a chain's law on arrays of floats, with a proven bound on their rounding errors.

All the numbers are positive and none underflows, so each product and each sum errs by a share of at most
2⁻⁵³. A mass that has been through k of them is off by a factor within exp(±k·2⁻⁵²).
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import Finite, Rational
from cvartheory.sampling.calls import Answer, Events, Moves, Shift, arrival
from cvartheory.sampling.meter import Slow
from cvartheory.sampling.states import State

UNIT = 2.0**-52
_RAREST, _FLOOR, _LEAST = 1e-50, 1e-250, 1e-302  # of a chance; what a small mass is raised to; of a product
_A_STEP, _A_CELL = 2e-5, 5e-9  # seconds, roughly
_SPARSE, _MOST_CELLS = 50_000, 20_000_000


class _NoLine(Exception):
    """The states are not integers that lie close together."""


def _near(chance: Finite) -> tuple[float, int]:
    """A float, and how many units it may be off."""
    if isinstance(chance, Rational):
        near, units = int(chance.p) / int(chance.q), 1
    else:
        near, units = float(chance), 2 + 2 ** min(max(54 - chance.rel_accuracy_bits(), 0), 20)
    if not near > _RAREST or units > 1000:
        raise Slow
    return near, units


class _Answered:
    """Up to which step each place has its answer."""

    def __init__(self) -> None:
        self.until, self._soonest, self._open = np.zeros(1), -1.0, np.zeros(0, int)

    def changed(self) -> None:
        self._soonest = -1

    def lacking(self, mass: Array, t: int) -> list[int]:
        if t > self._soonest:
            is_open = self.until < t
            self._open, self._soonest = (
                np.flatnonzero(is_open),
                self.until.min(where=~is_open, initial=np.inf),
            )
        return self._open[mass[self._open].nonzero()].tolist()


class Table:
    """Each state has a place. On a line, that is the state less `first`, and otherwise its turn in a list.

    The true law differs from `mass` by a factor within exp(±`roundings`·UNIT), and by `raised` in all.
    """

    def __init__(self, start: State, moves: Moves, events: Events | None, on_a_line: bool) -> None:
        self.moves, self._events, self._on_a_line = moves, events, on_a_line
        self._first: Any = start
        self._states, self._places = [start], {start: 0}
        self.mass: Array = np.ones(1)
        self.taken = np.zeros(2)  # the mass that surely met the event, and that may have
        self._targets, self._chances = np.zeros((1, 1), np.intp), np.zeros((1, 1))
        self._meets, self._goes_on = np.zeros((2, 1)), np.ones(1)
        self._moving, self._meeting = _Answered(), _Answered()
        self.roundings, self.raised = 0, 0.0
        self._terms = self._units = 0  # the most moves into one place, and the largest error of a chance
        self._least = self._rarest = 1.0  # no mass and no chance is smaller, unless it is 0

    def state(self, place: int) -> State:
        return self._first + place if self._on_a_line else self._states[place]

    def _grow(self, before: int, after: int, rows: int = 0) -> None:
        size = len(self.mass) + before + after
        if self._on_a_line and size > _SPARSE + 20 * np.count_nonzero(self.mass):
            raise _NoLine
        if size * (len(self._targets) + rows) > _MOST_CELLS:
            raise Slow

        def wider(array: Array, rows: int = 0) -> Array:
            grown = np.zeros((len(array) + rows, size) if array.ndim == 2 else size, array.dtype)
            (grown[: len(array)] if array.ndim == 2 else grown)[..., before : size - after] = array
            return grown

        self._targets, self._chances = wider(self._targets + before, rows), wider(self._chances, rows)
        self.mass, self._meets, self._goes_on = map(wider, (self.mass, self._meets, self._goes_on))
        for answered in (self._moving, self._meeting):
            answered.until = wider(answered.until)
            answered.changed()
        self._first = self._first - before if self._on_a_line else None

    def _make_room(self, state: Any) -> None:
        size, more = len(self.mass), len(self.mass) // 4 + 16
        if not self._on_a_line:
            if self._places.setdefault(state, len(self._states)) == len(self._states):
                self._states.append(state)
                self.moves.meter.count(len(self._states))
            if len(self._states) > size:
                self._grow(0, more)
        elif type(state) is not int:
            raise _NoLine
        elif not 0 <= (place := state - self._first) < size:
            self._grow(*((more - place, 0) if place < 0 else (0, place - size + more)))

    def _place(self, state: Any) -> int:
        return state - self._first if self._on_a_line else self._places[state]

    def _served(self, state: State, answer: Answer[Any], shifts: list[int]) -> slice:
        """The places that an answer holds of, and from which its moves stay inside the table."""
        if not self._on_a_line or answer.low == answer.high:
            return slice(place := self._place(state), place + 1)
        low = max(answer.low, self._first - min([0, *shifts]))
        high = min(answer.high, self._first + len(self.mass) - 1 - max([0, *shifts]))
        return slice(self._place(low), self._place(high) + 1)

    def _fill_moves(self, state: State, t: int) -> slice:
        moves = (answer := self.moves.at(state, t)).result
        for target, _ in moves:
            self._make_room(arrival(state, target))
        if len(moves) > len(self._targets):
            self._grow(0, 0, len(moves) - len(self._targets))
        served = self._served(state, answer, [target.by for target, _ in moves if type(target) is Shift])
        self._chances[len(moves) :, served] = 0
        for row, (target, chance) in enumerate(moves):
            if type(target) is Shift and served.stop > served.start + 1:
                self._targets[row, served] = np.arange(served.start + target.by, served.stop + target.by)
            else:
                self._targets[row, served] = self._place(arrival(state, target))
            near, units = _near(chance)
            self._chances[row, served] = near
            self._rarest, self._units = min(self._rarest, near), max(self._units, units)
        self._moving.until[served], self._terms = min(answer.until, 1e18), 0
        return served

    def _fill_event(self, state: State, t: int) -> slice:
        assert self._events
        served = self._served(state, answer := self._events.at(state, t), [])
        self._meets[0, served], self._meets[1, served] = answer.result is True, answer.result is None
        self._goes_on[served], self._meeting.until[served] = not answer.result, min(answer.until, 1e18)
        return served

    def _answer(self, answered: _Answered, fill: Callable[[State, int], slice], t: int) -> None:
        """Only a state that has mass is asked about, and no other can have any."""
        waiting = answered.lacking(self.mass, t)
        while waiting:
            first, served = self._first, fill(self.state(waiting.pop()), t)
            answered.changed()
            if served.stop > served.start + 1 or (self._on_a_line and first != self._first):
                waiting = answered.lacking(self.mass, t)

    def _move(self) -> None:
        """A mass that could underflow is first raised. So a state has mass just if it can be reached."""
        if self._least * self._rarest < _LEAST:
            is_small = (self.mass > 0) & (self.mass < _FLOOR)
            self.mass[is_small], self._least = _FLOOR, _FLOOR
            self.raised += 2 * _FLOOR * np.count_nonzero(is_small)
        self._least *= self._rarest
        targets = self._targets.ravel()
        self._terms = self._terms or int(np.bincount(targets, self._chances.ravel() > 0).max())
        self.mass = np.bincount(targets, (self._chances * self.mass).ravel(), len(self.mass))
        self.roundings += (
            self._units + 1 + self._terms + 1
        )  # a chance, a product, the sum at a place, `taken`

    def _meet(self, t: int) -> None:
        self._answer(self._meeting, self._fill_event, t)
        self.taken += self._meets @ self.mass
        self.mass *= self._goes_on

    def run(self) -> "Table":
        meter = self.moves.meter
        for t in range(1, meter.steps + 1):
            self._answer(self._moving, self._fill_moves, t)
            self._move()
            if self._events:
                self._meet(t)
            meter.add(_A_STEP + _A_CELL * self._targets.size)
            meter.end_step(len(self.mass))
        self.roundings += len(self.mass)  # a sum over all the places
        return self


def tabulated(start: State, calls: Callable[[], tuple[Moves, Events | None]]) -> Table:
    """It raises Slow if floats cannot hold the chances."""
    if type(start) is int:
        with suppress(_NoLine):
            return Table(start, *calls(), on_a_line=True).run()
    return Table(start, *calls(), on_a_line=False).run()
