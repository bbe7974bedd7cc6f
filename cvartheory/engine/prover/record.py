"""A proof as a certificate, and the short routine that checks one.

That routine shares only the rules with the search that found the proof.
"""

import hashlib
import json
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Evaluation, Undecided, rounding
from cvartheory.arithmetic.relation import text
from cvartheory.arithmetic.terms import CONSTANT, Term
from cvartheory.engine.claim import Claim
from cvartheory.engine.prover import rules
from cvartheory.engine.prover.ranges import Box
from cvartheory.engine.prover.rules import Goal, Step
from cvartheory.engine.prover.tracing import box_of, cells

FORMAT = 1
MAX_BYTES = 100_000_000


def _name(part: Term, *arguments: str) -> str:
    label = text(part.leaf) if part.operation == CONSTANT else part.leaf
    label = label or getattr(part.operation, "name", None) or part.operation.__name__
    return hashlib.sha256(repr((label, arguments)).encode()).hexdigest()


class Formula:
    """A hash of what a claim computes, so that a proof names the inequality that it is a proof of."""

    def __init__(self) -> None:
        self.digest = hashlib.sha256()

    def add(self, goals: list[Goal]) -> None:
        self.digest.update(
            repr([[(sign.term.fold(_name), sign.strict) for sign in goal] for goal in goals]).encode()
        )


def _sides(box: Box) -> dict[str, str]:
    return {name: "the integers of " * side.whole + repr(side) for name, side in box.items()}


def _seal(formula: Formula, steps: Any) -> str:
    return hashlib.sha256(formula.digest.digest() + json.dumps(steps).encode()).hexdigest()


def write(claim: Claim, box: Box, listed: bool, formula: Formula, steps: list[Step]) -> dict[str, Any]:
    """The steps are those of the tree, each before the steps for the tasks that it leaves."""
    head = {"format": FORMAT, "kind": "proof", "claim": claim.id, "statement": claim.statement}
    body = {"box": _sides(box), "integers_listed": listed, "hash": _seal(formula, steps)}
    return head | body | {"steps": [list(step) for step in steps]}


def holds_for(certificate: dict[str, Any]) -> str:
    return f"It holds for {', '.join(f'{name} in {side}' for name, side in certificate['box'].items())}."


def fault(claim: Claim, certificate: dict[str, Any]) -> str | None:
    """Why a certificate is no proof of the claim. None if it is one."""
    given = certificate.get("steps")
    if not isinstance(given, list) or not all(
        isinstance(s, list) and {*map(type, s)} == {str} for s in given
    ):
        raise BadInput('the "steps" of a proof must be lists of text')
    steps, formula = iter(given), Formula()
    try:
        box = box_of(claim)
        if certificate.get("box") != _sides(box):
            return "it is about another range than the claim"
        for cell, goals in cells(claim, box, certificate.get("integers_listed") is True):
            formula.add(goals)
            tasks = [(goal, cell) for goal in goals][::-1]
            while tasks:
                task, step = tasks.pop(), tuple(next(steps, ()))
                if (left := Evaluation().run(rounding, rules.apply, step, task)) is None:
                    return (
                        f"the step {' '.join(step)[:80]!r} fails on {task[1]}"
                        if step
                        else f"no step covers {task[1]}"
                    )
                tasks += left[::-1]
    except Undecided as error:
        return str(error)
    if next(steps, None) is not None or certificate.get("hash") != _seal(formula, given):
        return "the claim or the steps have changed since the proof was made"
    return None
