"""What must be so of a claim's own function before a proof of its formulas counts for it."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Evaluation, Undecided
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, rational
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.arithmetic.terms import Term, node
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Status, evaluate, settle
from cvartheory.claims.written import DIFFERS, sample_points
from cvartheory.formulas.paths import Path
from cvartheory.formulas.values import agrees, number
from cvartheory.prover.rules.ranges import Box
from cvartheory.prover.rules.tracing import trace
from cvartheory.prover.tactics.paving import Paving

NO_CASE = "no case meets the hypotheses"
NO_CASE_KNOWN = "no case was found that meets the hypotheses"


class Guards:
    """`listed` says that the proof takes the integers one at a time."""

    def __init__(self, claim: Definition, box: Box, listed: bool, released: bool = False) -> None:
        assert claim.family is not None
        self._claim, self._family, self._released = claim, claim.family, released
        self._box, self._listed = box, listed
        self._traced: dict[tuple[int, ...], list[Path]] = {}

    def _paths(self, point: Values) -> list[Path]:
        """Those of the part of the proof that covers a point."""
        fixed = {name: point[name] for name, side in self._box.items() if side.whole and self._listed}
        if (integers := tuple(fixed.values())) not in self._traced:
            self._traced[integers] = trace(self._claim, self._box, fixed, self._released).paths
        return self._traced[integers]

    def meets_hypotheses(self, point: Values) -> bool:
        if self._family.problem(point):
            return False
        outcome = settle(self._claim, point, tie_bits=0)
        return outcome.relation is not None and not outcome.message

    def disagreement(self, example: Values | None) -> str | None:
        """Where the function differs from the formulas that were proved, if it does at a few points."""
        for point in [*([] if example is None else [example]), *sample_points(self._family)]:
            outcome = evaluate(self._claim, point)
            if outcome.status == Status.ERROR:
                return f"the claim fails to run: {outcome.message}"
            run = partial(self._family.run, self._claim.function, point)
            if outcome.status == Status.VIOLATED or not agrees(self._paths(point), run, point):
                return DIFFERS.format(show(to_json(point), 24))
        return None

    def _on_equations(self, point: Values) -> Iterator[Values]:
        """The point moved onto an equation among the hypotheses, by each input in which that is linear."""
        relations = (
            r for path in self._paths(point) for one in path.branches for c in one.condition for r in c
        )
        for gap in dict.fromkeys(node("-", r.left, r.right) for r in relations if r.symbol == "=="):
            for name in (name for name in gap.variables() if not self._box[name].whole):
                if (root := Evaluation().run(_secant, gap, point, name)) is not None:
                    yield point | {name: root}

    def example(self) -> Generator[int, None, Values]:
        """A case that meets the hypotheses. It yields the work that it does, and raises if there is none."""
        points = sample_points(self._family)
        for point in chain(points, *map(self._on_equations, points)):
            if self.meets_hypotheses(point):
                return point
        # With a false conclusion, a counterexample is such a case, and a proof shows that there is none.
        paving = Paving(replace(self._claim, function=partial(_never, self._claim)), self._box, self._listed)
        yield from paving.run()
        if paving.violation:
            return paving.violation.inputs
        raise Undecided(NO_CASE_KNOWN if paving.steps is None else NO_CASE)


def _never(claim: Definition, case: Any) -> Comparison:
    claim.function(case)
    return Enclosure(0) >= 1


def _secant(gap: Term, point: Values, name: str) -> Any:
    try:
        here, further = (number(gap, point | {name: point[name] + step}) for step in (0, 1))
        return rational(point[name] - here / (further - here))
    except (ArithmeticError, BadInput):
        return None
