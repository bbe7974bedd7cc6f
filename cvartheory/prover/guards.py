"""What must be so of a claim's own function before a proof of its statement counts for it."""

import math

from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import LONGEST_NUMBER, Status, evaluate, settle
from cvartheory.claims.text_claim import solved
from cvartheory.claims.written import check_agreement, sample_points
from cvartheory.kernel.work import Undecided, check_limits
from cvartheory.prover.plan import Plan
from cvartheory.workers.limits import limit

_LONGEST_SUMS = 3000  # operations at one point, past which a sum up to a variable is not added up


def meets_hypotheses(claim: Definition, point: Values) -> bool:
    if claim.family and claim.family.problem(point):
        return False
    outcome = settle(claim, point, tie_bits=0)
    return outcome.relation is not None and not outcome.message


def solved_plan(plan: Plan) -> Plan:
    """The one whose cases serve as examples."""
    return plan if (claim := solved(plan.claim)) is plan.claim else Plan(claim)


def check_examples(plan: Plan, examples: list[Values]) -> None:
    if not all(meets_hypotheses(solved(plan.claim), example) for example in examples):
        raise Undecided("its example does not meet the hypotheses")
    _check_function(solved_plan(plan), examples)


def _check_function(plan: Plan, examples: list[Values]) -> None:
    """Raise Undecided if the function fails, or differs from what was proved, at one of a few points."""
    family = plan.claim.family
    assert family is not None
    for point in [*examples, *sample_points(family)]:
        trace = plan.trace_at(point)
        has_sums = any(part.operation == "sum" for part in trace.part.conclusion.parts())
        with limit(operations=_LONGEST_SUMS if has_sums and point not in examples else math.inf):
            if (outcome := evaluate(plan.claim, point)).status == Status.ERROR:
                raise Undecided(f"the claim fails to run: {outcome.message}")
            if outcome.status == Status.VIOLATED:
                case = show(to_json(family.packed(point)), LONGEST_NUMBER)
                raise Undecided(f"at {case} the claim's function does not give what its traced formula gives")
        check_limits(0)
        check_agreement(plan.claim, trace, [point])
