"""The tactics that prove a task with no split of its box."""

from collections.abc import Iterator

from cvartheory._errors import BadInput
from cvartheory._limits import meter
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.functions.exponential import EXP
from cvartheory.arithmetic.operations import absolute, maximum, subtract
from cvartheory.arithmetic.terms import node
from cvartheory.formulas.algebra import derivative, factors
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.rules.casework import branches
from cvartheory.prover.rules.goals import Sign, Task, fixed, free, parts_of
from cvartheory.prover.rules.steps import Step
from cvartheory.prover.tactics.guesses import infinite_parts, seeming_sign, sign_at
from cvartheory.prover.tactics.tree import Node

_DEPTH = 7  # of the rules that close one box with no split
_TRIES = 60  # steps that may be tried on one box
_LONGEST = 3000  # parts of a term that is still differentiated


def _factoring(sign: Sign, box: Box) -> Iterator[Step]:
    try:
        powers = factors(fixed(sign.term, box)).powers
    except (ArithmeticError, BadInput):
        return
    if len(powers) == 1:
        ((base, exponent),) = powers
        frees_an_exponential = base.operation is EXP and base is not sign.term
        if exponent == 1 and not frees_an_exponential:  # the same goal would come back
            return
    signs = [
        "*" if exponent % 2 == 0 and not sign.strict else seeming_sign(base, box) for base, exponent in powers
    ]
    if None not in signs:
        yield ("factor", *map(str, signs))


def _for_a_smooth_term(sign: Sign, box: Box) -> Iterator[Step]:
    term = sign.term
    yield ("positive",) if term.operation is EXP else ("taylor",)
    if term.operation is subtract and all(side.operation is EXP for side in term.arguments):
        yield ("exponents",)
    yield from _factoring(sign, box)
    for name in free(term, box):
        if trend := seeming_sign(derivative(term, name), box):
            yield "monotone", name, trend


def _seems_true(sign: Sign, box: Box) -> bool:
    return all(sign_at(sign.term, box, Rational(share, 101)) >= 0 for share in (2, 99))


def _candidates(task: Task) -> Iterator[Step]:
    """The steps that are worth a try, in order."""
    goal, box = task
    hopeful = [i for i, sign in enumerate(goal) if _seems_true(sign, box)]
    for i in infinite_parts(task):
        yield "infinite", str(i)
    if kinks := parts_of(goal, absolute, maximum):
        yield "branch", seeming_sign(node(subtract, *branches(kinks[0])), box) or "+"
    if len(goal) != 1:
        for i in reversed(hopeful):
            yield "choose", str(i)
    elif hopeful and not kinks and len(goal[0].term.parts()) < _LONGEST:
        yield from _for_a_smooth_term(goal[0], box)


def close(one: Node, most: float) -> bool:
    """Try to prove a task with no split, in about this many operations."""
    tries, spent = _TRIES, meter()

    def attempt(here: Node, depth: int) -> bool:
        nonlocal tries
        if here.take(("interval",)):
            return True
        for step in _candidates(here.task) if depth else ():
            tries -= 1
            if tries < 0 or spent() > most:
                break
            rule, *_ = step
            deeper = depth - 1 if rule in ("monotone", "factor") else depth
            if here.take(step) and all(attempt(child, deeper) for child in here.children):
                return True
        here.undo()
        return False

    try:
        return attempt(one, _DEPTH)
    except (ArithmeticError, BadInput):  # such as a derivative that divides by zero
        one.undo()
        return False
