"""The hunt for a counterexample: random cases, then a local search on the log ratio of the sides."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice, zip_longest
from random import Random

from cvartheory._collector import collecting_seldom
from cvartheory._limits import limit
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims import interior
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status, failure
from cvartheory.search.boundaries import Boundary
from cvartheory.search.climbing import climb, is_flat, race, race_on_slopes
from cvartheory.search.edges import to_an_edge
from cvartheory.search.record import EFFORTS, Effort, Search, log_size_of_bound
from cvartheory.search.routes import Runner
from cvartheory.search.strategies import hunt

MAIN_SHARE = 0.8  # of a limit on the time. The rest is for the conclusion.
_STARTS = 3
_POLISHED = 6
_FIRST_VALUES = 4  # of each whole number, that get a search of their own


def _draw_foreign(search: Search, seed: int) -> None:
    """Hypothesis draws and shrinks the cases of a strategy that is no family."""

    def attempt(inputs: object) -> Outcome:
        outcome = search.attempt(inputs)
        assert outcome is not None
        if outcome.status >= Status.VIOLATED:
            search.elites["shrunk"] = outcome
        return outcome

    examples = math.ceil((search.effort.drawn + search.effort.refined // 2) * search.claim.share)
    try:
        assert search.claim.over is not None
        hunt(search.claim.over, attempt, examples, seed)
    except Exception as error:  # the strategy itself failed
        search.error = failure(search.claim, error, None)


def _pick(rng: Random, low: int, high: int) -> int:
    """Ends are where bounds fail."""
    if high - low > 7 and rng.random() < 0.15:
        return rng.choice((low, low, high))
    return rng.randint(low, high)


def _by_score(outcomes: list[Outcome]) -> list[Outcome]:
    return sorted((one for one in outcomes if not is_flat(one)), key=lambda one: -one.score)


class _Exploration:
    def __init__(self, search: Search, family: Family, rng: Random) -> None:
        self.search, self.family, self.rng = search, family, rng
        self.boundary = Boundary(search, Runner(search.claim, family, search.budget), rng)

    def _drawn(self, count: int) -> Iterator[Values]:
        return filter(None, (self.family.draw(partial(_pick, self.rng)) for _ in range(count)))

    def _draw(self) -> None:
        """Random cases, with more draws where the hypotheses reject many."""
        search = self.search
        for corner in self.family.corners():
            search.step(corner)
        wanted = math.ceil(search.effort.drawn * search.claim.share)
        for values in self._drawn(10 * wanted):
            if search.finished or not wanted:
                return
            outcome = self.boundary.attempt(values)
            if outcome is not None and outcome.status != Status.SKIPPED:
                wanted -= 1

    def _start(self) -> None:
        """Random cases, and a race on slopes from them. After a near miss, it is done again from new ones."""
        search = self.search
        for _ in range(_STARTS):
            with search.with_new_elites():
                self._draw()
                effort = search.refined / EFFORTS["quick"].refined
                near_miss = race_on_slopes(search.step, self.family, search.leaders, effort, self.rng)
            if not near_miss:
                return

    def _refine(self, attempt: Callable[[Values], Outcome | None], steps: int) -> None:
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
            climb(attempt, self.family, start, steps=4, rng=rng)

    def _has_hypotheses(self) -> bool:
        return any(one.status == Status.SKIPPED for one in self.search.seen.values())

    def _polish(self, count: int) -> None:
        """The sides of a claim with sums or floors are step functions."""
        search = self.search
        if search.budget.used or self.family.kind is Case:
            for elite in _by_score(search.leaders)[:count]:
                to_an_edge(search.step, self.family, elite)

    def _is_inner(self, values: Values) -> bool:
        distances = self.family.distances(values)
        return distances is not None and all(share > interior.SHARE for share in distances.values())

    def _inner(self, outcomes: list[Outcome]) -> list[Outcome]:
        """The best case away from the edges at each size of the bound, which is seldom a trivial equality."""
        best: dict[int, Outcome] = {}
        for one in _by_score(outcomes):
            level = round(1.5 * math.log(log_size_of_bound(one) + 0.1))
            if level not in best and self._is_inner(one.inputs):
                best[level] = one
        return [*best.values()]

    def _slide(self, runs: float) -> None:
        """From the best cases, and in turn with them from plain ones, which lead to other boundaries."""
        search = self.search
        best = [one.inputs for one in _by_score(search.leaders)]
        inner = [one.inputs for one in self._inner(search.decided)]
        plain = sorted([*best, *search.nearly[-300:]], key=self.family.complexity)
        starts = filter(None, chain.from_iterable(zip_longest(inner, best, plain)))
        self.boundary.slide_from([*islice(starts, 40)], runs, ("common", "own"))

    def _first_values(self) -> list[tuple[str, int]]:
        """The least few values of each whole number and each length, among the cases that were decided."""
        measured = [self.family.measures(one.inputs) for one in self.search.decided]
        names = [name for name, measure in measured[0].items() if type(measure) is int] if measured else []
        columns = {tuple(one[name] for one in measured): name for name in reversed(names)}  # some are tied
        least = {name: sorted({*column}, key=abs)[:_FIRST_VALUES] for column, name in columns.items()}
        return [(name, value) for name, values in least.items() if len(values) > 1 for value in values]

    def _drawn_with(self, name: str, value: int, count: int) -> Iterator[Values]:
        """Random cases with one value of a measure, most of them away from the edges."""
        family = self.family
        for drawn in self._drawn(count):
            values = family.changed(drawn, {name: value}) if name in family.fields else drawn
            is_kept = values and family.measures(values)[name] == value
            if values and is_kept and (self._is_inner(values) or self.rng.random() < 0.1):
                yield values

    def _with_fixed(self, name: str, value: int, steps: int) -> None:
        """A small search among the cases that have one value of a measure, with niches of its own."""
        search, family, tried = self.search, self.family, list[Outcome]()

        def attempt(values: Values | None) -> Outcome | None:
            outcome = (
                self.boundary.attempt(values) if values and family.measures(values)[name] == value else None
            )
            if outcome and outcome.relation and family.measures(outcome.inputs)[name] == value:
                search.enter_niches(outcome)
                tried.append(outcome)
            return outcome

        earlier = [one.inputs for one in search.decided]
        if name in family.fields:
            earlier += filter(None, (family.changed(one.inputs, {name: value}) for one in search.leaders))
        fresh = self._drawn_with(name, value, (6 if family.kind is Case else 1) * steps)
        with search.with_new_elites():
            for values in chain(earlier, islice(fresh, steps // 3)):
                attempt(values)
            self._refine(attempt, steps * 2 // 3)
            self._polish(2)
            if self._has_hypotheses() or family.kind is Case or search.budget.used:
                starts = [*self._inner(tried), *_by_score(search.leaders)[:2]]
                self.boundary.slide_from([one.inputs for one in starts], steps, ("common",))

    def run(self) -> None:
        search = self.search
        self._start()
        steps = math.ceil(search.refined / 3)
        if not search.finished:
            race(self.boundary.attempt, self.family, search.leaders, 2 * steps, self.rng)
        self._refine(self.boundary.attempt, steps)
        self._polish(_POLISHED)
        if self._has_hypotheses() or (self.family.kind is Case and not search.budget.used):
            self._slide(steps)
        firsts = self._first_values()
        for name, value in firsts:
            if not search.violated and not search.finished:
                self._with_fixed(name, value, math.ceil(steps / max(len(firsts), 4)))


@collecting_seldom()
def explore(claim: Definition, effort: Effort, seed: int, thorough: bool) -> Search:
    search = Search(claim, effort, thorough)
    with limit(share=MAIN_SHARE) as allowed:
        if family := claim.family:
            _Exploration(search, family, Random(seed)).run()
        else:
            _draw_foreign(search, seed)
    search.cut_short = allowed.reached
    return search
