"""The inputs of a case, one class for each kind. Each can be drawn, nudged, simplified, read and validated.

`problem` states the hypotheses. `distances` and `in_range` give the narrower region that the search explores.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.arithmetic.functions.rounding import floor
from cvartheory.arithmetic.rationals import Values, parse_exact, parse_whole
from cvartheory.claims.genes import Spot
from cvartheory.claims.genome import COUNT, Mark, Plan, picked
from cvartheory.claims.scales import Pick, factor, log_uniform, one_of, some_sign
from cvartheory.formulas.statement import Bounds
from cvartheory.kernel.numbers import Rational

Input = TypeVar("Input")
_ROUND = 2**20  # a distance, beyond which the last digits of its gene hardly vary


class Entries(NamedTuple):
    """`length` is a range, or the name of the earlier input that sets it."""

    length: range | str
    each: "Field[Rational]"
    sum_is_1: bool = False


class Field(ABC, Generic[Input]):
    """`values` holds the case's other inputs; while drawing, those that come before this one."""

    per_point = False  # it is a list, and no single number
    counts = False  # it is a positive whole number
    redrawn = True  # a step of the search may draw it afresh

    @abstractmethod
    def parse(self, name: str, value: object) -> Input:
        """From its JSON form, or from a user's numbers."""

    @abstractmethod
    def draw(self, pick: Pick, values: Values) -> Input: ...

    @abstractmethod
    def move(self, rng: Random, value: Input, values: Values) -> Input: ...

    @abstractmethod
    def simpler(self, value: Input, values: Values) -> Iterator[Input]: ...

    @abstractmethod
    def problem(self, value: Input, values: Values) -> str | None:
        """What the value must be, if it isn't."""

    @abstractmethod
    def typical(self, values: Values) -> Input:
        """The value in the standard example."""

    @abstractmethod
    def placed(self, name: str, plan: Plan) -> Any:
        """The input as a symbol that is made from genes, for a search in batches."""

    def distances(self, value: Input, values: Values) -> dict[str, float]:
        """How far the value is from each thing that it can approach, as a share of its range.

        Each key describes the distance, with {} for the field's name.
        """
        return {}

    def in_range(self, value: Input, values: Values) -> bool:
        return True

    def follow(self, value: Input, old: Values, new: Values) -> Input:
        """The value that stands to the new inputs as this one stood to the old."""
        return value

    def dimension(self, value: Input) -> int:
        """How many distances place the value, if it can move smoothly."""
        return 0

    def stretched(self, value: Input, logs: Sequence[float], values: Values) -> Input:
        """The value with each of those distances multiplied by exp(log)."""
        return value

    def niche(self, value: Input, values: Values) -> Hashable:
        """A coarse class of the value, beside those of its distances. The search keeps the best of each."""
        return None

    def grid(self) -> list[Input]:
        """The values of a sweep that the user leaves to us, if there is a natural choice."""
        return []

    def extremes(self) -> list[Input]:
        """The ends of the range, if it is a side of a box."""
        return []

    def bounds(self) -> Bounds | None:
        """The range, if it is a side of a box."""
        return None

    def own_range(self) -> Bounds:
        """That of the value, or of each of its entries, whatever the other inputs are."""
        return self.bounds() or Bounds()

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        """What `problem` asks beyond that range, for the statement of a claim. The case has symbols."""
        return []

    def entries(self) -> Entries | None:
        """All that is asked of it, if it is a vector of real numbers."""
        return None

    def received(self, value: Input) -> Any:
        """What the claim receives for the value, if that is not simply the value."""
        return None


@dataclass(frozen=True)
class Fixed(Field[Rational]):
    """An input with one value."""

    only: Rational

    def parse(self, name: str, value: object) -> Rational:
        return parse_exact(name, value)

    def own_range(self) -> Bounds:
        return Bounds(self.only, self.only, "[]")

    def draw(self, pick: Pick, values: Values) -> Rational:
        return self.only

    def move(self, rng: Random, value: Rational, values: Values) -> Rational:
        return self.only

    def placed(self, name: str, plan: Plan) -> Enclosure:
        return Enclosure(self.only)

    def simpler(self, value: Rational, values: Values) -> Iterator[Rational]:
        return iter(())

    def problem(self, value: Rational, values: Values) -> str | None:
        return None if value == self.only else f"be {self.only}"

    def typical(self, values: Values) -> Rational:
        return self.only


@dataclass(frozen=True)
class Whole(Field[int]):
    """A whole number of at least `low`, searched up to `high`. If `strict`, `high` is a hypothesis too.

    `peers` names the earlier inputs that it may come near. Unless `has_low`, `low` only limits the search.
    """

    low: int
    high: int
    strict: bool = False
    peers: tuple[str, ...] = ()
    has_low: bool = True

    def parse(self, name: str, value: object) -> int:
        return parse_whole(name, value)

    @property
    def counts(self) -> bool:  # type: ignore[override]
        return self.low > 0

    def grid(self) -> list[int]:
        first = max(self.low, 1)
        last = min(self.high - self.low, 999) + first
        steps = {self.low - first + round(first * (last / first) ** (i / 20)) for i in range(21)}
        return sorted(steps) if len(steps) > 1 else []

    def extremes(self) -> list[int]:
        return [self.low, self.high] if self.strict else []

    def bounds(self) -> Bounds:
        low, opening = (Rational(self.low), "[") if self.has_low else (None, "(")
        high, closing = (Rational(self.high), "]") if self.strict else (None, ")")
        return Bounds(low, high, opening + closing, whole=True)

    def top(self, values: Values) -> int:
        return self.high

    def _anchors(self, values: Values) -> list[int]:
        inside = [0, *(int(values[name]) for name in self.peers)]
        return [self.low, self.low, self.top(values), *(a for a in inside if self.low < a < self.high)]

    def _near(self, anchor: int, distance: float, values: Values) -> int:
        places = (anchor + round(distance), anchor - round(distance), self.top(values))
        return next(place for place in places if self.low <= place <= self.top(values))

    def draw(self, pick: Pick, values: Values) -> int:
        anchors, reach = self._anchors(values), min(self.top(values) - self.low + 1, 1e300)
        anchor = one_of(pick, anchors) if self.strict or not self.has_low else self.low
        return self._near(anchor, (log_uniform(pick, 1, reach) - 1) * some_sign(pick), values)

    def move(self, rng: Random, value: int, values: Values) -> int:
        if rng.random() < 0.4:
            return self._near(value, rng.choice((-1, 1)), values)
        anchor = rng.choice(self._anchors(values))
        return self._near(anchor, max(min(value - anchor, 1e300), -1e300) * factor(rng), values)

    @property
    def gene(self) -> Spot:
        return Spot(float(min(self.high - self.low, 10**150)) * 1.01, whole=True)

    def at(
        self, spot: tuple[Enclosure, Enclosure], peers: list[Enclosure], plan: Plan
    ) -> tuple[Enclosure, list[Mark]]:
        """The distances from the ends are formed first, so that floats hold them beside large ends."""
        (choice, distance), low, high = spot, self.low, self.top(plan.values)
        anchors: list[Any] = [low, low, *([0] if low < 0 < high else []), *map(floor, peers)]
        anchors += [high if self.strict or not self.has_low else low]
        above = picked(choice, [anchor - low for anchor in anchors]) + distance
        below = picked(choice, [high - anchor for anchor in anchors]) - distance
        plan.required += [above >= 0, below >= 0]
        n = picked(choice, anchors) + distance
        marks = [Mark(above, high - low > 1, counts=True), Mark(below, self.strict and high - low > 1)]
        return n, [*marks, Mark(n, COUNT if max(-low, high) > COUNT else 0)]

    def placed(self, name: str, plan: Plan) -> Enclosure:
        """A gene has few digits, so a long distance takes its last ones from a second."""
        choice, distance = plan.spot(self.gene)
        if self.high - self.low > _ROUND:
            distance += floor(minimum(abs(distance) / _ROUND, 1)) * plan.spot(Spot(1e4, whole=True))[1]
        n, marks = self.at((choice, distance), [plan.values[peer] for peer in self.peers], plan)
        plan.marks += marks
        return n

    def simpler(self, value: int, values: Values) -> Iterator[int]:
        one_digit = round(value, 1 - len(str(abs(value))))
        yield from (self.low, 0, 1, 2, 10, value // 2, one_digit, value * 9 // 10, value * 99 // 100)
        yield value - 1 if value > 0 else value + 1

    def problem(self, value: int, values: Values) -> str | None:
        if getattr(value, "denominator", 1) != 1:  # a ball stands here only for a vast power of 2
            return "be a whole number"
        if not self.has_low:
            return f"be at most {self.high}" if self.strict and value > self.high else None
        if self.strict:
            return None if self.low <= value <= self.high else f"lie from {self.low} to {self.high}"
        return None if value >= self.low else f"be at least {self.low}"

    def in_range(self, value: int, values: Values) -> bool:
        return self.low <= value <= self.top(values)

    def typical(self, values: Values) -> int:
        return min(max(10, self.low), self.high)

    def niche(self, value: int, values: Values) -> int:
        return int(2 * math.log10(value - self.low + 1))
