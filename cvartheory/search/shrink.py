"""Shrinks a violation to few points, small integers and simple fractions."""

import math
from random import Random

from cvartheory.arithmetic.rationals import Values, key
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status, evaluate, settle
from cvartheory.search.explore import AFFORDABLE

_EVALUATIONS, _CLOSER_LOOKS = 1200, 150
_RESTARTS = 12


def shrink(claim: Definition, family: Family, found: Outcome, rng: Random) -> Outcome:
    """Descend by plainer candidates, then try again from nearby violations."""
    seen: dict[object, Outcome] = {}
    needs_proof = evaluate(claim, found.inputs).status != Status.VIOLATED  # floats cannot see this violation
    needs_algebra = found.difference is not None
    most = (_CLOSER_LOOKS if needs_algebra else _EVALUATIONS) * claim.share

    def violation(values: Values) -> Outcome | None:
        if (name := key(values)) not in seen:
            if len(seen) >= most or family.problem(values) or family.distances(values) is None:
                return None
            if needs_proof:
                seen[name] = settle(claim, values, AFFORDABLE, tie_bits=None if needs_algebra else math.inf)
            else:
                seen[name] = evaluate(claim, values)
        return seen[name] if seen[name].status == Status.VIOLATED else None

    def descend(current: Outcome) -> Outcome:
        while True:
            limit = family.complexity(current.inputs) - 1e-9
            plainer = (v for v in family.simpler(current.inputs) if family.complexity(v) < limit)
            better = next(filter(None, map(violation, plainer)), None)
            if better is None:
                return current
            current = better

    best = descend(found)
    if not family.fields:
        return best
    for _ in range(_RESTARTS):
        nearby = (family.neighbour(best.inputs, rng) for _ in range(10))
        if start := next(filter(None, map(violation, nearby)), None):
            best = min(best, descend(start), key=lambda outcome: family.complexity(outcome.inputs))
    return best
