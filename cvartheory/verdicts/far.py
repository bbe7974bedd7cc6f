"""Numbers beyond the search, at even steps of log log x, and a look at whether a claim fails there.

Up to about 10⁸⁰⁰ they are rationals, which a certificate can hold. Past that they are powers of 2 in Arb,
whose exponent may have 300 digits.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from operator import mul
from typing import Any

from scipy.optimize import minimize_scalar

from cvartheory.arithmetic.balls import rounding
from cvartheory.arithmetic.rationals import Values, rounded, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import LONGEST_NUMBER, Outcome, Status, evaluate, settle
from cvartheory.claims.written import formula
from cvartheory.kernel.boxes import ABOVE, BELOW, finite
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.work import check_limits
from cvartheory.prover.eventually import Edge, holds_near
from cvartheory.search.record import AFFORDABLE, SUMS_A_CASE, Search
from cvartheory.workers.limits import Budget, TooCostly, limit

# A depth u stands for a size of exp(exp(u)), or for the reciprocal as a distance from a finite end.
LAST_RATIONAL = 7.5
_DEPTHS = [*(k / 2 for k in range(5, 17)), *range(9, 14), *(690 / 1.3**k for k in range(15, -1, -1))]
_TOO_FAR = "it fails{} on the way to {}, further out than any case that was tried and could be certified"
_OPERATIONS = 200_000  # for a case, or for its expansion


def edges_of(claim: Definition, family: Family | None) -> list[Edge]:
    """The ends that a single number can come ever nearer to. A claim that counts cannot go far."""
    ranges = (family and family.bounds()) or {}
    counts = any(one.whole for one in ranges.values()) and formula(claim).missing
    edges: list[Edge] = []
    for name, (low, high, _, whole) in ranges.items():
        ends = [
            Edge(name, ABOVE if high is None else high, -1, whole),
            Edge(name, BELOW if low is None else low, 1, whole),
        ]
        edges += [edge for edge in ends if not (whole and (counts or finite(edge.end)))]
    for end in (ABOVE, Rational(0)):  # a hypothesis such as x ≤ y may let neither go there alone
        group = [edge for edge in edges if edge.end == end and edge.inward == (1 if finite(end) else -1)]
        if len(group) > 1:
            followers = tuple(edge.name for edge in group[1:])
            edges.append(group[0]._replace(whole=any(edge.whole for edge in group), followers=followers))
    return edges


def depths_at(edge: Edge) -> list[float]:
    """A ball cannot tell a number from an end other than 0 that is so near."""
    return [depth for depth in _DEPTHS if depth <= LAST_RATIONAL or edge.end in (0, ABOVE, BELOW)]


def _at_depth(edge: Edge, depth: float) -> Any:
    sign, power = (edge.inward, -1) if finite(edge.end) else (-edge.inward, 1)
    if depth > LAST_RATIONAL:
        return Ball((sign, power * int(math.exp(depth) / math.log(2))))
    decades, rest = divmod(power * math.exp(depth) / math.log(10), 1)
    offset = sign * rounded(10**rest, 3) * Rational(10) ** int(decades)
    return int(offset) if edge.whole else offset + (edge.end if finite(edge.end) else 0)


def placed(edge: Edge, depth: float, case: Values) -> Values:
    """The inputs that go toward the edge, at a depth."""
    far = _at_depth(edge, depth)
    ratios = edge.ratios(case).items()
    numbers = {edge.name: far} | {
        name: far if ratio == 1 else rounding(mul, far, ratio) for name, ratio in ratios
    }
    return {
        name: Rational(x) if type(x) is int and type(case[name]) is Rational else x
        for name, x in numbers.items()
    }


def profile(height: Callable[[float], float | None], depths: list[float]) -> dict[float, float]:
    """The heights that are known at some depths, with one more at the peak if that lies between two."""
    found = {depth: known for depth in depths if (known := height(depth)) is not None}
    order = [*found]
    top = order.index(max(order, key=found.__getitem__)) if found else 0
    if 0 < top < len(order) - 1 and found[order[top + 1]] + 1e-9 < found[order[top]] < math.inf:

        def depth_under_the_top(depth: float) -> float:
            if (known := height(depth)) is not None:
                found[depth] = known
            return min(-found.get(depth, -math.inf), 1e300)

        bounds = order[top - 1], order[top + 1]
        minimize_scalar(depth_under_the_top, bounds=bounds, options={"xatol": 1e-5, "maxiter": 25})
    return dict(sorted(found.items()))


def _violation_toward(claim: Definition, edge: Edge, others: Values) -> Outcome | None:
    """The nearest that was seen."""
    seen: dict[float, Outcome] = {}
    budget = Budget(SUMS_A_CASE, balance=100 * AFFORDABLE)

    def score(depth: float) -> float | None:
        values, outcome = others | placed(edge, depth, others), None
        if claim.family and not claim.family.problem(values):
            with limit(operations=_OPERATIONS), budget.case(), budget.at_most(30 * AFFORDABLE):
                if (outcome := evaluate(claim, values)).status != Status.HOLDS:
                    outcome = settle(claim, values, AFFORDABLE, tie_bits=0)
        check_limits(0)
        if outcome is None or outcome.status not in (Status.HOLDS, Status.VIOLATED):
            return None
        seen[depth] = outcome
        return outcome.score

    with suppress(TooCostly):
        profile(score, depths_at(edge))
    return next((seen[depth] for depth in sorted(seen) if seen[depth].status == Status.VIOLATED), None)


def failure_far_out(search: Search) -> Outcome | None:
    """A violation beyond the search. It is only a doubt if no certificate could hold its case."""
    claim = search.claim
    if not search.elites:
        return None
    best = max(search.leaders, key=lambda one: one.score).inputs
    inner = search.elites["interior"].inputs if "interior" in search.elites else best
    cases = [best] if len(best) == 1 or inner is best else [best, inner]
    for edge, case in product(edges_of(claim, claim.family), cases):
        found = _violation_toward(claim, edge, case)
        if found and type(found.inputs[edge.name]) is not Ball:
            return found
        holds = None
        with limit(operations=_OPERATIONS):
            holds = False if found else holds_near(claim, edge, case)
        if holds is False:
            others = {name: x for name, x in case.items() if name not in (edge.name, *edge.followers)}
            at = f" at {show(to_json(others), LONGEST_NUMBER)}" if others else ""
            return Outcome(case, Status.DOUBTED, message=_TOO_FAR.format(at, edge))
    return None
