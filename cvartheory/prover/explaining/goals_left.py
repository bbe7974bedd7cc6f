"""What an attempt has left to prove, as texts that can be read back as lemmas."""

import math
from collections.abc import Iterator
from contextlib import suppress

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.text_claim import text_claim
from cvartheory.interface.errors import BadInput
from cvartheory.kernel import Part, Statement
from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import REALS, Side, finite
from cvartheory.kernel.goals import Sign, Task
from cvartheory.kernel.printing import printed
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.explaining.phrases import conditions
from cvartheory.prover.explaining.trouble import seems_false
from cvartheory.prover.tactics.goal_view import fresh
from cvartheory.prover.tactics.paving import Paving
from cvartheory.prover.tactics.reasoning import Option, Problem, difficulty

_MOST, _LONGEST = 8, 1000  # goals, and characters of one
_DEEPEST = 5  # moves on the way to one
_BLURRING = {"remainder", "forget"}
_Sized = list[tuple[float, Task]]  # each with its difficulty


def _ends(x: Term, side: Side) -> Iterator[Term]:
    if finite(side.low):
        yield node(">=" if side.has_low else ">", x, side.low)
    if finite(side.high):
        yield node("<=" if side.has_high else "<", x, side.high)


def _text(task: Task) -> str:
    """Each variable is any number or any integer, and its side is among the hypotheses."""
    (goal, box), names = task, dict[str, str]()
    for name in sorted({name for sign in goal for name in sign.term.variables()}):
        names[name] = name if name.isidentifier() else fresh({*box, *names.values()}, "jxyz")
    changes = {variable(old): variable(new) for old, new in names.items()}
    sides = {new: box[old] for old, new in names.items()}
    conclusion, *given = conditions(
        Task(tuple(Sign(substituted(f, changes), strict) for f, strict in goal), sides)
    )
    ranges = (end for name, side in sides.items() for end in _ends(variable(name), side))
    kinds = {name: REALS.integers() if side.whole else REALS for name, side in sides.items()}
    return printed(Statement((Part(kinds, (*ranges, *given), conclusion),)))


def _is_plain(task: Task) -> bool:
    """It is short, and has no function that a text cannot name, such as a derivative of digamma."""
    return bool(task.goal) and len(text := _text(task)) <= _LONGEST and set(text).isdisjoint("'′")


def _is_safe(option: Option, is_first: bool) -> bool:
    """It blurs nothing, drops no hypothesis on a guess, and leaves tasks that the samples could test."""
    rules = [step[0] for step in option.node.steps() if step]
    is_tested = all(other.proof or other.here.feasible.points for _, other in option.left)
    return is_tested and _BLURRING.isdisjoint(rules) and (rules[0] != "choose" or is_first)


def _least(problem: Problem, depth: int, known: dict[Problem, _Sized]) -> _Sized:
    """The open tasks of the partial proof that seems to leave the least.

    What is left after a lemma counts for much less, and of two that are alike the later one wins.
    """
    if problem.proof:
        return []
    if problem not in known:
        here = problem.here
        known[problem] = [(difficulty(here) if _is_plain(here.task) else math.inf, here.task)]
        for option in problem.options if depth < _DEEPEST and here.feasible.points else ():
            if _is_safe(option, is_first=not depth):
                share = 0.3 if any(step[:1] == ("use",) for step in option.node.steps()) else 0.99
                tasks = (one for _, other in option.left for one in _least(other, depth + 1, known))
                found = [(share * size, task) for size, task in tasks]
                known[problem] = min(known[problem], found, key=lambda some: sum(size for size, _ in some))
    return known[problem]


def _texts(paving: Paving) -> list[str]:
    if any(map(seems_false, paving.open_roots())):
        return []
    tasks = []
    for root in paving.open_roots()[:_MOST]:
        problem = paving.reasonings[root].root if root in paving.reasonings else None
        tasks += [task for _, task in _least(problem, 0, {})] if problem else [root.task]
    return [*dict.fromkeys(map(_text, filter(_is_plain, tasks)))]


def _reads_back(text: str) -> bool:
    with suppress(BadInput):
        return text_claim(text) is not None
    return False


def goals_left(paving: Paving) -> list[str]:
    """Together they imply the claim, unless some are too long or too many to list."""
    return [*filter(_reads_back, Evaluation().run(rounding, _texts, paving)[:_MOST])]
