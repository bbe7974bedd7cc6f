"""Closes a goal by adding up multiples of its alternatives, which Fourier and Motzkin's elimination finds.

Each monomial counts as an unknown of its own.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from cvartheory.kernel.algebra import UNIT, minus
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.numbers import ONE, ZERO, Rational
from cvartheory.kernel.polynomials import written
from cvartheory.kernel.rules.changes import outside
from cvartheory.kernel.terms import VARIABLE, Term
from cvartheory.kernel.work import Undecided, check_limits
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves
from cvartheory.prover.tactics.tree import Node

_MOST_TERMS, _MOST_ROWS = 30, 60


class _Row(NamedTuple):
    """A sum of alternatives. Where they all fail it is at most 0, or under 0 if it is not `strict`.

    `parts` has the coefficient of each monomial, and the multiple of each alternative by its place.
    """

    parts: dict[Term | int, Rational]
    strict: bool


def _row(here: GoalView, sign: Sign, place: int | None = None) -> list[_Row]:
    top, bottom, atoms = here.algebra.quotient(sign.term)
    if not bottom.is_one() or len(top) > _MOST_TERMS:
        return []
    monomials: dict[Term | int, Rational] = {
        written(top.context().from_dict({k: 1}), atoms): c for k, c in top.terms()
    }
    return [_Row(monomials | ({} if place is None else {place: ONE}), sign.strict)]


def _ends(here: GoalView, x: Term) -> list[_Row]:
    """What the box says of an unknown."""
    side = here.algebra.side(x)
    if x.operation == VARIABLE:
        return [row for sign in outside(x.leaf, side) for row in _row(here, sign)]
    return _row(here, Sign(minus(x), strict=True)) if side.low >= 0 else []


def _by_sign(x: Term, rows: list[_Row]) -> list[list[_Row]]:
    return [[row for row in rows if row.parts.get(x, ZERO) * sign > 0] for sign in (1, -1)]


def _without(x: Term, rows: list[_Row]) -> list[_Row]:
    found = [row for row in rows if not row.parts.get(x)]
    for (a, first), (b, second) in product(*_by_sign(x, rows)):
        check_limits()
        found.append(
            _Row({y: a.get(y, ZERO) / a[x] - b.get(y, ZERO) / b[x] for y in a | b}, first and second)
        )
    return found[:_MOST_ROWS]


def adding(weights: dict[int, Rational], one: Node) -> None:
    first, *others = sorted(weights, key=lambda i: one.task.goal[i].strict)
    for j in others:
        one = one.then("combine", first, j - (j > first), weights[j] / weights[first])
    if not one.take(("signs",)):
        raise Undecided("the sum has no plain sign")


def multiples(here: GoalView) -> Iterator[dict[int, Rational]]:
    """Those of some alternatives, by their places, whose sum shows that they cannot all fail."""
    rows = [row for i, sign in enumerate(here.goal) for row in _row(here, sign, i)] if here.goal[1:] else []
    unknowns = [*dict.fromkeys(x for row in rows for x in row.parts if isinstance(x, Term) and x is not UNIT)]
    while unknowns and rows:
        unknowns.remove(x := min(unknowns, key=lambda x: math.prod(map(len, _by_sign(x, rows)))))
        rows = _without(x, rows + _ends(here, x))
    for parts, strict in rows:
        found = {i: c for i, c in parts.items() if isinstance(i, int)}
        if len(found) > 1 and (parts.get(UNIT, ZERO) > 0 or (not parts.get(UNIT) and not strict)):
            yield found


def by_adding(here: GoalView) -> Moves:
    return (Move(0, partial(adding, found)) for found in multiples(here))
