"""Looks at a term at a few points of a box, to guess which step is worth a try."""

import math
from itertools import product

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.operations import ZERO, relative_entropy
from cvartheory.arithmetic.terms import Term
from cvartheory.formulas.algebra import derivative
from cvartheory.prover.forms.boxes import Box, Side, finite, only
from cvartheory.prover.forms.ranges import range_of
from cvartheory.prover.rules.goals import Task, free, parts_of


def _simplest(low: Rational, high: Rational) -> Rational:
    """The fraction with the least denominator in [low, high]."""
    if low <= 0 <= high:
        return ZERO
    if high < 0:
        return -_simplest(-high, -low)
    if math.ceil(low) <= high:
        return Rational(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def middle(side: Side) -> Rational:
    """A plain number near the middle. Inequalities touch at plain numbers, which so become ends of boxes."""
    if not side.bounded:
        if side.low < 0 < side.high:
            return ZERO
        (end,) = side.finite_ends()
        return 2 * end + 1 if finite(side.low) else 2 * end - 1
    low, high = side.finite_ends()
    if side.whole:
        return Rational(math.floor((low + high) / 2))
    return _simplest((3 * low + high) / 4, (low + 3 * high) / 4)


def sign_at(term: Term, box: Box, share: Rational) -> int:
    """The sign of a term at one point inside the box, or 0 if that is not clear."""
    point = {}
    for name in term.variables():
        side = box[name]
        point[name] = only(side.low + share * side.width() if side.bounded else middle(side))
        share = 1 - share * share  # off the diagonal, where inequalities touch
    found = range_of(term, point)
    if found.low > 0:
        return 1
    return -1 if found.high < 0 else 0


def is_false(task: Task) -> bool:
    """Whether the goal surely fails at the box's plainest point."""
    point = {name: only(middle(side)) for name, side in task.box.items()}
    return all(range_of(sign.term, point).high < 0 for sign in task.goal)


def seeming_sign(term: Term, box: Box) -> str | None:
    """The sign that a term seems to keep on the box."""
    seen = {sign_at(term, box, Rational(share, 101)) for share in (1, 47, 100)}
    if -1 not in seen:
        return "+"
    return None if 1 in seen else "-"


def _grid(side: Side) -> list[Side]:
    if not side.bounded:
        return [only(middle(side))]
    return [only(side.low + side.width() * i / 12) for i in range(1, 12, 2)]


def seems_convex(term: Term, name: str, box: Box) -> bool:
    names = free(term, box)
    grids = [_grid(box[other]) for other in names]
    points = (box | dict(zip(names, point, strict=True)) for point in product(*grids))
    try:
        curvature = derivative(derivative(term, name), name)
        return all(range_of(curvature, point).high >= 0 for point in points)
    except (ArithmeticError, BadInput):
        return False


def infinite_parts(task: Task) -> dict[int, Term]:
    """The goal's terms a·log(a/b) in which b is 0 on the box. Each gives its place among them, and its a."""
    pairs = [part.arguments for part in parts_of(task.goal, relative_entropy)]
    return {i: a for i, (a, b) in enumerate(pairs) if range_of(b, task.box).is_zero}
