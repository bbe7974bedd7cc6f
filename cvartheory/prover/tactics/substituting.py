"""The changes of variable that lose nothing."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, derivative, is_rational, substituted
from cvartheory.kernel.boxes import REALS, finite
from cvartheory.kernel.functions import EXP, LGAMMA, LOG, Function
from cvartheory.kernel.goals import is_whole
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.operations import multiply
from cvartheory.kernel.ranges import range_of
from cvartheory.kernel.terms import Term, label, variable
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step, without_end
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.solving import at, slope_in
from cvartheory.prover.tactics.tree import Node

_FEW = 6  # first values of an integer that may be split off


def equations(here: GoalView) -> Moves:
    """An equation that is linear in a real variable removes it."""
    for (i, a), (j, b) in combinations(enumerate(here.goal[:-1]), 2):
        if a.strict and b.strict and here.algebra.normal(a.term + b.term) is NOUGHT:
            for name in sorted(a.term.variables(), key=lambda x: (here.box[x].whole, len(here.box[x].finite_ends()))):
                yield from (step(0, "between", name, "", *order) for order in ((i, j), (j, i)))


def between_integers(here: GoalView) -> Moves:
    """n ≥ k becomes n = k + m for an integer m ≥ 0, if the side of n then says nothing more."""
    for i, (term, strict) in enumerate(here.goal[:-1]):
        if not (strict and is_whole(term, here.box)) or len(term.variables()) < 2:
            continue
        for name in reversed(term.variables()):
            slope, side = here.algebra.normal(derivative(term, name)), here.box[name]
            if not is_rational(slope) or abs(slope.leaf) != 1 or finite(side.high if slope.leaf < 0 else side.low):
                continue
            bound, is_lower = here.algebra.normal(variable(name) - term / slope), slope.leaf < 0
            reach = range_of(bound, here.box)
            shortfall = side.low + -reach.low if is_lower else reach.high + -side.high
            if not side.finite_ends() or shortfall <= 0:
                yield step(0, "between", name, fresh(here.box, "mrs"), *((i, "") if is_lower else ("", i)), "whole")
            elif shortfall <= _FEW and len(others := bound.variables()) == 1:
                yield Move(0, partial(without_end, name=others[0], lower=finite(here.box[others[0]].low)))


def from_zero(here: GoalView) -> Moves:
    """The normal form relates Γ(n + c) to Γ(n) only for c ≥ 0, so an integer is counted from its first value."""
    for part in parts_of(here.goal, LGAMMA):
        (x,) = part.arguments
        constant = here.algebra.normal(substituted(x, dict.fromkeys(map(variable, x.variables()), NOUGHT)))
        for name in x.variables() if is_rational(constant) and constant.leaf < 0 else ():
            if here.box[name].whole and here.box[name].low > 0 and not here.box[name].bounded:
                yield step(0, "between", name, fresh(here.box, "mrs"), len(here.goal), "", "whole")


def _shifted(t: Term, name: str, one: Node) -> None:
    """Where t ≥ 0, it becomes a variable in place of another."""
    box = one.task.box
    whole = ["whole"] * (box[name].whole and is_whole(t, box))
    is_lower = algebra_on(box).signs(slope_in(t, variable(name), box)) == {1}
    one = one.then("cases", t, ">" if 0 not in algebra_on(box).signs(t) else ">=")
    one.then("between", name, fresh(box, "mrs" if whole else "uvw"), *((0, "") if is_lower else ("", 0)), *whole)


def _renamings(here: GoalView, t: Term, x: Term) -> Iterator[tuple[Term, Callable[[Node], object]]]:
    """Each has a term for x, and the steps that put it there."""
    log, new = LOG.of(x), fresh(here.box)
    if log in t.parts() and x not in (rest := at(t, log, 0)).parts() and is_rational(slope := slope_in(t, log, here.box)):
        w = here.algebra.normal(EXP.of(-rest / slope))
        yield x * w, lambda one: one.then("rescale", x.leaf, new, w)
    elif not (slope := slope_in(t, x, here.box)).variables():
        yield x - at(t, x, 0) / slope, partial(_shifted, t, x.leaf)


def renaming(here: GoalView) -> Moves:
    """Some variables count only through one combination, as m and n do in log(m + n) − √(m + n + 1)."""
    f = here.sign.term
    inner = (part.arguments[0] for part in f.parts() if isinstance(part.operation, Function))
    found = sorted({t for t in inner if len(t.variables()) > 1}, key=lambda t: (len(t.parts()), label(t)))
    for t, name in [(one, name) for one in found[:3] for name in one.variables()]:
        with suppress(ArithmeticError, BadInput):
            for by, make in _renamings(here, t, variable(name)):
                algebra = algebra_on(here.box if by.operation is multiply else dict.fromkeys(here.box, REALS))
                if len(algebra.normal(at(f, variable(name), by)).variables()) < len(f.variables()):
                    yield Move(-2, make)
                    return
