"""The inputs that are measured on the support: the level c and the deviation epsilon."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from random import Random

from cvartheory.arithmetic.rationals import Values, rounded, simpler_numbers
from cvartheory.cases.law_fields import span
from cvartheory.distributions.rational import rational_cvar
from cvartheory.engine.fields import Field, Pick, factor, log_uniform


@dataclass(frozen=True)
class Threshold(Field):
    """The level c, from the first point up to but not at the last.

    `where` may narrow that: "above" the CVaR, "below" it and above the first point, or "reached" by the
    CVaR of the second law.
    """

    where: str = "any"

    def _cvar(self, values: Values) -> Fraction:
        masses = values["other"] if self.where == "reached" else values.get("beta") or values["probs"]
        return rational_cvar(values["support"], masses, values["alpha"])

    def _ends(self, values: Values, cvar: Fraction) -> tuple[Fraction, Fraction]:
        low, high = values["support"][0], values["support"][-1]
        return (cvar, high) if self.where == "above" else (low, high if self.where == "any" else cvar)

    def draw(self, pick: Pick, values: Values) -> Fraction:
        cvar, support = self._cvar(values), values["support"]
        low, high = self._ends(values, cvar)
        style = pick(0, 5)
        if style < 2:
            return low + rounded((high - low) * pick(1, 19) / 20)
        anchor = (cvar, cvar, high, support[pick(0, len(support) - 1)])[style - 2]
        distance = rounded((high - low) * log_uniform(pick, 0.9, 1e-6), 3) * min(pick(0, 4), 1)
        side = 1 - 2 * pick(0, 1)
        nearby = (anchor + side * distance, anchor - side * distance, low + rounded((high - low) / 1000))
        return next((c for c in nearby if self.problem(c, values) is None), low)

    def move(self, rng: Random, value: Fraction, values: Values) -> Fraction:
        support = values["support"]
        nearest = min(support, key=lambda x: abs(x - value))
        anchor = rng.choice((self._cvar(values), self._cvar(values), nearest, support[-1], support[0]))
        if rng.random() < 0.1:
            return anchor
        distance = float(value - anchor) or rng.choice((-1e-3, 1e-3)) * float(span(values))
        return anchor + rounded(distance * factor(rng), 5)

    def follow(self, value: Fraction, old: Values, new: Values) -> Fraction:
        """Keep c's share of the way from the CVaR to the end of the support."""
        before, after = self._cvar(old), self._cvar(new)
        end = -1 if value > before else 0
        if value == before:
            return after
        share = (value - before) / (old["support"][end] - before)
        way = new["support"][end] - after
        return (
            after + rounded(share * way, 6)
            if share < 0.5
            else new["support"][end] - rounded((1 - share) * way, 6)
        )

    def simpler(self, value: Fraction, values: Values) -> Iterator[Fraction]:
        support = values["support"]
        yield from simpler_numbers(value)
        yield from ((a + b) / 2 for a, b in pairwise(support) if a <= value <= b)
        yield from (min(support, key=lambda x: abs(x - value)), self._cvar(values))
        yield from (
            support[-1] - rounded(support[-1] - value, 1),
            support[0] + rounded(value - support[0], 1),
        )

    def problem(self, value: Fraction, values: Values) -> str | None:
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

    def in_range(self, value: Fraction, values: Values) -> bool:
        near = 1e-9 * float(span(values))
        apart = all(
            x == value or abs(float(x - value)) >= near for x in (*values["support"], self._cvar(values))
        )
        return apart and value.denominator < 10**80

    def typical(self, values: Values) -> Fraction:
        return Fraction(1, 10) if self.where == "below" else Fraction(2, 5)

    def niche(self, value: Fraction, values: Values) -> tuple[bool, int]:
        gap = float((value - self._cvar(values)) / span(values))
        return gap > 0, min(int(-math.log10(abs(gap))), 3) if gap else -1


class Length(Field):
    """A positive length, searched from a millionth of the support's range up to that range."""

    def draw(self, pick: Pick, values: Values) -> Fraction:
        share = Fraction(pick(1, 20), 20) if pick(0, 1) else rounded(log_uniform(pick, 1, 1e-5))
        return span(values) * share

    def move(self, rng: Random, value: Fraction, values: Values) -> Fraction:
        return min(rounded(value * factor(rng), 6), span(values))

    def follow(self, value: Fraction, old: Values, new: Values) -> Fraction:
        return value if span(old) == span(new) else rounded(value * span(new) / span(old), 6)

    def simpler(self, value: Fraction, values: Values) -> Iterator[Fraction]:
        return simpler_numbers(value)

    def problem(self, value: Fraction, values: Values) -> str | None:
        return None if value > 0 else "be positive"

    def in_range(self, value: Fraction, values: Values) -> bool:
        return 1e-6 <= value / span(values) <= 1

    def typical(self, values: Values) -> Fraction:
        return Fraction(1, 10)

    def niche(self, value: Fraction, values: Values) -> int:
        return int(-math.log10(value / span(values)))
