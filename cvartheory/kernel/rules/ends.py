"""The rules that bound a term f by its limits at the ends of one side, which may be infinite or singular.

Each asks that f has a value and is smooth in that variable x inside the side. At an end that the side has, f
is then continuous if it has a value. An integer counts as a real number in them.
"""

from contextlib import suppress

from ..algebra import Sum, derivative, minus, substituted
from ..boxes import REALS, Box, Side, closed, finite, opened
from ..goals import Goal, Sign, Task, beyond, clear, domain, regular, unless_clear, widened
from ..limits import LENGTHS, Approach, TooShort
from ..normal import algebra_on
from ..terms import Term, as_term, label, variable
from ..work import expect


def _smooth(f: Term, box: Box, name: str, others: Goal = ()) -> list[Task]:
    """Each term of a sum must be smooth too, and have a value at both ends, even those that are left out."""
    low, high, *_ = box[name]
    expect(low < high)
    inside, k = opened(box, name), variable(f"k{len(box)}′")
    tasks = unless_clear(regular(f, inside, smooth_in=name), others, inside)
    for part in f.parts():
        if type(part.operation) is Sum and name in part.variables():
            first, last, *arguments = part.arguments
            wider = widened(box, {k.leaf: REALS}) | {name: Side(low, high, closed(low, high))}
            term, past = part.operation.term_at(k, arguments), (*others, *beyond(k, first, last))
            tasks += unless_clear(regular(term, wider), past, wider) + _smooth(term, wider, name, past)
    return tasks


def limit_of(f: Term, box: Box, name: str, lower: bool) -> tuple[Term, list[Term]]:
    """The limit at one end, with 1 for +∞, and the terms that must be positive for that to be right."""
    algebra, end = algebra_on(opened(box, name)), box[name].low if lower else box[name].high
    if finite(end):
        there = substituted(f, {variable(name): as_term(end)})
        goals = (goal for part in there.parts() for goal in domain(part))
        if all(clear(goal, algebra.box) for goal in goals):
            return there, []
    for length in LENGTHS:
        limit = Approach(algebra, name, end, 1 if lower else -1, length)
        with suppress(TooShort):
            return limit.limit(f), sorted(limit.positive, key=label)
    raise TooShort("the limit cannot be found")


def _at_end(f: Term, box: Box, name: str, lower: bool, strict: bool) -> list[Task]:
    value, conditions = limit_of(f, box, name, lower)
    inside = opened(box, name)
    positive = [(Sign(term, strict=True),) for term in conditions]
    return [Task((Sign(value, strict),), inside), *unless_clear(positive, (), inside)]


def slope(goal: Goal, box: Box, name: str, trend: str, strictly: str) -> list[Task]:
    """If ∂f/∂x ≥ 0 inside, then f is at least its limit at the lower end. The trend "-" takes the upper end.

    For f > 0, `strictly` says whether the "slope" is positive, or else the "limit". It takes the limit at
    an end that the side has.
    """
    ((f, strict),) = goal
    lower = trend == "+"
    rise = derivative(f, name) if lower else minus(derivative(f, name))
    included = box[name].has_low if lower else box[name].has_high
    tasks = [Task((Sign(rise, strict and strictly == "slope"),), opened(box, name)), *_smooth(f, box, name)]
    return tasks + _at_end(f, box, name, lower, strict and (included or strictly != "slope"))


def _at_both_ends(sign: Sign, box: Box, name: str) -> list[Task]:
    tasks = _smooth(sign.term, box, name)
    tasks += _at_end(sign.term, box, name, True, sign.strict and box[name].has_low)
    return tasks + _at_end(sign.term, box, name, False, sign.strict and box[name].has_high)


def concave(goal: Goal, box: Box, name: str) -> list[Task]:
    """If ∂²f/∂x² ≤ 0 inside, then f is at least the smaller of its two limits, and more if ∂²f/∂x² < 0."""
    (sign,) = goal
    bends = Sign(minus(derivative(derivative(sign.term, name), name)), sign.strict)
    return [Task((bends,), opened(box, name)), *_at_both_ends(sign, box, name)]


def critical(goal: Goal, box: Box, name: str) -> list[Task]:
    """Let both limits be at least 0. If f has the wrong sign inside, it has a least value there.

    That has the wrong sign too, and ∂f/∂x = 0 at it. So the goal is needed only where ∂f/∂x = 0.
    """
    (sign,) = goal
    rises = Sign(derivative(sign.term, name), strict=True)
    stationary = Task((rises, Sign(minus(rises.term), strict=True), sign), opened(box, name))
    return [stationary, *_at_both_ends(sign, box, name)]
