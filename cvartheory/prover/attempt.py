"""One attempt at a proof: the search for its steps, and then the guards that every "proved" must pass."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, settle
from cvartheory.prover.forms.normal import forget_algebras
from cvartheory.prover.rules import record
from cvartheory.prover.rules.entries import Flat, flattened
from cvartheory.prover.rules.guards import Guards
from cvartheory.prover.rules.tracing import box_of
from cvartheory.prover.tactics.examples import NO_CASE_KNOWN, find_example
from cvartheory.prover.tactics.paving import Paving, lists_integers, up_to
from cvartheory.prover.tactics.samples import forget_samples

_STUCK = "no rule that was tried closes the boxes that are left, and splitting them shows no sign of ending"
_LISTING, _AT_ONCE = 10_000, 30_000  # work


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
        if not self.paving or not self.paving.violation:
            return None
        family, found = self.paving.claim.family, self.paving.violation
        return settle(self.claim, family.packed(found.inputs)) if isinstance(family, Flat) else found

    def _paved(self, paving: Paving) -> Iterator[int]:
        """If the integers take long one at a time, it tries for a while to take them all at once."""
        work = paving.run()
        yield from up_to(_LISTING, work)
        is_settled = paving.steps is not None or paving.violation
        has_integers = any(side.whole for side in paving.box.values())
        if paving.listed and has_integers and not is_settled and paving.claim is self.claim:
            at_once = Paving(paving.claim, paving.box, listed=False)
            with suppress(Undecided):
                yield from up_to(_AT_ONCE, at_once.run())
            if at_once.steps is not None or at_once.violation:
                self.paving = at_once
                return
        yield from work

    def run(self) -> Iterator[int]:
        forget_algebras()  # so that the work does not depend on earlier attempts
        forget_samples()
        try:
            box = box_of(flat := flattened(self.claim))
            self.paving = Paving(flat, box, lists_integers(flat, box))
            for work in self._paved(self.paving):
                self.reason = self.paving.obstacle.message if self.paving.obstacle else self.reason
                yield work
            paving = self.paving
            if paving.steps is None:
                self.reason = paving.obstacle.message if paving.obstacle else _STUCK
                return
            self.reason = NO_CASE_KNOWN
            example = yield from find_example(Guards(flat, box, paving.listed))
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
