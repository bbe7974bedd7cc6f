"""The rules that finish a task, by a lower bound on the whole box."""

from cvartheory.arithmetic.balls import Ball, Plain, to_order
from cvartheory.arithmetic.terms import Term
from cvartheory.calculus.taylor import Taylor
from cvartheory.formulas.algebra import derivative
from cvartheory.prover.forms.boxes import Box, only
from cvartheory.prover.forms.normal import algebra_on
from cvartheory.prover.forms.ranges import Range, around, range_of
from cvartheory.prover.rules.goals import Goal, Task, clear, evident, fixed, free, regular, require


def interval(goal: Goal, box: Box) -> list[Task]:
    """If f ≥ m on the box by interval arithmetic, then m ≥ 0 gives f ≥ 0, and m > 0 gives f > 0."""
    require(evident(goal, box))
    return []


def signs(goal: Goal, box: Box) -> list[Task]:
    """The normal form has the sign that the coefficients of its factors show, as `forms/` explains."""
    require(clear(goal, box))
    return []


def series(goal: Goal, box: Box, degree: str) -> list[Task]:
    """Taylor's formula of this degree with Lagrange's remainder, for a term in one bounded variable."""
    (sign,) = goal
    (name,) = free(sign.term, box)
    low, high = box[name].finite_ends()
    require(0 < int(degree) <= 40 and algebra_on(box).is_finite(sign.term))
    term, model = fixed(sign.term, box), Taylor()

    def values() -> Plain:
        x = model.variable(Ball((low + high) / 2), Ball((high - low) / 2), Ball(low).union(Ball(high)))
        return model.formula(lambda _: term, x).range()

    require(sign.follows_from(around(to_order(int(degree) + 1, values))))
    return []


def taylor(goal: Goal, box: Box) -> list[Task]:
    """The mean value theorem: if f is smooth on a bounded box with centre c, then for each x in the box

        f(x) = f(c) + Σ ∂f/∂xᵢ(ξ)·(xᵢ − cᵢ)  at some ξ in the box.

    The range of each derivative is found in the same way, to an order that falls with the dimension.
    """
    (sign,) = goal
    box = {name: box[name] for name in sign.term.variables()}
    names = free(sign.term, box)
    require(names and all(side.bounded for side in box.values()))
    require(not any(regular(sign.term, box, smooth_in=name) for name in names))
    centre = {name: only(side.low + side.width() / 2) for name, side in box.items()}
    on_box: dict[Term, Range] = {}
    at_centre: dict[Term, Range] = {}

    def expanded(term: Term, order: int) -> Range:
        direct = range_of(term, box, on_box)
        if order == 0:
            return direct
        found = range_of(term, centre, at_centre)
        for name in free(term, box):
            radius = box[name].width() / 2
            found += expanded(derivative(term, name), order - 1) * Range(-radius, radius)
        return found.within(direct)

    require(sign.follows_from(expanded(sign.term, order=max(4 - len(names), 1))))
    return []
