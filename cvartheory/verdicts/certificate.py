"""Certificates: a refutation's inputs as exact rationals, from which it can be derived again."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from cvartheory._errors import BadInput
from cvartheory._limits import limit
from cvartheory.arithmetic.balls import PRECISIONS, Ball, Evaluation, Undecided, rounding
from cvartheory.arithmetic.floats import Value, face
from cvartheory.arithmetic.operations import less
from cvartheory.arithmetic.rationals import Json, to_json
from cvartheory.arithmetic.relation import Relation, ends
from cvartheory.claims import foreign
from cvartheory.claims.amending import as_stored, in_words, is_unnamed
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.heading import heading, other_formula, other_statement
from cvartheory.claims.outcome import Outcome, Status, compare, settle
from cvartheory.claims.text_claim import stored_claim
from cvartheory.formulas.statement import Formula
from cvartheory.prover import format_1
from cvartheory.prover.rules import record

FORMAT = 1
MAX_BYTES = 1_000_000


def formula_in_time(claim: Definition, refutation: Json | None) -> Formula:
    """A verdict needs no formula, so that gets only half of the time that is left."""
    with limit(share=0.5):
        return claim.formula(refutation)
    return Formula(missing="the time ran out")


def write(claim: Definition, proven: Outcome) -> Json:
    """The certificate of a rigorous violation. A check derives the sides again, and compares them."""
    assert proven.relation is not None
    left, symbol, right = proven.relation
    case = {"case": to_json(proven.inputs)}
    return {
        "format": FORMAT,
        **heading(claim, formula_in_time(claim, case)),
        **case,
        "left": ends(left, 40),
        "relation": symbol,
        "right": ends(right, 40),
        "floats": sorted(proven.floats),
    }


def read(data: bytes) -> Json:
    """The content of a refutation or a proof. Anything that is not a certificate raises ValueError."""
    most = record.MAX_BYTES if b'"proof"' in data else MAX_BYTES
    if len(data) > most:
        raise BadInput(f"the certificate is above the limit of {most:,} bytes; shrink its case")
    try:
        content = json.loads(data, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"the certificate is not valid JSON: {error}") from None
    fields = set(content) if isinstance(content, dict) else set()
    if not ({"format", "claim"} <= fields and fields & {"case", "steps"}):
        raise BadInput(
            'a certificate is a JSON object with the fields "format", "claim", and "case" or "steps"'
        )
    latest = record.FORMAT if "steps" in content else FORMAT
    if type(content["format"]) is not int or not 1 <= content["format"] <= latest:
        raise BadInput(
            f"the certificate has format {content['format']!r:.40}, and this version reads up to {latest}"
        )
    if not isinstance(content["claim"], str):
        raise BadInput('the "claim" of a certificate must be text')
    return content


@dataclass(frozen=True)
class Ruling:
    """The statement and the formula are those of the claim that was checked, and never the certificate's."""

    valid: bool
    claim: str
    reason: str
    statement: str
    formula: Formula
    outcome: Outcome | None = None
    amended: str = ""  # how that claim differs from the one with its id


class _Found(NamedTuple):
    valid: bool
    reason: str
    outcome: Outcome | None = None


def _claim_of(content: Json, claims: Mapping[str, Claim]) -> Claim:
    if "text" in content:
        return stored_claim(content["text"])
    if (id := content["claim"]) not in claims:
        raise BadInput(f"unknown claim {id!r:.200}; for a claim of your own, pass its file with --claims")
    return claims[id]


def _check_proof(claim: Definition, formula: Formula, content: Json) -> _Found:
    try:
        holds = (format_1 if content["format"] == 1 else record).check(claim, formula, content)
    except Undecided as error:
        return _Found(False, str(error))
    return _Found(True, f"the proof covers the whole range of the claim. {holds}")


def _may_hold(stored: object, side: Value) -> bool:
    """Whether the two ends that a certificate gives for a side agree with the side itself."""
    match stored:
        case [str(low), str(high)] if len(low + high) < 1000:
            with suppress(ValueError, ZeroDivisionError):
                first, last = (float(end) if "inf" in end else Ball(end) for end in (low, high))
                is_apart = less(face(side), first) or less(last, face(side))
                return not is_apart and "nan" not in low + high
    return False


def _differs(content: Json, relation: Relation) -> str | None:
    """A certificate that was written by hand may leave out what it says of the comparison."""
    if content.get("relation", relation.symbol) != relation.symbol:
        return "relation"
    for name, side in (("left", relation.left), ("right", relation.right)):
        if name in content and not rounding(_may_hold, content[name], side):
            return name
    return None


def _misstated(content: Json, claim: Definition, outcome: Outcome) -> str | None:
    """The field that is wrong, if one is. A claim that fails in several relations may show any of them."""
    assert outcome.relation is not None
    if field := _differs(content, outcome.relation):
        with suppress(Undecided):
            clauses = Evaluation(PRECISIONS[-1], math.inf).run(compare, claim, outcome.inputs)
            if any(
                one.holds() is False and not _differs(content, one) for clause in clauses for one in clause
            ):
                return None
    return field


def _check_refutation(claim: Definition, formula: Formula, content: Json) -> _Found:
    case, caveat = content["case"], ""
    if problem := other_formula(formula, content):
        return _Found(False, problem)
    if claim.over is None or claim.exists:
        return _Found(False, "no single case can refute this claim")
    if family := claim.family:
        case = family.parse(case)
        if problem := family.problem(case):
            return _Found(False, f"the case lies outside the hypotheses: {problem}")
    else:
        try:
            foreign.decode(case)
        except RecursionError:
            raise BadInput("the case is nested too deeply") from None
        caveat = " (the claim has its own strategy, so check by eye that the case is one that it draws)"
    outcome = settle(claim, case)
    if outcome.status == Status.VIOLATED and (field := _misstated(content, claim, outcome)):
        return _Found(False, f'its "{field}" is not what the claim gives on this case', outcome)
    reason = {
        Status.VIOLATED: f"the inequality is false on this case{caveat}",
        Status.HOLDS: "the case is no violation",
        Status.TIED: "the case is no violation: the two sides are equal within their enclosures",
        Status.DOUBTED: f"the violation does not count: {outcome.message}",
        Status.SKIPPED: f"the case lies outside the hypotheses: {outcome.message}",
    }.get(outcome.status, f"the case could not be decided: {outcome.message}")
    return _Found(outcome.status == Status.VIOLATED, reason, outcome)


def check(data: bytes, claims: Mapping[str, Claim]) -> Ruling:
    """Derive a refutation or a proof again from its inputs, in rationals and Arb's balls."""
    content = read(data)
    claim = today = as_stored(definition_of(_claim_of(content, claims)), content.get("amended", {}))
    if is_unnamed(claim):
        raise BadInput(f"{claim.id} leaves {claim.constant} open, and the certificate gives it no value")
    if "steps" in content and content["format"] == 1:
        claim = format_1.as_released(claim)
    formula = claim.formula(content)
    if content["claim"] != claim.id:
        found = _Found(False, "its text is not the one that it was made for")
    elif problem := other_statement(claim, content):
        found = _Found(False, problem)
    elif "steps" in content:
        found = _check_proof(claim, formula, content)
    else:
        found = _check_refutation(claim, formula, content)
    reason = found.reason
    if claim is not today:
        reason = reason.replace("the whole range of the claim", "the smaller range that the claim then had")
    if found.valid and content.get("formula", formula.text) != formula.text:
        reason += " (the certificate words the formula differently, and the one shown here was checked)"
    if change := in_words(claim):
        reason = f"{change}, {reason}"
    return Ruling(
        valid=found.valid,
        claim=claim.id,
        reason=reason,
        statement=claim.statement or formula.latex,
        formula=formula,
        outcome=found.outcome,
        amended=change,
    )
