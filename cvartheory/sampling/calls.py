"""The calls of a chain's functions, and the range of states and steps that one call answers for."""

import math
import reprlib
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from cvartheory.arithmetic.balls import current, rounding, whole_part
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, Value, face
from cvartheory.distributions.enclosed import is_zero, may_be_one
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import Ball, Finite, Rational
from cvartheory.kernel.work import Undecided
from cvartheory.sampling.linear import Linear, Unknown
from cvartheory.sampling.meter import Meter
from cvartheory.sampling.sample import TooLong
from cvartheory.sampling.states import HasSymbols, State, as_given, fixed, key_of

_MOST_MOVES = 10_000  # from one state
_A_CALL, _A_MOVE = 3e-5, 1.5e-5  # seconds, roughly

_Result = TypeVar("_Result")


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
        elif type(inner) is Ball and abs(inner) < 2**60:
            first = (rounding(whole_part, inner) or 0) + 1
            if not first - 1 < inner < first:
                return None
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
        listed: Any = found.items() if isinstance(found, Mapping) else found
        listed = listed if isinstance(listed, Iterable) else [found]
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
            if not is_zero(chance):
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
