"""What a search covered, and how loose a bound is."""

import math
from fractions import Fraction

from cvartheory.arithmetic.rationals import Values
from cvartheory.engine.claim import Claim
from cvartheory.engine.evidence import Chart, Series
from cvartheory.engine.family import Family
from cvartheory.engine.outcome import Outcome, Status, evaluate
from cvartheory.engine.search import Search, size

TYPICAL_SIZES = (10, 100, 1000)
_PLOTTED = 250
_FLOOR = -12  # ratios under this power of ten are left off the plot, where enough are above it


def resized(values: Values, n: int) -> Values:
    """The case with a sample of size n. Counts keep their proportions as nearly as positive integers can."""
    if "beta" not in values:
        return values | {"n": n}
    beta = values["beta"]
    wanted = [Fraction(count * n, sum(beta)) for count in beta]
    counts = [max(1, math.floor(share)) for share in wanted]
    while (excess := sum(counts) - max(n, len(beta))) != 0:
        movable = [i for i in range(len(beta)) if excess < 0 or counts[i] > 1]
        counts[max(movable, key=lambda i: (counts[i] - wanted[i]) * excess)] -= 1 if excess > 0 else -1
    return values | {"beta": tuple(counts)}


def looseness(claim: Claim) -> dict[str, float]:
    """Orders of magnitude between the two sides on the family's reference instance, at a few sizes."""
    if not isinstance(claim.over, Family) or claim._exists:
        return {}
    typical, found = claim.over._typical(), {}
    sized = "beta" in typical or isinstance(typical.get("n"), int)
    cases = [resized(typical, n) for n in TYPICAL_SIZES] if sized else []
    for values in [values for values in cases if not claim.over._problem(values)] or [typical]:
        relation = evaluate(claim, values).relation
        if relation and relation.symbol != "==" and (ratio := relation.log_ratio()) is not None:
            found[f"n = {size(values)}" if sized else "reference instance"] = -ratio / math.log(10) + 0.0
    return found


def coverage(search: Search) -> str:
    """The range of the cases that were tried, in words."""
    tried = [outcome.inputs for outcome in search.seen.values() if outcome.status != Status.SKIPPED]
    if not tried:
        return ""
    ranges: dict[str, list[float]] = {}
    for values in tried if isinstance(search.claim.over, Family) else ():
        numbers = {name: value for name, value in values.items() if not isinstance(value, tuple)}
        if support := values.get("support"):
            numbers = {"points": len(support), "range of the support": support[-1] - support[0]} | numbers
            numbers = {name: value for name, value in numbers.items() if name not in ("c", "epsilon")}
        for name, value in (({"n": size(values)} if "beta" in values else {}) | numbers).items():
            ranges.setdefault(name, []).append(float(value))
    spans = ", ".join(f"{name} from {min(found):.4g} to {max(found):.4g}" for name, found in ranges.items())
    text = f"{len(tried):,} distinct cases" + (f", with {spans}." if spans else ".")
    for status, words in (
        (Status.TIED, "had sides that agree to six digits or more"),
        (Status.UNDECIDED, "were left open"),
    ):
        if number := len(search.outcomes(status)):
            text += f" {number:,} {words}."
    return text


def chart(search: Search) -> list[Chart]:
    """The ratio of the two sides against the size of the case."""

    def points(outcomes: list[Outcome]) -> list[tuple[float, float]]:
        ratios = ((o, o.relation.log_ratio() if o.relation else None) for o in outcomes)
        found = [
            (size(o.inputs) if sized else order[id(o)], r / math.log(10)) for o, r in ratios if r is not None
        ]
        near = [point for point in found if abs(point[1]) <= -_FLOOR]
        found = near if len(near) >= 20 else found
        return (
            [*found[:: len(found) // _PLOTTED + 1], max(found, key=lambda point: point[1])] if found else []
        )

    everything = list(search.seen.values())
    order = {id(outcome): i + 1 for i, outcome in enumerate(everything)}
    sized = all(size(outcome.inputs) > 0 for outcome in everything)
    words = ("no witness", "witness") if search.claim._exists else ("holds", "violated")
    groups = (search.outcomes(Status.HOLDS, Status.TIED), search.outcomes(Status.VIOLATED))
    series = [
        Series(label, [x for x, _ in found], [y for _, y in found], "points", colour=colour)
        for colour, (label, found) in enumerate(zip(words, map(points, groups), strict=True))
        if found
    ]
    if not series:
        return []
    has_n = sized and ("beta" in everything[0].inputs or "n" in everything[0].inputs)
    x_label = "n" if has_n else "points in the support" if sized else "case number"
    caption = "A sample of the cases tried. The ratio is the side that should be smaller over the other."
    return [Chart(caption, x_label, "log₁₀ of the ratio", series, log_x=has_n, level=0.0)]
