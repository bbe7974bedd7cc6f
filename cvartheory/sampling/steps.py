"""The calls of a chain's functions: its states as keys, the range that one call answers for, and the limits."""

import math
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from enum import Enum
from fractions import Fraction
from itertools import islice
from numbers import Number
from typing import Any, Generic, NamedTuple, NoReturn, TypeVar

import numpy as np

from cvartheory.arithmetic.balls import current, rounding, whole_part
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, Value, face
from cvartheory.arithmetic.rationals import fraction
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.distributions.enclosed import may_be_one
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import Ball, Finite, Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided
from cvartheory.sampling.linear import Key, Linear, Unknown
from cvartheory.sampling.sample import TooLong
from cvartheory.workers.limits import spend

MOST_STATES, _MANY_STATES = 200_000, 12_000  # that need a call of their own. Past the second, growth counts.
_MOST_MOVES = 10_000  # from one state
_TOO_MANY = (
    f"it is heading for over {MOST_STATES:,} states. Keep in a state only what the future depends on, and "
    "in rationals, since irrational states never merge"
)
_A_CALL, _A_MOVE, _A_LOOK = 3e-5, 1.5e-5, 0.2  # seconds, roughly. A refusal looks at the growth for the last.

State = Hashable
_Result = TypeVar("_Result")


class HasSymbols(Undecided):
    def __init__(self, *_: object) -> None:
        super().__init__("it follows a chain that depends on a variable")


class NoSymbols(Tracer):
    def _refuse(self, *_: Any) -> Any:
        raise HasSymbols

    apply = decide = pinned = _refuse


def fixed(number: Any) -> Value:
    if type(inner := value(number)) is Term:
        raise HasSymbols
    return inner


class _Inexact:
    """A number that is known only within an interval, and so is the same state as no other."""

    def __init__(self, inner: Value) -> None:
        self.inner = inner


def _mapped(function: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(items, "_make", tuple)(map(function, items))


def key_of(state: Any) -> State:
    if isinstance(state, tuple):
        return _mapped(key_of, state)
    if isinstance(state, Enclosure) or (isinstance(state, Number) and not isinstance(state, bool | Enum)):
        if type(inner := fixed(state)) is not Rational:
            return inner if type(inner) is float else _Inexact(inner)
        return int(inner.p) if inner.q == 1 else fraction(inner)
    if isinstance(state, Comparison | np.bool_):
        return bool(state)
    if not isinstance(state, Hashable):
        raise BadType(f"a state must be a number, a text, or a tuple of them, got {reprlib.repr(state)}")
    return state


def as_given(state: State) -> Any:
    """What a user's function receives. Its numbers are enclosures, so that s/t is exact."""
    if isinstance(state, tuple):
        return _mapped(as_given, state)
    if type(state) is _Inexact:
        return enclosing(state.inner)
    return (
        Key(Rational(state) if type(state) is int else state)
        if type(state) in (int, Fraction, float)
        else state
    )


class _Integer(Unknown):
    """Its value is `at`. All that has been asked of it is the same from `low` to `high`."""

    def __init__(self, at: int, rank: int) -> None:
        self.at, self.rank, self.low, self.high = at, rank, -math.inf, math.inf

    def pinned(self) -> Enclosure:
        self.low, self.high, self.is_free = self.at, self.at, False
        return enclosing(Rational(self.at))

    def reaches(self, level: Enclosure, strictly: bool) -> bool | None:
        if type(inner := fixed(level)) is Rational:
            first = int(inner.floor()) + 1 if strictly else int(inner.ceil())
        elif (
            type(inner) is Ball
            and abs(inner) < 2**60
            and (under := rounding(whole_part, inner)) is not None
            and inner > under
        ):
            first = under + 1
        else:
            return None
        if self.at >= first:
            self.low = max(self.low, first)
        else:
            self.high = min(self.high, first - 1)
        return self.at >= first


class Shift(NamedTuple):
    """A move to the state plus this."""

    by: int


class Answer(NamedTuple, Generic[_Result]):
    """It holds up to the step `until`. For an integer state, it holds of those from `low` to `high`."""

    result: _Result
    low: float
    high: float
    until: float


class Slow(BaseException):
    """This way to follow the chain is not the one to take."""


class _Step(NamedTuple):
    rate: float  # the seconds that the next step will take too
    size: int  # of the law
    states: int  # so far, of those that needed a call of their own


class Meter:
    """Estimates the seconds that a chain takes from its size alone, so that a refusal is the same anywhere."""

    def __init__(self, steps: int, most: float, may_give_up: bool = False) -> None:
        self.steps, self._most, self._may_give_up = steps, most, may_give_up
        self._seconds, self._rate, self._states, self._history = 0.0, 0.0, 1, [_Step(0, 1, 1)]

    def add(self, seconds: float, recurs: bool = True) -> None:
        spend(seconds)
        self._seconds += seconds
        self._rate += seconds if recurs else 0

    def _fitting(self) -> int:
        """The steps that would fit if it went on growing like a power of their number, with a margin."""
        t = len(self._history) - 1
        now, half = self._history[t], self._history[t // 2]
        of_size, of_states = (
            max(math.ceil(math.log2(a / b) - 0.35), 0) for a, b in zip(now[1:], half[1:], strict=True)
        )
        by_time = (self._most / max(t * now.rate, 1e-9)) ** (1 / (1 + of_size))
        by_states = (MOST_STATES / self._states) ** (1 / of_states) if of_states else math.inf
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
        if states > MOST_STATES:
            self._refuse(_TOO_MANY)

    def end_step(self, size: int) -> None:
        """It refuses once the steps that are left, at the present rate, would pass a limit."""
        new = self._states - self._history[-1].states
        self._history.append(_Step(self._rate, max(size, 1), self._states))
        self._rate, left = 0.0, min(self.steps - len(self._history) + 1, 1e15)
        if self._states > _MANY_STATES and self._states + left * new > MOST_STATES:
            self._refuse(_TOO_MANY)
        if self._may_give_up or self._seconds > _A_LOOK:
            if self._seconds + left * min(step.rate for step in self._history[-3:]) > self._most:
                self._refuse("the work grows with the number of states times the number of steps")


class Calls(Generic[_Result]):
    """A function of a state and a step, which is called only where no earlier call has answered."""

    def __init__(self, function: Callable[..., Any], meter: Meter) -> None:
        self.function, self.meter = function, meter
        self._known: dict[State, Answer[_Result]] = {}
        self._wide: list[Answer[_Result]] = []  # the latest that hold of several states

    def result(self, state: Any, t: Any) -> _Result:
        raise NotImplementedError

    def at(self, state: State, t: int) -> Answer[_Result]:
        if (known := self._known.get(state)) and t <= known.until:
            return known
        for answer in self._wide if type(state) is int else ():
            if answer.low <= state <= answer.high and t <= answer.until:  # type: ignore[operator]
                return answer
        self.meter.add(_A_CALL, recurs=known is not None or bool(self._wide))
        s, step = _Integer(state if type(state) is int else 0, 1), _Integer(t, 0)
        result = self.result(s.number() if type(state) is int else as_given(state), step.number())
        low, high = (s.low, s.high) if type(state) is int else (0, 0)
        answer, s.is_free, step.is_free = Answer(result, low, high, step.high), False, False
        if low < high:
            self._wide = [answer, *self._wide[:7]]
        else:
            self._known[state] = answer
            self.meter.count(len(self._known))
        return answer


class Events(Calls[bool | None]):
    """None where the enclosures cannot tell."""

    def result(self, state: Any, t: Any) -> bool | None:
        doubt = (evaluation := current.get()).doubt
        try:
            if not isinstance(found := self.function(state, t), Comparison | bool | np.bool_):
                raise BadType(f"an event must return a comparison such as s >= 3, got {reprlib.repr(found)}")
            return bool(found)
        except (HasSymbols, TooLong):
            raise
        except Undecided:
            evaluation.doubt = doubt
            return None


Move = tuple[State | Shift, Finite]


class Moves(Calls[list[Move]]):
    """Those that have a chance. A chance that rests on `floats` may be off by the share `slack`."""

    floats: frozenset[str] = frozenset()
    slack = 0.0

    def _pairs(self, state: Any, t: Any) -> list[tuple[Any, Enclosure]]:
        found = self.function(state, t)
        listed = (
            found.items() if isinstance(found, Mapping) else found if isinstance(found, Iterable) else [0]
        )
        pairs = [*islice(listed, _MOST_MOVES + 1)]
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
            raise BadType(f"step must return pairs of a state and its chance, got {reprlib.repr(found)}")
        if len(pairs) > _MOST_MOVES:
            raise TooLong(f"a state has over {_MOST_MOVES:,} moves, which is above the limit")
        self.meter.add(_A_MOVE * len(pairs), recurs=False)
        return [(target, enclosing(fixed(chance))) for target, chance in pairs]

    def _at_face(self, chance: Value) -> Any:
        if type(chance) is Doubtful:
            share = rounding(lambda: (abs(Ball(chance.wide) / Ball(chance.face) - 1)).upper())
            self.floats |= chance.floats
            self.slack = max(self.slack, float(share) * 1.001 if share.is_finite() else math.inf)
        return near.nonnegative_part() if type(near := face(chance)) is Ball else near

    def result(self, state: Any, t: Any) -> list[Move]:
        pairs = self._pairs(state, t)
        chances = [chance for _, chance in pairs]
        if any(face(value(x)) < 0 for x in chances) or not _is_one(sum(chances[1:], *chances[:1])):
            raise BadInput(
                f"the chances of the moves must not be negative, and must sum to 1, got "
                f"{reprlib.repr(chances)} from the state {reprlib.repr(state)} at step {t!r}"
            )
        moves = []
        for target, chance in pairs:
            if not value(chance) == 0:
                moves.append((_shift(target, state) or key_of(target), self._at_face(value(chance))))
        return moves


def _is_one(total: Any) -> bool:
    inner = value(total)
    return inner == 1 if type(inner) is Rational else type(face(inner)) is not float and may_be_one(total)


def _shift(target: Any, state: Any) -> Shift | None:
    if type(target) is type(state) is Linear and target.unknown is state.unknown:
        slope, offset = fixed(target.slope), fixed(target.offset)
        if type(slope) is type(offset) is Rational and slope == 1 and offset.q == 1:
            return Shift(int(offset.p))
    return None


def arrival(state: Any, target: State | Shift) -> State:
    return state + target.by if type(target) is Shift else target
