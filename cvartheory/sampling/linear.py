"""Numbers a·x + b in one unknown x, by which one call of a user's function answers for a whole interval of x.

They are enclosures. A comparison asks the unknown on which side of a level it lies, and any other use of the
number asks for its one value.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum
from typing import Any

from cvartheory.arithmetic.enclosure import Comparison, Enclosure, clauses_of, enclosing, value
from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.rationals import fraction
from cvartheory.distributions.enclosed import is_zero
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.terms import Term

_ZERO, _ONE = Enclosure(0), Enclosure(1)


class Unknown(ABC):
    """Where two meet, the one of the lower `rank` gives its value."""

    is_free = True  # it has not given its value
    takes_symbols = False  # as coefficients
    rank = 0

    @abstractmethod
    def pinned(self) -> Enclosure:
        """Its one value."""

    @abstractmethod
    def reaches(self, level: Enclosure, strictly: bool) -> bool | None:
        """Whether x ≥ level, or x > level. None if only its value can tell."""

    def number(self) -> "Linear":
        return Linear(self, _ONE, _ZERO)


def _keyed(method: Callable[..., Any]) -> Any:
    def keyed(*numbers: Any) -> Any:
        return Key(found) if type(found := method(*numbers)) is Enclosure else found

    return keyed


def _is_no_number(other: object) -> bool:
    return other is None or (isinstance(other, str | tuple | frozenset | Enum) and not isinstance(other, int))


class Key(Enclosure):
    """An enclosure that can be the key of a table, and stand beside states that are no numbers."""

    __slots__ = ()

    def __hash__(self) -> int:
        if type(inner := self._value) is not Rational:
            raise BadType("only a rational number can be the key of a table")
        return hash(int(inner.p)) if inner.q == 1 else hash(fraction(inner))

    def __eq__(self, other: object) -> Any:
        return Comparison(clauses_of(False)) if _is_no_number(other) else super().__eq__(other)

    __add__, __radd__, __sub__, __rsub__, __mul__, __rmul__, __floordiv__, __mod__, __neg__, __abs__ = (
        _keyed(getattr(Enclosure, f"__{name}__"))
        for name in ("add", "radd", "sub", "rsub", "mul", "rmul", "floordiv", "mod", "neg", "abs")
    )


def _plain(number: Any) -> Enclosure:
    return enclosing(value(number))


def _is_free(number: Any) -> bool:
    return type(number) is Linear and number.unknown.is_free


def _is_plain(number: Any, unknown: Unknown) -> bool:
    """Whether it can be a coefficient."""
    if type(number) is Linear:
        return True
    kind = float if getattr(number, "shape", ()) else type(value(number))
    return kind is not float and (kind is not Term or unknown.takes_symbols)


def _unknown_of(a: Any, b: Any) -> Unknown | None:
    """The one in which to go on, if there is one."""
    first, second = (a.unknown if _is_free(a) else None), (b.unknown if _is_free(b) else None)
    unknown = second if not first or (second and second.rank > first.rank) else first
    return unknown if unknown and _is_plain(a, unknown) and _is_plain(b, unknown) else None


def _form(number: Any, unknown: Unknown) -> tuple[Enclosure, Enclosure]:
    is_own = type(number) is Linear and number.unknown is unknown
    return (number.slope, number.offset) if is_own else (_ZERO, _plain(number))


def _arithmetic(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if unknown := _unknown_of(a, b):
        (p, q), (r, s) = _form(a, unknown), _form(b, unknown)
        if operation in (operator.add, operator.sub):
            slope = p if r is _ZERO else operation(p, r)
        elif r is _ZERO or (p is _ZERO and operation is operator.mul):
            slope = operation(p, s) if r is _ZERO else q * r
        else:
            return operation(_plain(a), _plain(b))
        offset = operation(q, s)
        return offset if is_zero(slope) else Linear(unknown, slope, offset)
    return operation(_plain(a) if type(a) is Linear else a, _plain(b) if type(b) is Linear else b)


def _methods(operation: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return _keyed(lambda a, b: _arithmetic(operation, a, b)), _keyed(
        lambda a, b: _arithmetic(operation, b, a)
    )


def _comparing(relation: Callable[[Any, Any], Any]) -> Any:
    """A relation depends only on the sign of the difference, and is asked no more than it needs."""
    below, at, above = (relation(sign, 0) for sign in (-1, 0, 1))

    def method(self: "Linear", other: Any) -> Any:
        if _is_no_number(other):
            return relation(Key(0), other) if relation is operator.eq else relation(_plain(self), other)
        gap = self - other if _unknown_of(self, other) else None
        if not isinstance(gap, Linear) or not gap.unknown.is_free or gap.slope == 0:
            return relation(_plain(self), _plain(other))
        level, (under, over) = -gap.offset / gap.slope, (below, above) if gap.slope > 0 else (above, below)
        reaches = under == at or gap.unknown.reaches(level, False)
        passes = reaches and at != over and gap.unknown.reaches(level, True)
        if reaches is None or passes is None:
            return relation(_plain(self), _plain(other))
        return Comparison(clauses_of(over if passes else at if reaches else under))

    return method


class Linear(Key):
    __slots__ = ("offset", "slope", "unknown")

    def __init__(self, unknown: Unknown, slope: Enclosure, offset: Enclosure) -> None:
        self.unknown, self.slope, self.offset = unknown, slope, offset

    @property
    def _value(self) -> Value:  # type: ignore[override]
        x = self.unknown.pinned()
        x = x if self.slope is _ONE else self.slope * x
        return value(x if self.offset is _ZERO else x + self.offset)

    __add__, __radd__ = _methods(operator.add)
    __sub__, __rsub__ = _methods(operator.sub)
    __mul__, __rmul__ = _methods(operator.mul)
    __truediv__, __rtruediv__ = _methods(operator.truediv)
    __le__, __lt__, __ge__, __gt__ = map(_comparing, (operator.le, operator.lt, operator.ge, operator.gt))
    __eq__ = _comparing(operator.eq)
    __hash__ = Key.__hash__

    def __neg__(self) -> Enclosure:
        return self * -1

    def __abs__(self) -> Enclosure:
        if self.unknown.is_free and self.slope != 0:
            is_past = self.unknown.reaches(-self.offset / self.slope, False)
            if is_past is not None:
                return self if is_past == bool(self.slope > 0) else -self
        return abs(Key(self))
