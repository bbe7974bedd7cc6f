"""The values of terms at a few points of a box, by which a tactic guesses what is true."""

import functools
import math
import operator
from collections.abc import Callable
from itertools import accumulate, islice, product
from random import Random
from typing import Any

from cvartheory.arithmetic.balls import binary
from cvartheory.arithmetic.operations import sign_of
from cvartheory.interface.errors import BadInput
from cvartheory.kernel import operations
from cvartheory.kernel.algebra import Sum
from cvartheory.kernel.boxes import Box, Side, finite
from cvartheory.kernel.functions import EXP, LGAMMA, LOG, SQRT
from cvartheory.kernel.goals import Goal, Sign
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.ranges import around
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term
from cvartheory.kernel.work import Undecided, check_limits

Point = dict[str, Rational]


def _raising(a: Ball, b: Ball) -> Ball:
    """Arb's own power has the sign of a negative base, and 0⁰ = 1, if the exponent is whole."""
    return Ball(0) if a == 0 and b > 0 else a**b


_ON_BALLS: dict[object, Callable[..., Any]] = {
    operations.add: operator.add,
    operations.subtract: operator.sub,
    operations.multiply: operator.mul,
    operations.divide: operator.truediv,
    EXP: Ball.exp,
    LOG: Ball.log,
    SQRT: Ball.sqrt,
    LGAMMA: Ball.lgamma,
    operations.raising: _raising,
}
_NEAR_AN_END = [Rational(1, n) for n in (1_000_003, 10_007, 307, 41)]
_LONGEST_SUM = 45
_TINY, _HUGE = Ball((1, -150)), Ball((1, 1000))


def place(side: Side, share: Rational) -> Rational:
    """The point of a side at a share in (0, 1), which goes far out on an endless one."""
    if side.bounded:
        x = side.low + share * side.width()
    elif ends := side.finite_ends():
        size = max(abs(ends[0]), Rational(1)) * (3 if side.whole else 1)
        x = ends[0] + size * (share / (1 - share) if finite(side.low) else (share - 1) / share)
    else:
        x = 1 / (1 - share) - 1 / share
    assert finite(x)
    return Rational((x + Rational(1, 2)).floor()) if side.whole else x


def shares(count: int) -> list[Rational]:
    """In order, with a few near each end."""
    inner = [Rational(101 * i + 37, 101 * count) for i in range(count)]
    return sorted([*_NEAR_AN_END, *inner, *(1 - share for share in _NEAR_AN_END)])


def _points(box: Box) -> list[Point]:
    rng, line = Random(0), shares(16)
    if len(box) > 1:
        line = shares(24) + shares(29) + shares(31)
    columns = {}
    for name, side in box.items():
        ends = [
            end for end, has in ((side.low, side.has_low), (side.high, side.has_high)) if has and finite(end)
        ]
        columns[name] = [place(side, share) for share in line] + ends[:1] * len(box) + ends[-1:] * len(box)
        if not ends:
            columns[name] += [place(side, Rational(rng.randrange(1, 97), 97)) for _ in range(2 * len(box))]
        rng.shuffle(columns[name])
    points = [dict(zip(box, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return (points or [{}]) + (corners(box, closed=True)[:8] if len(box) > 1 else [])


def corners(box: Box, closed: bool = False) -> list[Point]:
    """The first few. If `closed`, only those that the box has."""
    ends = [
        [
            end
            for end, has in ((s.low, s.has_low), (s.high, s.has_high))
            if finite(end) and (has or not closed)
        ]
        for s in box.values()
    ]
    return [dict(zip(box, corner, strict=True)) for corner in islice(product(*ends), 64)]


def nearest(x: Ball) -> Rational:
    """It raises for a number that is too large to write as a fraction."""
    if not finite(found := around(x.mid()).high) or abs(x) > _HUGE:
        raise Undecided("the number is too large")
    return found


@functools.lru_cache(5000)
def _running(operation: Sum, first: int, arguments: tuple[tuple[int, int, int, int], ...]) -> list[Ball]:
    """The sums so far, to which more are added. A ball is given in a form that can be hashed."""
    return [Ball(0)]


def _added(operation: Sum, low: Ball, high: Ball, *arguments: Ball) -> Ball:
    if not (high - low < _LONGEST_SUM and abs(low) < _HUGE and all(map(Ball.is_finite, arguments))):
        return Ball.nan()
    first, last = int(low.mid().fmpq().ceil()), int(high.max(low - 1).mid().fmpq().floor())
    sums = _running(operation, first, tuple((*binary(x.mid()), *binary(x.rad())) for x in arguments))
    point: Any = dict(zip(operation.parameters, arguments, strict=True))
    if missing := [point | {operation.index: k} for k in range(first + len(sums) - 1, last + 1)]:
        sums += [*accumulate(Samples(missing).values(operation.body), initial=sums[-1])][1:]
    return sums[max(last - first + 1, 0)]


def _carefully(operation: Any, *values: Ball) -> Ball:
    try:
        return _added(operation, *values) if type(operation) is Sum else Ball(operation(*values))
    except (ArithmeticError, BadInput, ValueError):
        return Ball.nan()


class Samples:
    """A value is NaN where a term has none."""

    def __init__(self, points: list[Point]) -> None:
        self.points = points
        self._known: dict[Term, list[Ball]] = {}

    def _visit(self, part: Term, *arguments: list[Ball]) -> list[Ball]:
        operation = part.operation
        if operation == VARIABLE:
            return [Ball(point[part.leaf]) for point in self.points]
        if operation == CONSTANT:
            return [Ball(part.leaf)] * len(self.points)
        if operation is operations.power:
            n = int(part.arguments[1].leaf)  # Arb's own power has no value on a ball that holds 0
            return [x**n if n > 12 else math.prod([x] * (n - 1), start=x) for x in arguments[0]]
        return [*map(_ON_BALLS.get(operation) or functools.partial(_carefully, operation), *arguments)]

    def values(self, term: Term) -> list[Ball]:
        check_limits()
        return term.fold(self._visit, self._known)

    def signs(self, term: Term) -> set[int]:
        """Those among 1 and −1 that it is seen to have."""
        return {*map(sign_of, self.values(term))} - {0}

    def vanishes(self, term: Term) -> list[bool]:
        return [abs(x) < _TINY and not sign_of(x) for x in self.values(term)]

    def fails(self, sign: Sign) -> list[bool]:
        values = self.values(sign.term)
        return [x <= 0 for x in values] if sign.strict else [x < 0 for x in values]

    def failures(self, goal: Goal) -> list[bool]:
        """At each point, whether all the alternatives fail."""
        return (
            [all(row) for row in zip(*map(self.fails, goal), strict=True)]
            if goal
            else [True] * len(self.points)
        )

    def seems_true(self, *goal: Sign) -> bool:
        return not any(self.failures(goal))


@functools.lru_cache(60)
def _samples(sides: tuple[tuple[str, Side], ...]) -> Samples:
    return Samples(_points(dict(sides)))


def samples_of(box: Box) -> Samples:
    return _samples(tuple(box.items()))


def forget_samples() -> None:
    _samples.cache_clear()
    _running.cache_clear()
