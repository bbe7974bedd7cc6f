"""One attempt at a proof: the search for its steps, and then the guards that every "proved" must pass."""

import json
import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from cvartheory.arithmetic.rationals import Json, Values, to_json
from cvartheory.claims.certificates import heading
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import Flat, flattened
from cvartheory.claims.outcome import Outcome, settle
from cvartheory.formulas.logic import TRUE
from cvartheory.kernel import Part, Statement, Theorem, files
from cvartheory.kernel.normal import kept_algebra
from cvartheory.kernel.printing import conclusion_and_scope
from cvartheory.kernel.rules import Step
from cvartheory.kernel.work import BadInput, Undecided
from cvartheory.prover.guards import check_examples, solved_plan
from cvartheory.prover.lemmas import Lemma, entries_for, library
from cvartheory.prover.plan import Plan
from cvartheory.prover.tactics.examples import NO_CASE, NO_CASE_KNOWN, find_example
from cvartheory.prover.tactics.paving import Paving, up_to
from cvartheory.prover.tactics.samples import forget_samples

_STUCK = "no rule that was tried closes the boxes that are left, and splitting them shows no sign of ending"
_LISTING, _ANOTHER = 10_000, 30_000  # work


class Proof(NamedTuple):
    """`holds` says in a sentence where the claim holds."""

    theorem: Theorem
    certificate: Json
    holds: str


def _assumes(plan: Plan) -> bool:
    """A value of the integers that fails the hypotheses has no part."""
    cells = math.prod(int(side.width()) + 1 for side in plan.box.values() if side.whole)
    return len(plan.parts) < cells or any(part.hypotheses for part in plan.parts)


def _scope(plan: Plan) -> str:
    if isinstance(plan.claim.family, Flat):
        return " for each length that its vectors may have"
    if not plan.retraces:
        return conclusion_and_scope(plan.parts[0])[1]
    given = ", wherever the claim's assumptions are met" if _assumes(plan) else ""
    return conclusion_and_scope(Part(plan.box, (), TRUE))[1] + given


def _finished(plan: Plan, steps: list[Step], examples: list[Values]) -> Proof:
    """The kernel checks the certificate as it will be stored. It raises Undecided if a guard fails."""
    if not plan.parts:
        raise Undecided(NO_CASE)
    check_examples(plan, examples)
    enclosed = " and ".join(f"{name} is {text}" for name, text in plan.trusted.items())
    try:
        content = heading(plan.claim, Statement(tuple(plan.parts)), "proof")
        content |= {"example": to_json(examples[0]) if examples else None, "steps": [*map(list, steps)]}
        content |= {"enclosed": enclosed} if enclosed else {}
        content |= {"lemmas": lemmas} if (lemmas := entries_for(steps)) else {}
        theorem = files.theorem_in(files.parsed((stored := json.dumps(content)).encode()))
    except BadInput as error:  # it is past a limit of size
        raise Undecided(str(error)) from None
    note = f" Here {enclosed}, which is enclosed outside the kernel." if enclosed else ""
    return Proof(theorem, json.loads(stored), f"It holds{_scope(plan)}.{note}")


@dataclass
class Attempt:
    """Iterate over `run()` for as long as can be afforded. Each item is the work that was just done.

    With a certificate, `reason` says where the claim holds. Without one, it says why there is none.
    """

    claim: Definition
    lemmas: tuple[Lemma, ...] = field(default_factory=library)
    paving: Paving | None = None
    reason: str = "the time ran out"
    proof: Proof | None = None

    @property
    def certificate(self) -> Json | None:
        return self.proof.certificate if self.proof else None

    @property
    def violation(self) -> Outcome | None:
        if not self.paving or not self.paving.violation:
            return None
        family, found = self.paving.claim.family, self.paving.violation
        return settle(self.claim, family.packed(found.inputs)) if isinstance(family, Flat) else found

    def _instead(self, plan: Plan) -> Generator[int, None, bool]:
        """Whether another plan soon leads to a verdict."""
        other = Paving(plan, self.lemmas)
        with suppress(Undecided):
            yield from up_to(_ANOTHER, other.run())
        if is_settled := other.steps is not None or other.violation is not None:
            self.paving = other
        return is_settled

    def _paved(self, paving: Paving) -> Iterator[int]:
        """The kernel gets a try at a fixed endless sum, and at all the integers at once if they take long."""
        plan, work = paving.plan, paving.run()
        if plan.encloses_a_sum() and (yield from self._instead(Plan(plan.claim, encloses=False))):
            return
        yield from up_to(_LISTING, work)
        is_open = paving.steps is None and not paving.violation and not isinstance(plan.claim.family, Flat)
        if (
            is_open
            and plan.listed
            and any(side.whole for side in plan.box.values())
            and (yield from self._instead(Plan(plan.claim, listed=False)))
        ):
            return
        yield from work

    def run(self, start: Paving | None = None, examples: list[Values] | None = None) -> Iterator[int]:
        """It finds a case that meets the hypotheses, unless it is given `examples`."""
        kept_algebra.cache_clear()  # so that the work does not depend on earlier attempts
        forget_samples()
        try:
            self.paving = start or Paving(Plan(flattened(self.claim)), self.lemmas)
            for work in self._paved(self.paving):
                self.reason = self.paving.obstacle.message if self.paving.obstacle else self.reason
                yield work
            paving = self.paving
            if paving.steps is None:
                self.reason = paving.obstacle.message if paving.obstacle else _STUCK
                return
            self.reason = NO_CASE_KNOWN
            if examples is None:
                yield from find_example(solved_plan(paving.plan), examples := [])
            self.proof = _finished(paving.plan, paving.steps, examples)
            self.reason = self.proof.holds
        except Undecided as error:
            self.reason = str(error)
