"""Shrinks a violation to few points, small integers and simple fractions."""

import math
from random import Random

from cvartheory._limits import Budget, TooCostly, limit
from cvartheory.arithmetic.rationals import Values, key
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status, evaluate, settle
from cvartheory.search.explore import AFFORDABLE, SUMS_A_CASE

_EVALUATIONS, _CLOSER_LOOKS = 1200, 150
_RESTARTS = 12


def shrink(claim: Definition, family: Family, found: Outcome, rng: Random) -> Outcome:
    """Descend by plainer candidates, then try again from nearby violations. Half of the time is left."""
    seen: dict[object, Outcome] = {}
    best, needs_proof = found, False
    needs_algebra = found.difference is not None
    most = (_CLOSER_LOOKS if needs_algebra else _EVALUATIONS) * claim.share

    budget = Budget(SUMS_A_CASE, balance=_EVALUATIONS * SUMS_A_CASE)

    def judged(values: Values) -> Outcome:
        try:
            with budget.case():
                if needs_proof:
                    return settle(claim, values, AFFORDABLE, tie_bits=None if needs_algebra else math.inf)
                return evaluate(claim, values)
        except TooCostly:
            return Outcome(values, Status.UNDECIDED)

    def violation(values: Values) -> Outcome | None:
        if (name := key(values)) not in seen:
            if len(seen) >= most or family.problem(values) or family.distances(values) is None:
                return None
            seen[name] = judged(values)
        return seen[name] if seen[name].status == Status.VIOLATED else None

    def descend(current: Outcome | None) -> None:
        nonlocal best
        while current:
            most_complex = family.complexity(current.inputs) - 1e-9
            best = min(best, current, key=lambda outcome: family.complexity(outcome.inputs))
            plainer = (v for v in family.simpler(current.inputs) if family.complexity(v) < most_complex)
            current = next(filter(None, map(violation, plainer)), None)

    with limit(share=0.5):
        needs_proof = evaluate(claim, found.inputs).status != Status.VIOLATED  # floats cannot see it
        descend(found)
        for _ in range(_RESTARTS if family.fields else 0):
            nearby = (family.neighbour(best.inputs, rng) for _ in range(10))
            descend(next(filter(None, map(violation, nearby)), None))
    return best
