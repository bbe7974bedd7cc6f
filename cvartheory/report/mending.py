"""What an entry says of where a claim fails, and of what to print in its place."""

from cvartheory.arithmetic.rationals import parse_exact, show
from cvartheory.arithmetic.relation import middle
from cvartheory.claims.evidence import Chart, Series
from cvartheory.storage.atomic import safe_name
from cvartheory.verdicts.constants.growth import is_spread
from cvartheory.verdicts.constants.result import Constant, variants_of
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.repairing import Failure
from cvartheory.verdicts.variant import Variant

_LONGEST_END = 9  # characters


def variants(finding: Finding) -> dict[str, Variant]:
    """The changed claims that have a verdict, by their kind."""
    found = variants_of(finding.constant) if finding.constant else {}
    repair = finding.failure.repair if finding.failure else None
    return found | ({"hypothesis": repair} if repair else {})


def variant_path(finding: Finding, kind: str) -> str:
    return f"variants/{safe_name(finding.id)}.{kind}.json"


def _end(stored: object) -> str:
    exactly = show(stored)
    return exactly if len(exactly) <= _LONGEST_END else f"≈{middle(parse_exact('an end', stored), 4)}"


def seen_to_fail(failure: Failure) -> str | None:
    spans = []
    for name, ends in failure.ranges.items():
        low, high = map(_end, ends)
        spans.append(f"{name} = {low}" if ends[0] == ends[1] else f"{name} from {low} to {high}")
    if not spans:
        return None
    mixed = ", though some cases in between hold" if failure.mixed else ""
    seen = f"Violations were seen with {', '.join(spans)}{mixed}."
    return f"{seen} That is an observation, and others may lie outside."


def further_hypothesis(failure: Failure) -> str | None:
    if repair := failure.repair:
        return f"Given {repair.change}, the claim is {repair.verdict}. {repair.reason}"
    if failure.finished and failure.ranges:
        return "No bound on one input, nor an order between two, removes the violations that were seen."
    return None


def best_value(constant: Constant) -> str:
    verdicts = [f"{one.change} is {one.verdict}." for one in variants_of(constant).values()]
    growth = constant.growth
    if growth and growth.order and not growth.unbounded:
        verdicts.append(f"A fit, which is only evidence, gives its growth the order {growth.order}.")
    return " ".join([constant.reason, *verdicts])


def to_print(finding: Finding) -> str:
    """The changes under which a refuted claim stands."""
    constant, repair = finding.constant, finding.failure.repair if finding.failure else None
    has_value = constant and not (constant.growth and constant.growth.unbounded)
    changes = [constant.proved or constant.safer if constant and has_value else None, repair]
    return " ".join(
        f"{lead} {one.change}, it is {one.verdict}."
        for lead, one in zip(("With", "Given"), changes, strict=True)
        if one and one.verdict in ("proved", "supported")
    )


def growth_chart(constant: Constant) -> Chart | None:
    growth, name = constant.growth, constant.name
    if growth is None or len(growth.x) < 2:
        return None
    caption = (
        f"The safest {name} that a case was seen to need, against {growth.against}. It is evidence from a "
        "search, which may have missed a case that needs more."
    )
    sizes = sorted(growth.y)
    return Chart(
        caption + (f" The fitted order is {growth.order}." if growth.order else ""),
        growth.against,
        name,
        [Series("", growth.x, growth.y)],
        log_x=is_spread(growth.x[0], growth.x[-1]),
        log_y=sizes[0] > 0 and sizes[-1] > 30 * sizes[0],
        level=constant.value or None,
    )
