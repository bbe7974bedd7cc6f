"""The points of a law. They are searched by their gaps, so that they can crowd together at any scale."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random
from typing import Any

from cvartheory.arithmetic.balls import Exact
from cvartheory.arithmetic.denominators import ratios, scaled
from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.arithmetic.functions.extremes import maximum, minimum
from cvartheory.arithmetic.rationals import Values, rounded, simpler_numbers
from cvartheory.cases.lists import ListField, Points, replaced
from cvartheory.claims.genes import Shares, Spot
from cvartheory.claims.genome import Mark, Plan, picked
from cvartheory.claims.scales import (
    Pick,
    factor,
    ladder,
    length,
    nudged,
    one_of,
    share_of,
    some_share,
    stretch,
)
from cvartheory.distributions.enclosed import Enclosures, total
from cvartheory.formulas.lists import quantity
from cvartheory.formulas.statement import Bounds
from cvartheory.kernel.numbers import ONE, ZERO, Rational

LEAST_GAP = "the least gap between points"
_UNITS = (Rational(1, 1000), Rational(1, 10), Rational(1, 2), Rational(2), Rational(10), Rational(1000))


def span(values: Values) -> Rational:
    return values["support"][-1] - values["support"][0]


def gaps_of(points: Iterable[Rational]) -> list[Rational]:
    return [b - a for a, b in pairwise(points)]


@dataclass(frozen=True)
class Support(ListField[Rational]):
    """Increasing points: "real" anywhere, "positive" from 0 up, or "unit" in [0, 1] with the last at 1."""

    kind: str = "real"
    most: int = 40
    redrawn = False

    def tidy(self, items: Iterable[Rational]) -> Points:
        """For points in increasing order."""
        points = list(items)
        if self.kind != "real" and points[0] < 0:
            points = [x - points[0] for x in points]
        if self.kind == "unit" and points[-1] not in (0, 1):
            gaps = [rounded(gap / points[-1], 5) for gap in gaps_of([ZERO, *points])]
            gaps[gaps.index(max(gaps))] += 1 - sum(gaps)
            points = list(accumulate(gaps))
        return tuple(points)

    def draw(self, pick: Pick, values: Values) -> Points:
        style = one_of(pick, ("plain", "plain", "plain", "crowded", "ladder", "ladder"))
        longest = one_of(pick, (8, 8, 8, self.most) if style == "ladder" else (1, 3, 8, self.most))
        size = 1 + pick(0, min(longest, self.most - 2))
        if style == "plain":
            gaps = [Rational(pick(1, 5)) for _ in range(size)]
        else:
            shares = [some_share(pick) for _ in range(size)] if style == "crowded" else ladder(pick, size)
            gaps = [rounded(share / max(shares), 2) for share in shares]
        points = list(accumulate(gaps, initial=ZERO))
        shifts: tuple[Exact, ...] = (0, 0, 0, 1, Rational(-1, 2), -1, -3, 1000, rounded(some_share(pick), 1))
        shift = points[-1] * one_of(pick, shifts)
        unit = Rational(10) ** one_of(pick, (0, 0, pick(-6, 9)))
        return self.tidy((x + shift) * unit for x in points)

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        style, width = rng.choice(("scale", "shift", "gap", "gap", "gap")), value[-1] - value[0]
        if style == "scale":
            unit = rng.choice(_UNITS)
            return self.tidy(x * unit for x in value)
        if style == "shift":
            start = rng.choice((ZERO, -width, rounded(float(value[0] or width) * factor(rng))))
            return self.tidy(x - value[0] + start for x in value)
        i = rng.randrange(1, len(value))
        gap = value[i] - value[i - 1]
        change = length(nudged(max(share_of(gap, width), 1e-200), rng), width, 4) - gap
        return self.tidy((*value[:i], *(x + change for x in value[i:])))

    def placed(self, name: str, plan: Plan) -> Enclosures:
        plan.length(name, range(2, self.most + 1))
        *gaps, _ = plan.genes(Shares(styles=(0, 3, 0, 0, 1, 3)), name)
        (choice, distance) = plan.spot(Spot(on=0.55))
        shift, width = (
            picked(choice, (0, 0, 0, -1, Rational(-1, 2), -3, 1000, 0, 0, 1)) + distance,
            total(gaps),
        )
        plan.marks += [Mark(minimum(*gaps) / width), Mark(shift, clear=0)]
        if self.kind != "unit":
            plan.required += [width >= 1e-10, width <= 1e13]
            plan.mark(width, clear=0)
        first = width * (shift if self.kind == "real" else maximum(shift, 0))
        if self.kind == "unit":
            last = first + width
            first, gaps = first / last, [gap / last for gap in gaps]
        return tuple(accumulate(gaps, initial=first))

    def dimension(self, value: Points) -> int:
        return len(value)

    def stretched(self, value: Points, logs: Sequence[float], values: Values) -> Points:
        if not any(logs):
            return value
        gaps, unit = scaled([*map(stretch, gaps_of([ZERO, *value]), logs)])
        points = list(accumulate(gaps))
        return ratios(points, points[-1] if self.kind == "unit" else unit)

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        width, ranks = value[-1] - value[0], range(len(value))
        for unit in (ONE, Rational(1, len(value) - 1), rounded(width / (len(value) - 1), 1)):
            for start in (ZERO, -unit * (len(value) - 1), rounded(value[0], 1)):
                yield tuple(start + unit * i for i in ranks)
        yield tuple(x - value[0] for x in value)
        for unit in (Rational(10), Rational(2), Rational(1, 2), Rational(1, 10), Rational(1, 1000)):
            yield tuple(x * unit for x in value)
        for digits in (1, 2, 3):
            yield tuple(rounded(x, digits) for x in value)
        if len(value) <= 4:
            for i in ranks:
                yield from (replaced(value, i, x) for x in simpler_numbers(value[i]))

    def problem(self, value: Points, values: Values) -> str | None:
        points = scaled(value)
        if len(value) < 2 or min(points.gaps()) <= 0:
            return "have two or more points, in increasing order"
        if self.kind != "real" and points.tops[0] < 0:
            return "not be negative"
        return "end at 1" if self.kind == "unit" and value[-1] != 1 else None

    def own_range(self) -> Bounds:
        return {"real": Bounds(), "positive": Bounds(ZERO, None, "[)"), "unit": Bounds(ZERO, ONE, "[]")}[
            self.kind
        ]

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        last = [case.support[-1] == 1] if self.kind == "unit" else []
        return [quantity("len", case.support) >= 2, quantity("least_gap", case.support) > 0, *last]

    def distances(self, value: Points, values: Values) -> dict[str, float]:
        gaps = scaled(value).gaps()
        return {LEAST_GAP: share_of(min(gaps), sum(gaps))}

    def in_range(self, value: Points, values: Values) -> bool:
        width = float(value[-1] - value[0])
        return len(value) <= self.most and 1e-10 <= width <= 1e13 and abs(float(value[0])) <= 1e6 * width

    def typical(self, values: Values) -> Points:
        return (ZERO, Rational(1, 2), ONE)

    def niche(self, value: Points, values: Values) -> tuple[int, bool]:
        return round(math.log10(value[-1] - value[0]) / 4), value[0] < 0
