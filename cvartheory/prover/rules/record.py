"""A proof as a certificate, and the short routine that checks one.

That routine shares only the rules with the search that found the proof.
"""

from collections.abc import Iterator
from dataclasses import replace

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Evaluation, Undecided, rounding
from cvartheory.arithmetic.rationals import Json, Values, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.heading import heading, other_formula
from cvartheory.formulas.statement import Formula
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.rules.entries import Flat, flattened
from cvartheory.prover.rules.goals import Goal, Task
from cvartheory.prover.rules.guards import Guards
from cvartheory.prover.rules.steps import Step, apply
from cvartheory.prover.rules.tracing import Summary, box_of, cells

FORMAT = 2
MAX_BYTES = 100_000_000
CHANGED = "the claim or the steps have changed since the proof was made"


def _sides(box: Box) -> dict[str, str]:
    return {name: f"the integers of {side}" if side.whole else repr(side) for name, side in box.items()}


def write(
    claim: Definition, formula: Formula, steps: list[Step], *, listed: bool, summary: Summary, example: Values
) -> Json:
    """The steps are those of the tree, each before the steps for the tasks that it leaves."""
    return {
        "format": FORMAT,
        "kind": "proof",
        **heading(claim, formula),
        "box": _sides(box_of(flattened(claim))),
        "integers_listed": listed,
        "partial_hypotheses": not claim.total_hypotheses,
        "example": to_json(example),
        "trace": summary.digest,
        "steps": [list(step) for step in steps],
    }


def holds_for(formula: Formula, summary: Summary) -> str:
    """With no single formula, the claim may make assumptions that its scope does not show."""
    unseen = ", wherever the claim's assumptions are met" if formula.missing and summary.assumes else ""
    return f"It holds{formula.scope}{unseen}."


def steps_of(certificate: Json, box: Box) -> Iterator[Step]:
    """The steps of a certificate, which must be about this box."""
    given = certificate.get("steps")
    if not isinstance(given, list) or not all(
        isinstance(step, list) and {*map(type, step)} == {str} for step in given
    ):
        raise BadInput('the "steps" of a proof must be lists of text')
    if certificate.get("box") != _sides(box):
        raise Undecided("it is about another range than the claim")
    return map(tuple, given)


def replay(steps: Iterator[Step], goals: list[Goal], box: Box) -> None:
    """Take steps until the goals are proved on the box."""
    tasks = [Task(goal, box) for goal in reversed(goals)]
    while tasks:
        task, step = tasks.pop(), next(steps, ())
        if not step:
            raise Undecided(f"no step covers {task.box}")
        if (left := Evaluation().run(rounding, apply, step, task)) is None:
            raise Undecided(f"the step {' '.join(step)[:80]!r} fails on {task.box}")
        tasks += reversed(left)


def check(claim: Definition, formula: Formula, certificate: Json) -> str:
    """Where the certificate shows the claim to hold. It raises Undecided if it shows nothing."""
    claim = flattened(replace(claim, total_hypotheses=certificate.get("partial_hypotheses") is not True))
    box, listed, summary = box_of(claim), certificate.get("integers_listed") is True, Summary()
    steps = steps_of(certificate, box)
    if problem := other_formula(formula, certificate):
        raise Undecided(problem)
    for cell, traced in cells(claim, box, listed):
        summary.add(traced)
        replay(steps, traced.goals + traced.determinate, cell)
    if next(steps, None) is not None or certificate.get("trace") != summary.digest:
        raise Undecided(CHANGED)

    assert claim.family is not None
    guards, example = Guards(claim, box, listed), claim.family.parse(certificate.get("example"))
    if not guards.meets_hypotheses(example):
        raise Undecided("its example does not meet the hypotheses")
    if problem := guards.disagreement(example):
        raise Undecided(problem)
    if isinstance(claim.family, Flat):
        formula = formula._replace(scope=" for each length that its vectors may have")
    return holds_for(formula, summary)
