"""The inputs of a case, one class a kind. Each can be drawn, nudged, simplified, read and validated.

`problem` states the hypotheses, and `in_range` the narrower region that the search explores.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from cvartheory.arithmetic.rationals import Values, parse, parse_whole, rounded, simpler_numbers

Pick = Callable[[int, int], int]  # an integer between two ends, from Hypothesis or at random


def log_uniform(pick: Pick, low: float, high: float) -> float:
    return low * (high / low) ** (pick(0, 120) / 120)


def factor(rng: Random) -> float:
    """A random step on a log scale, from a few parts in a thousand to a few powers of ten."""
    return math.exp(rng.choice((-1, 1)) * 10 ** rng.uniform(-2.3, 0.8))


class Field(ABC):
    """`values` holds the case's other inputs; while drawing, those that come before this one."""

    per_point = False
    parse = staticmethod(parse)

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

    def in_range(self, value: Any, values: Values) -> bool:
        return True

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        """The value that stands to the new inputs as this one stood to the old."""
        return value

    def niche(self, value: Any, values: Values) -> Any:
        """A coarse class of the value. The search keeps the best case of each class."""
        return None


@dataclass(frozen=True)
class Whole(Field):
    """A whole number of at least `low`, searched up to `high`. If `strict`, `high` is a hypothesis too."""

    low: int
    high: int
    strict: bool = False
    parse = staticmethod(parse_whole)  # type: ignore[assignment]

    def top(self, values: Values) -> int:
        return self.high

    def draw(self, pick: Pick, values: Values) -> int:
        top = self.top(values)
        return min(self.low + round(log_uniform(pick, 1, top - self.low + 1)) - 1, top)

    def move(self, rng: Random, value: int, values: Values) -> int:
        moved = value + rng.choice((-1, 1)) if rng.random() < 0.4 else round(value * factor(rng))
        return min(max(moved, self.low), self.top(values))

    def simpler(self, value: int, values: Values) -> Iterator[int]:
        yield from (self.low, 0, 1, 2, 10, value // 2, int(rounded(value, 1)), value * 9 // 10)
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


@dataclass(frozen=True)
class Between(Field):
    """A real number in an interval. `ends` is "[]", "(]", "[)" or "()"."""

    low: Fraction
    high: Fraction
    ends: str = "[]"
    closest: float = 1e-9  # to an end that the search goes, as a share of the interval

    def _near(self, top: bool, share: float) -> Fraction:
        distance = rounded(min(share, 1) * (self.high - self.low), 6)
        return self.high - distance if top else self.low + distance

    def draw(self, pick: Pick, values: Values) -> Fraction:
        style = pick(0, 5)
        if style == 0 and self.ends[1] == "]":
            return self.high
        if style == 1 and self.ends[0] == "[":
            return self.low
        if style < 3:
            return self._near(False, pick(1, 19) / 20)
        return self._near(style == 5, log_uniform(pick, 0.9, self.closest))

    def move(self, rng: Random, value: Fraction, values: Values) -> Fraction:
        top = rng.random() < 0.4
        share = float((self.high - value if top else value - self.low) / (self.high - self.low))
        return self._near(top, max((share or 0.01) * factor(rng), self.closest))

    def simpler(self, value: Fraction, values: Values) -> Iterator[Fraction]:
        yield from (self.high, self.low, *simpler_numbers(value))

    def problem(self, value: Fraction, values: Values) -> str | None:
        above = value > self.low or (value == self.low and self.ends[0] == "[")
        below = value < self.high or (value == self.high and self.ends[1] == "]")
        return None if above and below else f"lie in {self.ends[0]}{self.low}, {self.high}{self.ends[1]}"

    def in_range(self, value: Fraction, values: Values) -> bool:
        return value == self.low or value - self.low >= 0.999 * self.closest * (self.high - self.low)

    def typical(self, values: Values) -> Fraction:
        return (self.low + self.high) / 2

    def niche(self, value: Fraction, values: Values) -> int:
        share = (value - self.low) / (self.high - self.low)
        return -1 if share in (0, 1) else int(-math.log10(share) * min(1.5, 6 / -math.log10(self.closest)))


ALPHA = Between(Fraction(0), Fraction(1), "(]", closest=1e-3)
