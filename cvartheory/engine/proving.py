"""Settles a claim on its whole box: a proof, a counterexample, or the boxes that stay open."""

import json
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from cvartheory._display import Result
from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import show
from cvartheory.engine import certificate
from cvartheory.engine.claim import Claim
from cvartheory.engine.outcome import Outcome, Status, settle
from cvartheory.engine.prover.attempt import Attempt
from cvartheory.engine.shrink import shrink
from cvartheory.engine.verdict import judge
from cvartheory.storage.atomic import write_atomically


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
    certificate: dict[str, Any] | None = None
    open_boxes: list[dict[str, str]] = field(default_factory=list)
    open_share: float = 0.0
    formula: str = ""
    latex: str = ""

    @property
    def proof(self) -> dict[str, Any] | None:
        return self.certificate if self.verdict == "proved" else None

    @property
    def counterexample(self) -> dict[str, Any] | None:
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
            rows.append(
                (
                    "open",
                    f"{len(self.open_boxes):,} boxes, with at most {100 * self.open_share:.3g}% of the whole",
                )
            )
            rows += [
                ("", ", ".join(f"{name} in {side}" for name, side in box.items()))
                for box in self.open_boxes[:3]
            ]
        return rows


def _work_until(work: Iterator[int], deadline: float) -> None:
    for _ in work:
        if time.monotonic() > deadline:
            return


def _shrunk(claim: Claim, violation: Outcome) -> dict[str, Any]:
    assert claim._family is not None
    plainer = settle(claim, shrink(claim, claim._family, violation, Random(0)).inputs)
    return certificate.write(claim, plainer if plainer.status == Status.VIOLATED else violation)


def prove_claim(claim: Claim, seconds: float) -> ProofResult:
    """The prover gets a short start. Then the search looks for a counterexample, and the prover goes on."""
    start, attempt = time.monotonic(), Attempt(claim)
    work, refutation = attempt.run(), None
    _work_until(work, start + min(seconds / 4, 1))
    has_cases = claim.over is not None and (claim._family is None or claim._family.fields)
    if not attempt.certificate and not attempt.violation and has_cases:
        brief = replace(claim, _share=claim._share * min(seconds / 20, 1), _study=None)
        refutation = judge(brief, "quick", 0, thorough=False).certificate
    if refutation is None:
        _work_until(work, start + seconds)
        refutation = _shrunk(claim, attempt.violation) if attempt.violation else None

    formula = claim._formula(refutation)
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
