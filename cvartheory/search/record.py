"""The cases that a search has tried.

A bound often has a trivial best case, such as 1 ≤ 1, that would trap a single climb. So the cases are sorted
into coarse classes called *niches*, such as each decade of n, of alpha or of the bound. The record keeps the
best case of each niche, its *elite*, and the local search climbs from them all.
"""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from cvartheory.arithmetic.balls import magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import Values, key, longest
from cvartheory.arithmetic.relation import Relation
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status, evaluate, settle
from cvartheory.search.climbing import is_flat
from cvartheory.search.tally import Tally
from cvartheory.workers.limits import Budget, TooCostly

AFFORDABLE = 0.01  # seconds, roughly, that the proof of one quantity may take in the search
_MOST_UNDECIDED = 0.05  # the share of cases that may be left open in a supported claim
SUMS_A_CASE = 0.003  # seconds, roughly, that long sums may take for each case on average
_PUT_OFF = "it would take too long"
_STUBBORN_TIES = 20


@dataclass(frozen=True)
class Effort:
    drawn: int  # random cases
    refined: int  # steps of the local search
    long_proofs: int  # open cases whose quantities are proven however large they are
    revisited: int  # ties, and as many open cases, that get a closer look
    after_violation: float = 1.0  # the share of the local search that is spent on finding a worse one


EFFORTS = {
    "quick": Effort(drawn=1000, refined=3000, long_proofs=3, revisited=40),
    "full": Effort(drawn=6000, refined=24_000, long_proofs=30, revisited=120),
}


@dataclass
class Search:
    """The cases tried so far. With `thorough` it goes on after a violation, to find the worst."""

    claim: Definition
    effort: Effort
    thorough: bool
    seen: dict[Hashable, Outcome] = field(default_factory=dict)
    elites: dict[Hashable, Outcome] = field(default_factory=dict)
    nearest: dict[str, float] = field(default_factory=dict)  # the least of each distance that is not 0
    drawn: list[Outcome] = field(default_factory=list)  # at random, while the later cases crowd together
    nearly: list[Values] = field(default_factory=list)  # cases that meet an equation only to many digits
    budget: Budget = field(default_factory=lambda: Budget(SUMS_A_CASE))
    tally: Tally | None = None  # of the cases that were decided in batches, of which few are in `seen`
    put_off: int = 0  # cases that the budget did not allow
    ties: int = 0
    settled: int = 0  # cases that floats left open
    long_proofs: int = 0
    violated: bool = False
    error: str | None = None
    cut_short: bool = False  # by a limit on the time

    @property
    def finished(self) -> bool:
        return self.error is not None or (self.violated and not self.thorough)

    @property
    def refined(self) -> float:
        """The steps of the local search that this claim gets."""
        return self.effort.refined * self.claim.share * (self.effort.after_violation if self.violated else 1)

    def outcomes(self, *statuses: Status) -> list[Outcome]:
        return [outcome for outcome in self.seen.values() if outcome.status in statuses]

    @property
    def decided(self) -> list[Outcome]:
        return self.outcomes(Status.HOLDS, Status.TIED, Status.VIOLATED)

    @property
    def cases(self) -> int:
        """How many distinct cases were decided."""
        inputs = [one.inputs for one in self.decided]
        return self.tally.count + self.tally.lacks(inputs) if self.tally else len(inputs)

    @property
    def leaders(self) -> list[Outcome]:
        """The elites, each once."""
        return list({id(elite): elite for elite in self.elites.values()}.values())

    @property
    def surplus_undecided(self) -> int:
        """How many more cases are open than a supported claim may have."""
        undecided = len(self.outcomes(Status.UNDECIDED))
        decided = len(self.decided) + (self.tally.count * self.tally.rate if self.tally else 0)
        return undecided - math.floor(_MOST_UNDECIDED * (undecided + decided))

    def name(self, inputs: Any) -> Hashable:
        return key(inputs) if self.claim.family else repr(inputs)

    def record(self, name: Hashable, outcome: Outcome) -> None:
        self.seen[name] = outcome
        self.violated |= outcome.status == Status.VIOLATED
        if outcome.status == Status.ERROR:
            self.error = outcome.message

    def enter(self, niche: Hashable, outcome: Outcome) -> None:
        if niche not in self.elites or outcome.score >= self.elites[niche].score:
            self.elites[niche] = outcome

    @property
    def closest(self) -> Outcome | None:
        """The worst violation, or else the case nearest to one."""
        return max(self.decided, key=lambda o: (o.status == Status.VIOLATED, o.score), default=None)

    def _settle(self, outcome: Outcome, seconds: float, tie_bits: float) -> Outcome:
        """The outcome stays as it is if long sums would take much more than the time for one proof."""
        with self.budget.at_most(seconds + 10 * AFFORDABLE):
            is_likely_tied = 2 * self.ties > self.settled + _STUBBORN_TIES
            settled = settle(self.claim, outcome.inputs, seconds, tie_bits, is_likely_tied)
            self.budget.pay(0)  # a claim's bare `except:` may have caught the refusal
            outcome = settled
        return outcome

    def _decide(self, inputs: object) -> Outcome:
        """Floats first, and proven arithmetic for whatever they leave open."""
        quick = evaluate(self.claim, inputs)
        if quick.status not in (Status.TIED, Status.UNDECIDED):
            return quick
        # Once many ties have outlasted every precision, the claim has true equalities. The others then get
        # only the precision that the digits of their inputs call for.
        tie_bits = 3 * longest(inputs) if self.ties >= _STUBBORN_TIES else math.inf
        outcome = self._settle(quick, AFFORDABLE, tie_bits)
        self.settled += 1
        if outcome.status == Status.TIED:
            self.ties += 1
        if outcome.status == Status.UNDECIDED and quick.status == Status.TIED:
            return quick
        if outcome.status == Status.UNDECIDED and self.long_proofs < self.effort.long_proofs:
            self.long_proofs += 1
            return self._settle(outcome, 100 * AFFORDABLE, tie_bits=math.inf)
        return outcome

    def attempt(self, inputs: Any) -> Outcome | None:
        """Evaluate a case once, and keep it if it is the best of a niche.

        It returns None for a case outside the region that is searched. A case that is put off is not kept.
        """
        family = self.claim.family
        name = self.name(inputs)
        if name in self.seen:
            return self.seen[name]
        distances = family.distances(inputs) if family else {}
        if distances is None:
            return None
        try:
            with self.budget.case():
                outcome = self._decide(inputs)
        except TooCostly:
            self.put_off += 1
            return Outcome(inputs, Status.UNDECIDED, message=_PUT_OFF)
        self.record(name, outcome)
        self.enter_niches(outcome, distances)
        return outcome

    def enter_niches(self, outcome: Outcome, distances: dict[str, float] | None = None) -> None:
        if (family := self.claim.family) and outcome.relation and outcome.status != Status.UNDECIDED:
            distances = distances or family.distances(outcome.inputs) or {}
            for niche in _niches(family, outcome, distances):
                self.enter(niche, outcome)
            for label, share in distances.items():
                if 0 < share < self.nearest.get(label, math.inf):
                    self.nearest[label] = share

    @contextmanager
    def with_new_elites(self) -> Iterator[None]:
        """Inside the block, the cases that came before it hold no niche."""
        earlier, self.elites = self.elites, {}
        try:
            yield
        finally:  # the time may have run out
            for niche, elite in earlier.items():
                self.enter(niche, elite)

    def step(self, inputs: Any) -> Outcome | None:
        """An attempt, unless the search is over."""
        return None if self.finished else self.attempt(inputs)


def _niches(family: Family, outcome: Outcome, distances: dict[str, float]) -> list[Hashable]:
    niches = [*family.niches(outcome.inputs, distances), ("depth", _depth(outcome))]
    if is_flat(outcome):
        niches = [("equal", niche) for niche in niches[:2]]
    if family.is_interior(outcome.inputs, distances):
        niches.append("interior")
    return niches


def log_size_of_bound(relation: Relation | None) -> float:
    """It is 0 for a bound of 0 or ∞, and for one past all use."""
    log_size = abs(magnitude(face(relation.right)).log_size) if relation else 0.0
    return log_size if log_size < 1e4 else 0.0


def _depth(outcome: Outcome) -> int:
    """How far out in a tail the bound lies. An exponent that is too strong fails only far out."""
    return int(2 * math.log10(1 + log_size_of_bound(outcome.relation)))
