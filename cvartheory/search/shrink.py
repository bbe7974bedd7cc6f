"""Shrinks a violation to few points, small integers and simple fractions."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from random import Random

from cvartheory.arithmetic.rationals import Values, key
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status, evaluate, settle
from cvartheory.search.climbing import Climb
from cvartheory.search.directions import directions_at
from cvartheory.search.meeting import meet
from cvartheory.search.record import AFFORDABLE, SUMS_A_CASE
from cvartheory.search.routes import Runner
from cvartheory.workers.limits import Budget, TooCostly, limit

_EVALUATIONS, _CLOSER_LOOKS = 1200, 150
_RESTARTS = 24  # in a row that bring nothing, each counted by the size of the case
_FEW = 8  # distances in a case, up to which its counts are left as they are
_CLIMB = 400  # steps, to make a shorter case fail again


def plainness(family: Family, values: Values) -> tuple[int, float]:
    """Fewer points come before fewer digits."""
    return family.dimension(values), family.complexity(values)


class _Shrinking:
    """It keeps the plainest violation that it has met."""

    def __init__(self, claim: Definition, family: Family, found: Outcome, rng: Random) -> None:
        self.claim, self.family, self.best, self.rng = claim, family, found, rng
        self.needs_algebra = found.difference is not None
        self.needs_proof = evaluate(claim, found.inputs).status != Status.VIOLATED  # floats cannot see it
        self.seen: dict[object, Outcome] = {}
        self.budget = Budget(SUMS_A_CASE, balance=_EVALUATIONS * SUMS_A_CASE / 4)
        self.runner, self.mending = Runner(claim, self.budget, rng), _EVALUATIONS * claim.share
        self.has_hypotheses = False
        self.left = 0.0
        self.allow(_EVALUATIONS)

    def allow(self, cases: int) -> None:
        self.left = (_CLOSER_LOOKS if self.needs_algebra else cases) * self.claim.share

    def _judged(self, values: Values) -> Outcome:
        try:
            with self.budget.case():
                if self.needs_proof:
                    tie_bits = None if self.needs_algebra else math.inf
                    return settle(self.claim, values, AFFORDABLE, tie_bits)
                return evaluate(self.claim, values)
        except TooCostly:
            return Outcome(values, Status.UNDECIDED)

    def attempt(self, values: Values) -> Outcome | None:
        if (name := key(values)) not in self.seen:
            if self.left <= 0 or self.family.problem(values) or self.family.distances(values) is None:
                return None
            self.left -= 1
            self.seen[name] = self._judged(values)
            self.has_hypotheses |= self.seen[name].status == Status.SKIPPED
        return self.seen[name]

    def first_violation(self, cases: Iterable[Values]) -> Outcome | None:
        return next((one for one in map(self.attempt, cases) if one and one.status == Status.VIOLATED), None)

    def descend(self, current: Outcome | None) -> None:
        """After a success it goes on from the same place among the candidates, and then starts again."""
        family, place = self.family, 0
        while current:
            self.best = min(self.best, current, key=lambda outcome: plainness(family, outcome.inputs))
            dimension, bits = plainness(family, current.inputs)
            cases = enumerate(chain(family.simpler(current.inputs), self._mended(current.inputs)))
            bar = (dimension, bits - 1e-9)
            plainer = ((i, one) for i, one in islice(cases, place, None) if plainness(family, one) < bar)
            tried = ((i, self.attempt(one)) for i, one in plainer)
            found = next(((i, one) for i, one in tried if one and one.status == Status.VIOLATED), None)
            place, current = found or (0, current if place and self.left > 0 else None)

    def _mended(self, old: Values) -> Iterator[Values]:
        """The plainer cases that broke a hypothesis, with their other numbers moved to meet it again."""
        for values in self.family.simpler(old) if self.has_hypotheses else ():
            outcome = self.seen.get(key(values))
            if outcome and outcome.status == Status.SKIPPED and self.runner.runs < self.mending:
                order = directions_at(self.family, values)
                self.rng.shuffle(order)
                order.sort(key=lambda one: values[one.lead[0]] != old[one.lead[0]])  # a changed input is last
                if (met := meet(self.runner, values, order=order)) and met.is_exact:
                    yield met.values

    def _starts(self, current: Outcome) -> list[Outcome]:
        """A few prunings: those nearest to failing, the first two, and the one with the plainest counts."""
        family, size = self.family, self.family.dimension(current.inputs)
        bar = plainness(family, current.inputs)
        plainer = (one for one in family.prunings(current.inputs) if plainness(family, one) < bar)
        found = [one for one in map(self.attempt, plainer) if one and math.isfinite(one.score)]
        shorter = [one for one in found if family.dimension(one.inputs) < size]
        recounted = [one for one in found if family.dimension(one.inputs) == size > _FEW]
        chosen = [*sorted(shorter, key=lambda one: -one.score)[:2], *shorter[:2], *recounted[:1]]
        return list({id(one): one for one in chosen}.values())

    def shorten(self) -> None:
        """Drop one entry after another. Where the claim then holds, the others move until it fails again."""
        current: Outcome | None = self.best
        while current:
            self.best = current
            climbs = (self._climbed(start) for start in self._starts(current))
            current = next((one for one in climbs if one.status == Status.VIOLATED), None)

    def _climbed(self, start: Outcome) -> Outcome:
        """It goes on while its gains could still close the gap."""
        while start.status != Status.VIOLATED:
            climb = Climb(self.attempt, self.family, start).uphill(_CLIMB, enough=0.01)
            if climb.best.status != Status.VIOLATED and 3 * climb.gain <= abs(climb.best.score):
                break
            start = climb.best
        return start


def shrink(claim: Definition, family: Family, found: Outcome, rng: Random) -> Outcome:
    """Shorten the lists, descend by plainer candidates, and try again from nearby violations.

    Half of the time is left.
    """
    shrinking = None
    with limit(share=0.5):
        shrinking = _Shrinking(claim, family, found, rng)
        shrinking.descend(found)
        if not shrinking.needs_proof:
            shrinking.allow(8 * _EVALUATIONS)
            shrinking.shorten()
            shrinking.allow(_EVALUATIONS)
            shrinking.descend(shrinking.best)
        idle = 0
        while (
            family.fields
            and idle * min(max(family.dimension(shrinking.best.inputs), 2), 6) < _RESTARTS
            and shrinking.left > 0
        ):
            before = shrinking.best
            nearby = (family.neighbour(before.inputs, rng) for _ in range(10))
            shrinking.descend(shrinking.first_violation(nearby))
            idle = idle + 1 if shrinking.best is before else 0
    return shrinking.best if shrinking else found
