"""The part of a search that keeps to the boundary of the claim's hypotheses."""

from dataclasses import dataclass
from itertools import product
from random import Random

from cvartheory.arithmetic.clauses import truth
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.outcome import LONGEST_NUMBER, Outcome, Status
from cvartheory.kernel.numbers import Rational
from cvartheory.search.meeting import Met, meet, on_a_chord
from cvartheory.search.record import Search
from cvartheory.search.routes import Runner, directions_at, moved
from cvartheory.search.sliding import slide

_INCOME = 0.6  # runs that each attempt earns for meeting the hypotheses
_DOUBT = Rational(1, 10**20)  # far more than the error of a solution that is not exact
_CHORDS = 3
_NO_EXACT_CASE = (
    "it fails near {}, where an equation among the hypotheses holds to many digits, and no case in exact "
    "fractions was found there"
)


@dataclass
class Boundary:
    search: Search
    runner: Runner
    rng: Random
    _earned: float = 0.0
    _chords_failed: bool = False

    def _fails_around(self, met: Met) -> bool:
        """Whether the conclusion fails all round the case, on both sides of each equation."""
        around = (
            moved(met.values, [one], [side * one.size * _DOUBT])
            for one in directions_at(self.runner.family, met.values)
            for side in (1, -1)
            if not one.is_whole
        )
        cases = (values for values in around if not self.runner.family.problem(values))
        runs = [self.runner.run(values, met.run.route) for values in cases]
        if not all(run and run.result and truth(run.result) is False for run in runs):
            return False
        rows = zip(met.run.slacks(), *(run.slacks() for run in runs if run), strict=False)
        return all(
            here.is_met or any((one.amount or 0) * (here.amount or 0) <= 0 for one in row)
            for here, *row in rows
        )

    def _inexact(self, met: Met) -> Outcome | None:
        """A violation has no certificate until a case is found that meets the equation exactly."""
        if self.runner.family.distances(met.values) is None:
            return None
        self.search.nearly.append(met.values)
        assert met.run.result is not None
        is_known = self.search.violated or (self._chords_failed and self.rng.random() > 0.05)
        if is_known or truth(met.run.result) is not False or not self._fails_around(met):
            return None
        plainest = sorted(self.search.decided, key=lambda one: self.runner.family.complexity(one.inputs))
        for bits, known in product((3, 6, 12, 30), plainest[:_CHORDS]):
            found = on_a_chord(self.runner, met, known.inputs, bits, self.rng)
            outcome = self.search.attempt(found.values) if found and found.is_exact else None
            if outcome and outcome.status == Status.VIOLATED:
                return outcome
        self._chords_failed = True
        message = _NO_EXACT_CASE.format(show(to_json(met.values), LONGEST_NUMBER))
        self.search.record(self.search.name(met.values), Outcome(met.values, Status.DOUBTED, message=message))
        return None

    def _entered(self, met: Met | None) -> Outcome | None:
        if met is None:
            return None
        return self.search.step(met.values) if met.is_exact else self._inexact(met)

    def attempt(self, values: Values) -> Outcome | None:
        """A case outside the hypotheses is moved onto them, as often as can be afforded."""
        outcome = self.search.step(values)
        self._earned += _INCOME
        if outcome is None or outcome.status != Status.SKIPPED or self._earned < 0:
            return outcome
        before = self.runner.runs
        met = meet(self.runner, values, self.rng)
        self._earned -= self.runner.runs - before
        return self._entered(met) or outcome

    def slide_from(self, cases: list[Values], runs: float, sizes: tuple[str, ...]) -> None:
        """From each case in turn, with about so many runs of the claim in all."""
        last = self.runner.runs + runs
        for values in cases:
            if self.search.finished or self.runner.runs > last:
                return
            start = meet(self.runner, values, self.rng)
            if not start or not (start.run.route or any(len(one) > 1 for one in start.run.result or ())):
                continue  # nothing bounds the way, so the other climbs serve
            for size in sizes:
                reached = slide(self.runner, start, self.rng, size)
                self._entered(reached)
                start = reached or start
