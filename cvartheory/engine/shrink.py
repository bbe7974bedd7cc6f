"""Shrinks a violation to few points, small integers and simple fractions."""

from random import Random

from cvartheory.arithmetic.rationals import Values
from cvartheory.engine.claim import Claim
from cvartheory.engine.family import Family
from cvartheory.engine.outcome import Outcome, Status, evaluate
from cvartheory.engine.search import size

_EVALUATIONS = 1200
_RESTARTS = 12


def shrink(claim: Claim, family: Family, found: Outcome, rng: Random) -> Outcome:
    """Descend by plainer candidates, then try again from nearby violations."""
    seen: dict[str, Outcome] = {}
    needs_proof = evaluate(claim, found.inputs).status != Status.VIOLATED  # floats cannot see this violation

    def violation(values: Values) -> Outcome | None:
        key = repr(values)
        if key not in seen:
            if len(seen) >= _EVALUATIONS * claim._share or not family._searchable(values):
                return None
            seen[key] = evaluate(claim, values, rigorous=needs_proof and size(values) <= 200)
        return seen[key] if seen[key].status == Status.VIOLATED else None

    def descend(current: Outcome) -> Outcome:
        while True:
            limit = family._complexity(current.inputs) - 1e-9
            plainer = (v for v in family._simpler(current.inputs) if family._complexity(v) < limit)
            better = next(filter(None, map(violation, plainer)), None)
            if better is None:
                return current
            current = better

    best = descend(found)
    for _ in range(_RESTARTS):
        nearby = (family._neighbour(best.inputs, rng) for _ in range(10))
        if start := next(filter(None, map(violation, filter(None, nearby))), None):
            best = min(best, descend(start), key=lambda outcome: family._complexity(outcome.inputs))
    return best
