"""What the report says of one claim."""

import math
from typing import Any

from cvartheory._display import from_log
from cvartheory.arithmetic.rationals import show
from cvartheory.engine.evidence import Finding, Sides

Facts = list[tuple[str, str]]  # labelled paragraphs
_LONGEST_CASE = 700  # characters. results.json has every case in full


def best_constant(finding: Finding) -> str | None:
    """The factor on the right side that makes the closest case an equality."""
    closest = finding.closest
    if not closest or closest.log10_ratio is None or closest.relation == "==":
        return None
    flipped = (closest.relation[0] == ">") != closest.left.startswith("-")
    return from_log((-1 if flipped else 1) * closest.log10_ratio * math.log(10), 4)


def _ratio(sides: Sides | None) -> str | None:
    return None if not sides or sides.log10_ratio is None else from_log(sides.log10_ratio * math.log(10), 3)


def tightness(finding: Finding) -> str:
    """A few words for a table of verdicts."""
    if finding.verdict == "refuted":
        return finding.about.fault or "counterexample"
    if finding.error or finding.verdict == "inconclusive":
        return "failed to run" if finding.error else ""
    if finding.witness or not finding.closest:
        return "exact witness" if finding.witness else "computed on instances"
    if finding.closest.relation == "==":
        return "sides agree"
    ratio, inside = _ratio(finding.closest), _ratio(finding.closest_interior)
    away = f", and {inside} away from the edges" if inside and inside != ratio else ""
    return f"ratio up to {ratio}{away}" if ratio else "no ratio"


def _case(sides: Sides, truth: str = "") -> str:
    relation, inputs = {"<=": "≤", ">=": "≥", "==": "="}.get(sides.relation, sides.relation), show(sides.case)
    if len(inputs) > _LONGEST_CASE:
        inputs = f"{inputs[:_LONGEST_CASE]}… (results.json has the whole case)"
    return " ".join(filter(None, (sides.left, relation, sides.right, truth, f"at {inputs}.")))


def _kept(facts: list[tuple[str, Any]]) -> Facts:
    return [(label, text) for label, text in facts if text]


def said(finding: Finding) -> Facts:
    """What the paper says, beside the formula."""
    note = "" if finding.note.rstrip(".") == finding.title else finding.note
    return _kept([("Place", finding.about.source), ("Hypotheses", finding.about.hypotheses), ("Notes", note)])


def found(finding: Finding) -> Facts:
    refuted, about = finding.verdict == "refuted", finding.about
    closest = None if refuted else finding.closest
    inside = finding.closest_interior if closest and closest.relation != "==" else None
    constant = None if refuted else best_constant(finding)
    spare = "; ".join(
        f"{value:.2f}" + f" at {size}" * ("=" in size) for size, value in finding.looseness.items()
    )
    return _kept(
        [
            ("Method", about.method),
            ("Error", finding.error),
            ("Counterexample", finding.counterexample and _case(finding.counterexample, "is false")),
            ("Kind of fault", about.fault.capitalize() * refuted),
            ("Effect on the theorems", about.effect * refuted),
            ("Witness", finding.witness and _case(finding.witness, "holds")),
            ("Closest case", closest and _case(closest)),
            ("Closest away from the edges", inside and _case(inside)),
            (
                "Best constant",
                constant
                and f"The closest case is an equality if the right side is multiplied by {constant}.",
            ),
            (
                "Room to spare",
                f"In powers of ten, on the standard example: {spare}." * bool(spare and not refuted),
            ),
            ("Region searched", finding.region.get("summary")),
        ]
    )
