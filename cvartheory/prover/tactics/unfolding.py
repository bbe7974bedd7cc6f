"""The moves that write out a short sum, or the end of a long one. They lose nothing."""

from functools import partial

from cvartheory.kernel.algebra import Sum, is_rational
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.goals import Sign, all_parts
from cvartheory.kernel.operations import subtract
from cvartheory.kernel.terms import Term, node
from cvartheory.prover.tactics.estimates import twins, up_to
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, step
from cvartheory.prover.tactics.solving import SHORT
from cvartheory.prover.tactics.tree import Node


def _is_short(side: Side) -> bool:
    return side.whole and side.bounded and side.width() < SHORT


def _unfolded(part: Term, kinds: list[str], one: Node) -> None:
    """Each step takes the "last" term out, or drops an "empty" rest."""
    for kind in kinds:
        rest = one.then("unfold", all_parts(one.task.goal).index(part), kind)
        for other in one.children[1:]:
            other.without(*(sign for sign in one.task.goal if part in sign.term.parts()))
        one, part = rest, up_to(part, node(subtract, part.arguments[1], 1))


def unfolding(here: GoalView) -> Moves:
    """A short sum is written out, and so is the part by which one is a little longer than another.

    A sum that may be empty, or may run backward, is first taken by cases.
    """
    for part in (part for part in here.parts if type(part.operation) is Sum):
        low, high, *_ = part.arguments
        length = here.algebra.normal(high - low + 1)
        gaps = [here.algebra.normal(high - other) for other in twins(here, part)]
        extra = min((int(gap.leaf) for gap in gaps if is_rational(gap) and 0 < gap.leaf < SHORT), default=0)
        if here.shows(Sign(-length)):
            yield Move(0, partial(_unfolded, part, ["empty"]))
        elif is_rational(length) and length.leaf < SHORT:
            yield Move(0, partial(_unfolded, part, ["last"] * int(length.leaf) + ["empty"]))
        elif extra and here.shows(Sign(length - extra)):
            yield Move(0, partial(_unfolded, part, ["last"] * extra))
        elif extra and here.shows(Sign(extra - 1 - length)) and here.shows(Sign(length - 1)):
            yield Move(0, partial(_unfolded, part, ["last"]))
        elif extra or not here.shows(Sign(length)):
            yield step(0, "cases", length - (extra - 1 if here.shows(Sign(length - 1)) else 0), ">")
        elif len(names := length.variables()) == 1 and _is_short(here.box[names[0]]):
            yield step(0, "split", names[0], here.box[names[0]].low)
