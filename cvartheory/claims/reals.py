"""The inputs that are real numbers. They are searched by their distances from what they can approach."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR, cancellation, doubtful
from cvartheory.arithmetic.operations import ONE, ZERO
from cvartheory.arithmetic.rationals import Values, simpler_numbers
from cvartheory.arithmetic.terms import Term
from cvartheory.claims.fields import Field
from cvartheory.claims.scales import Pick, length, log_uniform, nudged, share_of, some_share
from cvartheory.formulas.statement import Bounds

_PRINTED = Rational(1, 10**14)  # the relative error of an end that was rounded to 15 digits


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
    floats: tuple[Any, ...] = ()

    def span(self, values: Values) -> tuple[Any, Any]:
        return self.low, self.high

    def extremes(self) -> list[Any]:
        return [end for end in (self.low, self.high) if end is not None]

    def bounds(self) -> Bounds | None:
        return Bounds(self.low, self.high, self.ends)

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
        return value in (self.low, self.high) or all(share_of(value - end, end) > 1e-9 for end in self.floats)

    def doubted(self, value: Any) -> Enclosure | None:
        """Beside such an end, the value may lie outside the interval that was meant."""
        for end in self.floats if type(value) is not Term else ():
            error = cancellation(float(end))
            if share_of(value - end, end) <= PLAUSIBLE_ERROR or share_of(value - end, 1) < error:
                rounded = abs(end) * _PRINTED if value == end else 0
                return enclosing(doubtful(value, repr(float(end)), rounded, error))
        return None

    def typical(self, values: Values) -> Any:
        return (self.low + self.high) / 2

    def grid(self) -> list[Any]:
        return [self.low + (self.high - self.low) * i / 20 for i in range(1, 21)]


@dataclass(frozen=True)
class Endless(Between):
    """An interval with None for one end or both. Its distances are in the number's own unit."""

    def span(self, values: Values) -> tuple[Any, Any]:
        start = self.low if self.low is not None else ZERO if self.high is None else self.high - 1
        return start, start + 1

    def anchors(self, values: Values) -> list[Any]:
        inside = [ZERO, ONE, *(ZERO + values[name] for name in self.peers)]
        return [
            *(end for end in (self.low, self.high) if end is not None),
            *(a for a in inside if not self.problem(a, values)),
        ]

    def draw(self, pick: Pick, values: Values) -> Any:
        if pick(0, 1):
            return super().draw(pick, values)
        far = log_uniform(pick, 1, 1000) if pick(0, 2) else 1 / some_share(pick)
        return self._near(self.anchors(values)[0], length(far, ONE, 3) * (1 - 2 * pick(0, 1)), values)

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        near = (name for name in self.peers if share_of(value - old[name], 1) < 1e-3)
        return next((value + new[name] - old[name] for name in near), value)

    def problem(self, value: Any, values: Values) -> str | None:
        if self.low is not None and not (value > self.low or (value == self.low and self.ends[0] == "[")):
            return f"be {'at least' if self.ends[0] == '[' else 'above'} {self.low}"
        if self.high is not None and not (value < self.high or (value == self.high and self.ends[1] == "]")):
            return f"be {'at most' if self.ends[1] == ']' else 'below'} {self.high}"
        return None

    def distances(self, value: Any, values: Values) -> dict[str, float]:
        anchor = self.anchors(values)[0]
        found = {f"{{}} from {name}": share_of(value - values[name], 1) for name in self.peers}
        return found | {
            f"{{}} from {anchor}": share_of(value - anchor, 1),
            "1/{} from 0": share_of(ONE, max(abs(value), ONE)),
        }

    def typical(self, values: Values) -> Any:
        return sum(self.span(values)) / 2

    def grid(self) -> list[Any]:
        side = -1 if self.high is not None else 1
        return [
            self.anchors(dict.fromkeys(self.peers, ZERO))[0] + side * Rational(i, 2) for i in range(1, 21)
        ]
