"""Boxes: a range of values for each variable, with ends that are rationals or infinite."""

from __future__ import annotations

import math
from functools import total_ordering
from typing import NamedTuple, TypeGuard

from .numbers import ZERO, Rational


@total_ordering
class Infinite:
    """An end of a range. It is never reached, so its product with 0 is 0."""

    def __init__(self, sign: int) -> None:
        self.sign = sign

    def __lt__(self, other: End | int) -> bool:
        return self.sign < 0 and other is not self

    def __neg__(self) -> Infinite:
        return BELOW if self is ABOVE else ABOVE

    def __add__(self, other: End | int) -> Infinite:  # a lower end is never +∞, so the signs never clash
        return self

    def __mul__(self, other: End | int) -> End:
        if other == 0:
            return ZERO
        return self if other > 0 else -self

    __radd__, __rmul__ = __add__, __mul__

    def __float__(self) -> float:
        return self.sign * math.inf

    def __repr__(self) -> str:
        return str(float(self))


BELOW, ABOVE = Infinite(-1), Infinite(1)
End = Rational | Infinite


def finite(end: End) -> TypeGuard[Rational]:
    return type(end) is Rational


def closed(low: End, high: End) -> str:
    """The brackets that include each finite end."""
    return ("[" if finite(low) else "(") + ("]" if finite(high) else ")")


class Side(NamedTuple):
    """The values of one variable in a box. `ends` is "[]", "(]", "[)" or "()"."""

    low: End
    high: End
    ends: str = "[]"
    whole: bool = False  # only the integers in it count

    @property
    def has_low(self) -> bool:
        return self.ends[0] == "["

    @property
    def has_high(self) -> bool:
        return self.ends[1] == "]"

    @property
    def bounded(self) -> bool:
        return finite(self.low) and finite(self.high)

    def finite_ends(self) -> list[Rational]:
        """Both ends of a bounded side, and otherwise fewer."""
        return [end for end in (self.low, self.high) if finite(end)]

    def has(self, x: Rational) -> bool:
        is_end = (self.has_low and x == self.low) or (self.has_high and x == self.high)
        return (self.low < x < self.high or is_end) and (x.q == 1 or not self.whole)

    def integers(self) -> Side:
        """The side of the integers in it."""
        low, high, _, _ = self
        if finite(low):
            low = Rational(low.ceil() if self.has_low else low.floor() + 1)
        if finite(high):
            high = Rational(high.floor() if self.has_high else high.ceil() - 1)
        return Side(low, high, closed(low, high), whole=True)

    def width(self) -> Rational:
        """Of a bounded side."""
        low, high = self.finite_ends()
        return high - low


Box = dict[str, Side]
REALS = Side(BELOW, ABOVE, "()")


def narrowed(side: Side, value: End, signs: frozenset[int]) -> Side:
    """Given the signs of the number minus a value."""
    if -1 not in signs and value >= side.low:
        opening = "(" if 0 not in signs else "[" if value > side.low else side.ends[0]
        side = Side(value, side.high, opening + side.ends[1])
    if 1 not in signs and value <= side.high:
        closing = ")" if 0 not in signs else "]" if value < side.high else side.ends[1]
        side = Side(side.low, value, side.ends[0] + closing)
    return side


def only(x: End) -> Side:
    """The side with just one value."""
    return Side(x, x)


def opened(box: Box, name: str) -> Box:
    """Without the ends of one side, and with the real numbers between its integers."""
    return box | {name: Side(box[name].low, box[name].high, "()")}


def inner_point(box: Box) -> Box:
    """One with no special place. A side with no end counts as being 1 long."""
    point = {}
    for i, (name, side) in enumerate(box.items()):
        first, *others = side.finite_ends() or [ZERO]
        length = others[0] - first if others else -1 if finite(side.high) else 1
        point[name] = only(first + Rational(10 + i, 23 + 5 * i) * length)
    return point
