"""Looks at a term at a few points of a box, to guess which step is worth a try."""

import math

from cvartheory.kernel.boxes import Box, End, Side, finite, only
from cvartheory.kernel.goals import Goal
from cvartheory.kernel.numbers import ZERO, Rational
from cvartheory.kernel.ranges import Range, range_of
from cvartheory.kernel.terms import Term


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


def seeming_sign(term: Term, box: Box) -> str | None:
    """The sign that a term seems to keep on the box."""
    seen = {sign_at(term, box, Rational(share, 101)) for share in (1, 47, 100)}
    if -1 not in seen:
        return "+"
    return None if 1 in seen else "-"


def parts_of(goal: Goal, *operations: object) -> list[Term]:
    return [part for sign in goal for part in sign.term.parts() if part.operation in operations]


def vanishes_at(term: Term, box: Box, name: str, end: End) -> bool:
    """Whether a term is 0 on the whole face of the box at which one variable has a finite value."""
    return range_of(term, box | {name: only(end)}) == Range(ZERO, ZERO)
