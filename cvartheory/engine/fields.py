"""The inputs of a case, one class a kind. Each can be drawn, nudged, simplified, read and validated.

`problem` states the hypotheses, and `in_range` the narrower region that the search explores.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR, doubtful
from cvartheory.arithmetic.rationals import Values, parse_exact, parse_whole, rounded, simpler_numbers

Pick = Callable[[int, int], int]  # an integer between two ends, from Hypothesis or at random


def log_uniform(pick: Pick, low: float, high: float) -> float:
    return low * (high / low) ** (pick(0, 120) / 120)


def factor(rng: Random) -> float:
    """A random step on a log scale, from a few parts in a thousand to a few powers of ten."""
    return math.exp(rng.choice((-1, 1)) * 10 ** rng.uniform(-2.3, 0.8))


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

    def in_range(self, value: Any, values: Values) -> bool:
        return True

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        """The value that stands to the new inputs as this one stood to the old."""
        return value

    def niche(self, value: Any, values: Values) -> Any:
        """A coarse class of the value. The search keeps the best case of each class."""
        return None

    def grid(self) -> list[Any]:
        """The values of a sweep that the user leaves to us, if there is a natural choice."""
        return []

    def doubted(self, value: Any) -> Enclosure | None:
        """What the claim receives for the value, if that is not simply the value."""
        return None


@dataclass(frozen=True)
class Whole(Field):
    """A whole number of at least `low`, searched up to `high`. If `strict`, `high` is a hypothesis too."""

    low: int
    high: int
    strict: bool = False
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

    low: Any
    high: Any
    ends: str = "[]"
    closest: float = 1e-9  # to an end that the search goes, as a share of the interval
    floats: tuple[float, ...] = ()  # the ends that were given as floats of unknown origin

    def doubted(self, value: Any) -> Enclosure | None:
        """Beside such an end, the value may lie outside the interval that was meant."""
        for end in self.floats:
            if abs(float(value) - end) <= PLAUSIBLE_ERROR * abs(end):
                return enclosing(doubtful(value, repr(end), 4 * math.ulp(end) * (float(value) == end)))
        return None

    def grid(self) -> list[Any]:
        return [self.low + (self.high - self.low) * i / 20 for i in range(1, 21)]

    def _near(self, top: bool, share: float) -> Any:
        distance = rounded(min(share, 1) * float(self.high - self.low), 6)
        return self.high - distance if top else self.low + distance

    def draw(self, pick: Pick, values: Values) -> Any:
        style = pick(0, 5)
        if style == 0 and self.ends[1] == "]":
            return self.high
        if style == 1 and self.ends[0] == "[":
            return self.low
        if style < 3:
            return self._near(False, pick(1, 19) / 20)
        return self._near(style == 5, log_uniform(pick, 0.9, self.closest))

    def move(self, rng: Random, value: Any, values: Values) -> Any:
        top = rng.random() < 0.4
        share = float((self.high - value if top else value - self.low) / (self.high - self.low))
        return self._near(top, max((share or 0.01) * factor(rng), self.closest))

    def simpler(self, value: Any, values: Values) -> Iterator[Any]:
        yield from (self.high, self.low, *simpler_numbers(value))

    def problem(self, value: Any, values: Values) -> str | None:
        above = value > self.low or (value == self.low and self.ends[0] == "[")
        below = value < self.high or (value == self.high and self.ends[1] == "]")
        return None if above and below else f"lie in {self.ends[0]}{self.low}, {self.high}{self.ends[1]}"

    def in_range(self, value: Any, values: Values) -> bool:
        return value == self.low or float((value - self.low) / (self.high - self.low)) >= 0.999 * self.closest

    def typical(self, values: Values) -> Any:
        return (self.low + self.high) / 2

    def niche(self, value: Any, values: Values) -> int:
        share = (value - self.low) / (self.high - self.low)
        return -1 if share in (0, 1) else int(-math.log10(share) * min(1.5, 6 / -math.log10(self.closest)))
