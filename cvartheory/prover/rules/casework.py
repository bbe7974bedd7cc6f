"""The rules that argue by cases."""

import math

from cvartheory.arithmetic.operations import absolute, maximum, relative_entropy, subtract
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.arithmetic.terms import Term, as_term, node
from cvartheory.prover.forms.boxes import Box, Side, only
from cvartheory.prover.forms.identities import minus
from cvartheory.prover.rules.goals import (
    Goal,
    Sign,
    Task,
    defined,
    parts_of,
    replaced,
    require,
    showing,
)
from cvartheory.prover.rules.settings import read_term


def split(goal: Goal, box: Box, name: str, where: str) -> list[Task]:
    """What holds on two boxes holds on their union.

    A side is cut at a point p. Integers part into those up to p and those from p + 1. If p is an end of a
    real side, that end is split off.
    """
    side, point = box[name], parse_exact("a point of the proof", where)
    low, high = side.low, side.high
    opening, closing = side.opening, side.closing
    require(low <= point <= high and low < high)
    if side.whole:
        require(point.q == 1 and point < high)
        parts = [
            Side(low, point, opening + "]", whole=True),
            Side(point + 1, high, "[" + closing, whole=True),
        ]
    elif point == low:
        require(side.has_low)
        parts = [only(point), Side(low, high, "(" + closing)]
    elif point == high:
        require(side.has_high)
        parts = [only(point), Side(low, high, opening + ")")]
    else:
        parts = [Side(low, point, opening + "]"), Side(point, high, "[" + closing)]
    return [Task(goal, box | {name: part}) for part in parts]


def choose(goal: Goal, box: Box, *indices: str) -> list[Task]:
    """If at each point one of some alternatives holds, then one of all the alternatives holds."""
    require(indices)
    return [Task(tuple(goal[int(index)] for index in indices), box)]


def cases(goal: Goal, box: Box, text: str, relation: str) -> list[Task]:
    """Where t is finite, t ≥ 0 or t < 0. So G follows from "t < 0 or G" and "t ≥ 0 or G".

    With the relation ">", the two cases are t > 0 and t ≤ 0.
    """
    require(relation in (">", ">="))
    first = Sign(read_term(text, goal), strict=relation == ">")
    return [
        Task((first.negated(), *goal), box),
        Task((first, *goal), box),
        *defined(first.term, goal, box, goal),
    ]


def branches(part: Term) -> tuple[Term, Term]:
    """An absolute value or a maximum is the larger of these two."""
    if part.operation is maximum:
        a, b = part.arguments
        return a, b
    (x,) = part.arguments
    return x, minus(x)


def branch(goal: Goal, box: Box, order: str) -> list[Task]:
    """max(a, b) is a where a ≥ b, and b elsewhere. So G(max(a, b)) follows from

        b > a or G(a),   and   a ≥ b or G(b).

    It takes the goal's first maximum or absolute value, where |a| = max(a, −a). The order "-" swaps a and b.
    Where both are infinite and equal, either of them may stand for the maximum.
    """
    part = parts_of(goal, absolute, maximum)[0]
    a, b = branches(part)
    if order != "+":
        a, b = b, a
    return [
        Task((Sign(node(subtract, b, a), strict=True), *replaced(goal, part, a)), box),
        Task((Sign(node(subtract, a, b)), *replaced(goal, part, b)), box),
    ]


def infinite(goal: Goal, box: Box, index: str) -> list[Task]:
    """a·log(a/b) is +∞ where a > 0 = b. So G(a·log(a/b)) follows from a > 0, b ≤ 0 and G(+∞).

    That b ≥ 0 is part of the domain.
    """
    part = parts_of(goal, relative_entropy)[int(index)]
    a, b = part.arguments
    return [
        showing(Sign(a, strict=True), box),
        showing(Sign(minus(b)), box),
        Task(replaced(goal, part, as_term(math.inf)), box),
    ]
