"""The stages that a search over a family is made of."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, zip_longest
from random import Random

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims import interior
from cvartheory.claims.case import Case
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.search.boundaries import Boundary
from cvartheory.search.climbing import Climb, Evaluate, is_flat
from cvartheory.search.record import Search, log_size_of_bound


def _pick(rng: Random, low: int, high: int) -> int:
    """Ends are where bounds fail."""
    if high - low > 7 and rng.random() < 0.15:
        return rng.choice((low, low, high))
    return rng.randint(low, high)


def by_score(outcomes: list[Outcome]) -> list[Outcome]:
    return sorted((one for one in outcomes if not is_flat(one)), key=lambda one: -one.score)


class Walker:
    def __init__(self, search: Search, family: Family, rng: Random) -> None:
        self.search, self.family, self.rng = search, family, rng
        self.boundary = Boundary(search, rng)

    def climb(self, start: Outcome, evaluate: Evaluate | None = None) -> Climb:
        return Climb(evaluate or self.search.step, self.family, start)

    def drawn(self, count: int) -> Iterator[Values]:
        return filter(None, (self.family.draw(partial(_pick, self.rng)) for _ in range(count)))

    def refine(self, attempt: Evaluate, steps: int) -> None:
        """Short climbs from the best case of any niche. The best case of all gets more and more of them."""
        search, rng = self.search, self.rng
        for step in range(0, steps, 4):
            if search.finished or not search.elites:
                return
            elites, chance = list(search.elites.values()), rng.random()
            if chance < 0.1 + 0.5 * step / steps:
                start = max(elites, key=lambda elite: (not is_flat(elite), elite.score))
            else:
                start = rng.choice(elites)
            if chance > 0.9:
                start = search.elites.get("interior", start)
            self.climb(start, attempt).at_random(4, rng)

    def has_hypotheses(self) -> bool:
        return any(one.status == Status.SKIPPED for one in self.search.seen.values())

    def polish(self, count: int) -> None:
        """The sides of a claim with sums or floors are step functions."""
        search = self.search
        if search.budget.used or self.family.kind is Case:
            for elite in by_score(search.leaders)[:count]:
                self.climb(elite).to_an_edge()

    def is_inner(self, values: Values) -> bool:
        distances = self.family.distances(values)
        return distances is not None and all(share > interior.SHARE for share in distances.values())

    def inner(self, outcomes: list[Outcome]) -> list[Outcome]:
        """The best case away from the edges at each size of the bound, which is seldom a trivial equality."""
        best: dict[int, Outcome] = {}
        for one in by_score(outcomes):
            level = round(1.5 * math.log(log_size_of_bound(one.relation) + 0.1))
            if level not in best and self.is_inner(one.inputs):
                best[level] = one
        return [*best.values()]

    def slide(self, runs: float) -> None:
        """From the best cases, and in turn with them from plain ones, which lead to other boundaries."""
        search = self.search
        best = [one.inputs for one in by_score(search.leaders)]
        inner = [one.inputs for one in self.inner(search.decided)]
        plain = sorted([*best, *search.nearly[-300:]], key=self.family.complexity)
        starts = filter(None, chain.from_iterable(zip_longest(inner, best, plain)))
        self.boundary.slide_from([*islice(starts, 40)], runs, ("common", "own"))
