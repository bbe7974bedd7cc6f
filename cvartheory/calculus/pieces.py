"""An interval, cut into pieces that can crowd toward either end at any scale.

A point is origin + step·d, where the origin is an end of the interval, or 0 if that lies inside. A piece is a
range of d.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.operations import less
from cvartheory.calculus.growth import FIRST_T
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Finite, Plain, Rational, between

_FARTHEST = Rational(2) ** 4000  # and the inverse is the nearest


def _log2(x: Rational) -> int:
    return int(x.p.bit_length() - x.q.bit_length())


class Piece(NamedTuple):
    """`far` is None for a piece with no end. If `whole`, it holds only the whole d from `near` to `far`."""

    origin: Finite
    step: Finite
    near: Rational
    far: Rational | None
    whole: bool = False
    backward: bool = False  # the points fall as d rises

    def point(self, d: Rational) -> Finite:
        return self.origin + self.step * d if d else self.origin

    def ball(self) -> Ball:
        """All the points of a bounded piece. It does not reach past an origin that is a float."""
        assert self.far is not None
        near, far = self.step * self.near, self.step * self.far
        if self.step < 0:
            return self.origin - between(-near, -far)
        return self.origin + (between(near, far) if self.step > 0 else Ball(near).union(Ball(far)))

    @property
    def is_wide(self) -> bool:
        return self.far is None or (self.near > 0 and self.far > 4 * self.near)

    def _middle(self) -> Rational | None:
        """Toward 0 and ∞ the exponent doubles, and a wide piece is halved on a logarithmic scale."""
        near, far = max(self.near, ONE) if self.whole else self.near, self.far
        if far is None:
            return near * near if near < _FARTHEST else None
        if near == 0:
            shows = abs(Ball(self.step * far)) * 2 ** (current.get().bits - 16) > abs(Ball(self.origin))
            return min(far / 2, 8 * far * far) if shows and far * _FARTHEST > 1 else None
        if far > 4 * near:
            return Rational(2) ** ((_log2(near) + _log2(far) + 1) // 2)
        return (near + far) / 2 if _log2(far / (far - near)) < current.get().bits - 16 else None

    def cut(self, near: Rational, far: Rational | None) -> "Piece":
        return self._replace(near=near, far=far)

    def halves(self) -> list["Piece"]:
        """From left to right. There are none if the piece is too small or too far out."""
        if (middle := self._middle()) is None:
            return []
        if self.whole:
            middle = Rational(middle.ceil())
        both = [self.cut(self.near, middle - 1 if self.whole else middle), self.cut(middle, self.far)]
        return both[::-1] if self.backward else both


def _half_line(origin: Finite, backward: bool, whole: bool) -> list[Piece]:
    first = Piece(origin, -ONE if backward else ONE, ZERO, None, whole, backward)
    marks = [ZERO, Rational(FIRST_T)] if whole else [ZERO, ONE, Rational(FIRST_T)]
    pieces = [first.cut(a, b - 1 if whole else b) for a, b in pairwise(marks)] + [first.cut(marks[-1], None)]
    return pieces[::-1] if backward else pieces


def of_an_interval(low: Plain, high: Plain) -> Iterator[Piece]:
    """From left to right."""
    inside = less(low, ZERO) and less(ZERO, high)
    for a, b in pairwise([low, ZERO, high] if inside else [low, high]):
        if isinstance(a, float):
            yield from _half_line(b, backward=True, whole=False)  # type: ignore[arg-type]
        elif isinstance(b, float):
            yield from _half_line(a, backward=False, whole=False)
        else:
            yield Piece(a, b - a, ZERO, Rational(1, 2))
            yield Piece(b, a - b, ZERO, Rational(1, 2), backward=True)


def of_whole_numbers(first: int | None, last: int | None) -> list[Piece]:
    """None stands for no end."""
    if first is None:
        if last is None:
            return of_whole_numbers(None, -1) + of_whole_numbers(0, None)
        return _half_line(Rational(last), backward=True, whole=True)
    if last is None:
        return _half_line(Rational(first), backward=False, whole=True)
    half = (last - first) // 2
    return [
        Piece(Rational(first), ONE, ZERO, Rational(half), whole=True),
        Piece(Rational(last), -ONE, ZERO, Rational(last - first - half - 1), whole=True, backward=True),
    ]
