"""What a certificate says of its claim, and the certificate of a counterexample."""

import hashlib
import json
from contextlib import suppress

from cvartheory.arithmetic.rationals import Json, to_json
from cvartheory.arithmetic.relation import ends
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Status, settle
from cvartheory.claims.stated import on_one_case, outside_ranges, values_in
from cvartheory.claims.written import formula, statement_at
from cvartheory.formulas.statement import Formula, formula_of, graph_of
from cvartheory.kernel import Statement, files
from cvartheory.kernel.work import BadInput, Undecided
from cvartheory.workers.limits import limit

_SEALED = ("claim", "statement", "formula", "latex", "amended", "text", "graph")


def seal(content: Json) -> str:
    """It shows an edit of the words that no check derives again, such as the author's own statement."""
    return hashlib.sha256(json.dumps([*map(content.get, _SEALED)], sort_keys=True).encode()).hexdigest()


def heading(claim: Definition, statement: Statement | None, kind: str) -> Json:
    """With no statement it is of format 1, whose check runs the claim's function."""
    content: Json = {"format": 1, "kind": kind, "claim": claim.id, "statement": claim.statement}
    content |= {"amended": claim.amended} if claim.amended else {}
    content |= {"text": claim.text.source} if claim.text else {}
    if statement:
        text, latex, _ = formula_of(statement)
        content |= {"format": files.FORMAT, "statement": claim.statement or latex}
        content |= {"formula": text, "latex": latex, "graph": graph_of(statement)}
        content["hash"] = seal(content)
    return content


def _on_its_statement(claim: Definition, proven: Outcome) -> tuple[Statement | None, Outcome]:
    """The claim's statement, if it has one that is seen to fail on the case too."""
    with limit(share=0.5), suppress(Undecided, BadInput):
        (part,) = (statement := statement_at(claim, proven.inputs)).parts
        values = values_in(part, to_json(proven.inputs))
        again = settle(on_one_case(part, values), {})
        if again.status == Status.VIOLATED and not outside_ranges(part, values):
            return statement, again
    return None, proven


def refutation_of(claim: Definition, proven: Outcome) -> Json:
    """The certificate of a rigorous violation. A check derives the sides again, and compares them."""
    statement, outcome = _on_its_statement(claim, proven)
    assert outcome.relation is not None
    left, symbol, right = outcome.relation
    sides = {"left": ends(left, 40), "relation": symbol, "right": ends(right, 40)}
    case = {"case": to_json(proven.inputs), **sides, "floats": sorted(proven.floats)}
    return heading(claim, statement, "refutation") | case


def shown_formula(claim: Definition, certificate: Json | None) -> Formula:
    """That of its certificate, if it has one. A verdict needs none, so it gets half the time left."""
    if certificate and "formula" in certificate:
        return Formula(certificate["formula"], certificate["latex"])
    with limit(share=0.5):
        case = claim.family.parse(certificate["case"]) if certificate and claim.family else None
        return formula(claim, case)
    return Formula(missing="the time ran out")


def formula_as_read(claim: Definition | None) -> str:
    """It is empty unless the claim was given as text."""
    return formula(claim).text if claim and claim.text else ""
