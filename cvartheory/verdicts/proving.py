"""Settles a claim on its whole box: a proof, a counterexample, or the boxes that stay open."""

import json
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from random import Random

from cvartheory import _checks
from cvartheory._display import Result
from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import Json, show
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import Claim, claim_from, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Status, settle
from cvartheory.claims.text_claim import is_inequality, text_claim
from cvartheory.prover.attempt import Attempt
from cvartheory.search.shrink import shrink
from cvartheory.storage.atomic import write_atomically
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge


@dataclass(frozen=True, repr=False)
class ProofResult(Result):
    """What `prove` returns. A *box* is a range for each of the claim's inputs.

    Attributes
    ----------
    id : str
        The claim's id.
    verdict : str
        One of "proved", "refuted" and "inconclusive".
    reason : str
        The verdict, explained in a sentence.
    formula, latex : str
        What was checked, as text and as LaTeX: the formula that the claim computes, with its ranges and
        hypotheses. Both are empty if the claim could not be traced.
    proof : dict or None
        The claim's box, and the steps that prove the claim on all of it.
    counterexample : dict or None
        The inputs at which the claim fails, with fractions written as text.
    certificate : dict or None
        The proof or the refutation, in the form that ``cvartheory check`` reads.
    open_boxes : list of dict
        The smaller boxes on which the claim is neither proved nor refuted, with the largest first.
    open_share : float
        An upper bound on the fraction of the claim's box that those boxes fill.
    """

    id: str
    verdict: str
    reason: str
    certificate: Json | None = None
    open_boxes: list[dict[str, str]] = field(default_factory=list)
    open_share: float = 0.0
    formula: str = ""
    latex: str = ""

    @property
    def proof(self) -> Json | None:
        return self.certificate if self.verdict == "proved" else None

    @property
    def counterexample(self) -> Json | None:
        return self.certificate.get("case") if self.certificate else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON."""
        if self.certificate is None:
            raise BadInput(f"{self.id} is inconclusive, so it has no certificate to save")
        write_atomically(Path(path), json.dumps(self.certificate) + "\n")

    def _rows(self) -> list[tuple[str, str]]:
        checked = [("formula", self.formula)] if self.formula else []
        rows = [("claim", self.id), *checked, ("verdict", self.verdict), ("reason", self.reason)]
        if self.open_boxes:
            share = f"{100 * self.open_share:.3g}%"
            rows.append(("open", f"{len(self.open_boxes):,} boxes, with at most {share} of the whole"))
        for box in self.open_boxes[:3]:
            rows.append(("", ", ".join(f"{name} in {side}" for name, side in box.items())))
        return rows


def _work_until(work: Iterator[int], deadline: float) -> None:
    for _ in work:
        if time.monotonic() > deadline:
            return


def _shrunk(claim: Definition, violation: Outcome) -> Json:
    assert claim.family is not None
    plainer = settle(claim, shrink(claim, claim.family, violation, Random(0)).inputs)
    return certificate.write(claim, plainer if plainer.status == Status.VIOLATED else violation)


def _settled(claim: Definition, seconds: float) -> ProofResult:
    """The prover gets a short start. Then the search looks for a counterexample, and the prover goes on."""
    start, attempt = time.monotonic(), Attempt(claim)
    work, refutation = attempt.run(), None
    _work_until(work, start + min(seconds / 4, 1))
    has_cases = claim.over is not None and (claim.family is None or claim.family.fields)
    if not attempt.certificate and not attempt.violation and has_cases:
        brief = replace(claim, share=claim.share * min(seconds / 20, 1), study=None)
        refutation = judge(claim_from(brief), effort="quick", seed=0, thorough=False).certificate
    if refutation is None:
        _work_until(work, start + seconds)
        refutation = _shrunk(claim, attempt.violation) if attempt.violation else None

    formula = claim.formula(refutation)
    result = partial(ProofResult, claim.id, formula=formula.text, latex=formula.latex)
    if refutation:
        case = show(refutation["case"])
        return result("refuted", f"It fails at {case}." if case else "It is false.", refutation)
    if attempt.certificate:
        return result("proved", attempt.reason, attempt.certificate)
    paving = attempt.paving
    boxes = paving.open_boxes() if paving else []
    return result(
        "inconclusive",
        f"There is no proof, since {attempt.reason}.",
        open_boxes=[{name: repr(side) for name, side in box.items()} for box in boxes],
        open_share=paving.open_share() if paving else 1.0,
    )


def prove(
    claim: Claim | str, seconds: float = 60, *, given: Sequence[str] = (), integers: Sequence[str] = ()
) -> ProofResult:
    """Prove or refute a claim about single numbers, for all the values in their ranges.

    Parameters
    ----------
    claim : Claim or str
        An inequality as text, a claim of your own over `cases.numbers`, or the id of one that ships with the
        package. Text is read by a strict grammar and never run as Python. Every number in it is exact, and
        ``^`` and ``**`` both mean a power.
    seconds : float
        About how long to try before giving the verdict "inconclusive".
    given : list of str
        The hypotheses of an inequality in text, such as ``["0 <= p <= 1", "n >= 1"]``. A name that they give
        no range is any real number.
    integers : list of str
        The names in that text that stand for integers.

    Returns
    -------
    ProofResult
        The verdict, with the proof, the counterexample or the ranges that are still open.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("tangent", statement=r"e^x \\ge 1 + x", over=ct.cases.numbers(x=(-5, 5)))
    ... def tangent(case):
    ...     return ct.exp(case.x) >= 1 + case.x
    >>> ct.prove(tangent).verdict
    'proved'
    >>> result = ct.prove("log(1+x) <= x", given=["x > -1"])
    >>> result.verdict, result.formula
    ('proved', 'log(1 + x) <= x for real x, given x > -1')
    """
    if not _checks.real("seconds", seconds) > 0:
        raise BadInput(f"seconds must be positive, got {seconds}")
    if isinstance(claim, str) and is_inequality(claim):
        return _settled(definition_of(text_claim(claim, given, integers)), float(seconds))
    if given or integers:
        raise BadInput('given and integers belong to an inequality in text, such as "log(1+x) <= x"')
    return _settled(definition_of(as_claim(claim)), float(seconds))
