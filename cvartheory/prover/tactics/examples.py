"""The search for a case that meets a claim's hypotheses, without which a proof would say nothing."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, product

from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, rational
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.stated import point_in
from cvartheory.claims.written import sample_points
from cvartheory.formulas.values import evaluated
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import ONE, ZERO, Rational
from cvartheory.kernel.terms import Term, node
from cvartheory.kernel.work import Undecided
from cvartheory.prover.guards import meets_hypotheses
from cvartheory.prover.plan import Plan
from cvartheory.prover.tactics.paving import Paving

_PLAIN = 64  # points of zeros and ones, which often meet an equation
NO_CASE = "no case meets the hypotheses"
NO_CASE_KNOWN = "no case was found that meets the hypotheses"


def _secant(gap: Term, point: dict[str, Enclosure], name: str) -> Rational | None:
    try:
        here, further = (evaluated(gap, point | {name: point[name] + step}) for step in (0, 1))
        return rational(point[name] - here / (further - here))
    except (ArithmeticError, BadInput, KeyError):
        return None


def _on_equations(plan: Plan, point: Values) -> Iterator[Values]:
    """The point moved onto an equation among the hypotheses, by each input in which that is linear."""
    part = plan.trace_at(point).part
    relations = [one for hypothesis in part.hypotheses for one in hypothesis.parts()]
    for gap in dict.fromkeys(node("-", *one.arguments) for one in relations if one.operation in ("==", "!=")):
        for name in (name for name in gap.variables() if name in point and not plan.box[name].whole):
            if (root := Evaluation().run(_secant, gap, point_in(part, point), name)) is not None:
                yield point | {name: root}


def _never(claim: Definition, case: Case) -> Comparison:
    claim.function(case)
    return Enclosure(0) >= 1


def find_example(plan: Plan, found: list[Values]) -> Iterator[int]:
    """It yields the work that it does, and puts a case into `found`. It raises if it finds none."""
    claim = plan.claim
    assert claim.family is not None
    points = sample_points(claim.family)
    values = ((0, 1) if side.whole else (ZERO, ONE) for side in plan.box.values())
    plain = (dict(zip(plan.box, xs, strict=True)) for xs in islice(product(*values), _PLAIN))
    for point in chain(points, plain, *(_on_equations(plan, point) for point in points)):
        if meets_hypotheses(claim, point):
            found.append(point)
            return
    # With a false conclusion, a counterexample is such a case, and a proof shows that there is none.
    paving = Paving(Plan(replace(claim, function=partial(_never, claim), text=None), plan.listed))
    yield from paving.run()
    if not paving.violation:
        raise Undecided(NO_CASE_KNOWN if paving.steps is None else NO_CASE)
    found.append(paving.violation.inputs)
