"""The inputs that describe a law: its support, counts and probabilities."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random
from typing import Any

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.rationals import (
    Values,
    parse_exact,
    parse_list,
    parse_whole,
    rounded,
    simpler_numbers,
)
from cvartheory.engine.fields import Field, Pick, factor, log_uniform

Points = tuple[Any, ...]


def replaced(items: tuple[Any, ...], i: int, item: Any) -> tuple[Any, ...]:
    return (*items[:i], item, *items[i + 1 :])


def span(values: Values) -> Any:
    return values["support"][-1] - values["support"][0]


class _List(Field):
    per_point = True

    @staticmethod
    def parse(name: str, value: Any) -> Any:
        return tuple(parse_exact(name, item) for item in parse_list(name, value))

    def tidy(self, items: Iterable[Any]) -> tuple[Any, ...]:
        """Make the list a valid one again after a change."""
        return tuple(items)


@dataclass(frozen=True)
class Support(_List):
    """Increasing points: "real" anywhere, "positive" from 0 up, or "unit" in [0, 1] with the last at 1."""

    kind: str = "real"
    most: int = 40
    redrawn = False

    def tidy(self, items: Iterable[Any]) -> Points:
        points = sorted(items)
        if self.kind != "real" and points[0] < 0:
            points = [x - points[0] for x in points]
        if self.kind == "unit" and points[-1] not in (0, 1):
            points = [rounded(x / points[-1], 10) for x in points]
        return tuple(points)

    def draw(self, pick: Pick, values: Values) -> Points:
        size = 2 + pick(0, min((1, 3, 8, self.most)[pick(0, 3)], self.most - 2))
        uneven = pick(0, 2) == 2
        gaps = [
            rounded(log_uniform(pick, 1, 1e-4), 2) if uneven else Rational(pick(1, 5))
            for _ in range(size - 1)
        ]
        points = list(accumulate(gaps, initial=Rational(0)))
        shift = points[-1] * (0, 0, 0, 1, Rational(-1, 2), -1, -3, 1000)[pick(0, 7)]
        unit = Rational(10) ** (0, 0, pick(-6, 9))[pick(0, 2)]
        return self.tidy((x + shift) * unit for x in points)

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        style, width = rng.randrange(5), value[-1] - value[0]
        if style == 0:
            unit = rng.choice((Rational(1, 1000), Rational(1, 10), Rational(1, 2), 2, 10, 1000))
            return self.tidy(x * unit for x in value)
        if style == 1:
            start = rng.choice((Rational(0), -width, rounded(float(value[0] or width) * factor(rng))))
            return self.tidy(x - value[0] + start for x in value)
        i = rng.randrange(1, len(value))
        change = rounded(float(value[i] - value[i - 1]) * factor(rng)) - (value[i] - value[i - 1])
        return self.tidy((*value[:i], *(x + change for x in value[i:])))

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        width, ranks = value[-1] - value[0], range(len(value))
        for unit in (Rational(1), Rational(1, len(value) - 1), rounded(width / (len(value) - 1), 1)):
            for start in (Rational(0), -unit * (len(value) - 1), rounded(value[0], 1)):
                yield tuple(start + unit * i for i in ranks)
        yield tuple(x - value[0] for x in value)
        yield tuple((x - value[0]) / width for x in value)
        for unit in (Rational(10), Rational(2), Rational(1, 2), Rational(1, 10), Rational(1, 1000)):
            yield tuple(x * unit for x in value)
        for digits in (1, 2, 3):
            yield tuple(rounded(x, digits) for x in value)
        for i in ranks:
            yield from (replaced(value, i, x) for x in simpler_numbers(value[i]))

    def problem(self, value: Points, values: Values) -> str | None:
        if len(value) < 2 or any(a >= b for a, b in pairwise(value)):
            return "have two or more points, in increasing order"
        if self.kind != "real" and value[0] < 0:
            return "not be negative"
        return "end at 1" if self.kind == "unit" and value[-1] != 1 else None

    def in_range(self, value: Points, values: Values) -> bool:
        points = [float(x) for x in value]
        width = points[-1] - points[0]
        apart = min(b - a for a, b in pairwise(points)) >= 1e-7 * width
        short = max([x.height_bits() for x in value]) < 170
        return (
            len(value) <= self.most
            and 1e-10 <= width <= 1e13
            and abs(points[0]) <= 1e6 * width
            and apart
            and short
        )

    def typical(self, values: Values) -> Points:
        return (Rational(0), Rational(1, 2), Rational(1))

    def niche(self, value: Points, values: Values) -> tuple[int, bool]:
        return round(math.log10(value[-1] - value[0]) / 4), value[0] < 0


@dataclass(frozen=True)
class Counts(_List):
    """A positive integer a point, searched up to a total of `most`. If `ones`, they are all 1."""

    most: int = 4000
    ones: bool = False

    @staticmethod
    def parse(name: str, value: Any) -> Any:
        return tuple(parse_whole(name, item) for item in parse_list(name, value))

    def tidy(self, items: Iterable[float]) -> tuple[int, ...]:
        counts = [1.0 if self.ones else count for count in items]
        shrink = min(1.0, (self.most - len(counts)) / sum(counts))
        return tuple(max(1, round(count * shrink)) for count in counts)

    def draw(self, pick: Pick, values: Values) -> tuple[int, ...]:
        size, style = len(values["support"]), pick(0, 3)
        total = log_uniform(pick, 1, self.most)
        if style == 0:
            return self.tidy([total / size] * size)
        if style == 1:
            return self.tidy(replaced((1,) * size, (0, size - 1, pick(0, size - 1))[pick(0, 2)], total))
        shares = [log_uniform(pick, 1, 10 if style == 2 else 1000) for _ in range(size)]
        return self.tidy(total * share / sum(shares) for share in shares)

    def move(self, rng: Random, value: tuple[int, ...], values: Values) -> tuple[int, ...]:
        style, i, step = rng.randrange(4), rng.randrange(len(value)), factor(rng)
        if style == 0:
            return self.tidy(count * step for count in value)
        return self.tidy(
            replaced(value, i, (value[i] + rng.choice((-1, 1)), value[i] * step, 1)[style - 1] or 1)
        )

    def simpler(self, value: tuple[int, ...], values: Values) -> Iterator[tuple[int, ...]]:
        for share in (0, 0.1, 0.5, 0.8, 0.95):
            yield tuple(max(1, round(count * share)) for count in value)
        for i, count in enumerate(value):
            if count > 1:
                yield replaced((1,) * len(value), i, sum(value) - len(value) + 1)
                yield from (replaced(value, i, less) for less in (1, count // 2, count * 9 // 10, count - 1))

    def problem(self, value: tuple[int, ...], values: Values) -> str | None:
        if len(value) != len(values["support"]) or min(value) < 1:
            return "hold a positive integer for each point of the support"
        return "be all ones" if self.ones and max(value) > 1 else None

    def in_range(self, value: tuple[int, ...], values: Values) -> bool:
        return sum(value) <= self.most + len(value)

    def typical(self, values: Values) -> tuple[int, ...]:
        return self.tidy((3, 4, 3))

    def niche(self, value: tuple[int, ...], values: Values) -> int:
        return int(2 * math.log10(sum(value)))


@dataclass(frozen=True)
class Probabilities(_List):
    """A probability a point. They may be zero if `zeros`."""

    zeros: bool = True
    reference: tuple[int, ...] = (3, 4, 3)

    def tidy(self, items: Iterable[Any]) -> Points:
        shares = [*map(float, items)]
        if not (most := max(shares)):
            shares[0] = most = 1
        weights = [rounded(share / most, 4) for share in shares]
        total = sum(weights)
        return tuple(weight / total for weight in weights)

    def draw(self, pick: Pick, values: Values) -> Points:
        style, size = pick(0, 2), len(values["support"])
        if style == 2:
            return self.tidy(log_uniform(pick, 1, 1e-4) for _ in range(size))
        weights = [pick(0 if self.zeros and style else 1, 6) for _ in range(size)]
        return (
            tuple(Rational(weight, sum(weights)) for weight in weights)
            if any(weights)
            else self.tidy(weights)
        )

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        i = rng.randrange(len(value))
        if self.zeros and rng.random() < 0.15:
            return self.tidy(replaced(value, i, 0))
        other = values.get("probs", value)
        if value is not other and len(other) == len(value) and rng.random() < 0.3:
            return self.tidy(a + (b - a) * rng.choice((5, 9)) / 10 for a, b in zip(value, other, strict=True))
        return self.tidy(replaced(value, i, float(value[i] or 0.01) * factor(rng)))

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        for top in (1, 2, 3, 4, 9, 19, 99, 999):
            for least in (0, 1):
                weights = [max(least, round(float(p / max(value)) * top)) for p in value]
                yield tuple(Rational(weight, sum(weights)) for weight in weights)
        yield from (replaced((Rational(0),) * len(value), i, Rational(1)) for i in range(len(value)))
        yield (Rational(1, len(value)),) * len(value)

    def problem(self, value: Points, values: Values) -> str | None:
        if len(value) != len(values["support"]) or min(value) < 0 or sum(value) != 1:
            return "hold a probability for each point of the support, with a sum of 1"
        return None if self.zeros or min(value) > 0 else "be positive"

    def in_range(self, value: Points, values: Values) -> bool:
        return all(p == 0 or float(p) > 1e-7 for p in value)

    def typical(self, values: Values) -> Points:
        return tuple(Rational(weight, sum(self.reference)) for weight in self.reference)

    def niche(self, value: Points, values: Values) -> int:
        return -len(value).bit_length() if min(value) == 0 else int(-math.log10(min(value)) / 1.5)
