"""The part of a search that keeps to the boundary of the claim's hypotheses."""

from itertools import product
from random import Random

from cvartheory.arithmetic.clauses import truth
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.outcome import LONGEST_NUMBER, Outcome, Status
from cvartheory.kernel.numbers import Rational
from cvartheory.search.directions import Direction, directions_at, numbers_in, to_bits, with_reals
from cvartheory.search.meeting import meet
from cvartheory.search.record import Search
from cvartheory.search.routes import GuidedRun, Runner
from cvartheory.search.sliding import slide

_INCOME = 0.6  # runs that each attempt earns for meeting the hypotheses
_DOUBT = Rational(1, 10**20)  # far more than the error of a solution that is not exact
_CHORDS = 3
_NO_EXACT_CASE = (
    "it fails near {}, where an equation among the hypotheses holds to many digits, and no case in exact "
    "fractions was found there"
)


def _fails_around(runner: Runner, near: GuidedRun) -> bool:
    """Whether the conclusion fails at the case and all round it, on both sides of each equation."""
    if not near.result or truth(near.result) is not False:
        return False
    steps = product(directions_at(runner.family, near.values, wholes=False), (_DOUBT, -_DOUBT))
    around = (one.move(near.values, share * one.size) for one, share in steps)
    runs = [runner.run(values, near.route) for values in around if not runner.family.problem(values)]
    if not all(run and run.result and truth(run.result) is False for run in runs):
        return False
    rows = zip(near.slacks(), *(run.slacks() for run in runs if run), strict=False)
    return all(here.is_met or any(one.amount * here.amount <= 0 for one in row) for here, *row in rows)


def _on_a_chord(runner: Runner, near: GuidedRun, known: Values, bits: int) -> GuidedRun | None:
    """An exact solution within so many bits of an inexact one, on a line from one that is known.

    A rational line through a rational point of a quadric meets it again in a rational point.
    """
    start = with_reals(near.values, lambda number: to_bits(number, bits))
    here, there = numbers_in(start), numbers_in(known)
    if here.keys() != there.keys():
        return None
    rates = {place: here[place] - number for place, number in there.items() if type(number) is Rational}
    return meet(runner, start, near.route, order=[Direction(rates, Rational(1))])


class Boundary:
    def __init__(self, search: Search, rng: Random) -> None:
        self.search, self.runner = search, Runner(search.claim, search.budget, rng)
        self._earned, self._chords_failed = 0.0, False

    def _enter(self, run: GuidedRun | None) -> Outcome | None:
        """A violation has no certificate until a case is found that meets the equations exactly."""
        search, family = self.search, self.runner.family
        if run is None or family.distances(run.values) is None:
            return None
        if run.is_exact:
            return search.step(run.values)
        search.nearly.append(run.values)
        is_known = search.violated or (self._chords_failed and self.runner.rng.random() > 0.05)
        if is_known or not _fails_around(self.runner, run):
            return None
        plainest = sorted((one.inputs for one in search.decided), key=family.complexity)
        for bits, known in product((3, 6, 12, 30), plainest[:_CHORDS]):
            found = _on_a_chord(self.runner, run, known, bits)
            outcome = search.attempt(found.values) if found and found.is_exact else None
            if outcome and outcome.status == Status.VIOLATED:
                return outcome
        self._chords_failed = True
        message = _NO_EXACT_CASE.format(show(to_json(run.values), LONGEST_NUMBER))
        search.record(search.name(run.values), Outcome(run.values, Status.DOUBTED, message=message))
        return None

    def attempt(self, values: Values) -> Outcome | None:
        """A case outside the hypotheses is moved onto them, as often as can be afforded."""
        outcome = self.search.step(values)
        self._earned += _INCOME
        if outcome is None or outcome.status != Status.SKIPPED or self._earned < 0:
            return outcome
        before, run = self.runner.runs, meet(self.runner, values)
        self._earned -= self.runner.runs - before
        return self._enter(run) or outcome

    def slide_from(self, cases: list[Values], runs: float, sizes: tuple[str, ...]) -> None:
        """From each case in turn, with about so many runs of the claim in all."""
        last = self.runner.runs + runs
        for values in cases:
            if self.search.finished or self.runner.runs > last:
                return
            start = meet(self.runner, values)
            if not start or not (start.route or any(len(one) > 1 for one in start.result or ())):
                continue  # nothing bounds the way, so the other climbs serve
            for size in sizes:
                self._enter(
                    reached := slide(self.runner, start, size, only_if_bounded=self.search.tally is not None)
                )
                start = reached or start
