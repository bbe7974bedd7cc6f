"""`cvartheory crossing`."""

from fractions import Fraction
from typing import Annotated, Any

from typer import Option

import cvartheory as ct
from cvartheory.arithmetic.rationals import parse
from cvartheory.cli import options
from cvartheory.cli.output import print_json, print_rows


def _bounds(
    points: list[Fraction], weights: list[Fraction], alpha: Fraction, c: Fraction
) -> list[dict[str, Any]]:
    """The bound of each claim on the crossing probability whose hypotheses this instance meets."""
    from cvartheory.engine.family import MAX_POINTS, Family
    from cvartheory.engine.outcome import evaluate
    from cvartheory.tails.crossing import MAX_EXACT_N
    from cvartheory.verify.baudry2021._paper import APPENDIX
    from cvartheory.verify.catalogue import paper_claims

    counts: dict[Fraction, Fraction] = {}
    for x, weight in sorted(zip(points, weights, strict=True)):
        counts[x] = counts.get(x, Fraction(0)) + weight
    whole = all(count.denominator == 1 for count in counts.values())
    if not whole or len(counts) > MAX_POINTS or sum(weights) > MAX_EXACT_N:
        return []
    values = {"support": tuple(counts), "beta": tuple(map(int, counts.values())), "alpha": alpha, "c": c}
    probability, bounds = ct.cases.Crossing(values).probability, []
    for claim in paper_claims().values():
        family = claim.over
        if not isinstance(family, Family) or set(family._fields) != set(values) or family._problem(values):
            continue
        relation = evaluate(claim, values).relation
        if relation and relation.left._iv == probability._iv and claim._about.group != APPENDIX:
            bound, holds = relation.right._rounded(), relation.holds()
            bounds.append({"id": claim.id, "relation": relation.symbol, "bound": bound, "holds": holds})
    return bounds


def command(
    support: options.Support,
    beta: Annotated[str, Option(help="The Dirichlet parameters, such as 3,4,3.")],
    alpha: options.Alpha,
    c: options.Level,
    method: Annotated[str, Option(help="exact, tilted or plain.")] = "exact",
    draws: Annotated[int, Option(help="For the sampled methods.")] = 100_000,
    confidence: Annotated[float, Option(help="Of a sampled interval.")] = 0.99,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """A Dirichlet boundary-crossing probability, beside each bound on it."""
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
    print_rows(result._rows())
    if bounds:
        print()
        words = {True: "holds", False: "fails here", None: "too close to tell"}
        print_rows([(b["id"], f"P {b['relation']} {b['bound']}", words[b["holds"]]) for b in bounds])
