"""The moves that make a variable of a combination, where some variables count only through that."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import is_rational
from cvartheory.kernel.boxes import REALS, Box
from cvartheory.kernel.functions import EXP, LOG, Function
from cvartheory.kernel.goals import Goal, Sign, Task, is_whole
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.operations import multiply
from cvartheory.kernel.terms import Term, label, variable
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.solving import at, slope_in
from cvartheory.prover.tactics.tree import Node

_COMBINATIONS = 6  # that are tried
_Renaming = tuple[Goal, Callable[[Node], object]]  # the new goal, in the old names, and the steps to it


def _shifted(t: Term, name: str, one: Node) -> None:
    """Where t ≥ 0, it becomes a variable in place of another."""
    box = one.task.box
    whole = ["whole"] if box[name].whole and is_whole(t, box) else []
    bounds = (0, "") if algebra_on(box).signs(slope_in(t, variable(name), box)) == {1} else ("", 0)
    one = one.then("cases", t, ">" if 0 not in algebra_on(box).signs(t) else ">=")
    one.then("between", name, fresh(box, "mrs" if whole else "uvw"), *bounds, *whole)


def _renaming(here: GoalView, t: Term, x: Term) -> Iterator[_Renaming]:
    """If t is x/w or log(x/w), then x becomes x·w. If t is linear in x, then x is shifted."""

    def with_x_as(by: Term, box: Box) -> Goal:
        return tuple(Sign(algebra_on(box).normal(at(f, x, by)), strict) for f, strict in here.goal)

    w, rest = here.algebra.normal(x / t), at(t, log := LOG.of(x), 0)
    if log in t.parts() and x not in rest.parts() and is_rational(slope := slope_in(t, log, here.box)):
        w = here.algebra.normal(EXP.of(-rest / slope))
    ends = here.box[x.leaf].finite_ends()  # any but 0 would become a hypothesis
    if x not in w.parts() and not any(ends):
        yield with_x_as(x * w, here.box), lambda one: one.then("rescale", x.leaf, fresh(here.box), w)
    elif not (slope := slope_in(t, x, here.box)).variables():
        yield with_x_as(x - at(t, x, 0) / slope, dict.fromkeys(here.box, REALS)), partial(_shifted, t, x.leaf)


def _renamings(here: GoalView, combinations: Iterable[Term]) -> Iterator[_Renaming]:
    found = sorted({t for t in combinations if t.variables()[1:]}, key=lambda t: (len(t.parts()), label(t)))
    for t in found[:_COMBINATIONS]:
        for name in t.variables():
            with suppress(ArithmeticError, BadInput):
                yield from _renaming(here, t, variable(name))


def _nested(here: GoalView) -> list[Term]:
    """The normal form takes log(log(a/b)) apart, so that its argument has several logarithms."""
    inner = (part.arguments[0] for part in parts_of(here.goal, LOG))
    return [t for t in inner if sum(x.operation is LOG for x in t.parts()) > 1]


def _fewer(goal: Goal, here: GoalView) -> bool:
    """Whether it has fewer variables, but for those in factors that are not 0."""
    if not goal[1:]:
        return len(goal[0].term.variables()) < len(here.names)
    factors = (base for sign in goal for base, _ in here.algebra.factors(sign.term).powers)
    names = {x for base in factors if 0 in here.algebra.signs(base) for x in base.variables()}
    return len(names) < len(here.names)


def nested_products(here: GoalView) -> Moves:
    return (Move(0, make) for goal, make in _renamings(here, _nested(here)) if _fewer(goal, here))


def renaming(here: GoalView) -> Moves:
    """The goal loses a variable, as log(m + n) − √(m + n + 1) does.

    A product such as c·x may become a variable too, if a nested product then removes c.
    """
    inner = (part.arguments[0] for part in here.parts if isinstance(part.operation, Function))
    for goal, make in _renamings(here, inner):
        if _fewer(goal, here):
            yield Move(-2, make)
            break
    pairs = (x for x in here.sign.term.parts() if x.operation is multiply and len(x.parts()) == 3)
    for goal, make in _renamings(here, pairs) if _nested(here) else ():
        if any(nested_products(GoalView(Task(goal, here.box)))):
            yield Move(-10, make)
