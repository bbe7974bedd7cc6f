"""Interval arithmetic on terms.

A ball is a poor wide interval, so each function is taken at the two ends where it is monotone. A range holds
the term's value at every point of the box at which the term is defined.
"""

from collections.abc import Callable
from dataclasses import dataclass

from .algebra import Sum
from .boxes import ABOVE, BELOW, Box, End, finite
from .functions import Function
from .numbers import ZERO, Ball, Plain, Rational
from .operations import absolute, add, divide, maximum, multiply, power, raising, relative_entropy, subtract
from .terms import CONSTANT, VARIABLE, Term

_HUGE = Rational(2) ** 3000
_LONG = 1200  # bits, past which an end is rounded outward


@dataclass(slots=True)
class Range:
    """The closed interval from `low` to `high`."""

    low: End
    high: End

    def __neg__(self) -> "Range":
        return Range(-self.high, -self.low)

    def __add__(self, other: "Range") -> "Range":
        return Range(self.low + other.low, self.high + other.high)

    def __mul__(self, other: "Range") -> "Range":
        a, b, c, d = self.low, self.high, other.low, other.high
        products = (a * c, a * d, b * c, b * d)
        return Range(min(products), max(products))

    def within(self, other: "Range") -> "Range":
        """What two ranges of one term have in common."""
        return Range(max(self.low, other.low), min(self.high, other.high))


EVERYTHING = Range(BELOW, ABOVE)


def around(value: Plain) -> Range:
    """A plain value as a range. An infinite one has a huge finite end on its near side."""
    if type(value) is float:
        return Range(_HUGE, ABOVE) if value > 0 else Range(BELOW, -_HUGE)
    if type(value) is Rational and value.height_bits() <= _LONG:
        return Range(value, value)
    ball = Ball(value)
    return Range(_end(ball.lower(), -1), _end(ball.upper(), 1)) if ball.is_finite() else EVERYTHING


def _end(point: Ball, outward: int) -> End:
    """An exact ball as a rational. One that is huge or tiny moves outward to a short end."""
    if 1e-300 < abs(float(point)) < 1e300 or point == 0 or 1 / _HUGE < abs(point) < _HUGE:
        return point.fmpq()
    smaller, larger = (_HUGE / 2, ABOVE) if abs(point) > 1 else (ZERO, 2 / _HUGE)
    size = larger if point * outward > 0 else smaller
    return size if point > 0 else -size


def _shortened(a: Range) -> Range:
    low = around(a.low).low if finite(a.low) and a.low.height_bits() > _LONG else a.low
    return Range(low, around(a.high).high if finite(a.high) and a.high.height_bits() > _LONG else a.high)


def _inverse(a: Range) -> Range:
    if a.low < 0 < a.high or a.low == a.high == 0:
        return EVERYTHING
    if a.high <= 0:
        return -_inverse(-a)
    return Range(1 / a.high if finite(a.high) else ZERO, 1 / a.low if finite(a.low) and a.low else ABOVE)


def _absolute(a: Range) -> Range:
    return Range(max(a.low, -a.high, ZERO), max(a.high, -a.low))


def _power(a: Range, exponent: Range) -> Range:
    """For a fixed positive whole exponent n. The power rises in a if n is odd, and in |a| if n is even."""
    n = exponent.low
    assert finite(n)
    if n.p % 2 == 0:
        a = _absolute(a)
    low = around(power(a.low, n)).low if finite(a.low) else a.low
    high = around(power(a.high, n)).high if finite(a.high) else a.high
    return Range(low, high)


def _relative_entropy(a: Range, b: Range) -> Range:
    """a·log(a/b) falls in b. It is convex in a, with its least value −b/e at a = b/e."""
    if not (finite(a.high) and finite(b.high)) or a.high < 0 or b.high <= 0:
        return EVERYTHING
    first, last = a.low if finite(a.low) and a.low > 0 else ZERO, a.high
    least = b.low if finite(b.low) and b.low > 0 else None
    highest = max(around(relative_entropy(x, least)).high for x in (first, last)) if least else ABOVE
    turn = Range(b.high, b.high) * around(Ball(-1).exp())
    if first < turn.high and last > turn.low:
        return Range(-turn.high, highest)
    nearest = first if first >= turn.high else last
    return Range(around(relative_entropy(nearest, b.high)).low, highest)


def _at(function: Function, end: End) -> Range:
    """Nothing is known at an edge that the domain leaves out."""
    if _is_pole(function, end):
        return EVERYTHING
    return around(function(end if finite(end) else float(end)))


def _is_pole(function: Function, end: End) -> bool:
    return not function.closed and end in (function.low, function.high)


def _function(function: Function, a: Range) -> Range:
    low = a.low if function.low is None else max(a.low, Rational(function.low))
    high = a.high if function.high is None else min(a.high, Rational(function.high))
    if low > high or (_is_pole(function, low) and _is_pole(function, high)):
        return EVERYTHING
    if low == high:
        return _at(function, low)
    if function.trend:
        least, most = (low, high) if function.trend > 0 else (high, low)
        return Range(_at(function, least).low, _at(function, most).high)
    ball = Ball(low).union(Ball(high)) if finite(low) and finite(high) else Ball.nan()
    found = around(function.value(ball))
    return found.within(Range(*map(Rational, function.bounds))) if function.bounds else found


_OPERATIONS: dict[object, Callable[..., Range]] = {
    add: lambda a, b: a + b,
    subtract: lambda a, b: a + -b,
    multiply: lambda a, b: a * b,
    divide: lambda a, b: a * _inverse(b),
    power: _power,
    raising: lambda a, b: Range(ZERO if a.low >= 0 else BELOW, ABOVE),
    absolute: _absolute,
    maximum: lambda a, b: Range(max(a.low, b.low), max(a.high, b.high)),
    relative_entropy: _relative_entropy,
}


def range_of(term: Term, box: Box, known: dict[Term, Range] | None = None) -> Range:
    """`known` keeps the ranges of parts on this box."""

    def visit(part: Term, *arguments: Range) -> Range:
        if part.operation == VARIABLE:
            side = box[part.leaf]
            return Range(side.low, side.high)
        if part.operation == CONSTANT:
            return Range(part.leaf, part.leaf) if type(part.leaf) is Rational else around(part.leaf)
        if type(part.operation) is Function:
            return _function(part.operation, *arguments)
        if isinstance(part.operation, Sum):
            return EVERYTHING
        return _shortened(_OPERATIONS[part.operation](*arguments))

    return term.fold(visit, known)
