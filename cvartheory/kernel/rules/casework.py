"""The rules that argue by cases, and by induction."""

from ..algebra import minus
from ..boxes import Box, Side, finite, only
from ..goals import Goal, Sign, Task, all_parts, defined, read_term, regular, replaced, unless_clear
from ..numbers import rational_from
from ..operations import absolute, add, maximum, subtract
from ..terms import Term, as_term, node, variable
from ..work import expect, require


def split(goal: Goal, box: Box, name: str, where: str) -> list[Task]:
    """What holds on two boxes holds on their union.

    A side is cut at a point p. Integers part into those up to p and those from p + 1. If p is an end of a
    real side, that end is split off.
    """
    side, point = box[name], rational_from(where)
    low, high, whole, opening, closing = side.low, side.high, side.whole, *side.ends
    expect(low < high and side._replace(whole=False).has(point) and not (whole and point == high))
    require(point.q == 1 or not whole)
    if point in (low, high) and not whole:
        parts = [only(point), Side(low, high, "(" + closing if point == low else opening + ")")]
    else:
        parts = [Side(low, point, opening + "]", whole), Side(point + int(whole), high, "[" + closing, whole)]
    return [Task(goal, box | {name: part}) for part in parts]


def choose(goal: Goal, box: Box, *indices: str) -> list[Task]:
    """If at each point one of some alternatives holds, then one of all the alternatives holds."""
    return [Task(tuple(goal[int(index)] for index in indices), box)]


def cases(goal: Goal, box: Box, text: str, relation: str) -> list[Task]:
    """t ≥ 0 or t < 0. So G follows from "t < 0 or G" and "t ≥ 0 or G".

    With the relation ">", the two cases are t > 0 and t ≤ 0.
    """
    first = Sign(read_term(text, goal), strict=relation == ">")
    both = [Task((first.negated(), *goal), box), Task((first, *goal), box)]
    return both + defined(first.term, goal, box, goal)


def branches(part: Term) -> tuple[Term, Term]:
    """An absolute value or a maximum is the larger of these two."""
    a, b = part.arguments[0], part.arguments[-1]
    return a, b if part.operation is maximum else minus(a)


def branch(goal: Goal, box: Box, order: str) -> list[Task]:
    """max(a, b) is a where a ≥ b, and b elsewhere. So G(max(a, b)) follows from

        b > a or G(a),   and   a ≥ b or G(b).

    It takes the goal's first maximum or absolute value, where |a| = max(a, −a). The order "-" swaps a and b.
    """
    part, *_ = (part for part in all_parts(goal) if part.operation in (absolute, maximum))
    a, b = branches(part) if order == "+" else reversed(branches(part))
    return [
        Task((Sign(node(subtract, b, a), strict=True), *replaced(goal, part, a)), box),
        Task((Sign(node(subtract, a, b)), *replaced(goal, part, b)), box),
    ]


def induction(goal: Goal, box: Box, name: str) -> list[Task]:
    """An f that has its sign at the first n, and at n + 1 whenever at n, has it at every n."""
    (sign,) = goal
    n, side = variable(name), box[name]
    require(side.whole)
    expect(finite(side.low) and side.low < side.high)
    earlier = box | {name: side._replace(high=side.high + -1)}
    return [
        Task(replaced(goal, n, as_term(side.low)), box),
        Task((sign.negated(), *replaced(goal, n, node(add, n, 1))), earlier),
        *unless_clear(regular(sign.term, box), (), box),
    ]
