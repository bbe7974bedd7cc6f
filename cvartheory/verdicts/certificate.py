"""The check of a stored proof or refutation."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.floats import Value, face
from cvartheory.arithmetic.operations import less
from cvartheory.arithmetic.rationals import Json
from cvartheory.arithmetic.relation import Relation
from cvartheory.claims import foreign
from cvartheory.claims.amending import as_stored, in_words, is_unnamed
from cvartheory.claims.catalogue import every_claim
from cvartheory.claims.certificates import seal
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import flattened
from cvartheory.claims.outcome import Outcome, Status, compare, settle
from cvartheory.claims.stated import is_same, on_one_case, outside_ranges, values_in
from cvartheory.claims.text_claim import solved, stored_claim
from cvartheory.claims.written import formula, statement_at
from cvartheory.formulas.statement import Formula, formula_of
from cvartheory.kernel import Statement, Theorem, check as kernel_check, files
from cvartheory.kernel.numbers import PRECISIONS, Ball
from cvartheory.kernel.work import BadInput, Undecided
from cvartheory.workers.limits import limit

MAX_BYTES = 100_000_000  # as a proof of format 2 may have
_A_REFUTATION = 1_000_000  # bytes
_OTHER = "it was made for another formula than the claim computes"


@dataclass(frozen=True)
class Ruling:
    """The formula is what was checked. `statement` has the author's words, if the claim itself was read."""

    claim: str
    formula: Formula
    statement: str = ""
    valid: bool = False
    reason: str = ""
    outcome: Outcome | None = None
    amended: str = ""  # how the claim differs from the one with its id


def read(data: bytes) -> Json:
    """The content of a refutation or a proof. Anything that is not a certificate raises ValueError."""
    content = files.parsed(data, MAX_BYTES if b'"proof"' in data else _A_REFUTATION)
    if not isinstance(content.get("claim"), str) or not {"case", "steps"} & set(content):
        raise BadInput('a certificate has the id of its "claim" as text, and a "case" or "steps"')
    known = (1, 2, files.FORMAT) if "steps" in content else (1, files.FORMAT)
    if content["format"] not in known:
        formats = ", ".join(map(str, known))
        raise BadInput(
            f"the certificate has format {content['format']!r:.40}, and this version reads {formats}"
        )
    return content


def _claim_of(content: Json, claims: Callable[[], Mapping[str, Claim]]) -> Definition:
    if "text" not in content and (id := content["claim"]) not in claims():
        raise BadInput(f"unknown claim {id!r:.200}; for a claim of your own, pass its file with --claims")
    given = stored_claim(content["text"]) if "text" in content else claims()[content["claim"]]
    if is_unnamed(claim := as_stored(definition_of(given), content.get("amended", {}))):
        raise BadInput(f"{claim.id} leaves {claim.constant} open, and the certificate gives it no value")
    return claim


def _check_heading(claim: Definition, content: Json) -> None:
    """A certificate that was written by hand may have no statement."""
    if content["claim"] != claim.id:
        raise Undecided("its text is not the one that it was made for")
    if "statement" in content and content["statement"] != (claim.statement or content.get("latex", "")):
        raise Undecided("its statement is not the claim's")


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
            failing = [one for clause in clauses for one in clause if one.holds() is False]
            return field if all(_differs(content, one) for one in failing) else None
    return field


def _on_case(ruling: Ruling, claim: Definition, case: object, content: Json) -> Ruling:
    outcome = settle(claim, case)
    reason = {
        Status.VIOLATED: "the inequality is false on this case",
        Status.HOLDS: "the case is no violation",
        Status.TIED: "the case is no violation: the two sides are equal within their enclosures",
        Status.DOUBTED: f"the violation does not count: {outcome.message}",
        Status.SKIPPED: f"the case lies outside the hypotheses: {outcome.message}",
    }.get(outcome.status, f"the case could not be decided: {outcome.message}")
    if (valid := outcome.status == Status.VIOLATED) and (field := _misstated(content, claim, outcome)):
        valid, reason = False, f'its "{field}" is not what the claim gives on this case'
    return replace(ruling, valid=valid, reason=reason, outcome=outcome)


def _case_of(claim: Definition, content: Json) -> object:
    if claim.over is None or claim.exists:
        raise Undecided("no single case can refute this claim")
    if (family := claim.family) is None:
        try:
            foreign.decode(content["case"])
        except RecursionError:
            raise BadInput("the case is nested too deeply") from None
        return content["case"]
    if problem := family.problem(case := family.parse(content["case"])):
        raise Undecided(f"the case lies outside the hypotheses: {problem}")
    return case


def _with_old_format(ruling: Ruling, claim: Definition, content: Json) -> Ruling:
    from cvartheory.prover import converting

    if "steps" not in content:
        case = _case_of(claim, content)
        if claim.family:
            ruling = replace(ruling, formula=formula(claim, case))  # type: ignore[arg-type]
            converting.check_words(ruling.formula, content)
        ruling = _on_case(ruling, claim, case, content)
        caveat = " (the claim has its own strategy, so check by eye that the case is one that it draws)"
        return replace(ruling, reason=ruling.reason + caveat) if ruling.valid and not claim.family else ruling
    converting.check_words(ruling.formula, content)
    proof = converting.converted(then := converting.as_it_was(claim, content), content)
    is_whole = not claim.family or not then.family or then.family.bounds() == claim.family.bounds()
    covered = "the whole range of the claim" if is_whole else "the smaller range that the claim then had"
    reason = f"the proof, converted to format {files.FORMAT}, covers {covered}. {proof.holds}"
    return replace(ruling, valid=True, reason=reason, formula=formula_of(proof.theorem.statement))


def _check_trace(claim: Definition, statement: Statement, content: Json) -> None:
    """That the claim's function still traces to the statement."""
    from cvartheory.prover.guards import check_examples
    from cvartheory.prover.plan import Plan

    if "steps" not in content:
        if not is_same(statement, statement_at(claim, _case_of(claim, content))):  # type: ignore[arg-type]
            raise Undecided(_OTHER)
        return
    is_listed = any(step[0] == "each" for step in content["steps"]) or any(
        side.whole and side.low == side.high for side in statement.parts[0].variables.values()
    )
    flat = flattened(claim)
    plan = Plan(flat, is_listed or flat is not claim, encloses="enclosed" in content)
    if not is_same(statement, plan.statement()):
        raise Undecided(_OTHER)
    family = solved(plan.claim).family
    assert family is not None
    check_examples(plan, [family.parse(content.get("example"))])


def _with_its_statement(ruling: Ruling, statement: Statement, content: Json) -> Ruling:
    if "steps" in content:
        _check_steps(content)
        said = (
            f", in which its author says that {content['enclosed']!r:.300}" if "enclosed" in content else ""
        )
        lemmas = ", and its lemmas are proved too" if content.get("lemmas") else ""
        return replace(
            ruling, valid=True, reason=f"the proof covers the whole range of this formula{said}{lemmas}"
        )
    if len(statement.parts) > 1:
        raise BadInput("the statement of a refutation must have one part")
    (part,) = statement.parts
    if name := outside_ranges(part, values := values_in(part, content["case"])):
        raise Undecided(f"the case lies outside the hypotheses: {name!r:.40} is not in its range")
    found = _on_case(ruling, on_one_case(part, values), {}, content)
    return replace(found, outcome=found.outcome and replace(found.outcome, inputs=content["case"]))


def _check_steps(content: Json) -> None:
    """The kernel's own error does not say which of the lemmas it is about."""
    try:
        files.theorem_in(content)
    except Undecided:
        known: dict[str, Theorem] = {}
        for number, one in enumerate([*content.get("lemmas", []), content], 1):
            whose = "it" if one is content else f"its lemma {number}"
            if any(step[:1] == ["use"] and not known.keys() & step[1:2] for step in files.steps_in(one)):
                raise Undecided(f"{whose} uses a lemma that does not come before it") from None
            if one is not content:
                try:
                    files.check_formula(one, statement := files.statement_in(one))
                    known[one["key"]] = kernel_check(statement, files.steps_in(one), known)
                except Undecided as error:
                    raise Undecided(f"{whose} is not proved: {error}") from None
        raise


def checked_proof(data: bytes) -> Json:
    """A proof in today's format. It raises Undecided unless the kernel accepts it."""
    from cvartheory.prover import converting

    if "steps" not in (content := read(data)):
        raise Undecided("it is a refutation")
    if content["format"] != files.FORMAT:
        claim = converting.as_it_was(_claim_of(content, every_claim), content)
        return converting.converted(claim, content).certificate
    _check_steps(content)
    return content


def check(
    data: bytes, claims: Callable[[], Mapping[str, Claim]], retrace: bool = True, seconds: float = 120
) -> Ruling:
    """Derive a proof or a refutation again, in rationals and Arb's balls.

    A certificate of format 3 needs no claim. With `retrace`, its claim must still make the same statement.
    """
    content = read(data)
    statement = files.statement_in(content) if content["format"] == files.FORMAT else None
    claim = _claim_of(content, claims) if retrace or "text" in content or not statement else None
    shown = formula_of(statement) if statement else formula(claim)  # type: ignore[arg-type]
    words, change = (claim.statement, in_words(claim)) if claim else ("", "")
    ruling = Ruling(content["claim"], shown, words or shown.latex, amended=change)
    try:
        if claim:
            _check_heading(claim, content)
        if statement is None:
            ruling = _with_old_format(ruling, claim, content)  # type: ignore[arg-type]
        else:
            files.check_formula(content, statement)
            if content.get("hash", seal(content)) != seal(content):
                raise Undecided("its words or its statement have been edited")
            with limit(seconds) as allowed:
                ruling = _with_its_statement(ruling, statement, content)
            if allowed.reached:
                raise Undecided(f"the check takes over {seconds:g} seconds, which --seconds can raise")
            if claim and ruling.valid:
                _check_trace(claim, statement, content)
            elif ruling.valid:
                ruling = replace(
                    ruling, reason=f"{ruling.reason} (--claims or --paper compares it with the claim)"
                )
    except Undecided as error:
        ruling = replace(ruling, valid=False, reason=str(error))
    return replace(ruling, reason=f"{change}, {ruling.reason}") if change else ruling
