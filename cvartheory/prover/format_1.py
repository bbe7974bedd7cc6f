"""Checks a proof of format 1, which has no formula in words, no example, and no step about 0·∞.

What it lacks is found here, and judged by the same rules. Its hash has 12 digits of an irrational constant,
and nothing of a part that fixed integers settle. The steps are replayed on today's claim all the same.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace

from cvartheory.arithmetic.balls import Rational, Undecided
from cvartheory.arithmetic.rationals import Json, Values
from cvartheory.arithmetic.relation import text
from cvartheory.arithmetic.terms import CONSTANT, Term
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.reals import Between
from cvartheory.formulas.digests import operation_name
from cvartheory.formulas.statement import Formula
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.rules import record
from cvartheory.prover.rules.goals import Goal
from cvartheory.prover.rules.guards import Guards
from cvartheory.prover.rules.steps import Step
from cvartheory.prover.rules.tracing import Summary, box_of, cells
from cvartheory.prover.tactics.examples import NO_CASE, find_example
from cvartheory.prover.tactics.paving import Paving, within

_WORK = 300_000
# The claims of the built-in papers whose ranges have grown, with those that their released proofs cover.
_RANGES: dict[str, dict[str, Field]] = {
    "polynomial-factor": {"u": Between(Rational(0), Rational(1000))},
    "pulls-with-a-wrong-law": {"epsilon": Between(Rational(1, 1000), Rational(1)), "M": Whole(2, 100, True)},
    "count-vectors": {"n": Whole(1, 100, True), "M": Whole(2, 20, True)},
    "stirling": {"n": Whole(1, 100_000, True)},
}


def as_released(claim: Definition) -> Definition:
    """A built-in claim on the range that it had when its proofs were of this format."""
    is_built_in = str(getattr(claim.function, "__module__", "")).startswith("cvartheory.")
    if not (is_built_in and claim.family and claim.id in _RANGES):
        return claim
    return replace(claim, over=Strategy(claim.family.extended(**_RANGES[claim.id])))


def _name(part: Term, *arguments: str) -> str:
    label = text(part.leaf) if part.operation == CONSTANT else part.leaf
    return hashlib.sha256(repr((label or operation_name(part.operation), arguments)).encode()).hexdigest()


def _missing_steps(claim: Definition, goals: list[Goal], box: Box) -> Iterator[Step]:
    paving = Paving(claim, box, listed=False)
    within(_WORK, paving.cover(goals, box))
    if not paving.is_covered():
        raise Undecided("it does not show that the claim is defined where a part is infinite, as in 0·∞")
    return paving.steps_so_far()


def _example(guards: Guards) -> Values | None:
    found: list[Values] = []

    def search() -> Iterator[int]:
        found.append((yield from find_example(guards)))

    try:
        within(_WORK, search())
    except Undecided as error:
        if str(error) == NO_CASE:
            raise
    return found[0] if found else None


def check(claim: Definition, formula: Formula, certificate: Json) -> str:
    """As `record.check`."""
    box, listed = box_of(claim, released=True), certificate.get("integers_listed") is True
    steps, summary, hashed = record.steps_of(certificate, box), Summary(), hashlib.sha256()
    for cell, traced in cells(claim, box, listed, released=True):
        summary.add(traced)
        names = [[(sign.term.fold(_name), sign.strict) for sign in goal] for goal in traced.goals]
        hashed.update(repr(names).encode())
        record.replay(steps, traced.goals, cell)
        if traced.determinate:
            record.replay(_missing_steps(claim, traced.determinate, cell), traced.determinate, cell)
    seal = hashlib.sha256(hashed.digest() + json.dumps(certificate["steps"]).encode()).hexdigest()
    if next(steps, None) is not None or certificate.get("hash") != seal:
        raise Undecided(record.CHANGED)

    guards = Guards(claim, box, listed, released=True)
    example = _example(guards)
    if problem := guards.disagreement(example):
        raise Undecided(problem)
    caveat = " No case was found that meets its hypotheses." if example is None else ""
    return record.holds_for(formula, summary) + caveat
