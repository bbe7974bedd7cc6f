"""`cvartheory crossing`."""

from fractions import Fraction
from typing import Annotated

from typer import Option

import cvartheory as ct
from cvartheory._display import rows
from cvartheory.arithmetic.rationals import Json, parse
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def _claimed_bounds(inputs: Json) -> list[Json]:
    """The bound of each claim on the crossing probability whose hypotheses these inputs meet."""
    from cvartheory.arithmetic.enclosure import value
    from cvartheory.arithmetic.relation import ends, middle
    from cvartheory.claims.catalogue import paper_claims
    from cvartheory.claims.claim import definition_of
    from cvartheory.claims.outcome import evaluate
    from cvartheory.verify.baudry2021._paper import READINGS, STEPS

    bounds = []
    for claim in map(definition_of, paper_claims().values()):
        family = claim.family
        if not family or set(family.fields) != set(inputs) or claim.about.group in (READINGS, STEPS):
            continue
        values = family.parse(inputs)
        relation = None if family.problem(values) else evaluate(claim, values).relation
        if relation and ends(relation.left, 20) == ends(value(family.case(values).probability), 20):
            bound = {"id": claim.id, "relation": relation.symbol, "bound": middle(relation.right)}
            bounds.append(bound | {"holds": relation.holds()})
    return bounds


def _bounds(points: list[Fraction], weights: list[Fraction], alpha: Fraction, c: Fraction) -> list[Json]:
    """The claims speak only of distinct points with whole counts."""
    from cvartheory.cases.law_family import MAX_POINTS
    from cvartheory.tails.crossing import MAX_EXACT_N

    counts: dict[Fraction, Fraction] = {}
    for x, weight in sorted(zip(points, weights, strict=True)):
        counts[x] = counts.get(x, Fraction(0)) + weight
    whole = all(count.denominator == 1 for count in counts.values())
    if not whole or len(counts) > MAX_POINTS or sum(weights) > MAX_EXACT_N:
        return []
    return _claimed_bounds({"support": [*counts], "beta": [*counts.values()], "alpha": alpha, "c": c})


def command(
    support: options.Support,
    beta: Annotated[str, Option(help="The Dirichlet parameter, or count, of each point, such as 3,4,3.")],
    alpha: options.Alpha,
    c: options.Level,
    method: Annotated[
        str, Option(help="Use exact, tilted (importance sampling) or plain (Monte Carlo).")
    ] = "exact",
    draws: Annotated[int, Option(help="The number of draws, for the sampled methods.")] = 100_000,
    confidence: Annotated[float, Option(help="The confidence level of a sampled interval.")] = 0.99,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Compute the chance that the CVaR reaches a level under random Dirichlet weights, and each bound."""
    points, weights = options.numbers("--support", support), options.numbers("--beta", beta)
    level, target = parse("--alpha", alpha), parse("--c", c)
    result = ct.crossing_probability(
        points, weights, target, level, method=method, draws=draws, confidence=confidence, seed=seed
    )
    bounds = _bounds(points, weights, level, target)
    if json:
        names = ("value", "log_value", "interval", "log_interval", "method", "draws", "confidence")
        print_json({name: getattr(result, name) for name in names} | {"bounds": bounds})
        return
    print_rows(rows(result))
    if bounds:
        print()
        words = {True: "holds", False: "fails here", None: "too close to tell"}
        print_rows([(b["id"], f"P {b['relation']} {b['bound']}", words[b["holds"]]) for b in bounds])
