"""Solves for a variable or a part in which a term is linear, and eliminates a part by a hypothesis."""

from contextlib import suppress

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, Sum, derivative, is_rational, substituted, total
from cvartheory.kernel.boxes import REALS, Box, finite
from cvartheory.kernel.goals import all_parts
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.terms import Term, as_term, node, variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.tactics.goal_view import fresh
from cvartheory.prover.tactics.tree import Node

LETTER = variable("□")  # it stands for a part
SHORT = 20  # terms of a sum that is written out


def at(term: Term, x: Term, value: object) -> Term:
    return substituted(term, {x: as_term(value)})


def roomy(box: Box) -> Box:
    """Without the edges at which an identity fails, so that the normal form is a good guide for a guess."""
    far = {
        x: side._replace(low=side.low + 100)
        for x, side in box.items()
        if side.whole and not finite(side.high)
    }
    return {x: side if side.low == side.high else side._replace(ends="()") for x, side in (box | far).items()}


def normal_or_same(term: Term, box: Box) -> Term:
    with suppress(ArithmeticError, BadInput):
        return algebra_on(box).normal(term)
    return term


def slope_in(term: Term, part: Term, box: Box) -> Term:
    """The derivative in a part, which has `LETTER` unless the term is linear in that part."""
    slope = derivative(substituted(term, {part: LETTER}), LETTER.leaf)
    return algebra_on(box | {LETTER.leaf: REALS}).normal(slope)


def root_in(term: Term, part: Term, box: Box) -> Term:
    """The value of a part at which a term is 0. It raises unless the numerator is linear in that part."""
    algebra = algebra_on(wider := box | {LETTER.leaf: REALS})
    whole = algebra.normal(substituted(term, {part: LETTER}))
    top = whole if algebra.quotient(whole).bottom.is_one() else whole.arguments[0]
    if (slope := slope_in(top, LETTER, wider)) is NOUGHT or LETTER in slope.parts():
        raise Undecided("it cannot be solved")
    return algebra.normal(-at(top, LETTER, 0) / slope)


def written_out(term: Term, box: Box) -> Term:
    """With the terms of each sum that has a few."""

    def visit(part: Term, *arguments: Term) -> Term:
        if type(part.operation) is Sum:
            low, high, *rest = arguments
            if is_rational(gap := algebra_on(box).normal(high - low)) and gap.leaf < SHORT:
                terms = (part.operation.term_at(low + i, rest) for i in range(int(gap.leaf.floor()) + 1))
                return written_out(total(terms), box)
        return node(part.operation, *arguments) if arguments else part

    return term.fold(visit)


def added(one: Node, j: int, w: Term) -> Node:
    """Add a multiple of a hypothesis to the conclusion, and drop that hypothesis.

    A strict hypothesis lets a strict conclusion become a weak one.
    """
    goal = one.task.goal
    last = len(goal) - 1
    others = [i for i in range(last) if i != j]
    if goal[last].strict and not goal[j].strict:
        return one.then("combine", j, last - 1, 1 / w).then("choose", *others, j)
    return one.then("combine", last, j, w).then("choose", *others, last)


def eliminated(one: Node, j: int, part: Term) -> Node:
    """A part of the conclusion becomes the bound that a hypothesis gives, or else a new variable."""
    goal, box = one.task
    try:
        w = algebra_on(box | {LETTER.leaf: REALS}).normal(
            -slope_in(goal[-1].term, part, box) / slope_in(goal[j].term, part, box)
        )
    except ArithmeticError:  # as under an absolute value
        w = LETTER
    if LETTER in w.parts():
        return one.then("forget", all_parts(goal).index(part), fresh(box, "S"))
    return added(one, j, w).then("simplify", len(goal) - 2)
