"""Interval arithmetic on terms, with ends that are rationals or infinite. It runs inside `rounding`.

A ball is a poor wide interval, so each function is taken at the two ends where it is monotone. A range holds
the term's value at every point of the box at which the term is defined.
"""

from __future__ import annotations

import math
from functools import total_ordering
from typing import Any, NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Ball, Plain, Rational
from cvartheory.arithmetic.operations import ONE, ZERO
from cvartheory.arithmetic.special import COS, SIN, Function
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term

_HUGE = Rational(2) ** 3000
_LONG = 1200  # bits, past which an end is rounded outward


@total_ordering
class _Infinite:
    def __init__(self, sign: int) -> None:
        self.sign = sign

    def __lt__(self, other: Any) -> bool:
        return self.sign < 0 and other is not self

    def __neg__(self) -> _Infinite:
        return BELOW if self is ABOVE else ABOVE

    def __add__(self, other: Any) -> _Infinite:  # a lower end is never +∞, so the signs never clash
        return self

    def __mul__(self, other: Any) -> Any:
        return ZERO if other == 0 else self if other > 0 else -self

    __radd__, __rmul__ = __add__, __mul__

    def __float__(self) -> float:
        return self.sign * math.inf

    def __repr__(self) -> str:
        return str(float(self))


BELOW, ABOVE = _Infinite(-1), _Infinite(1)
Range = tuple[Any, Any]
EVERYTHING = (BELOW, ABOVE)


class Side(NamedTuple):
    """The values of one variable in a box. `ends` is "[]", "(]", "[)" or "()"."""

    low: Any
    high: Any
    ends: str = "[]"
    whole: bool = False  # only the integers in it count

    def __repr__(self) -> str:
        return (
            str(self.low) if self.low == self.high else f"{self.ends[0]}{self.low}, {self.high}{self.ends[1]}"
        )


Box = dict[str, Side]


def finite(*ends: Any) -> bool:
    return all(type(end) is Rational for end in ends)


def around(value: Plain) -> Range:
    """A plain value as a range. An infinite one has a huge finite end on its near side."""
    if type(value) is float:
        return (_HUGE, ABOVE) if value > 0 else (BELOW, -_HUGE)
    if type(value) is Rational and value.height_bits() <= _LONG:
        return value, value
    ball = Ball(value)
    return (_end(ball.lower(), -1), _end(ball.upper(), 1)) if ball.is_finite() else EVERYTHING


def _end(point: Plain, outward: int) -> Any:
    if 1e-300 < abs(float(point)) < 1e300 or point == 0 or 1 / _HUGE < abs(point) < _HUGE:
        return point.fmpq()
    large, away = abs(point) > 1, point * outward > 0
    size = (ABOVE if away else _HUGE / 2) if large else (2 / _HUGE if away else ZERO)
    return size if point > 0 else -size


def add(a: Range, b: Range) -> Range:
    return a[0] + b[0], a[1] + b[1]


def multiply(a: Range, b: Range) -> Range:
    products = [x * y for x in a for y in b]
    return min(products), max(products)


def _negated(a: Range) -> Range:
    return -a[1], -a[0]


def _inverse(a: Range) -> Range:
    if a[0] < 0 < a[1] or a[0] == a[1] == 0:
        return EVERYTHING
    if a[1] <= 0:
        return _negated(_inverse(_negated(a)))
    return 1 / a[1] if finite(a[1]) else ZERO, 1 / a[0] if a[0] else ABOVE


def _absolute(a: Range) -> Range:
    return max(a[0], -a[1], ZERO), max(a[1], -a[0])


def _power(a: Range, exponent: Range) -> Range:
    """For a fixed positive whole exponent."""
    low, high = a if exponent[0].p % 2 else _absolute(a)
    ends = [around(operations.power(end, exponent[0])) if finite(end) else (end, end) for end in (low, high)]
    return ends[0][0], ends[1][1]


def _relative_entropy(a: Range, b: Range) -> Range:
    """a·log(a/b) falls in b. It is convex in a, with its least value −b/e at a = b/e."""
    if not finite(*a, *b) or a[1] < 0 or b[1] < 0:
        return EVERYTHING
    first, last = max(a[0], ZERO), a[1]
    highest = max(around(operations.relative_entropy(x, max(b[0], ZERO)))[1] for x in (first, last))
    under, over = (b[1] * end for end in around(Ball(-1).exp()))
    if first < over and last > under:
        return -over, highest
    return around(operations.relative_entropy(first if first >= over else last, b[1]))[0], highest


def _function(function: Function, a: Range) -> Range:
    low = a[0] if function.low is None else max(a[0], Rational(function.low))
    high = a[1] if function.high is None else min(a[1], Rational(function.high))
    poles = [not function.closed and end in (function.low, function.high) for end in (low, high)]
    if low > high or all(poles):
        return EVERYTHING
    if low == high:
        return around(function(low))
    if function.trend:
        ends = [
            EVERYTHING if pole else around(function(end if finite(end) else float(end)))
            for end, pole in zip((low, high), poles, strict=True)
        ]
        return ends[:: function.trend][0][0], ends[:: function.trend][1][1]
    found = around(function.value(Ball(low).union(Ball(high)))) if finite(low, high) else EVERYTHING
    return (max(found[0], -ONE), min(found[1], ONE)) if function in (SIN, COS) else found


_OPERATIONS: dict[Any, Any] = {
    operations.add: add,
    operations.subtract: lambda a, b: add(a, _negated(b)),
    operations.multiply: multiply,
    operations.divide: lambda a, b: multiply(a, _inverse(b)),
    operations.power: _power,
    operations.absolute: _absolute,
    operations.maximum: lambda a, b: (max(a[0], b[0]), max(a[1], b[1])),
    operations.relative_entropy: _relative_entropy,
}


def range_of(term: Term, box: Box, known: dict[Term, Range] | None = None) -> Range:
    """`known` keeps the ranges of parts on this box."""

    def visit(part: Term, *arguments: Range) -> Range:
        if part.operation == VARIABLE:
            return box[part.leaf][:2]
        if part.operation == CONSTANT:
            return (part.leaf, part.leaf) if type(part.leaf) is Rational else around(part.leaf)
        if type(part.operation) is Function:
            return _function(part.operation, *arguments)
        low, high = _OPERATIONS[part.operation](*arguments)
        if type(low) is Rational and low.height_bits() > _LONG:
            low = around(low)[0]
        return low, around(high)[1] if type(high) is Rational and high.height_bits() > _LONG else high

    return term.fold(visit, known)


def vanishes_at(term: Term, box: Box, name: str, end: Any) -> bool:
    """Whether a term is 0 on the whole face of the box at which one variable has a finite value."""
    return range_of(term, box | {name: Side(end, end)}) == (0, 0)
