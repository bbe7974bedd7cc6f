"""What must be so of a claim's own function before a proof of its formulas counts for it."""

from contextlib import nullcontext
from functools import partial

from cvartheory._limits import check_limits, limit
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Status, evaluate, settle
from cvartheory.claims.written import DIFFERS, sample_points
from cvartheory.formulas.paths import Path
from cvartheory.formulas.values import agrees
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.rules.tracing import Traced, trace

_LONGEST_SUMS = 3000  # operations at one point, past which a sum up to a variable is not added up
_FLOATS = "in Python's own sum, 1/k is a float; use ct.sum"


class Guards:
    """`listed` says that the proof takes the integers one at a time."""

    def __init__(self, claim: Definition, box: Box, listed: bool, released: bool = False) -> None:
        assert claim.family is not None
        self.claim, self.family, self._released = claim, claim.family, released
        self.box, self.listed = box, listed
        self._traced: dict[tuple[int, ...], Traced] = {}

    def _trace(self, point: Values) -> Traced:
        """The part of the proof that covers a point."""
        fixed = {name: point[name] for name, side in self.box.items() if side.whole and self.listed}
        if (integers := tuple(fixed.values())) not in self._traced:
            self._traced[integers] = trace(self.claim, self.box, fixed, self._released)
        return self._traced[integers]

    def paths(self, point: Values) -> list[Path]:
        return self._trace(point).paths

    def meets_hypotheses(self, point: Values) -> bool:
        if self.family.problem(point):
            return False
        outcome = settle(self.claim, point, tie_bits=0)
        return outcome.relation is not None and not outcome.message

    def _difference(self, point: Values) -> str | None:
        outcome = evaluate(self.claim, point)
        if outcome.status == Status.ERROR:
            return f"the claim fails to run: {outcome.message}"
        run = partial(self.family.run, self.claim.function, point)
        if outcome.status == Status.VIOLATED or not agrees(self.paths(point), run, point):
            differs = DIFFERS.format(show(to_json(self.family.packed(point)), 24))
            return f"{differs} ({_FLOATS})" if self._trace(point).indices else differs
        return None

    def disagreement(self, example: Values | None) -> str | None:
        """Where the function differs from the formulas that were proved, if it does at a few points."""
        examples = [] if example is None else [example]
        for point in [*examples, *sample_points(self.family)]:
            has_sums = self._trace(point).indices and point is not example
            with limit(operations=_LONGEST_SUMS) if has_sums else nullcontext():
                if problem := self._difference(point):
                    return problem
            check_limits(0)
        return None
