"""The hunt for a counterexample: random cases, then a local search on the log ratio of the sides.

A bound often has a trivial best case, such as 1 ≤ 1, that would trap a single climb. So the local search
keeps the best case of each niche (each decade of n, of alpha, of the scale, of the bound, …) and climbs from
them all.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from typing import Any

from cvartheory._collector import collecting_seldom
from cvartheory.arithmetic.balls import magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import key
from cvartheory.engine import foreign
from cvartheory.engine.claim import Claim
from cvartheory.engine.family import Family
from cvartheory.engine.outcome import Outcome, Status, evaluate, failure


@dataclass(frozen=True)
class Effort:
    drawn: int  # random cases
    refined: int  # steps of the local search
    exact: int  # overlapping cases that are evaluated again, rigorously


EFFORTS = {"quick": Effort(400, 2500, 40), "full": Effort(3000, 25_000, 300)}


@dataclass
class Search:
    """The cases tried so far. With `thorough` it goes on after a violation, to find the worst."""

    claim: Claim
    effort: Effort
    thorough: bool
    seen: dict[Any, Outcome] = field(default_factory=dict)
    elites: dict[Any, Outcome] = field(default_factory=dict)
    rechecked: Counter[Status] = field(default_factory=Counter)
    violated: bool = False
    error: str | None = None

    @property
    def finished(self) -> bool:
        return self.error is not None or (self.violated and not self.thorough)

    def outcomes(self, *statuses: Status) -> list[Outcome]:
        return [outcome for outcome in self.seen.values() if outcome.status in statuses]

    @property
    def decided(self) -> list[Outcome]:
        return self.outcomes(Status.HOLDS, Status.TIED, Status.VIOLATED)

    @property
    def closest(self) -> Outcome | None:
        """The worst violation, or else the case nearest to one."""
        return max(self.decided, key=lambda o: (o.status == Status.VIOLATED, o.score), default=None)

    def attempt(self, inputs: Any) -> Outcome:
        """Evaluate a case once, and keep it if it is the best of a niche."""
        family = self.claim._family
        name = key(inputs) if family else repr(inputs)
        if name in self.seen:
            return self.seen[name]
        outcome = evaluate(self.claim, inputs)
        if outcome.status in (Status.TIED, Status.UNDECIDED) and (
            not family or family.quick_to_prove(inputs)
        ):
            self.rechecked[outcome.status] += 1
            if self.rechecked[outcome.status] <= self.effort.exact * (
                1 if outcome.status == Status.TIED else 10
            ):
                exact = evaluate(self.claim, inputs, rigorous=True)
                outcome = outcome if exact.status == Status.UNDECIDED else exact
        self.seen[name] = outcome
        self.violated |= outcome.status == Status.VIOLATED
        if outcome.status == Status.ERROR:
            self.error = outcome.message
        elif family and outcome.status not in (Status.SKIPPED, Status.UNDECIDED):
            for niche in (*family.niches(inputs), ("depth", _depth(outcome))):
                if niche not in self.elites or outcome.score >= self.elites[niche].score:
                    self.elites[niche] = outcome
        return outcome


def _depth(outcome: Outcome) -> int:
    """How far out in a tail the bound lies. An exponent that is too strong fails only far out."""
    log_size = abs(magnitude(face(outcome.relation.right))[1]) if outcome.relation else 0.0
    return int(2 * math.log10(1 + log_size)) if log_size < 1e4 else 0


def _draw_foreign(search: Search, seed: int) -> None:
    """Hypothesis draws and shrinks the cases of a strategy that is no family."""

    def attempt(inputs: Any) -> tuple[bool, bool, float]:
        outcome = search.attempt(inputs)
        if outcome.status >= Status.VIOLATED:
            search.elites["shrunk"] = outcome
        return outcome.status != Status.SKIPPED, outcome.status >= Status.VIOLATED, outcome.score

    examples = math.ceil((search.effort.drawn + search.effort.refined // 2) * search.claim._share)
    try:
        foreign.hunt(search.claim.over, attempt, examples, seed)
    except Exception as error:  # the strategy itself failed
        search.error = failure(search.claim, error, None)


def _draw(search: Search, family: Family, rng: Random) -> None:
    """Random cases, with more draws where the hypotheses reject many."""

    def pick(low: int, high: int) -> int:  # ends are where bounds fail
        return (
            rng.choice((low, low, high)) if high - low > 7 and rng.random() < 0.15 else rng.randint(low, high)
        )

    wanted = math.ceil(search.effort.drawn * search.claim._share)
    for _ in range(10 * wanted):
        if search.finished or not wanted:
            return
        values = family.draw(pick)
        wanted -= values is not None and search.attempt(values).status != Status.SKIPPED


def _refine(search: Search, family: Family, rng: Random) -> None:
    steps = math.ceil(search.effort.refined * search.claim._share)
    for step in range(steps):
        if search.finished or not search.elites:
            return
        if rng.random() < 0.1:
            values = family.draw(rng.randint)
        else:  # the best case gets more and more of the steps
            elites, best = list(search.elites.values()), rng.random() < 0.1 + 0.5 * step / steps
            start = max(elites, key=lambda elite: elite.score) if best else rng.choice(elites)
            values = family.neighbour(start.inputs, rng)
        if values is not None:
            search.attempt(values)


@collecting_seldom()
def explore(claim: Claim, effort: Effort, seed: int, thorough: bool) -> Search:
    search, rng = Search(claim, effort, thorough), Random(seed)
    if family := claim._family:
        _draw(search, family, rng)
        _refine(search, family, rng)
    else:
        _draw_foreign(search, seed)
    return search
