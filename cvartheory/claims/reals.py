"""The inputs that are real numbers. They are searched by their distances from what they can approach."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from cvartheory.arithmetic.denominators import scaled
from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR, cancellation, doubtful
from cvartheory.arithmetic.rationals import Values, parse_exact, simpler_numbers
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.genes import Spot
from cvartheory.claims.genome import Mark, Plan, picked
from cvartheory.claims.scales import (
    DEPTH,
    Pick,
    length,
    log_uniform,
    nudged,
    one_of,
    share_of,
    some_share,
    some_sign,
    stretch,
)
from cvartheory.formulas.statement import Bounds
from cvartheory.kernel.numbers import ONE, ZERO, Rational
from cvartheory.kernel.terms import Term

_SEARCHED = 10**6  # how far the search goes toward an end that the integers do not have
_PRINTED = Rational(1, 10**14)  # the relative error of an end that was rounded to 15 digits


class Anchored(Field[Rational]):
    """A real number that is searched by its distance from each thing that it can approach."""

    def parse(self, name: str, value: object) -> Rational:
        return parse_exact(name, value)

    @abstractmethod
    def span(self, values: Values) -> tuple[Rational, Rational]:
        """The ends of the range that is searched."""

    @abstractmethod
    def anchors(self, values: Values) -> list[Rational]: ...

    def _near(self, anchor: Rational, distance: Rational, values: Values) -> Rational:
        """On the given side of the anchor, or else on the other."""
        place = anchor + distance
        return anchor - distance if self.problem(place, values) else place

    def draw(self, pick: Pick, values: Values) -> Rational:
        low, high = self.span(values)
        style = one_of(pick, ("plain", "plain", "on an anchor", "near", "near", "near"))
        if style == "plain" or low >= high:
            return low + length(pick(1, 19) / 20, high - low or ONE)
        anchors = self.anchors(values)
        anchor = one_of(pick, anchors)
        if style == "on an anchor" and not self.problem(anchor, values):
            return anchor
        return self._near(anchor, length(some_share(pick), high - low, 3) * some_sign(pick), values)

    def move(self, rng: Random, value: Rational, values: Values) -> Rational:
        (low, high), anchors = self.span(values), self.anchors(values)
        anchor = min(anchors, key=lambda a: abs(a - value)) if rng.random() < 0.4 else rng.choice(anchors)
        if rng.random() < 0.08 or low >= high:
            return anchor
        share = min(share_of(value - anchor, high - low), 1e290) or some_share(rng.randint)
        side = 1 if value > anchor else -1
        return self._near(anchor, side * length(nudged(share, rng), high - low), values)

    def dimension(self, value: Rational) -> int:
        return 1

    def stretched(self, value: Rational, logs: Sequence[float], values: Values) -> Rational:
        """An anchor inside the range counts only from close by, so that a climb can pass it."""
        if not logs[0]:
            return value
        anchors = self.anchors(values)
        places = scaled(anchors).minus(value).tops
        at_zero = [place for place, anchor in zip(places, anchors, strict=True) if not anchor]
        nearest, end = min(places, key=abs), min(min(places), max(places), *at_zero, key=abs)
        anchor = anchors[places.index(nearest if 20 * abs(nearest) < abs(end) else end)]
        return anchor + stretch(value - anchor, logs[0])

    def simpler(self, value: Rational, values: Values) -> Iterator[Rational]:
        low, high = self.span(values)
        anchor = min(self.anchors(values), key=lambda a: abs(a - value))
        yield from (high, low, *simpler_numbers(value), anchor)
        if low < high and 1e-300 < share_of(value - anchor, high - low) < 1e300:
            side = 1 if value > anchor else -1
            depth = math.log10(share_of(value - anchor, high - low))
            for power in (round(depth / 2), round(0.8 * depth), round(depth) + 1, round(depth), depth):
                yield anchor + side * length(10.0**power, high - low, 1)
            yield from (anchor + side * length(10**depth, high - low, digits) for digits in (2, 3))


@dataclass(frozen=True)
class Between(Anchored):
    """A real number in an interval. `ends` is "[]", "(]", "[)" or "()".

    `peers` names the earlier inputs that it may come near. `floats` are the ends that were given as floats of
    unknown origin.
    """

    low: Any  # a Rational, and in `Endless` perhaps None
    high: Any
    ends: str = "[]"
    peers: tuple[str, ...] = ()
    floats: tuple[Rational, ...] = ()

    def span(self, values: Values) -> tuple[Rational, Rational]:
        return self.low, self.high

    def _clears_low(self, value: Rational) -> bool:
        return value >= self.low if self.ends.startswith("[") else value > self.low

    def _clears_high(self, value: Rational) -> bool:
        return value <= self.high if self.ends.endswith("]") else value < self.high

    def extremes(self) -> list[Rational]:
        return [end for end in (self.low, self.high) if end is not None]

    def bounds(self) -> Bounds | None:
        return Bounds(self.low, self.high, self.ends)

    def anchors(self, values: Values) -> list[Rational]:
        inside = [ZERO, ONE]
        for name in self.peers:  # each is listed twice, to be chosen more often
            inside += [Rational(values[name])] * 2
        return [self.low, self.high, *(a for a in inside if self.low < a < self.high)]

    @property
    def gene(self) -> Spot:
        return Spot(1.0 if None not in (self.low, self.high) else 10.0**DEPTH)

    def at(
        self, spot: tuple[Enclosure, Enclosure], peers: list[Enclosure], plan: Plan
    ) -> tuple[Enclosure, list[Mark]]:
        """The number that a spot stands for, which may come near these others."""
        low, high = self.span({})
        ends = self.extremes() + [a for a in (ZERO,) if a not in self.extremes() and not self.problem(a, {})]
        inside = [a for a in (ZERO, ONE) if not self.problem(a, {}) and a not in self.extremes()]
        x = picked(spot[0], [low, *inside, *peers, *peers, high]) + spot[1] * (high - low)
        if self.low is not None:
            plan.required.append(x >= low if self.ends[0] == "[" else x > low)
        if self.high is not None:
            plan.required.append(x <= high if self.ends[1] == "]" else x < high)
        return x, [Mark((x - other) / (high - low)) for other in (*ends, *peers)]

    def peers_in(self, plan: Plan) -> list[Enclosure]:
        return [plan.values[name] for name in self.peers]

    def placed(self, name: str, plan: Plan) -> Enclosure:
        x, marks = self.at(plan.spot(self.gene), self.peers_in(plan), plan)
        plan.marks += marks[: len(marks) - len(self.peers_in(plan)) + len(self.peers)]
        return x

    def follow(self, value: Rational, old: Values, new: Values) -> Rational:
        for name in self.peers:
            if share_of(value - old[name], self.high - self.low) < 1e-3:
                return value + new[name] - old[name]
        return value

    def problem(self, value: Rational, values: Values) -> str | None:
        if self._clears_low(value) and self._clears_high(value):
            return None
        return f"lie in {self.ends[0]}{self.low}, {self.high}{self.ends[1]}"

    def distances(self, value: Rational, values: Values) -> dict[str, float]:
        ends = {"its lower end": self.low, "its upper end": self.high}
        ends |= {name: values[name] for name in self.peers}
        if self.low < 0 < self.high:
            ends["0"] = ZERO
        width = self.high - self.low
        return {f"{{}} from {name}": share_of(value - end, width) for name, end in ends.items()}

    def in_range(self, value: Rational, values: Values) -> bool:
        """An end that is a long float is known only so well."""
        return value in (self.low, self.high) or all(share_of(value - end, end) > 1e-9 for end in self.floats)

    def received(self, value: Rational) -> Enclosure | None:
        """Beside such an end, the value may lie outside the interval that was meant."""
        if type(value) is Term:
            return None
        for end in self.floats:
            error = cancellation(float(end))
            if share_of(value - end, end) <= PLAUSIBLE_ERROR or share_of(value - end, 1) < error:
                rounded = abs(end) * _PRINTED if value == end else 0
                return enclosing(doubtful(value, repr(float(end)), rounded, error))
        return None

    def typical(self, values: Values) -> Rational:
        return (self.low + self.high) / 2

    def grid(self) -> list[Rational]:
        return [self.low + (self.high - self.low) * i / 20 for i in range(1, 21)]


@dataclass(frozen=True)
class Endless(Between):
    """An interval with None for one end or both. Its distances are in the number's own unit."""

    def span(self, values: Values) -> tuple[Rational, Rational]:
        if self.low is not None:
            return self.low, self.low + 1
        return (ZERO, ONE) if self.high is None else (self.high - 1, self.high)

    def anchors(self, values: Values) -> list[Rational]:
        inside = [ZERO, ONE, *(ZERO + values[name] for name in self.peers)]
        return self.extremes() + [a for a in inside if not self.problem(a, values)]

    def draw(self, pick: Pick, values: Values) -> Rational:
        if pick(0, 1):
            return super().draw(pick, values)
        far = log_uniform(pick, 1, 1000) if pick(0, 2) else 1 / some_share(pick)
        return self._near(self.anchors(values)[0], length(far, ONE, 3) * some_sign(pick), values)

    def follow(self, value: Rational, old: Values, new: Values) -> Rational:
        near = (name for name in self.peers if share_of(value - old[name], 1) < 1e-3)
        return next((value + new[name] - old[name] for name in near), value)

    def problem(self, value: Rational, values: Values) -> str | None:
        if self.low is not None and not self._clears_low(value):
            return f"be {'at least' if self.ends[0] == '[' else 'above'} {self.low}"
        if self.high is not None and not self._clears_high(value):
            return f"be {'at most' if self.ends[1] == ']' else 'below'} {self.high}"
        return None

    def distances(self, value: Rational, values: Values) -> dict[str, float]:
        anchor = self.anchors(values)[0]
        found = {f"{{}} from {name}": share_of(value - values[name], 1) for name in self.peers}
        return found | {
            f"{{}} from {anchor}": share_of(value - anchor, 1),
            "1/{} from 0": share_of(ONE, max(abs(value), ONE)),
        }

    def typical(self, values: Values) -> Rational:
        low, high = self.span(values)
        return (low + high) / 2

    def grid(self) -> list[Rational]:
        side = -1 if self.high is not None else 1
        start = self.anchors(dict.fromkeys(self.peers, ZERO))[0]
        return [start + side * Rational(i, 2) for i in range(1, 21)]


def field_for(bounds: Bounds, peers: tuple[str, ...] = ()) -> Field:
    low, high, ends, whole = bounds
    if not whole:
        return (Endless if low is None or high is None else Between)(low, high, ends, peers)
    first = int(low) if low is not None else int(high or 0) - _SEARCHED
    last = int(high) if high is not None else int(low or 0) + _SEARCHED
    return Whole(first, last, strict=high is not None, peers=peers, has_low=low is not None)
