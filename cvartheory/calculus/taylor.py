"""A function on a bounded piece, as its Taylor polynomial at the middle and a bound on the remainder.

The piece is middle + radius·u, for u in [−1, 1]. By Lagrange's form of the remainder, the last coefficient is
one that the function has somewhere on the piece. Everything here runs inside `to_order`.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.operations import at_most
from cvartheory.calculus.branching import Branching
from cvartheory.kernel.functions import EXP, LOG, Function
from cvartheory.kernel.numbers import Ball, Operation, Plain, Rational, Series, between
from cvartheory.kernel.work import Undecided

_LARGE = 1000


class Jet(NamedTuple):
    """`values` holds those on the piece. Where the function is smooth, it has series in u too.

    One is at the middle, and the other holds the coefficients at every point of the piece.
    """

    values: Plain
    at_middle: Series | None = None
    anywhere: Series | None = None

    def coefficients(self) -> list[Ball] | None:
        """Those of a polynomial in u that holds the function. Only the last varies with u."""
        if self.at_middle is None or self.anywhere is None:
            return None
        degree = self.anywhere.prec - 1
        found = [self.at_middle[j] for j in range(degree)] + [self.anywhere[degree]]
        return found if all(map(Ball.is_finite, found)) else None

    def narrowed(self) -> "Jet":
        """For an operation that cares on which side of 0 its argument lies."""
        return self if self.values > 0 or self.values < 0 else self._replace(values=self.range())

    def range(self) -> Plain:
        if type(self.values) is not Ball or (coefficients := self.coefficients()) is None:
            return self.values
        first, *rest = coefficients
        by_series = sum((c * (Ball(0, 1) if j % 2 else between(0, 1)) for j, c in enumerate(rest, 1)), first)
        return by_series if not self.values.rad() <= by_series.rad() else self.values


def _keeps_off(a: Jet, *edges: int | None) -> bool:
    """Arb would cancel a zero, or give a series that is right on one side of it only."""
    return a.anywhere is not None and all(x is None or a.anywhere[0] > x or a.anywhere[0] < x for x in edges)


class Taylor(Branching[Jet]):
    nesting: Callable[[], Any] | None = None  # gives the effort for an extremum inside, if there may be one

    def variable(self, middle: Ball, radius: Ball, values: Ball) -> Jet:
        return Jet(values, Series([middle, radius]), Series([values, radius]))

    def _jet(self, plain: Operation, smooth: Callable[..., Any] | None, *jets: Jet) -> Jet:
        values = plain(*(jet.values for jet in jets))
        if smooth is None or isinstance(values, float) or any(jet.anywhere is None for jet in jets):
            return Jet(values)
        at_middle, anywhere = (smooth(*(jet[which] for jet in jets)) for which in (1, 2))
        whole = at_middle.prec == anywhere.prec == min(jet.anywhere.prec for jet in jets)  # type: ignore[union-attr]
        return Jet(values, at_middle, anywhere) if whole and anywhere[0].is_finite() else Jet(values)

    def signed(self, a: Jet) -> Plain:
        return a.range()

    def constant(self, number: Plain) -> Jet:
        if isinstance(number, float):
            return Jet(number)
        return Jet(number, series := Series([Ball(number)]), series)

    def add(self, a: Jet, b: Jet) -> Jet:
        return self._jet(operations.add, operator.add, a, b)

    def subtract(self, a: Jet, b: Jet) -> Jet:
        return self._jet(operations.subtract, operator.sub, a, b)

    def negative(self, a: Jet) -> Jet:
        return self._jet(operator.neg, operator.neg, a)

    def multiply(self, a: Jet, b: Jet) -> Jet:
        product = self._jet(operations.multiply, operator.mul, a, b)
        if type(product.values) is Ball and a.values >= 0 and b.values >= 0:
            return product._replace(values=product.values.nonnegative_part())
        return product

    def divide(self, a: Jet, b: Jet) -> Jet:
        return self._jet(operations.divide, operator.truediv if _keeps_off(b, 0) else None, a, b.narrowed())

    def square(self, a: Jet) -> Jet:
        return self._jet(lambda x: operations.power(x, Rational(2)), lambda x: x * x, a)

    def power(self, a: Jet, exponent: Plain) -> Jet:
        if type(exponent) is Rational and exponent.q == 1 and abs(exponent) <= 64:
            return super().power(a, exponent)
        smooth = (lambda x: (x.log() * Ball(exponent)).exp()) if _keeps_off(a, 0) else None
        return self._jet(lambda x: operations.power(x, exponent), smooth, a.narrowed())

    def exponential(self, base: Plain, exponent: Jet) -> Jet:
        if base == 0 and not exponent.values > 0:
            raise Undecided("it takes 0 to a power that may not be positive")
        if self.whole and base < 0:
            return Jet(operations.multiply(Ball(0, 1), super().exponential(-base, exponent).values))
        return super().exponential(base, exponent)

    def maximum(self, a: Jet, b: Jet) -> Jet:
        difference = self.subtract(a, b).range()
        if difference >= 0 or at_most(b.values, a.values):
            return a
        return b if difference <= 0 else Jet(operations.maximum(a.range(), b.range()))

    def absolute(self, a: Jet) -> Jet:
        if (values := a.range()) >= 0:
            return a
        return self.negative(a) if values <= 0 else Jet(operations.absolute(values))

    def _exp(self, a: Jet) -> Jet:
        """Arb reads a wide ball to a few digits only, so a large middle is taken out first."""
        if type(a.values) is not Ball or not (a.values > _LARGE or a.values < -_LARGE):
            return self._jet(operations.exp, Series.exp, a)
        middle = a.values.mid()
        rest = self._jet(operations.exp, Series.exp, self.subtract(a, self.constant(middle)))
        return self.multiply(rest, self.constant(middle.exp()))

    def function(self, function: Function, a: Jet) -> Jet:
        smooth = function.series if _keeps_off(a, function.low, function.high) else None
        if function is EXP:
            found = self._exp(a)
        elif function is LOG:  # `operations.log` takes 0 too
            found = self._jet(operations.log, smooth, a.narrowed())
        else:
            found = self._jet(function, smooth, a._replace(values=a.range()))
        return self.constant(found.values) if type(found.values) is Rational else found

    def other(self, operation: Operation, items: list[Jet]) -> Jet:
        return Jet(operation(*(jet.range() for jet in items)))
