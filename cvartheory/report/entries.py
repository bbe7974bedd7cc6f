"""What the report says of one claim."""

import math

from cvartheory._display import from_log
from cvartheory.arithmetic.rationals import show
from cvartheory.claims.outcome import Sides
from cvartheory.verdicts.finding import Finding

Facts = list[tuple[str, str]]  # labelled paragraphs
# In characters. results.json has every case in full.
_LONGEST_CASE = 700
_LONGEST_NUMBER = 24
_NO_FORMULA = "The claim gives no statement, and its code cannot be shown as a formula, since {}."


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
    parts = [_closeness(finding)]
    if finding.verdict == "supported" and not finding.proved:
        if ties := finding.region.get("ties"):
            parts.append(f"{ties:,} tied to {finding.region['tie_digits']} digits")
        if finding.doubt:
            parts.append("not certain, as with floats")
    return "; ".join(parts)


def _closeness(finding: Finding) -> str:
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
    """A case that decides the verdict, which is one with a `truth`, keeps all its digits."""
    relation = {"<=": "≤", ">=": "≥", "==": "="}.get(sides.relation, sides.relation)
    inputs = show(sides.case, math.inf if truth else _LONGEST_NUMBER)
    if len(inputs) > _LONGEST_CASE:
        inputs = f"{inputs[:_LONGEST_CASE]}… (results.json has the whole case)"
    return " ".join(filter(None, (sides.left, relation, sides.right, truth + sides.gap, f"at {inputs}.")))


def _kept(facts: dict[str, str | None]) -> Facts:
    return [(label, text) for label, text in facts.items() if text]


def said(finding: Finding) -> Facts:
    """What the paper says, beside the formula."""
    return _kept({"Place": finding.about.source, "Hypotheses": finding.about.hypotheses})


def _margins(finding: Finding) -> dict[str, str | None]:
    """How near to failing a claim came, if it was not refuted."""
    facts: dict[str, str | None] = {}
    if closest := finding.closest:
        facts["Closest case"] = _case(closest)
        if finding.closest_interior and closest.relation != "==":
            facts["Closest away from the edges"] = _case(finding.closest_interior)
    if constant := best_constant(finding):
        facts["Best constant"] = (
            f"The closest case is an equality if the right side is multiplied by {constant}."
        )
    if finding.looseness:
        spare = "; ".join(
            f"{powers:.2f} at {size}" if "=" in size else f"{powers:.2f}"
            for size, powers in finding.looseness.items()
        )
        facts["Room to spare"] = (
            f"On the standard example, the two sides differ by this many powers of ten: {spare}."
        )
    return facts


def found(finding: Finding) -> Facts:
    facts: dict[str, str | None] = {}
    if finding.note.rstrip(".") != finding.title:
        facts["Notes"] = finding.note
    if finding.no_formula and not finding.statement:
        facts["Formula"] = _NO_FORMULA.format(finding.no_formula)
    facts |= {"Method": finding.about.method, "Error": finding.error}
    if finding.counterexample:
        facts["Counterexample"] = _case(finding.counterexample, "is false")
    if finding.witness:
        facts["Witness"] = _case(finding.witness, "holds")
    if finding.verdict == "refuted":
        facts["Kind of fault"] = finding.about.fault.capitalize()
        facts["Effect on the theorems"] = finding.about.effect
    else:
        facts |= _margins(finding)
    facts["Region searched"] = finding.region.get("summary")
    return _kept(facts)


def to_use(finding: Finding) -> tuple[str, str]:
    """What a reader should do with the statement, and the id of a claim to prefer, if there is one."""
    about = finding.about
    if finding.verdict == "refuted":
        return "Do not use it as it stands.", about.repair
    if finding.verdict == "inconclusive":
        return "This check neither supports it nor refutes it.", about.sharper
    if finding.proved or finding.witness or about.proof:
        return "Use it as it stands.", about.sharper
    if about.source:
        return "We found nothing against it in the form above.", about.sharper
    return "We found nothing against it, but it still needs a proof.", about.sharper
