"""One attempt at a proof: the search for its steps, and then the guards that every "proved" must pass."""

from collections.abc import Iterator
from dataclasses import dataclass

from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome
from cvartheory.prover.rules import record
from cvartheory.prover.rules.guards import Guards
from cvartheory.prover.rules.tracing import box_of
from cvartheory.prover.tactics.examples import NO_CASE_KNOWN, find_example
from cvartheory.prover.tactics.paving import Paving, lists_integers

_STUCK = "the two sides touch, or the claim is undefined, where no rule applies"


@dataclass
class Attempt:
    """Iterate over `run()` for as long as can be afforded. Each item is the work that was just done.

    With a certificate, `reason` says where the claim holds. Without one, it says why there is none.
    """

    claim: Definition
    paving: Paving | None = None
    certificate: Json | None = None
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
            example = yield from find_example(Guards(self.claim, box, paving.listed))
            formula = self.claim.formula()
            certificate = record.write(
                self.claim,
                formula,
                paving.steps,
                listed=paving.listed,
                summary=paving.summary,
                example=example,
            )
            self.reason = record.check(self.claim, formula, certificate)
            self.certificate = certificate
        except Undecided as error:
            self.reason = str(error)
