"""What a search covered, and how loose a bound is."""

import math
from typing import NamedTuple

from cvartheory.arithmetic.balls import Exact
from cvartheory.arithmetic.rationals import Json, Values
from cvartheory.arithmetic.relation import middle
from cvartheory.claims.definition import Definition
from cvartheory.claims.evidence import Chart, Series
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Status, evaluate
from cvartheory.kernel.numbers import Rational
from cvartheory.search.record import Search

TYPICAL_SIZES = (10, 100, 1000)
_PLOTTED = 140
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


def _is_an_edge(family: Family, label: str) -> bool:
    """The search also brings any two single numbers together, however unrelated they are."""
    other = family.fields.get(label.partition(" from ")[2])
    return other is None or other.per_point


def _ranges(family: Family, tried: list[Values]) -> dict[str, list[str]]:
    columns: dict[str, list[Exact]] = {}
    for values in tried:
        for name, measure in family.measures(values).items():
            columns.setdefault(name, []).append(measure)
    return {name: [middle(Rational(end(found)), 4) for end in (min, max)] for name, found in columns.items()}


def region(search: Search) -> Json:
    """What was searched: the range of each input, how near each edge the cases came, and that in words."""
    family = search.claim.family
    tried = [outcome.inputs for outcome in search.seen.values() if outcome.status != Status.SKIPPED]
    ranges = _ranges(family, tried) if family else {}
    spans = ", ".join(f"{name} from {low} to {high}" for name, (low, high) in ranges.items())
    source = f"with {spans}" if family else "drawn by the claim's own strategy"
    count, way = len(tried) - len(search.decided) + search.cases, " in batches" if search.tally else ""
    text = f"The search tried {count:,} distinct cases{way}, {source}."
    nearest = {
        label: share for label, share in search.nearest.items() if family and _is_an_edge(family, label)
    }
    if edges := ", ".join(f"{share:.0e} {_between(label)}" for label, share in nearest.items()):
        text += (
            f" Its nearest approaches to the edges, as fractions of the range if it is finite, were {edges}."
        )
    ties = search.outcomes(Status.TIED)
    return {
        "summary": text if tried else "",
        "ranges": ranges,
        "nearest": search.nearest,
        "ties": len(ties),
        "open": len(search.outcomes(Status.UNDECIDED)),
        "tie_digits": min((tie.digits or 0 for tie in ties), default=None),
    }


class _Point(NamedTuple):
    size: float
    log10_ratio: float


def _thinned(points: list[_Point]) -> list[_Point]:
    """Few enough to plot, and always the highest."""
    near = [point for point in points if abs(point.log10_ratio) <= -_FLOOR]
    if len(near) >= 20:
        points = near
    return [*points[:: len(points) // _PLOTTED + 1], max(points, key=lambda point: point.log10_ratio)]


def chart(search: Search) -> list[Chart]:
    """The ratio of the two sides against the size of the case."""
    family, x_label, largest = search.claim.family, "", 0
    holding: list[_Point] = []
    failing: list[_Point] = []
    for number, outcome in enumerate(search.seen.values(), 1):
        x_label, size = (family and family.size(outcome.inputs)) or ("case number", number)
        largest = max(largest, size)
        ratio = outcome.relation.log_ratio() if outcome.relation else None
        if ratio is not None and outcome.status in (Status.HOLDS, Status.TIED):
            holding.append(_Point(size, ratio / math.log(10)))
        elif ratio is not None and outcome.status == Status.VIOLATED:
            failing.append(_Point(size, ratio / math.log(10)))

    labels = ("no witness", "witness") if search.claim.exists else ("holds", "violated")
    series = []
    for colour, (label, points) in enumerate(zip(labels, (holding, failing), strict=True)):
        if points:
            sizes, ratios = zip(*_thinned(points), strict=True)
            series.append(Series(label, list(sizes), list(ratios), style="points", colour=colour))
    if not series:
        return []
    caption = (
        "Each point is a case that was tried. Its height compares the two sides, which are equal on the line."
    )
    spread = x_label != "case number" and largest > 50
    return [Chart(caption, x_label, "log₁₀ of the ratio", series, log_x=spread, level=0.0)]
