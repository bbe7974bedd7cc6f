"""The substitutions that equations and integers allow. They lose nothing."""

from functools import partial
from itertools import combinations

from cvartheory.kernel.algebra import NOUGHT, derivative, is_rational, substituted
from cvartheory.kernel.boxes import finite
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import is_whole
from cvartheory.kernel.ranges import range_of
from cvartheory.kernel.terms import variable
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step, without_end
from cvartheory.prover.tactics.guesses import parts_of

_FEW = 6  # first values of an integer that may be split off


def equations(here: GoalView) -> Moves:
    """An equation that is linear in a real variable removes it."""
    for (i, a), (j, b) in combinations(enumerate(here.goal[:-1]), 2):
        if a.strict and b.strict and here.algebra.normal(a.term + b.term) is NOUGHT:
            for name in sorted(
                a.term.variables(), key=lambda x: (here.box[x].whole, len(here.box[x].finite_ends()))
            ):
                yield from (step(0, "between", name, "", *order) for order in ((i, j), (j, i)))


def between_integers(here: GoalView) -> Moves:
    """n ≥ k becomes n = k + m for an integer m ≥ 0, if the side of n then says nothing more."""
    for i, (term, strict) in enumerate(here.goal[:-1]):
        if not (strict and is_whole(term, here.box)) or len(term.variables()) < 2:
            continue
        for name in reversed(term.variables()):
            slope, side = here.algebra.normal(derivative(term, name)), here.box[name]
            if (
                not is_rational(slope)
                or abs(slope.leaf) != 1
                or finite(side.high if slope.leaf < 0 else side.low)
            ):
                continue
            bound, is_lower = here.algebra.normal(variable(name) - term / slope), slope.leaf < 0
            reach = range_of(bound, here.box)
            shortfall = side.low + -reach.low if is_lower else reach.high + -side.high
            if not side.finite_ends() or shortfall <= 0:
                yield step(
                    0, "between", name, fresh(here.box, "mrs"), *((i, "") if is_lower else ("", i)), "whole"
                )
            elif shortfall <= _FEW and len(others := bound.variables()) == 1:
                yield Move(0, partial(without_end, name=others[0], lower=finite(here.box[others[0]].low)))


def from_zero(here: GoalView) -> Moves:
    """The normal form relates Γ(n + c) to Γ(n) only for c ≥ 0, so an integer is made to start at 0."""
    for part in parts_of(here.goal, LGAMMA):
        (x,) = part.arguments
        constant = here.algebra.normal(substituted(x, dict.fromkeys(map(variable, x.variables()), NOUGHT)))
        for name in x.variables() if is_rational(constant) and constant.leaf < 0 else ():
            if here.box[name].whole and here.box[name].low > 0 and not here.box[name].bounded:
                yield step(0, "between", name, fresh(here.box, "mrs"), len(here.goal), "", "whole")
