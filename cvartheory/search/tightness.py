"""What a search covered, and how loose a bound is."""

import math
from typing import Any

from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.relation import middle
from cvartheory.claims.definition import Definition
from cvartheory.claims.evidence import Chart, Series
from cvartheory.claims.outcome import Outcome, Status, evaluate
from cvartheory.search.explore import Search

TYPICAL_SIZES = (10, 100, 1000)
_PLOTTED = 200
_FLOOR = -12  # ratios under this power of ten are left off the plot, where enough are above it


def looseness(claim: Definition) -> dict[str, float]:
    """Orders of magnitude between the two sides on the family's standard example, at a few sizes."""
    if (family := claim.family) is None or claim.exists:
        return {}
    typical, found = family.typical(), {}
    name, _ = family.size(typical) or ("", 0)
    sizes = TYPICAL_SIZES if name in family.axes() else ()
    cases = {f"{name} = {size}": family.moved(typical, {name: size}) for size in sizes}
    cases = {label: values for label, values in cases.items() if not family.problem(values)}
    for label, values in (cases or {"reference instance": typical}).items():
        relation = evaluate(claim, values).relation
        if relation and relation.symbol != "==" and (ratio := relation.log_ratio()) is not None:
            found[label] = -ratio / math.log(10) + 0.0
    return found


def _between(label: str) -> str:
    """Words for a distance, whose label is either "x from y" or the name of a gap."""
    start, found, end = label.partition(" from ")
    return f"from {start} to {end}" if found else f"for {label}"


def region(search: Search) -> dict[str, Any]:
    """What was searched: the range of each input, how near each edge the cases came, and that in words."""
    tried = [outcome.inputs for outcome in search.seen.values() if outcome.status != Status.SKIPPED]
    columns: dict[str, list[Any]] = {}
    for measures in map(family.measures, tried) if (family := search.claim.family) else ():
        for name, value in measures.items():
            columns.setdefault(name, []).append(value)
    ranges = {
        name: [middle(Rational(end(found)), 4) for end in (min, max)] for name, found in columns.items()
    }
    spans = ", ".join(f"{name} from {low} to {high}" for name, (low, high) in ranges.items())
    text = f"The search tried {len(tried):,} distinct cases, " + (
        f"with {spans}." if family else "drawn by the claim's own strategy."
    )
    if search.nearest:
        edges = ", ".join(f"{share:.0e} {_between(label)}" for label, share in search.nearest.items())
        text += f" Its nearest approaches to the edges, as fractions of the range, were {edges}."
    ties = search.outcomes(Status.TIED)
    counts = {"ties": len(ties), "open": len(search.outcomes(Status.UNDECIDED))}
    found = {"summary": text if tried else "", "ranges": ranges, "nearest": search.nearest}
    return found | counts | {"tie_digits": min((tie.digits or 0 for tie in ties), default=None)}


def chart(search: Search) -> list[Chart]:
    """The ratio of the two sides against the size of the case."""

    def points(outcomes: list[Outcome]) -> list[tuple[float, float]]:
        ratios = ((o, o.relation.log_ratio() if o.relation else None) for o in outcomes)
        found = [(place[id(o)], r / math.log(10)) for o, r in ratios if r is not None]
        near = [point for point in found if abs(point[1]) <= -_FLOOR]
        found = near if len(near) >= 20 else found
        return (
            [*found[:: len(found) // _PLOTTED + 1], max(found, key=lambda point: point[1])] if found else []
        )

    everything = list(search.seen.values())
    family = search.claim.family
    sizes = [(family and family.size(o.inputs)) or ("case number", i) for i, o in enumerate(everything, 1)]
    place = {id(outcome): size for outcome, (_, size) in zip(everything, sizes, strict=True)}
    words = ("no witness", "witness") if search.claim.exists else ("holds", "violated")
    groups = (search.outcomes(Status.HOLDS, Status.TIED), search.outcomes(Status.VIOLATED))
    series = [
        Series(label, [x for x, _ in found], [y for _, y in found], "points", colour=colour)
        for colour, (label, found) in enumerate(zip(words, map(points, groups), strict=True))
        if found
    ]
    if not series:
        return []
    x_label = sizes[0][0]
    spread = x_label != "case number" and max(place.values()) > 50
    caption = (
        "Each point is a case that was tried. Its height compares the two sides, which are equal on the line."
    )
    return [Chart(caption, x_label, "log₁₀ of the ratio", series, log_x=spread, level=0.0)]
