"""Moves a case to the edge of a step.

A probability is a step function of its threshold, so a bound is nearest to failing just before a step. Random
moves come within about a part in a thousand of one, and bisection goes the rest of the way.
"""

from cvartheory.arithmetic.rationals import rounded
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome
from cvartheory.claims.reals import Anchored
from cvartheory.kernel.numbers import Rational
from cvartheory.search.ascent import Attempt

_FIRST, _LAST = Rational(1, 30), Rational(1, 10**9)  # moves, beside the distance from the nearest anchor
_MOST_MOVES = 40


def _along(attempt: Attempt, family: Family, best: Outcome, name: str, unit: Rational) -> Outcome:
    """One input moves the way in which the score rises, and by a third as much after each fall."""

    def better(by: Rational) -> Outcome | None:
        values = best.inputs | {name: best.inputs[name] + rounded(by, 2)}
        found = None if family.problem(values) else attempt(values)
        return found if found and found.score > best.score else None

    side = next((side for side in (1, -1) if better(side * unit * _LAST)), 0)
    move = side * unit * _FIRST
    for _ in range(_MOST_MOVES):
        if abs(move) < unit * _LAST:
            break
        if found := better(move):
            best = found
        else:
            move /= 3
    return best


def to_an_edge(attempt: Attempt, family: Family, best: Outcome) -> Outcome:
    """Each real input has its turn, from the last, which is most often the threshold."""
    for name, field in reversed(family.fields.items()):
        if isinstance(field, Anchored):
            distances = [abs(best.inputs[name] - anchor) for anchor in field.anchors(best.inputs)]
            best = _along(attempt, family, best, name, unit=min(filter(None, distances), default=Rational(1)))
    return best
