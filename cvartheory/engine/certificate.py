"""Certificates: a refutation's inputs as exact rationals, from which it can be derived again."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import to_json
from cvartheory.arithmetic.relation import ends
from cvartheory.engine import foreign
from cvartheory.engine.claim import Claim
from cvartheory.engine.outcome import Outcome, Status, settle
from cvartheory.engine.prover import record

FORMAT = 1
MAX_BYTES = 1_000_000


def write(claim: Claim, proven: Outcome) -> dict[str, Any]:
    """The certificate of a rigorous violation. The sides are there for the reader, and are never trusted."""
    assert proven.relation is not None
    left, symbol, right = proven.relation
    return {
        "format": FORMAT,
        "claim": claim.id,
        "case": to_json(proven.inputs),
        "statement": claim.statement,
        "left": ends(left, 40),
        "relation": symbol,
        "right": ends(right, 40),
        "floats": sorted(proven.floats),
    }


def read(data: bytes) -> dict[str, Any]:
    """The content of a refutation or a proof. Anything that is not a certificate raises ValueError."""
    if len(data) > (most := record.MAX_BYTES if b'"proof"' in data else MAX_BYTES):
        raise BadInput(f"the certificate is above the limit of {most:,} bytes; shrink its case")
    try:
        content = json.loads(data, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"the certificate is not valid JSON: {error}") from None
    if not isinstance(content, dict) or not {
        "format",
        "claim",
        "steps" if "steps" in content else "case",
    } <= set(content):
        raise BadInput(
            'a certificate is a JSON object with the fields "format", "claim", and "case" or "steps"'
        )
    if type(content["format"]) is not int or content["format"] != FORMAT:
        raise BadInput(
            f"the certificate has format {content['format']!r:.40}, and this version reads {FORMAT}"
        )
    if not isinstance(content["claim"], str):
        raise BadInput('the "claim" of a certificate must be text')
    return content


@dataclass(frozen=True)
class Ruling:
    valid: bool
    claim: str
    reason: str
    outcome: Outcome | None = None


def check(data: bytes, claims: Mapping[str, Claim]) -> Ruling:
    """Derive a refutation or a proof again from its inputs, in rationals and Arb's balls."""
    content = read(data)
    id, case = content["claim"], content.get("case")
    if id not in claims:
        raise BadInput(f"unknown claim {id!r:.200}; for a claim of your own, pass its file with --claims")
    claim, caveat = claims[id], ""
    if "steps" in content:
        fault = record.fault(claim, content)
        return Ruling(not fault, id, fault or "the proof covers the whole range of the claim")
    if claim.over is None or claim._exists:
        return Ruling(False, id, "no single case can refute this claim")
    if family := claim._family:
        case = family.parse(case)
        if problem := family.problem(case):
            return Ruling(False, id, f"the case lies outside the hypotheses: {problem}")
    else:
        try:
            foreign.decode(case)
        except RecursionError:
            raise BadInput("the case is nested too deeply") from None
        caveat = " (the claim has its own strategy, so check by eye that the case is one that it draws)"
    outcome = settle(claim, case)
    reason = {
        Status.VIOLATED: f"the inequality is false on this case{caveat}",
        Status.HOLDS: "the case is no violation",
        Status.TIED: "the case is no violation: the two sides are equal within their enclosures",
        Status.DOUBTED: f"the violation does not count: {outcome.message}",
        Status.SKIPPED: f"the case lies outside the hypotheses: {outcome.message}",
    }.get(outcome.status, f"the case could not be decided: {outcome.message}")
    return Ruling(outcome.status == Status.VIOLATED, id, reason, outcome)
