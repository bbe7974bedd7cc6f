"""The families whose cases hold a law: moves that add or drop a point, and sweeps in n and in the scale."""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import accumulate
from random import Random

import numpy as np
from numpy.random import Generator

from cvartheory.arithmetic.balls import Exact
from cvartheory.arithmetic.denominators import scaled
from cvartheory.arithmetic.rationals import Values
from cvartheory.cases.level_fields import SECOND_POINT, Length
from cvartheory.cases.lists import ListField, doubled, without
from cvartheory.cases.masses import Counts
from cvartheory.cases.support import LEAST_GAP, gaps_of, span
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.genes import ladders, shortened
from cvartheory.claims.genome import Genome
from cvartheory.claims.scales import Pick, bent, ladder, length, one_of, share_of
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ZERO, Rational

MAX_POINTS = 300


def resized(beta: tuple[int, ...], n: int) -> tuple[int, ...]:
    """Counts with the sum n, which keep their proportions as nearly as positive integers can."""
    if n < len(beta):
        raise BadInput(f"n must be at least the {len(beta)} points, got {n}")
    wanted = [Rational(count * n, sum(beta)) for count in beta]
    counts = [max(1, int(share)) for share in wanted]
    while excess := sum(counts) - n:
        movable = [i for i in range(len(beta)) if excess < 0 or counts[i] > 1]
        farthest = max(movable, key=lambda i: (counts[i] - wanted[i]) * excess)
        counts[farthest] += -1 if excess > 0 else 1
    return tuple(counts)


def _raised(power: float, shares: list[float]) -> list[float]:
    return [share**power for share in shares]


class LawFamily(Family):
    """Its first field is the support. The other fields that have a number for each point change with it."""

    def _lists(self) -> dict[str, ListField]:
        return {name: field for name, field in self.fields.items() if isinstance(field, ListField)}

    def _lengths(self) -> list[str]:
        """The inputs that scale with the support."""
        return [name for name, field in self.fields.items() if isinstance(field, Length)]

    def _without_point(self, values: Values, i: int) -> Values:
        return {name: field.tidy(without(values[name], i)) for name, field in self._lists().items()}

    def _with_point(self, values: Values, i: int, rng: Random) -> Values:
        changes = {name: doubled(values[name], i) for name in self._lists()}
        a, b = values["support"][i : i + 2]
        point = a + length(rng.uniform(0.01, 0.99) ** rng.choice((1, 4)), b - a, 3)
        changes["support"] = (*values["support"][: i + 1], point, *values["support"][i + 1 :])
        return {name: field.tidy(changes[name]) for name, field in self._lists().items()}

    def draw(self, pick: Pick) -> Values | None:
        """At times the points approach c on a ladder from one side, with one or two on the other."""
        values = super().draw(pick)
        if values is None or "c" not in values or len(values["support"]) < 5 or not pick(0, 2):
            return values
        points, apart, side = len(values["support"]), one_of(pick, (1, 2)), one_of(pick, (1, 1, 1, -1))
        rungs = [side * length(share, span(values), 2) for share in ladder(pick, points)]
        opposite = [-rung / k for k, rung in enumerate(rungs[:apart], 1)]
        offsets = sorted([*opposite, ZERO, *rungs[apart:]])
        marks = list(self._lists()["support"].tidy(offsets))
        c = marks.pop(offsets.index(ZERO))
        even = {"beta": (1,) * points} if "beta" in values and pick(0, 1) else {}
        return self.changed(values, {"support": tuple(marks), "c": c} | even) or values

    def drawn_rows(self, genome: Genome, rng: Generator, count: int) -> Array:
        """Such a ladder rises from the second point, and c is one rung under that."""
        rows, slots = genome.drawn(rng, count), {(slot.owner, slot.length): slot for slot in genome.slots}
        gaps = slots["support", "support"]
        some = np.flatnonzero((genome.sizes(gaps, rows) >= 4) & (rng.random(count) < 0.2))
        if "c" in self.fields and len(some):
            sizes = genome.sizes(gaps, rows[some])
            rungs = shortened(ladders(rng, sizes, gaps.most, rising=True), 2)
            rows[some, gaps.columns] = genome.tidied(gaps, rungs[..., None], sizes)
            rows[some, slots["c", ""].first] = SECOND_POINT
            rows[some, slots["c", ""].first + 1] = -shortened(rungs[:, 1] / (rungs[:, 1] + rungs[:, 2]), 2)
            if counts := slots.get(("beta", "support")):
                rows[some[::2], counts.columns] = np.sign(rows[some[::2], counts.columns])
        return rows

    def _regapped(self, values: Values, change: Callable[[list[float]], list[float]], digits: int) -> Values:
        """Change all the gaps at once, with c counted among the points."""
        marks = sorted([*values["support"], values["c"]] if "c" in values else values["support"])
        gaps, width = gaps_of(marks), span(values)
        shares = change([share_of(gap, width) for gap in gaps])
        most = max(shares) / share_of(max(gaps), width)
        new_gaps = [length(share / most, width, digits) for share in shares]
        moved = list(self._lists()["support"].tidy(accumulate(new_gaps, initial=marks[0])))
        level = {"c": moved.pop(marks.index(values["c"]))} if "c" in values else {}
        return {"support": tuple(moved)} | level

    def _rescaled(self, values: Values, origin: Exact, unit: Exact) -> Values:
        changes: Values = {"support": tuple((x - origin) / unit for x in values["support"])}
        if "c" in values:
            changes["c"] = (values["c"] - origin) / unit
        return changes | {name: values[name] / unit for name in self._lengths()}

    def step(self, values: Values, rng: Random) -> Values:
        if rng.random() < min(0.07 * len(values["support"]), 0.55):
            return self._regapped(values, lambda shares: bent(shares, rng), 4)
        if rng.randrange(len(self.fields) + 1):
            return super().step(values, rng)
        if (points := len(values["support"])) > 2 and rng.random() < 0.6:
            return self._without_point(values, rng.randrange(points))
        return self._with_point(values, rng.randrange(points - 1), rng)

    def simplifications(self, values: Values) -> Iterator[Values]:
        points = len(values["support"])
        if points > 2:
            yield from (self._without_point(values, i) for i in range(points))
        first = values["support"][0]
        yield self._rescaled(values, first, span(values))
        yield self._rescaled(values, values.get("c", first), 1)
        yield from super().simplifications(values)
        for power, digits in ((0.5, 1), (0.8, 1), (0.9, 1), (1, 1), (1, 2)):
            change = self._regapped(values, partial(_raised, power), digits)
            yield change
            yield self._rescaled(values | change, change.get("c", first), 1)

    def parse(self, given: object) -> Values:
        values = super().parse(given)
        if len(values["support"]) > MAX_POINTS:
            raise BadInput(f"support has more than the limit of {MAX_POINTS} points; shrink the case")
        return values

    def complexity(self, values: Values) -> float:
        bits, support = super().complexity(values), values["support"]
        if "c" in values and values["c"] in support:  # reads as a special case
            bits += 3
        if support[0] < 0 or support[-1] > 1:  # papers often assume [0, 1]
            bits += 30
        return bits

    def niches(self, values: Values, distances: dict[str, float]) -> list[Hashable]:
        """Points that approach c over many scales have classes of their own, by the number of scales."""
        support, c = values["support"], values.get("c", values["support"][0])
        crowded = distances[LEAST_GAP] < 1e-3
        offsets, unit = scaled(support).minus(c) if crowded else ((), 1)
        scales = len({round(2 * (math.log10(abs(top)) - math.log10(unit))) for top in offsets if top})
        shape = ("scales", int(4 * math.log(scales))) if scales > 4 else ("points", len(support).bit_length())
        return [shape, *super().niches(values, distances)]

    def is_interior(self, values: Values, distances: dict[str, float]) -> bool:
        name, size = self.size(values)
        return super().is_interior(values, distances) and size >= (10 if name == "n" else 3)

    def size(self, values: Values) -> tuple[str, int]:
        n = sum(values["beta"]) if "beta" in values else values.get("n")
        return ("n", n) if n else ("points in the support", len(values["support"]))

    def measures(self, values: Values) -> Values:
        support = values["support"]
        own = {"n": sum(values["beta"])} if "beta" in values else {}
        own |= {"the number of points": len(support), "the width of the support": support[-1] - support[0]}
        return own | {
            name: v
            for name, v in values.items()
            if name not in ("c", *self._lengths()) and type(v) is not tuple
        }

    def endless(self) -> list[str]:
        counts = self.fields.get("beta")
        own = ["n"] if isinstance(counts, Counts) and not counts.ones else []
        return ["the number of points", *own, *super().endless(), "the width of the support"]

    def axes(self) -> dict[str, Field]:
        axes, beta = super().axes(), self.fields.get("beta")
        if isinstance(beta, Counts):
            axes["n"] = Whole(3, 3) if beta.ones else Whole(10, 1000)
        return axes | {"scale": Length()}

    def moved(self, values: Values, place: Values) -> Values:
        new = values | {name: value for name, value in place.items() if name in self.fields}
        if "n" in place and "beta" in new:
            new["beta"] = resized(new["beta"], place["n"])
        if place.get("scale", 1) <= 0:
            raise BadInput(f"scale must be positive, got {place['scale']}")
        return new | self._rescaled(new, 0, 1 / place["scale"]) if "scale" in place else new
