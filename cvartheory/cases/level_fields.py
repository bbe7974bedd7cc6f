"""The single numbers of a law's case: the risk level, the level c and the deviation epsilon."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from typing import Any

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.rationals import Values, rounded, simpler_numbers
from cvartheory.cases.law_fields import span
from cvartheory.distributions.rational import rational_cvar
from cvartheory.engine.fields import Between, Field, Pick, factor, log_uniform

ALPHA = Between(Rational(0), Rational(1), "(]", closest=1e-3)

_recent: deque[tuple[Any, ...]] = deque(maxlen=2)


def _cvar(support: Any, masses: Any, alpha: Any) -> Any:
    """A step asks for the CVaR of the same two laws many times, and rationals are slow to hash."""
    for seen in tuple(_recent):
        if seen[0] is support and seen[1] is masses and seen[2] is alpha:
            return seen[3]
    _recent.append((support, masses, alpha, found := rational_cvar(support, masses, alpha)))
    return found


@dataclass(frozen=True)
class Threshold(Field):
    """The level c, from the first point up to but not at the last.

    `where` may narrow that: "above" the CVaR, "below" it and above the first point, or "reached" by the
    CVaR of the second law.
    """

    where: str = "any"

    def _cvar(self, values: Values) -> Any:
        masses = values["other"] if self.where == "reached" else values.get("beta") or values["probs"]
        return _cvar(values["support"], masses, values["alpha"])

    def _ends(self, values: Values, cvar: Any) -> tuple[Any, Any]:
        low, high = values["support"][0], values["support"][-1]
        return (cvar, high) if self.where == "above" else (low, high if self.where == "any" else cvar)

    def draw(self, pick: Pick, values: Values) -> Any:
        cvar, support = self._cvar(values), values["support"]
        low, high = self._ends(values, cvar)
        style = pick(0, 5)
        if style < 2:
            return low + rounded((high - low) * pick(1, 19) / 20)
        anchor = (cvar, cvar, high, support[pick(0, len(support) - 1)])[style - 2]
        distance = rounded(float(high - low) * log_uniform(pick, 0.9, 1e-6), 3) * min(pick(0, 4), 1)
        side = 1 - 2 * pick(0, 1)
        nearby = (anchor + side * distance, anchor - side * distance, low + rounded((high - low) / 1000))
        return next((c for c in nearby if self.problem(c, values) is None), low)

    def move(self, rng: Random, value: Any, values: Values) -> Any:
        support = values["support"]
        nearest = min(support, key=lambda x: abs(x - value))
        anchor = rng.choice((self._cvar(values), self._cvar(values), nearest, support[-1], support[0]))
        if rng.random() < 0.1:
            return anchor
        distance = float(value - anchor) or rng.choice((-1e-3, 1e-3)) * float(span(values))
        return anchor + rounded(distance * factor(rng), 5)

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        """Keep c's share of the way from the CVaR to the end of the support."""
        before, after = self._cvar(old), self._cvar(new)
        end = -1 if value > before else 0
        if value == before:
            return after
        share = (value - before) / (old["support"][end] - before)
        way = new["support"][end] - after
        return (
            after + rounded(share * way, 6)
            if 2 * share < 1
            else new["support"][end] - rounded((1 - share) * way, 6)
        )

    def simpler(self, value: Any, values: Values) -> Iterator[Any]:
        support = values["support"]
        yield from simpler_numbers(value)
        yield from ((a + b) / 2 for a, b in pairwise(support) if a <= value <= b)
        yield from (min(support, key=lambda x: abs(x - value)), self._cvar(values))
        yield from (
            support[-1] - rounded(support[-1] - value, 1),
            support[0] + rounded(value - support[0], 1),
        )

    def problem(self, value: Any, values: Values) -> str | None:
        support = values["support"]
        if not support[0] <= value < support[-1]:
            return "lie from the first point of the support up to, but not at, the last"
        if self.where == "above" and value <= self._cvar(values):
            return "lie above the CVaR"
        if self.where == "below" and not support[0] < value < self._cvar(values):
            return "lie between the first point and the CVaR"
        return (
            "be at most the CVaR of the other law"
            if self.where == "reached" and value > self._cvar(values)
            else None
        )

    def in_range(self, value: Any, values: Values) -> bool:
        near = 1e-9 * float(span(values))
        apart = all(
            x == value or abs(float(x - value)) >= near for x in (*values["support"], self._cvar(values))
        )
        return apart and value.denominator < 10**80

    def typical(self, values: Values) -> Any:
        return Rational(1, 10) if self.where == "below" else Rational(2, 5)

    def niche(self, value: Any, values: Values) -> tuple[bool, int]:
        gap = float((value - self._cvar(values)) / span(values))
        return gap > 0, min(int(-math.log10(abs(gap))), 3) if gap else -1


class Length(Field):
    """A positive length, searched from a millionth of the support's range up to that range."""

    def draw(self, pick: Pick, values: Values) -> Any:
        share = Rational(pick(1, 20), 20) if pick(0, 1) else rounded(log_uniform(pick, 1, 1e-5))
        return span(values) * share

    def move(self, rng: Random, value: Any, values: Values) -> Any:
        return min(rounded(float(value) * factor(rng), 6), span(values))

    def follow(self, value: Any, old: Values, new: Values) -> Any:
        return value if span(old) == span(new) else rounded(value * span(new) / span(old), 6)

    def simpler(self, value: Any, values: Values) -> Iterator[Any]:
        return simpler_numbers(value)

    def problem(self, value: Any, values: Values) -> str | None:
        return None if value > 0 else "be positive"

    def in_range(self, value: Any, values: Values) -> bool:
        return 1e-6 <= float(value / span(values)) <= 1

    def typical(self, values: Values) -> Any:
        return Rational(1, 10)

    def niche(self, value: Any, values: Values) -> int:
        return int(-math.log10(value / span(values)))
