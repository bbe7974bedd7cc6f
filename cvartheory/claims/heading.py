"""What every certificate says that it is about, and whether that is the claim at hand."""

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.definition import Definition
from cvartheory.formulas.digests import digest
from cvartheory.formulas.statement import Formula

_WORDS = ("statement", "formula", "latex", "text")


def _seal(content: Json, formula: Formula) -> str:
    return digest([formula.digest, *map(content.get, _WORDS)])


def heading(claim: Definition, formula: Formula) -> Json:
    content: Json = {"claim": claim.id, "statement": claim.statement or formula.latex}
    if claim.amended:
        content["amended"] = claim.amended
    if claim.text:
        content["text"] = claim.text.source
    if formula.text:
        content |= {"formula": formula.text, "latex": formula.latex}
        content["hash"] = _seal(content, formula)
    return content


def other_statement(claim: Definition, content: Json) -> str | None:
    """A certificate that was written by hand may have no statement."""
    if "statement" in content and content["statement"] != (claim.statement or content.get("latex", "")):
        return "its statement is not the claim's"
    return None


def other_formula(formula: Formula, content: Json) -> str | None:
    if {"formula", "latex", "hash"} & set(content) and content.get("hash") != _seal(content, formula):
        return "it was made for another formula than the claim computes, or it has been edited"
    return None
