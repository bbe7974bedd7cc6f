"""One attempt at a proof: the search for its steps, and then the guards that every "proved" must pass."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cvartheory.arithmetic.balls import Undecided
from cvartheory.engine.claim import Claim
from cvartheory.engine.outcome import Outcome
from cvartheory.engine.prover import record
from cvartheory.engine.prover.guards import NO_CASE_KNOWN, Guards
from cvartheory.engine.prover.paving import Paving, lists_integers
from cvartheory.engine.prover.tracing import box_of

_STUCK = "the two sides touch, or the claim is undefined, where no rule applies"


@dataclass
class Attempt:
    """Iterate over `run()` for as long as can be afforded. Each item is the work that was just done.

    With a certificate, `reason` says where the claim holds. Without one, it says why there is none.
    """

    claim: Claim
    paving: Paving | None = None
    certificate: dict[str, Any] | None = None
    reason: str = "the time ran out"

    @property
    def violation(self) -> Outcome | None:
        return self.paving.violation if self.paving else None

    def run(self) -> Iterator[int]:
        try:
            box = box_of(self.claim)
            self.paving = paving = Paving(self.claim, box, lists_integers(self.claim, box))
            for work in paving.run():
                self.reason = paving.obstacle.message if paving.obstacle else self.reason
                yield work
            if paving.steps is None:
                self.reason = paving.obstacle.message if paving.obstacle else _STUCK
                return
            self.reason = NO_CASE_KNOWN
            example = yield from Guards(self.claim, box, paving.listed).example()
            formula = self.claim._formula()
            certificate = record.write(paving, formula, example)
            self.reason, self.certificate = record.check(self.claim, formula, certificate), certificate
        except Undecided as error:
            self.reason = str(error)
