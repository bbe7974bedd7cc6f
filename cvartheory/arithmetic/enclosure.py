"""Numbers that carry an interval around their true value, and stay exact while they are rational."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cvartheory._display import from_log
from cvartheory.arithmetic.intervals import Interval, decimal_end, enclose, hull, iv, midpoint

if TYPE_CHECKING:
    from cvartheory.arithmetic.comparison import Comparison

_EXACT_BITS = 40_000  # a longer rational becomes an interval
_HUGE = iv.mpf(2**50)  # exp is only bounded past this, since computing it could take for ever

# During a rigorous evaluation, this gathers the floats that the claim has made from enclosures.
escaped: ContextVar[list[float] | None] = ContextVar("escaped", default=None)


class Undecided(ArithmeticError):
    """The enclosures are too wide to go on, or the case is too large to enclose."""


class Enclosure:
    """A real number inside a claim, known exactly or within an interval.

    Arithmetic keeps it an enclosure, and ``<=``, ``>=``, ``<``, ``>`` and ``==`` build a `Comparison`.
    A float stands for the decimal that was typed. One with more than 15 digits was computed, not typed,
    so it is widened by a few roundings. A whole number also serves as an index and in ``range``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.Enclosure(0.1) + 0.2
    3/10
    >>> ct.sqrt(2)
    [1.41421356237, 1.41421356238]
    """

    __slots__ = ("_exact", "_interval")
    __array_ufunc__ = None  # NumPy would round it to a float
    _exact: Fraction | None
    _interval: Interval

    def __init__(self, value: Any) -> None:
        self._exact = self._interval = None
        if isinstance(value, Enclosure):
            self._exact, self._interval = value._exact, value._interval
        elif isinstance(value, Fraction):
            if value.numerator.bit_length() + value.denominator.bit_length() > _EXACT_BITS:
                self._interval = enclose(value)
            else:
                self._exact = value
        elif hasattr(value, "_mpi_"):
            self._interval = iv.make_mpf(value._mpi_)
        elif isinstance(value, numbers.Integral):
            self._exact = Fraction(int(value))
        elif isinstance(value, Decimal):
            self._exact = Fraction(value)
        elif isinstance(value, numbers.Real):
            self._from_float(float(value))
        else:
            raise TypeError(f"a claim computes with numbers and enclosures, got {value!r}")

    def _from_float(self, value: float) -> None:
        if math.isnan(value):
            raise ValueError("a claim cannot compute with NaN")
        computed = float(f"{value:.15g}") != value
        if escaped.get() and (computed or value == 0 or math.isinf(value)):
            raise Undecided(
                "the claim computes with floats made from enclosures; use ct.exp, ct.log and ct.sqrt"
            )
        if math.isinf(value):
            self._interval = iv.mpf(value)
        elif computed:
            self._interval = iv.mpf([value - 4 * math.ulp(value), value + 4 * math.ulp(value)])
        else:
            self._exact = Fraction(repr(value))

    @property
    def _iv(self) -> Interval:
        if self._interval is None and self._exact is not None:
            self._interval = enclose(self._exact)
        return self._interval

    def _combine(self, other: Any, operation: Callable[[Any, Any], Any]) -> Enclosure:
        other = other if isinstance(other, Enclosure) else Enclosure(other)
        if self._exact is not None and other._exact is not None:
            return Enclosure(operation(self._exact, other._exact))
        return Enclosure(operation(self._iv, other._iv))

    def __add__(self, other: Any) -> Enclosure:
        return self._combine(other, operator.add)

    def __sub__(self, other: Any) -> Enclosure:
        return self._combine(other, operator.sub)

    def __mul__(self, other: Any) -> Enclosure:
        return self._combine(other, operator.mul)

    def __truediv__(self, other: Any) -> Enclosure:
        other = Enclosure(other)
        if other._exact == 0:
            raise ZeroDivisionError("division by zero")
        if other._exact is None and 0 in other._iv:
            raise Undecided("a divisor's interval holds zero")
        return self._combine(other, operator.truediv)

    def __pow__(self, other: Any) -> Enclosure:
        other = Enclosure(other)
        power, base = other._exact, self._exact
        if power is not None and power.denominator == 1:
            if power < 0:
                return 1 / self**-other
            if (
                base is not None
                and power * max(abs(base.numerator), base.denominator).bit_length() < _EXACT_BITS
            ):
                return Enclosure(base**power.numerator)
            if power < 2**40:
                return Enclosure(self._iv**power.numerator)
        if base in (0, 1) and (base == 1 or other._iv.a > 0):
            return self
        return (other * self._log())._exp()

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> Enclosure:
        return Enclosure(other) - self

    def __rtruediv__(self, other: Any) -> Enclosure:
        return Enclosure(other) / self

    def __rpow__(self, other: Any) -> Enclosure:
        return Enclosure(other) ** self

    def __neg__(self) -> Enclosure:
        return Enclosure(-(self._iv if self._exact is None else self._exact))

    def __pos__(self) -> Enclosure:
        return self

    def __abs__(self) -> Enclosure:
        return Enclosure(abs(self._iv if self._exact is None else self._exact))

    def _not_negative(self, function: str) -> Interval:
        if self._iv.b < 0:
            raise ValueError(f"{function} of the negative number {self!r}")
        if self._iv.a < 0:
            raise Undecided(f"{function} of an interval that reaches below zero")
        return self._iv

    def _log(self) -> Enclosure:
        return Enclosure(0 if self._exact == 1 else iv.log(self._not_negative("log")))

    def _exp(self) -> Enclosure:
        x = self._iv
        if self._exact == 0 or x.b == -iv.inf:
            return Enclosure(int(self._exact == 0))
        if abs(x).b <= _HUGE:
            return Enclosure(iv.exp(x))
        low = iv.mpf(0) if x.a < -_HUGE else iv.exp(min(x.a, _HUGE))
        return Enclosure(hull(low, iv.inf if x.b > _HUGE else iv.exp(max(x.b, -_HUGE))))

    def _compare(self, relation: str, other: Any) -> Comparison:
        from cvartheory.arithmetic.comparison import Comparison, Relation

        return Comparison((Relation(self, relation, Enclosure(other)),))

    def __le__(self, other: Any) -> Comparison:
        return self._compare("<=", other)

    def __ge__(self, other: Any) -> Comparison:
        return self._compare(">=", other)

    def __lt__(self, other: Any) -> Comparison:
        return self._compare("<", other)

    def __gt__(self, other: Any) -> Comparison:
        return self._compare(">", other)

    def __eq__(self, other: Any) -> Comparison:  # type: ignore[override]
        return self._compare("==", other)

    def __bool__(self) -> bool:
        return self != 0

    def __floor__(self) -> int:
        if self._exact is not None:
            return math.floor(self._exact)
        low, high = (math.floor(midpoint(end)) for end in (self._iv.a, self._iv.b))
        if low != high:
            raise Undecided("an interval that is being rounded holds a whole number")
        return low

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    def __index__(self) -> int:
        if self._exact is None or self._exact.denominator != 1:
            raise TypeError(f"{self!r} is not a whole number")
        return self._exact.numerator

    def __float__(self) -> float:
        value = float(self._iv.mid if self._exact is None else self._exact)
        if (floats := escaped.get()) is not None:
            floats.append(value)
        return value

    def _magnitude(self) -> tuple[int, float]:
        """The sign and the log of the size of the middle, which a float might not hold."""
        if self._exact is not None:
            top, bottom = self._exact.as_integer_ratio()
            return (top > 0) - (top < 0), math.log(abs(top)) - math.log(bottom) if top else -math.inf
        sign, mantissa, exponent, bits = self._iv.mid._mpi_[0]
        if not mantissa:
            return (1 - 2 * sign, math.inf) if exponent else (0, -math.inf)
        return 1 - 2 * sign, math.log(int(mantissa) / (1 << bits)) + (exponent + bits) * math.log(2)

    def _rounded(self, digits: int = 6) -> str:
        """The middle, in decimal."""
        sign, log_size = self._magnitude()
        return "-" * (sign < 0) + from_log(log_size, digits)

    def _ends(self, digits: int) -> list[str]:
        """The two ends as text: the rational twice, or decimals that are rounded outward."""
        if self._exact is not None and (abs(self._exact.numerator) + self._exact.denominator) < 10 ** (
            2 * digits
        ):
            return [str(self._exact)] * 2
        low, high = self._iv._mpi_
        return [decimal_end(low, digits, upward=False), decimal_end(high, digits, upward=True)]

    def __repr__(self) -> str:
        low, high = self._ends(12)
        return low if low == high else f"[{low}, {high}]"
