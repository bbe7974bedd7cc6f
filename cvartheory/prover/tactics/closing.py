"""The tactics that prove a task with no split of its box."""

from collections.abc import Iterator
from functools import partial, reduce

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import derivative, minus
from cvartheory.kernel.boxes import Box, finite
from cvartheory.kernel.functions import EXP, raised
from cvartheory.kernel.goals import Sign, Task, all_parts, free
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import absolute, maximum, multiply, subtract
from cvartheory.kernel.rules import Step
from cvartheory.kernel.rules.casework import branches
from cvartheory.kernel.terms import VARIABLE, node
from cvartheory.prover.tactics.guesses import parts_of, seeming_sign, sign_at
from cvartheory.prover.tactics.tree import Node, text_of
from cvartheory.workers.limits import meter

_DEPTH = 7  # of the rules that close one box with no split
_TRIES = 60  # steps that may be tried on one box
_SHORT = 60  # parts of a term whose normal form is tried on every box
_LONGEST = 3000  # parts of a term that is still differentiated


def _by_a_factor(task: Task) -> Iterator[Step]:
    """All factors but the longest are taken out, if each seems to keep its sign."""
    (sign,), box = task
    try:
        _, powers = algebra_on(box).factors(sign.term)
        *plain, _ = sorted(powers, key=lambda one: len(one.base.parts()))
        signs = ["+" if k % 2 == 0 else seeming_sign(base, box) for base, k in plain]
        if all(signs) and any(k > 0 or base.operation is not EXP for base, k in plain):
            sizes = [
                raised(base if seen == "+" else minus(base), Rational(k))
                for (base, k), seen in zip(plain, signs, strict=True)
            ]
            yield "scale", "0", text_of(reduce(partial(node, multiply), sizes), task.goal)
    except (ArithmeticError, BadInput, ValueError):
        return


def _for_a_smooth_term(task: Task) -> Iterator[Step]:
    ((term, _),), box = task
    yield ("taylor",)
    if is_short := len(term.parts()) < _SHORT:
        yield ("signs",)
    if term.operation is subtract and all(side.operation is EXP for side in term.arguments):
        yield "through", "0", "log", text_of(term.arguments[0], task.goal)
    yield from _by_a_factor(task) if is_short else ()
    for name in free(term, box):
        if trend := seeming_sign(derivative(term, name), box):
            side = box[name]
            end, included = (side.low, side.has_low) if trend == "+" else (side.high, side.has_high)
            if finite(end):
                yield "slope", name, trend, "limit" if included else "slope"


def _seems_true(sign: Sign, box: Box) -> bool:
    return all(sign_at(sign.term, box, Rational(share, 101)) >= 0 for share in (2, 99))


def _candidates(task: Task) -> Iterator[Step]:
    """The steps that are worth a try, in order."""
    goal, box = task
    hopeful = [i for i, sign in enumerate(goal) if _seems_true(sign, box)]
    if kinks := parts_of(goal, absolute, maximum):
        yield "branch", seeming_sign(node(subtract, *branches(kinks[0])), box) or "+"
    if len(goal) != 1:
        for i in reversed(hopeful):
            yield "choose", str(i)
    elif hopeful and not kinks and len(goal[0].term.parts()) < _LONGEST:
        yield from _for_a_smooth_term(task)


def _length(one: Node) -> tuple[bool, int]:
    """A short task fails sooner, and one about fixed numbers soonest."""
    parts = all_parts(one.task.goal)
    return any(part.operation == VARIABLE for part in parts), len(parts)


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
            deeper = depth - 1 if rule in ("slope", "scale", "through") else depth
            if here.take(step) and all(
                attempt(child, deeper) for child in sorted(here.children, key=_length)
            ):
                return True
        here.undo()
        return False

    try:
        return attempt(one, _DEPTH)
    except (ArithmeticError, BadInput):  # such as a derivative that divides by zero
        one.undo()
        return False
