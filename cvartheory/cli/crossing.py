"""`cvartheory crossing`."""

from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

import cvartheory as ct
from cvartheory._display import rows
from cvartheory.arithmetic.rationals import Json, parse
from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows

if TYPE_CHECKING:
    from cvartheory.arithmetic.relation import Relation


class _Bound(NamedTuple):
    """A claim's bound on the crossing probability. `is_proved` says that the claim has a written proof."""

    id: str
    relation: "Relation"
    is_proved: bool
    is_refuted: bool

    def record(self) -> Json:
        from cvartheory.arithmetic.relation import middle

        _, symbol, right = self.relation
        return {"id": self.id, "relation": symbol, "bound": middle(right), "holds": self.relation.holds()}

    def row(self) -> tuple[str, str, str]:
        record = self.record()
        here = {True: "holds", False: "fails here", None: "too close to tell"}[record["holds"]]
        elsewhere = " here, but is false in general" if self.is_refuted and record["holds"] else ""
        return self.id, f"P {record['relation']} {record['bound']}", here + elsewhere


def _claimed_bounds(inputs: Json) -> list[_Bound]:
    """The bound of each claim on the crossing probability whose hypotheses these inputs meet."""
    from cvartheory.arithmetic.enclosure import value
    from cvartheory.arithmetic.relation import ends
    from cvartheory.claims.catalogue import paper_claims
    from cvartheory.claims.claim import definition_of
    from cvartheory.claims.outcome import evaluate
    from cvartheory.verify.baudry2021._paper import LEMMAS, OURS, REPAIRS

    bounds = []
    for claim in map(definition_of, paper_claims().values()):
        family = claim.family
        if (
            not family
            or set(family.fields) != set(inputs)
            or claim.about.group not in (LEMMAS, REPAIRS, OURS)
        ):
            continue
        values = family.parse(inputs)
        relation = None if family.problem(values) else evaluate(claim, values).relation
        if relation and ends(relation.left, 20) == ends(value(family.case(values).probability), 20):
            bounds.append(
                _Bound(claim.id, relation, bool(claim.about.proof), is_refuted=claim.expect == "refuted")
            )
    return bounds


def _between(bounds: list[_Bound]) -> Json | None:
    """The nearest bound on each side among those with a written proof, rounded outward."""
    from cvartheory.arithmetic.balls import decimal_end, magnitude, rounding
    from cvartheory.arithmetic.floats import face

    def log_size(bound: _Bound) -> float:
        return magnitude(face(bound.relation.right)).log_size

    def end(bound: _Bound, upward: bool) -> str:
        return rounding(decimal_end, face(bound.relation.right), 4, upward)

    lower, upper = ([b for b in bounds if b.is_proved and b.relation.symbol == one] for one in (">=", "<="))
    if not lower or not upper:
        return None
    low, high = max(lower, key=log_size), min(upper, key=log_size)
    below = {"lower": end(low, upward=False), "lower_id": low.id}
    if log_size(high) >= 0:
        return below | {"upper": "1", "upper_id": None}
    return below | {"upper": end(high, upward=True), "upper_id": high.id}


def _bounds(points: list[Fraction], weights: list[Fraction], alpha: Fraction, c: Fraction) -> list[_Bound]:
    """The claims speak only of distinct points with whole counts. A note says why there are none."""
    from cvartheory.cases.law_family import MAX_POINTS
    from cvartheory.tails.rational import MAX_EXACT_N

    counts: dict[Fraction, Fraction] = {}
    for x, weight in sorted(zip(points, weights, strict=True)):
        counts[x] = counts.get(x, Fraction(0)) + weight
    if any(count.denominator != 1 for count in counts.values()):
        reason = "they need whole counts"
    elif len(counts) > MAX_POINTS or sum(weights) > MAX_EXACT_N:
        reason = f"they are computed for at most {MAX_POINTS} points and n ≤ {MAX_EXACT_N:,}"
    elif not min(counts) <= c < max(counts):
        reason = "they need c to lie from the lowest point up to, but not at, the highest"
    elif found := _claimed_bounds({"support": [*counts], "beta": [*counts.values()], "alpha": alpha, "c": c}):
        return found
    else:
        reason = "the case is beyond the range of floats"
    note(f"No bounds are shown, since {reason}.")
    return []


def command(
    support: options.Support,
    beta: Annotated[str, Option(help="The Dirichlet parameter, or count, of each point, such as 3,4,3.")],
    alpha: options.Alpha,
    c: options.Level,
    method: Annotated[
        str, Option(help="Use exact, tilted (importance sampling) or plain (Monte Carlo).")
    ] = "exact",
    draws: Annotated[int, Option(help="The number of draws, for the sampled methods.")] = 100_000,
    confidence: Annotated[str, Option(help="The confidence level of a sampled interval.")] = "0.99",
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Compute the chance that the CVaR reaches a level under random Dirichlet weights, and its bounds."""
    points, weights = options.numbers("--support", support), options.numbers("--beta", beta)
    level, target, coverage = parse("--alpha", alpha), parse("--c", c), parse("--confidence", confidence)
    result = ct.crossing_probability(
        points, weights, target, level, method=method, draws=draws, confidence=coverage, seed=seed
    )
    claimed = _bounds(points, weights, level, target)
    bounds, between = [bound.record() for bound in claimed], _between(claimed)
    if json:
        names = ("value", "log_value", "interval", "log_interval", "method", "draws", "confidence")
        print_json({name: getattr(result, name) for name in names} | {"between": between, "bounds": bounds})
        return
    print_rows(rows(result))
    if between:
        ids = " and ".join(filter(None, (between["lower_id"], between["upper_id"])))
        print(f"\n{between['lower']} ≤ P ≤ {between['upper']}, by {ids}")
    if bounds:
        print()
        print_rows([bound.row() for bound in claimed])
