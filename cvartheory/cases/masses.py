"""The inputs that weigh the points of a law: counts and probabilities."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any, SupportsFloat

from cvartheory.arithmetic.balls import Exact
from cvartheory.arithmetic.denominators import ratios, scaled
from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.arithmetic.rationals import Values, parse_whole, rounded
from cvartheory.cases.lists import ListField, Points, replaced
from cvartheory.claims.genes import Shares, Spot
from cvartheory.claims.genome import COUNT, Plan, picked
from cvartheory.claims.scales import (
    Pick,
    bent,
    factor,
    ladder,
    log_uniform,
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


@dataclass(frozen=True)
class Counts(ListField[int]):
    """A positive count for each point, searched up to a total of `most`. If `ones`, they are all 1."""

    most: int = 4000
    ones: bool = False

    def parse_item(self, name: str, item: object) -> int:
        return parse_whole(name, item)

    def tidy(self, items: Iterable[float]) -> tuple[int, ...]:
        counts = [1.0 if self.ones else count for count in items]
        shrink = min(1.0, (self.most - len(counts)) / sum(counts))
        return tuple(max(1, round(count * shrink)) for count in counts)

    def draw(self, pick: Pick, values: Values) -> tuple[int, ...]:
        size = len(values["support"])
        style = one_of(pick, ("even", "one heavy", "uneven", "very uneven", "ones"))
        total = log_uniform(pick, 1, self.most)
        if style == "ones":
            return (1,) * size
        if style == "even":
            return self.tidy([total / size] * size)
        if style == "one heavy":
            heavy = one_of(pick, (0, size - 1, pick(0, size - 1)))
            return self.tidy(replaced((1.0,) * size, heavy, total))
        shares = [log_uniform(pick, 1, 10 if style == "uneven" else 1000) for _ in range(size)]
        return self.tidy(total * share / sum(shares) for share in shares)

    def move(self, rng: Random, value: tuple[int, ...], values: Values) -> tuple[int, ...]:
        style = rng.choice(("scale all", "step", "scale", "reset"))
        i, scale = rng.randrange(len(value)), factor(rng)
        if style == "scale all":
            return self.tidy(count * scale for count in value)
        moved = {"step": value[i] + rng.choice((-1, 1)), "scale": value[i] * scale, "reset": 1}
        return self.tidy(replaced(value, i, moved[style] or 1))

    def placed(self, name: str, plan: Plan) -> Enclosures:
        gene = Shares(styles=(1, 0, 2, 1, 0, 0), whole=True, total=self.most)
        counts = [Enclosure(1)] * plan.length("support") if self.ones else plan.genes(gene, "support")
        plan.mark(total(counts), clear=COUNT, counts=True)
        return tuple(counts)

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

    def own_range(self) -> Bounds:
        return Bounds(ONE, ONE, "[]", whole=True) if self.ones else Bounds(ONE, None, "[)", whole=True)

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        return [quantity("len", getattr(case, name)) == quantity("len", case.support)]

    def in_range(self, value: tuple[int, ...], values: Values) -> bool:
        return sum(value) <= self.most + len(value)

    def typical(self, values: Values) -> tuple[int, ...]:
        return self.tidy((3, 4, 3))

    def niche(self, value: tuple[int, ...], values: Values) -> int:
        return int(2 * math.log10(sum(value)))


def _normalised(weights: Sequence[Exact]) -> Points:
    tops = scaled(weights).tops
    return ratios(tops, sum(tops))


def _mixed(p: Points, q: Points, share: float) -> Points:
    """The law that lies that share of the way from p to q."""
    eta = rounded(share, 3)
    return tuple(a + eta * (b - a) for a, b in zip(p, q, strict=True))


@dataclass(frozen=True)
class Probabilities(ListField[Rational]):
    """A probability for each point, which may be 0 if `zeros` is true.

    `peer` names an earlier law of the case, which the search may bring this one close to.
    """

    zeros: bool = True
    reference: tuple[int, ...] = (3, 4, 3)
    peer: str = ""

    def tidy(self, items: Iterable[SupportsFloat]) -> Points:
        shares = [*map(float, items)]
        if not (most := max(shares)):
            shares[0] = most = 1
        weights = [rounded(share / most, 4) for share in shares]
        return _normalised(weights)

    def draw(self, pick: Pick, values: Values) -> Points:
        size = len(values["support"])
        style = one_of(pick, ("positive fractions", "fractions", "tiny masses", "ladder", "near its peer"))
        if style == "near its peer" and self.peer:
            other = replace(self, peer="").draw(pick, values)
            return _mixed(values[self.peer], other, some_share(pick))
        if style == "tiny masses":
            return self.tidy(some_share(pick) if pick(0, 1) else 1 for _ in range(size))
        if style == "ladder":
            return self.tidy(ladder(pick, size))
        least = 0 if self.zeros and style != "positive fractions" else 1
        weights = [pick(least, 6) for _ in range(size)]
        return _normalised(weights) if any(weights) else self.tidy(weights)

    def move(self, rng: Random, value: Points, values: Values) -> Points:
        i = rng.randrange(len(value))
        if self.zeros and rng.random() < 0.15:
            return self.tidy(replaced(value, i, 0))
        if self.peer and rng.random() < 0.3:
            apart = self.distances(value, values)[f"{{}} from {self.peer}"] or 1.0
            return _mixed(values[self.peer], value, nudged(apart, rng) / apart)
        if rng.random() < 0.2:
            return self.tidy(bent([*map(float, value)], rng))
        return self.tidy(replaced(value, i, nudged(float(value[i]) or some_share(rng.randint), rng)))

    def placed(self, name: str, plan: Plan, length: str = "support") -> Enclosures:
        weights = plan.genes(Shares(styles=(0.2, 2, 0.3, 0, 1, 2), zeros=self.zeros), length)
        whole = total(weights)
        masses = [weight / whole for weight in weights]
        plan.mark(minimum(*masses))
        if self.peer:
            (choice, distance) = plan.spot(Spot(on=0))
            share, theirs = abs(distance), plan.values[self.peer]
            masses = [picked(choice, (q, p + share * (q - p))) for p, q in zip(theirs, masses, strict=True)]
            plan.mark(picked(choice, (1, share)))
            plan.required += [] if self.zeros else [minimum(*masses) > 0]
        return tuple(masses)

    def dimension(self, value: Points) -> int:
        return len(value)

    def stretched(self, value: Points, logs: Sequence[float], values: Values) -> Points:
        if not any(logs):
            return value
        return _normalised(
            [stretch(p, log) if log else rounded(p, 10) for p, log in zip(value, logs, strict=True)]
        )

    def simpler(self, value: Points, values: Values) -> Iterator[Points]:
        for top in (1, 2, 3, 4, 9, 19, 99, 999):
            for least in (0, 1):
                weights = [max(least, round(float(p / max(value)) * top)) for p in value]
                yield _normalised(weights)
        for power in (0.5, 0.8, 1):
            yield _normalised([rounded(float(p / max(value)) ** power, 1) for p in value])
        yield from (replaced((Rational(0),) * len(value), i, Rational(1)) for i in range(len(value)))
        yield (Rational(1, len(value)),) * len(value)

    def problem(self, value: Points, values: Values) -> str | None:
        weights, unit = scaled(value)
        if len(value) != len(values["support"]) or min(weights) < 0 or sum(weights) != unit:
            return "hold a probability for each point of the support, with a sum of 1"
        return None if self.zeros or all(weights) else "be positive"

    def own_range(self) -> Bounds:
        return Bounds(ZERO, ONE, "[]" if self.zeros else "(]")

    def conditions(self, name: str, case: Any) -> list[Comparison]:
        masses = getattr(case, name)
        return [quantity("len", masses) == quantity("len", case.support), quantity("total", masses) == 1]

    def distances(self, value: Points, values: Values) -> dict[str, float]:
        weights, unit = scaled(value)
        found = {"the least positive mass in {}": share_of(min(filter(None, weights)), unit)}
        if self.peer:
            theirs, their_unit = scaled(values[self.peer])
            apart = max(abs(p * their_unit - q * unit) for p, q in zip(weights, theirs, strict=True))
            found[f"{{}} from {self.peer}"] = share_of(apart, unit * their_unit)
        return found

    def typical(self, values: Values) -> Points:
        return _normalised(self.reference)

    def niche(self, value: Points, values: Values) -> int:
        return 0 if all(value) else len(value).bit_length()
