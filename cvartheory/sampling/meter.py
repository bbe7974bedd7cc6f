"""The limits on a chain, and the refusal that says what would fit."""

import math
from collections import deque
from typing import NamedTuple, NoReturn

from cvartheory.sampling.sample import TooLong
from cvartheory.workers.limits import spend

_MOST_STATES, _MANY_STATES = 200_000, 12_000  # that need a call of their own. Past the second, growth counts.
_A_LOOK = 0.2  # seconds of work before a refusal, in which to see the growth
_TOO_MANY = (
    f"it is heading for over {_MOST_STATES:,} states. Keep in a state only what the future depends on, and "
    "in rationals, since irrational states never merge"
)


class Slow(BaseException):
    """This way to follow the chain is not the one to take."""


class _Reach(NamedTuple):
    t: int
    size: int  # of the law
    states: int  # so far, of those that needed a call of their own


class Meter:
    """Estimates the seconds that a chain takes from its size alone, so that it is refused alike anywhere."""

    def __init__(self, steps: int, most: float, may_give_up: bool = False) -> None:
        self.steps, self._most, self._may_give_up = steps, most, may_give_up
        self._seconds, self._states, self._rates = 0.0, 1, deque([0.0], 4)  # the last is that of this step
        self._now, self._before = _Reach(0, 1, 1), 1  # and the states a step earlier
        self._marks = deque([_Reach(1, 1, 1)] * 2, 2)  # at the last two powers of 2

    def add(self, seconds: float, recurs: bool = True) -> None:
        spend(seconds)
        self._seconds += seconds
        self._rates[-1] += seconds if recurs else 0

    def _fitting(self) -> int:
        """The steps that would fit if it went on growing like a power of their number, with a margin."""
        (t, size, states), then = self._now, self._marks[0]
        if t <= then.t or states > 1.5 * self._before:  # it grows too fast to say more
            return t

        def power(growth: float) -> int:
            return max(math.ceil(math.log(growth, t / then.t) - 0.35), 0)

        by_time = (self._most / max(t * max(self._rates), 1e-9)) ** (1 / (1 + power(size / then.size)))
        of_states = power(states / then.states)
        by_states = (_MOST_STATES / self._states) ** (1 / of_states) if of_states else math.inf
        return max(int(float(f"{0.85 * t * min(by_time, by_states):.2g}")), t - 1)

    def _refuse(self, why: str) -> NoReturn:
        if self._may_give_up:
            raise Slow
        steps = f"{self.steps:,}" if self.steps < 10**12 else "over 10¹²"
        raise TooLong(
            f"a chain of {steps} steps is above the limit, and about {self._fitting():,} would fit: {why}"
        )

    def count(self, states: int) -> None:
        self._states = max(self._states, states)
        if states > _MOST_STATES:
            self._refuse(_TOO_MANY)

    def end_step(self, size: int) -> None:
        """It refuses once the steps that are left, at the present rate, would pass a limit."""
        t, self._before = self._now.t + 1, self._now.states
        new = self._states - self._before
        self._now, left = _Reach(t, max(size, 1), self._states), min(self.steps - t, 1e15)
        if t.bit_count() == 1:
            self._marks.append(self._now)
        if self._states > _MANY_STATES and self._states + left * new > _MOST_STATES:
            self._refuse(_TOO_MANY)
        has_looked = self._may_give_up or self._seconds > _A_LOOK
        if has_looked and self._seconds + left * min(self._rates) > self._most:
            self._refuse("the work grows with the number of states times the number of steps")
        self._rates.append(0.0)
