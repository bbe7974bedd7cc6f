"""The inequality that a claim returns, and how close it comes to failing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from cvartheory.arithmetic.enclosure import Enclosure, Undecided
from cvartheory.arithmetic.intervals import hull

_NARROW = 1e-6  # sides that overlap within this relative width are taken to be equal
_NOTHING = 1e-50  # the same, as an absolute width, for a side that is compared with zero


class Relation(NamedTuple):
    """One inequality or equation, with its sides in the order in which they were written."""

    left: Enclosure
    symbol: str
    right: Enclosure

    def _ordered(self) -> tuple[Enclosure, Enclosure]:
        """The side that should be smaller, then the other."""
        return (self.right, self.left) if self.symbol[0] == ">" else (self.left, self.right)

    def holds(self) -> bool | None:
        """None where the sides overlap, so that neither answer is proven."""
        small, large = self._ordered()
        if small._exact is not None and large._exact is not None:
            below, above = small._exact < large._exact, small._exact > large._exact
            at_most, at_least = not above, not below
        else:
            a, b = small._iv, large._iv
            below, above, at_most, at_least = a.b < b.a, a.a > b.b, a.b <= b.a, a.a >= b.b
        if self.symbol == "==":
            proven, disproven = at_most and at_least, below or above
        else:
            proven, disproven = (at_most, above) if "=" in self.symbol else (below, at_least)
        return True if proven else False if disproven else None

    def tied(self) -> bool:
        """Whether the sides agree to several digits."""
        a, b = self.left._iv, self.right._iv
        both = hull(min(a.a, b.a), max(a.b, b.b))
        if self.left._exact == 0 or self.right._exact == 0:
            return bool(both.delta.b < _NOTHING)
        return bool(both.delta.b < (abs(both) * _NARROW).a)

    def log_ratio(self) -> float | None:
        """The log of the smaller side over the larger, as claimed. None unless they share a sign."""
        (sign, small), (other_sign, large) = (side._magnitude() for side in self._ordered())
        if sign != other_sign or not math.isfinite(small - large):
            return None
        return abs(small - large) if self.symbol == "==" else sign * (small - large)

    def score(self) -> float:
        """Rises as the relation comes closer to failing, and is positive past that."""
        if (ratio := self.log_ratio()) is not None:
            return ratio
        small, large = self._ordered()
        sign, size = (small - large)._magnitude()
        if sign == 0 or size == math.inf:
            return math.inf if self.holds() is False else -math.inf
        # With no ratio, steer by the difference, but rank a case that holds under any case that has a ratio.
        distance = max(size, 0) + math.log1p(math.exp(-abs(size)))
        return distance if sign > 0 or self.symbol == "==" else -1e6 - size

    def __repr__(self) -> str:
        return f"{self.left!r} {self.symbol} {self.right!r}"


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """What ``<=``, ``>=``, ``<``, ``>`` and ``==`` give on enclosures. Join several with ``&``.

    In an ``if`` it is true or false where the intervals decide it. Where they don't, the case counts
    as undecided.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool((ct.pi >= 3.14) & (ct.pi <= 3.15))
    True
    """

    _relations: tuple[Relation, ...]

    def __and__(self, other: Comparison) -> Comparison:
        if not isinstance(other, Comparison):
            return NotImplemented
        return Comparison(self._relations + other._relations)

    def __bool__(self) -> bool:
        answers = [relation.holds() for relation in self._relations]
        if None in answers and False not in answers:
            raise Undecided(f"the intervals cannot decide {self!r}")
        return False not in answers

    def __repr__(self) -> str:
        return " and ".join(map(repr, self._relations))
