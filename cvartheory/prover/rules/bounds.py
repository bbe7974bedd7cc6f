"""The rules that finish a task, by a lower bound on the whole box."""

from cvartheory.arithmetic.terms import Term
from cvartheory.formulas.algebra import derivative
from cvartheory.prover.rules.boxes import Box, only
from cvartheory.prover.rules.goals import Goal, Task, evident, free, regular, require
from cvartheory.prover.rules.ranges import Range, range_of


def interval(goal: Goal, box: Box) -> list[Task]:
    """If f ≥ m on the box by interval arithmetic, then m ≥ 0 gives f ≥ 0, and m > 0 gives f > 0."""
    require(evident(goal, box))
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
