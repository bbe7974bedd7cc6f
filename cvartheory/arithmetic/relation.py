"""One inequality between two values: whether it holds, and how close it comes to failing."""

import math
from collections.abc import Callable
from typing import NamedTuple

from cvartheory.arithmetic.balls import current, decimal_end, magnitude, rounding
from cvartheory.arithmetic.floats import Value, face, wide
from cvartheory.arithmetic.operations import at_most, less, sign_of, subtract
from cvartheory.interface.display import from_log
from cvartheory.kernel.numbers import Ball, Plain, Rational
from cvartheory.kernel.terms import Term

_NARROW = 1e-6  # sides that overlap within this relative width are taken to be equal
_NOTHING = 1e-50  # the same, as an absolute width, for a side that is compared with zero


def ends(value: Value, digits: int) -> list[str]:
    """The two ends as text: the rational twice, or decimals that are rounded outward."""
    value = wide(value)
    if type(value) is Rational and value.height_bits() < 6.6 * digits:
        return [str(value), str(value)]
    return [rounding(decimal_end, value, digits, upward) for upward in (False, True)]


def text(value: Value, digits: int = 12) -> str:
    if type(value) is Term:
        return "a formula"
    low, high = ends(value, digits)
    return low if low == high else f"[{low}, {high}]"


def middle(value: Value, digits: int = 6) -> str:
    sign, log_size = magnitude(face(value))
    return from_log(log_size, digits, sign)


def _close(a: Plain, b: Plain) -> bool:
    both = Ball(a).union(Ball(b))
    return bool(2 * both.rad() < (_NOTHING if a == 0 or b == 0 else abs(both) * _NARROW))


def agreeing_digits(a: Plain, b: Plain) -> int:
    """The significant digits to which two values agree, or the decimal places if one of them is 0."""
    both = Ball(a).union(Ball(b))
    spread = 2 * both.rad() if a == 0 or b == 0 else 2 * both.rad() / both.abs_upper()
    return math.floor(min(max(-magnitude(spread).log_size / math.log(10), 0), 1e9))


class Relation(NamedTuple):
    """An inequality or an equation, with its sides in the order in which they were written."""

    left: Value
    symbol: str
    right: Value

    def ordered(self, reading: Callable[[Value], Plain] = face) -> tuple[Plain, Plain]:
        """The side that should be smaller, then the other."""
        left, right = reading(self.left), reading(self.right)
        return (right, left) if self.symbol[0] == ">" else (left, right)

    def by_enclosures(self, reading: Callable[[Value], Plain] = face) -> bool | None:
        """None where the sides overlap, so that neither answer is proven."""
        small, large = self.ordered(reading)
        if type(small) is Rational and type(large) is Rational:
            if small == large:
                return self._holds_at(0)
            return self._holds_at(1 if small < large else -1)
        return rounding(self._by_balls, small, large)

    def _by_balls(self, small: Plain, large: Plain) -> bool | None:
        if self.symbol == "==":
            proven = at_most(small, large) and at_most(large, small)
            disproven = less(small, large) or less(large, small)
        elif "=" in self.symbol:
            proven, disproven = at_most(small, large), less(large, small)
        else:
            proven, disproven = less(small, large), at_most(large, small)
        return proven if proven or disproven else None

    def holds(self, reading: Callable[[Value], Plain] = face) -> bool | None:
        """As `by_enclosures`, with a closer look at an overlap in a run that takes one."""
        if (answer := self.by_enclosures(reading)) is not None:
            return answer
        if (difference := current.get().tracer.difference(reading(self.left), reading(self.right))) is None:
            return None
        sign = sign_of(difference)
        return self._holds_at(sign if self.symbol[0] == ">" else -sign)

    def _holds_at(self, sign: int) -> bool:
        """`sign` is that of the side that should be larger, minus the other."""
        if sign == 0:
            return "=" in self.symbol
        return sign > 0 and self.symbol != "=="

    def presumed(self) -> bool | None:
        """As `holds`, but sides that seem to be equal are taken to be. It proves nothing."""
        answer = self.holds()
        if answer is None and current.get().tracer.seems_equal(face(self.left), face(self.right)):
            return self._holds_at(0)
        return answer

    def tied(self) -> bool:
        """Whether the sides agree to several digits."""
        return rounding(_close, *self.ordered())

    def digits(self) -> int:
        return rounding(agreeing_digits, *self.ordered())

    def log_ratio(self) -> float | None:
        """The log of the smaller side over the larger, as claimed. None unless they share a sign."""
        (sign, small), (other_sign, large) = map(magnitude, self.ordered())
        if sign != other_sign or not math.isfinite(small - large):
            return None
        return abs(small - large) if self.symbol == "==" else sign * (small - large)

    def score(self) -> float:
        """Rises as the relation comes closer to failing, and is positive past that."""
        if (ratio := self.log_ratio()) is not None:
            return ratio
        sign, size = magnitude(rounding(subtract, *self.ordered()))
        if sign == 0 or size == math.inf:
            return math.inf if self.holds() is False else -math.inf
        # With no ratio, steer by the difference, but rank a case that holds under any case that has a ratio.
        distance = max(size, 0) + math.log1p(math.exp(-abs(size)))
        return distance if sign > 0 or self.symbol == "==" else -1e6 - size

    def __repr__(self) -> str:
        return f"{text(self.left)} {self.symbol} {text(self.right)}"
