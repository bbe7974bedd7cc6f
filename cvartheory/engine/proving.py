"""Settles a claim on its whole box: a proof, a counterexample, or the boxes that stay open."""

import json
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any

from cvartheory._display import Result
from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import show
from cvartheory.engine import certificate
from cvartheory.engine.claim import Claim
from cvartheory.engine.outcome import Status, settle
from cvartheory.engine.prover.attempt import Attempt
from cvartheory.engine.prover.record import holds_for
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
        rows = [("claim", self.id), ("verdict", self.verdict), ("reason", self.reason)]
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


def _refuted(claim: Claim, found: dict[str, Any]) -> ProofResult:
    return ProofResult(claim.id, "refuted", f"It fails at {show(found['case'])}.", found)


def prove_claim(claim: Claim, seconds: float) -> ProofResult:
    """The prover gets a short start. Then the search looks for a counterexample, and the prover goes on."""
    start, attempt = time.monotonic(), Attempt(claim)
    work = attempt.run()
    _work_until(work, start + min(seconds / 4, 1))
    if not attempt.certificate and not attempt.violation and claim.over is not None:
        brief = replace(claim, _share=claim._share * min(seconds / 20, 1), _study=None)
        if found := judge(brief, "quick", 0, thorough=False).certificate:
            return _refuted(claim, found)
        _work_until(work, start + seconds)
    if attempt.certificate:
        return ProofResult(claim.id, "proved", holds_for(attempt.certificate), attempt.certificate)
    if attempt.violation and claim._family:
        plainer = settle(claim, shrink(claim, claim._family, attempt.violation, Random(0)).inputs)
        return _refuted(
            claim,
            certificate.write(claim, plainer if plainer.status == Status.VIOLATED else attempt.violation),
        )
    boxes = [{name: repr(side) for name, side in box.items()} for box in attempt.open_boxes()]
    return ProofResult(
        claim.id,
        "inconclusive",
        f"There is no proof, since {attempt.reason}.",
        None,
        boxes,
        attempt.open_share(),
    )
