"""The search for a case that meets a claim's hypotheses, without which a proof would say nothing."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Evaluation, Rational, Undecided
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, rational
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.terms import Term, node
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.written import sample_points
from cvartheory.formulas.values import number
from cvartheory.prover.rules.guards import Guards
from cvartheory.prover.tactics.paving import Paving

NO_CASE = "no case meets the hypotheses"
NO_CASE_KNOWN = "no case was found that meets the hypotheses"


def _secant(gap: Term, point: Values, name: str) -> Rational | None:
    try:
        here, further = (number(gap, point | {name: point[name] + step}) for step in (0, 1))
        return rational(point[name] - here / (further - here))
    except (ArithmeticError, BadInput):
        return None


def _on_equations(guards: Guards, point: Values) -> Iterator[Values]:
    """The point moved onto an equation among the hypotheses, by each input in which that is linear."""
    conditions = [branch.condition for path in guards.paths(point) for branch in path.branches]
    relations = [relation for condition in conditions for clause in condition for relation in clause]
    gaps = [node("-", left, right) for left, symbol, right in relations if symbol == "=="]
    for gap in dict.fromkeys(gaps):
        for name in gap.variables():
            root = None if guards.box[name].whole else Evaluation().run(_secant, gap, point, name)
            if root is not None:
                yield point | {name: root}


def _never(claim: Definition, case: Case) -> Comparison:
    claim.function(case)
    return Enclosure(0) >= 1


def find_example(guards: Guards) -> Generator[int, None, Values]:
    """It yields the work that it does, and raises if it finds no case."""
    points = sample_points(guards.family)
    for point in chain(points, *(_on_equations(guards, point) for point in points)):
        if guards.meets_hypotheses(point):
            return point
    # With a false conclusion, a counterexample is such a case, and a proof shows that there is none.
    false_claim = replace(guards.claim, function=partial(_never, guards.claim))
    paving = Paving(false_claim, guards.box, guards.listed)
    yield from paving.run()
    if paving.violation:
        return paving.violation.inputs
    raise Undecided(NO_CASE_KNOWN if paving.steps is None else NO_CASE)
