"""Lists of rationals over one denominator. Python's integers compare and subtract far faster than FLINT's."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from cvartheory.arithmetic.balls import Exact
from cvartheory.kernel.numbers import Rational


class Scaled(NamedTuple):
    """The numbers are top/unit, where `unit` is their least common denominator."""

    tops: tuple[int, ...]
    unit: int

    def gaps(self) -> list[int]:
        return [b - a for a, b in pairwise(self.tops)]

    def minus(self, number: Exact) -> "Scaled":
        """Each of them less one number, over a common denominator that need not be the least."""
        shift, bottom = int(number.numerator) * self.unit, int(number.denominator)
        return Scaled(tuple([top * bottom - shift for top in self.tops]), self.unit * bottom)


_Result = TypeVar("_Result")
_KEPT = 64
_recent: dict[int, tuple[object, Scaled]] = {}  # each holds its tuple, so that no other can have its id


def _keep(recent: dict[int, tuple[object, _Result]], items: object, found: _Result) -> _Result:
    if len(recent) > _KEPT:
        recent.clear()
    recent[id(items)] = items, found
    return found


def scaled(numbers: Sequence[Exact | Fraction]) -> Scaled:
    """One case asks this of the same tuples many times. They are known by identity, as hashing is slow."""
    if known := _recent.get(id(numbers)):
        return known[1]
    bottoms = [int(x.denominator) for x in numbers]
    unit = math.lcm(*bottoms)
    tops = [int(x.numerator) * (unit // bottom) for x, bottom in zip(numbers, bottoms, strict=True)]
    found = Scaled(tuple(tops), unit)
    if type(numbers) is tuple:
        _keep(_recent, numbers, found)
    return found


def ratios(tops: Sequence[int], unit: int) -> tuple[Rational, ...]:
    """Each top over a positive unit."""
    common = math.gcd(unit, *tops)
    found = Scaled(tuple([top // common for top in tops]), unit // common)
    numbers = tuple([Rational(top, found.unit) for top in found.tops])
    _keep(_recent, numbers, found)
    return numbers


def remembered(function: Callable[[Any], _Result]) -> Callable[[Any], _Result]:
    """A cache for a function of one tuple, which knows the tuples by identity as `scaled` does."""
    recent: dict[int, tuple[object, _Result]] = {}

    def cached(items: Any) -> _Result:
        known = recent.get(id(items))
        return known[1] if known else _keep(recent, items, function(items))

    return cached
