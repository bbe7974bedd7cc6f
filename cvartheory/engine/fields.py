"""The inputs of a case, one class a kind. Each can be drawn, nudged, simplified, read and validated.

`problem` states the hypotheses. `distances` and `in_range` give the narrower region that the search explores.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR, doubtful
from cvartheory.arithmetic.rationals import Values, parse_exact, parse_whole, simpler_numbers
from cvartheory.engine.scales import Pick, factor, length, log_uniform, nudged, share_of, some_share


class Field(ABC):
    """`values` holds the case's other inputs; while drawing, those that come before this one."""

    per_point = False  # it is a list, and no single number
    counts = False  # it is a positive whole number
    redrawn = True  # a step of the search may draw it afresh
    parse = staticmethod(parse_exact)

    @abstractmethod
    def draw(self, pick: Pick, values: Values) -> Any: ...

    @abstractmethod
    def move(self, rng: Random, value: Any, values: Values) -> Any: ...

    @abstractmethod
    def simpler(self, value: Any, values: Values) -> Iterator[Any]: ...

    @abstractmethod
    def problem(self, value: Any, values: Values) -> str | None:
        """What the value must be, if it isn't."""

    @abstractmethod
    def typical(self, values: Values) -> Any:
        """The value in the reference instance."""

    def distances(self, value: Any, values: Values) -> dict[str, float]:
        """How far the value is from each thing that it can approach, as a share of its range.

        Each key describes the distance, with {} for the field's name.
        """
        return {}

    def in_range(self, value: Any, values: Values) -> bool:
        return True

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        """The value that stands to the new inputs as this one stood to the old."""
        return value

    def niche(self, value: Any, values: Values) -> Any:
        """A coarse class of the value, beside those of its distances. The search keeps the best of each."""
        return None

    def grid(self) -> list[Any]:
        """The values of a sweep that the user leaves to us, if there is a natural choice."""
        return []

    def doubted(self, value: Any) -> Enclosure | None:
        """What the claim receives for the value, if that is not simply the value."""
        return None


@dataclass(frozen=True)
class Whole(Field):
    """A whole number of at least `low`, searched up to `high`. If `strict`, `high` is a hypothesis too.

    `peers` names the earlier inputs that it may come near.
    """

    low: int
    high: int
    strict: bool = False
    peers: tuple[str, ...] = ()
    parse = staticmethod(parse_whole)

    @property
    def counts(self) -> bool:  # type: ignore[override]
        return self.low > 0

    def grid(self) -> list[int]:
        first = max(self.low, 1)
        last = min(self.high - self.low, 999) + first
        steps = {self.low - first + round(first * (last / first) ** (i / 20)) for i in range(21)}
        return sorted(steps) if len(steps) > 1 else []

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
        anchor = anchors[pick(0, len(anchors) - 1)] if self.strict else self.low
        return self._near(anchor, (log_uniform(pick, 1, reach) - 1) * (1 - 2 * pick(0, 1)), values)

    def move(self, rng: Random, value: int, values: Values) -> int:
        if rng.random() < 0.4:
            return self._near(value, rng.choice((-1, 1)), values)
        anchor = rng.choice(self._anchors(values))
        return self._near(anchor, max(min(value - anchor, 1e300), -1e300) * factor(rng), values)

    def simpler(self, value: int, values: Values) -> Iterator[int]:
        yield from (
            self.low,
            0,
            1,
            2,
            10,
            value // 2,
            round(value, 1 - len(str(abs(value)))),
            value * 9 // 10,
        )
        yield from (value * 99 // 100, value - (1 if value > 0 else -1))

    def problem(self, value: int, values: Values) -> str | None:
        if self.strict:
            return None if self.low <= value <= self.high else f"lie from {self.low} to {self.high}"
        return None if value >= self.low else f"be at least {self.low}"

    def in_range(self, value: int, values: Values) -> bool:
        return value <= self.top(values)

    def typical(self, values: Values) -> int:
        return min(max(10, self.low), self.high)

    def niche(self, value: int, values: Values) -> int:
        return int(2 * math.log10(value - self.low + 1))


class Anchored(Field):
    """A real number that is searched by its distance from each thing that it can approach."""

    @abstractmethod
    def span(self, values: Values) -> tuple[Any, Any]:
        """The ends of the range that is searched."""

    @abstractmethod
    def anchors(self, values: Values) -> list[Any]: ...

    def _near(self, anchor: Any, distance: Any, values: Values) -> Any:
        """On the given side of the anchor, or else on the other."""
        place = anchor + distance
        return anchor - distance if self.problem(place, values) else place

    def draw(self, pick: Pick, values: Values) -> Any:
        (low, high), style = self.span(values), pick(0, 5)
        if style < 2 or low >= high:
            return low + length(pick(1, 19) / 20, high - low or 1)
        anchors = self.anchors(values)
        anchor = anchors[pick(0, len(anchors) - 1)]
        if style == 2 and not self.problem(anchor, values):
            return anchor
        return self._near(anchor, length(some_share(pick), high - low, 3) * (1 - 2 * pick(0, 1)), values)

    def move(self, rng: Random, value: Any, values: Values) -> Any:
        (low, high), anchors = self.span(values), self.anchors(values)
        anchor = min(anchors, key=lambda a: abs(a - value)) if rng.random() < 0.4 else rng.choice(anchors)
        if rng.random() < 0.08 or low >= high:
            return anchor
        share = share_of(value - anchor, high - low) or some_share(rng.randint)
        return self._near(
            anchor, length(nudged(share, rng), high - low) * (1 if value > anchor else -1), values
        )

    def simpler(self, value: Any, values: Values) -> Iterator[Any]:
        low, high = self.span(values)
        anchor = min(self.anchors(values), key=lambda a: abs(a - value))
        yield from (high, low, *simpler_numbers(value), anchor)
        if anchor != value and low < high:
            side, depth = 1 if value > anchor else -1, math.log10(share_of(value - anchor, high - low))
            for power in (round(depth / 2), round(0.8 * depth), round(depth) + 1, round(depth), depth):
                yield anchor + side * length(10.0**power, high - low, 1)
            yield from (anchor + side * length(10**depth, high - low, digits) for digits in (2, 3))


@dataclass(frozen=True)
class Between(Anchored):
    """A real number in an interval. `ends` is "[]", "(]", "[)" or "()".

    `peers` names the earlier inputs that it may come near. `floats` are the ends that were given as floats of
    unknown origin.
    """

    low: Any
    high: Any
    ends: str = "[]"
    peers: tuple[str, ...] = ()
    floats: tuple[float, ...] = ()

    def span(self, values: Values) -> tuple[Any, Any]:
        return self.low, self.high

    def anchors(self, values: Values) -> list[Any]:
        zero = self.low * 0
        inside = [zero, zero + 1, *(zero + values[name] for name in self.peers for _ in range(2))]
        return [self.low, self.high, *(a for a in inside if self.low < a < self.high)]

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        for name in self.peers:
            if share_of(value - old[name], self.high - self.low) < 1e-3:
                return value + new[name] - old[name]
        return value

    def problem(self, value: Any, values: Values) -> str | None:
        above = value > self.low or (value == self.low and self.ends[0] == "[")
        below = value < self.high or (value == self.high and self.ends[1] == "]")
        return None if above and below else f"lie in {self.ends[0]}{self.low}, {self.high}{self.ends[1]}"

    def distances(self, value: Any, values: Values) -> dict[str, float]:
        ends = {"its lower end": self.low, "its upper end": self.high} | {
            name: values[name] for name in self.peers
        }
        ends |= {"0": 0} if self.low < 0 < self.high else {}
        return {
            f"{{}} from {name}": share_of(value - end, self.high - self.low) for name, end in ends.items()
        }

    def in_range(self, value: Any, values: Values) -> bool:
        """An end that is a long float is known only so well."""
        return all(
            abs(float(value) - end) > 1e-9 * abs(end) or value in (self.low, self.high) for end in self.floats
        )

    def doubted(self, value: Any) -> Enclosure | None:
        """Beside such an end, the value may lie outside the interval that was meant."""
        for end in self.floats:
            if abs(float(value) - end) <= PLAUSIBLE_ERROR * abs(end):
                return enclosing(doubtful(value, repr(end), 4 * math.ulp(end) * (float(value) == end)))
        return None

    def typical(self, values: Values) -> Any:
        return (self.low + self.high) / 2

    def grid(self) -> list[Any]:
        return [self.low + (self.high - self.low) * i / 20 for i in range(1, 21)]
