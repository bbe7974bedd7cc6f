"""The rules that put another sign in place of one alternative of a goal, or rewrite one of its parts."""

from ..algebra import NOUGHT, Sum
from ..boxes import Box
from ..functions import EXP, LOG, raised
from ..goals import Goal, Sign, Task, all_parts, defined, is_whole, read_term, replaced, unless_clear
from ..normal import algebra_on
from ..numbers import rational_from
from ..operations import add, divide, multiply, subtract
from ..terms import Term, node
from ..work import expect, require


def _taken(goal: Goal, index: str) -> tuple[Sign, Goal]:
    """One alternative, and the others."""
    i = range(len(goal))[int(index)]
    return goal[i], goal[:i] + goal[i + 1 :]


def _instead(goal: Goal, box: Box, index: str, term: Term, strict: bool) -> Task:
    signs = list(goal)
    signs[int(index)] = Sign(term, strict)
    return Task(tuple(signs), box)


def simplify(goal: Goal, box: Box, index: str) -> list[Task]:
    """A term equals its normal form."""
    sign = goal[int(index)]
    return [_instead(goal, box, index, algebra_on(box).normal(sign.term), sign.strict)]


def scale(goal: Goal, box: Box, index: str, text: str) -> list[Task]:
    """If f = w·g, then f ≥ 0 follows from w ≥ 0 and g ≥ 0, and f > 0 from w > 0 and g > 0.

    The normal form g of f/w only cancels common factors, so f = w·g also where w is 0, if g has a value.
    """
    (f, strict), others = _taken(goal, index)
    w = read_term(text, goal)
    g = algebra_on(box).normal(node(divide, f, w))
    values = defined(node(multiply, w, g), others, box, goal)
    return [_instead(goal, box, index, g, strict), *unless_clear([(Sign(w, strict),)], others, box), *values]


def through(goal: Goal, box: Box, index: str, function: str, text: str) -> list[Task]:
    """Write f = a − b, and let F rise strictly on a half-line that goes up from a or from below it.

    Where f has the wrong sign, b ≥ a lies in that half-line too, and F(a) − F(b) has the wrong sign as well.
    F is "exp", "log" or a positive rational power.
    """
    (f, strict), others = _taken(goal, index)
    a = read_term(text, goal)
    b = algebra_on(box).normal(node(subtract, a, f))
    if function in ("exp", "log"):
        sides = [node(EXP if function == "exp" else LOG, side) for side in (a, b)]
        conditions = [(Sign(a, strict=True),)] if function == "log" else []
    else:
        exponent = rational_from(function)
        require(exponent > 0)
        expect(exponent.height_bits() <= 7)
        sides, conditions = [raised(side, exponent) for side in (a, b)], [(Sign(a),)]
    rest = _instead(goal, box, index, node(subtract, *sides), strict)
    return [rest, *unless_clear(conditions, others, box), *defined(a, others, box, goal)]


def combine(goal: Goal, box: Box, index: str, other: str, text: str) -> list[Task]:
    """Where the other alternative fails, its term h is at most 0. So f ≥ f + w·h there if w ≥ 0."""
    (f, strict), others = _taken(goal, index)
    (h, _), _ = _taken(others, other)
    w = read_term(text, goal)
    rest = _instead(goal, box, index, node(add, f, node(multiply, w, h)), strict)
    return [rest, *unless_clear([(Sign(w),)], others, box), *defined(w, others, box, goal)]


def bound(goal: Goal, box: Box, index: str, text: str) -> list[Task]:
    """If g ≥ 0, then f has the sign that f − g is shown to have."""
    (f, strict), others = _taken(goal, index)
    g = read_term(text, goal)
    rest = _instead(goal, box, index, node(subtract, f, g), strict)
    return [rest, Task((*others, Sign(g)), box), *defined(g, others, box, goal)]


def integers(goal: Goal, box: Box, index: str) -> list[Task]:
    """An integer f is at least 0 if f + 1 > 0."""
    (f, strict), _ = _taken(goal, index)
    require(is_whole(f, box))
    require(not strict)
    return [_instead(goal, box, index, node(add, f, 1), strict=True)]


def unfold(goal: Goal, box: Box, index: str, kind: str) -> list[Task]:
    """A sum is "empty" if its limits cross, and else a shorter sum plus its "last" term."""
    part = all_parts(goal)[int(index)]
    low, high, *arguments = part.arguments
    require(type(part.operation) is Sum)
    has_terms = Sign(node(subtract, high, low))
    if kind == "empty":
        return [Task(replaced(goal, part, NOUGHT), box), *unless_clear([(has_terms.negated(),)], goal, box)]
    last = part.operation.term_at(high, arguments)  # type: ignore[union-attr]
    shorter = node(part.operation, low, node(subtract, high, 1), *arguments)
    sides = unless_clear([(has_terms,)], goal, box) + defined(last, goal, box, goal)
    return [Task(replaced(goal, part, node(add, shorter, last)), box), *sides]
