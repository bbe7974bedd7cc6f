"""How a function of t behaves on all of t ≥ T, as a few terms c·tᵃ·(log t)ᵇ times an exponential.

A coefficient c may vary with t inside its ball, which is how the terms that are left out are accounted for.
So every expansion is an identity on the whole half-line, and no limit. It runs inside `to_order`.
"""

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from typing import Any, NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.calculus.branching import Branching
from cvartheory.kernel.functions import EXP, LOG, UP_TO_1, Function
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Finite, Plain, Rational, Series, between
from cvartheory.kernel.work import Undecided

TERMS = 4
FIRST_T = 16  # from here on, log t is above e
_UNKNOWN = "its growth cannot be told"


class Order(NamedTuple):
    """tᵃ·(log t)ᵇ."""

    a: Finite = ZERO
    b: Finite = ZERO

    def times(self, other: "Order", power: Finite = ONE) -> "Order":
        """An irrational exponent stays the same object where it can, so that it still equals itself."""
        if self is other and power == -1:
            return CONSTANT
        return Order(
            *(
                x if y == 0 else y if x == 0 and power == 1 else x + y * power
                for x, y in zip(self, other, strict=True)
            )
        )


CONSTANT, LOG_T = Order(), Order(b=ONE)


def compare(first: Order, second: Order) -> int:
    for x, y in zip(first, second, strict=True):
        if x > y or x < y:
            return 1 if x > y else -1
        if not (x is y or x == y):
            raise Undecided(_UNKNOWN)
    return 0


_RANK = cmp_to_key(compare)


class Part(NamedTuple):
    order: Order
    c: Finite


Parts = tuple[Part, ...]  # a sum, from the highest order down


class Transseries(NamedTuple):
    """Σ parts times exp(Σ exponent). Every order in the exponent is above log t."""

    parts: Parts
    exponent: Parts = ()


def _scaled(parts: Parts, c: Finite, order: Order = CONSTANT, power: Finite = ONE) -> Parts:
    return tuple(Part(part.order.times(order, power), part.c * c) for part in parts)


def _exact(c: Ball) -> Finite:
    """A rational where that can be, so that the terms which cancel do so exactly."""
    return c.fmpq() if c.is_exact() and abs(c.man_exp()[1]) < 1000 else c


def _require(condition: object) -> None:
    if not condition:
        raise Undecided(_UNKNOWN)


class Asymptotics(Branching[Transseries]):
    def begin(self, first: Rational) -> None:
        """`first` is T."""
        self.log_first = Ball(first).log()

    def at_first(self, order: Order) -> Ball:
        return (order.a * self.log_first + order.b * self.log_first.log()).exp()

    def _vanishing(self, order: Order) -> Finite:
        """The values of an order that is at most constant. It peaks where log t = −b/a."""
        if compare(order, CONSTANT) == 0:
            return ONE
        _require(order.a < 0 or (order.a == 0 and order.b < 0))
        peak = self.log_first if order.b <= 0 else self.log_first.max(Ball(order.b / -order.a))
        return between(0, (order.a * peak + order.b * peak.log()).exp().upper())

    def coefficient(self, parts: Parts, order: Order | None = None) -> Finite:
        """The sum as a multiple of one order, which is by default its highest."""
        if not parts:
            return ZERO
        order = order or parts[0].order
        return sum((c * self._vanishing(own.times(order, -ONE)) for own, c in parts), ZERO)

    def _sum(self, parts: Iterable[Part]) -> Parts:
        merged: list[Part] = []
        for order, c in sorted(parts, key=lambda part: _RANK(part.order), reverse=True):
            if merged and compare(merged[-1].order, order) == 0:
                c += merged.pop().c
            merged.append(Part(order, c))
        kept = tuple(part for part in merged if not part.c == 0)  # noqa: SIM201  (`!=` on a ball means surely)
        if len(kept) <= TERMS:
            return kept
        return (*kept[: TERMS - 1], Part(kept[TERMS - 1].order, self.coefficient(kept[TERMS - 1 :])))

    def rises(self, order: Order) -> bool:
        return order.a >= 0 and order.a + order.b / self.log_first >= 0

    def decayed(self, x: Transseries, power: Finite) -> Parts:
        """For an exponent that falls to −∞, x as a multiple of t to any power."""
        if not x.exponent or not x.parts:
            return x.parts
        top = x.parts[0].order
        k = Rational(int(Ball(top.a - power).upper().ceil().fmpq()) + int(top.b > 0))
        exponent = self._sum((*x.exponent, Part(LOG_T, k)))  # that of exp(E)·tᵏ
        c = self.coefficient(exponent)
        _require(c < 0 and self.rises(exponent[0].order))
        most = (Ball(c).upper() * self.at_first(exponent[0].order)).exp().upper()
        size = self.coefficient(_scaled(x.parts, ONE, Order(-k)), Order(power))
        return (Part(Order(power), between(0, most) * size),)

    def flat(self, x: Transseries) -> Parts:
        return self.decayed(x, Rational(-TERMS))

    def explodes(self, x: Transseries) -> bool:
        return bool(x.exponent) and self.coefficient(x.exponent) > 0

    def is_bounded(self, x: Transseries) -> bool:
        return not self.explodes(x) and (
            not (parts := self.flat(x)) or compare(parts[0].order, CONSTANT) <= 0
        )

    def signed(self, a: Transseries) -> Plain:
        return self.coefficient(a.parts)

    def constant(self, number: Plain) -> Transseries:
        _require(not isinstance(number, float))
        return Transseries(self._sum([Part(CONSTANT, number)]))  # type: ignore[arg-type]

    def variable(self, origin: Finite, step: Finite, power: int) -> Transseries:
        """origin + step·t to that power."""
        return Transseries(self._sum([Part(CONSTANT, origin), Part(Order(Rational(power)), step)]))

    def add(self, a: Transseries, b: Transseries) -> Transseries:
        if not (a.parts and b.parts):
            return a if a.parts else b
        ratio = self._sum((*b.exponent, *_scaled(a.exponent, -ONE))) if a.exponent is not b.exponent else ()
        if ratio and ratio[0].c > 0:
            return self.add(b, a)
        smaller = self.decayed(Transseries(b.parts, ratio), a.parts[-1].order.a - 2)
        return Transseries(self._sum((*a.parts, *smaller)), a.exponent)

    def multiply(self, a: Transseries, b: Transseries) -> Transseries:
        parts = self._sum(part for order, c in a.parts for part in _scaled(b.parts, c, order))
        exponent = (
            self._sum((*a.exponent, *b.exponent)) if a.exponent and b.exponent else a.exponent or b.exponent
        )
        return Transseries(parts, exponent if parts else ())

    def divide(self, a: Transseries, b: Transseries) -> Transseries:
        return self.multiply(a, self.power(b, -ONE))

    def _near(
        self, value: Callable[[Any], Any], series: Callable[[Series], Series] | None, parts: Parts
    ) -> Transseries:
        """A function of a bounded sum, by Taylor's formula around the sum's constant."""
        everywhere = self.coefficient(parts, CONSTANT)
        enclosed = self.constant(value(everywhere))
        first = next((c for order, c in parts if compare(order, CONSTANT) == 0), ZERO)
        rest = Transseries(tuple(part for part in parts if compare(part.order, CONSTANT) < 0))
        if series is None or not rest.parts:
            return enclosed
        at_first, last = (
            series(Series([Ball(first), 1])),
            series(Series([Ball(everywhere).union(first), 1]))[TERMS - 1],
        )
        if not last.is_finite():
            return enclosed
        total = self.constant(last)
        for j in range(TERMS - 2, -1, -1):
            total = self.add(
                self.multiply(total, rest), self.constant(_exact(at_first[j]) if j else value(first))
            )
        return total

    def _relative(self, a: Transseries) -> Parts:
        """The sum over its first term, which is 1 and a little."""
        order, c = a.parts[0]
        return (Part(CONSTANT, ONE), *_scaled(a.parts[1:], 1 / c, order, -ONE))

    def power(self, a: Transseries, exponent: Plain) -> Transseries:
        assert not isinstance(exponent, float)
        whole = type(exponent) is Rational and exponent.q == 1
        if whole and 0 <= exponent <= 64:
            return super().power(a, exponent)
        c = self.signed(a)
        if not (c > 0 or (whole and c < 0)):
            size = Transseries(self._sum([Part(CONSTANT, operations.power(c, exponent))]))  # type: ignore[arg-type]
        else:
            size = self._near(
                lambda x: operations.power(x, exponent),
                lambda x: (x.log() * Ball(exponent)).exp(),
                self._relative(a),
            )
            size = self.multiply(size, self.constant(operations.power(a.parts[0].c, exponent)))
        order = CONSTANT.times(a.parts[0].order, exponent) if a.parts else CONSTANT
        return Transseries(_scaled(size.parts, ONE, order), _scaled(a.exponent, exponent))

    def exponential(self, base: Plain, exponent: Transseries) -> Transseries:
        if self.whole and base < 0:
            return self.multiply(self.constant(Ball(0, 1)), super().exponential(-base, exponent))
        return super().exponential(base, exponent)

    def maximum(self, a: Transseries, b: Transseries) -> Transseries:
        difference = self.subtract(a, b)
        if (c := self.signed(difference)) >= 0 or c <= 0:
            return a if c >= 0 else b
        excess = Part(difference.parts[0].order, between(0, Ball(c).upper()))
        return self.add(b, Transseries((excess,), difference.exponent))

    def _exp(self, a: Transseries) -> Transseries:
        if self.explodes(a):  # a ≤ −t/most, where `most` bounds t/|a|
            _require(self.signed(a) < 0)
            t = self.variable(ZERO, ONE, 1)
            most = Ball(self.coefficient(self.flat(self.divide(t, a)), CONSTANT)).abs_upper()
            return Transseries((Part(CONSTANT, UP_TO_1),), _scaled(t.parts, -1 / most))
        parts = self.flat(a)
        large = tuple(part for part in parts if compare(part.order, LOG_T) > 0)
        small = tuple(part for part in parts if compare(part.order, CONSTANT) <= 0)
        power = self.coefficient(parts[len(large) : len(parts) - len(small)], LOG_T)
        return Transseries(
            _scaled(self._near(operations.exp, Series.exp, small).parts, ONE, Order(power)), large
        )

    def _log(self, a: Transseries) -> Transseries:
        """log log t is a share of log t, which is largest at T."""
        _require(self.signed(a) > 0)
        (power, logs), c = a.parts[0]
        share = (
            power if logs == 0 else power + logs * between(0, (self.log_first.log() / self.log_first).upper())
        )
        rest = self._near(operations.log, Series.log, self._relative(a)).parts
        return Transseries(
            self._sum((*a.exponent, Part(LOG_T, share), Part(CONSTANT, operations.finite_log(c)), *rest))
        )

    def function(self, function: Function, a: Transseries) -> Transseries:
        if function in (EXP, LOG):
            return self._exp(a) if function is EXP else self._log(a)
        if self.is_bounded(a):
            return self._near(function, function.series, self.flat(a))
        if function.asymptote and self.signed(self.subtract(a, self.constant(Rational(3)))) >= 0:
            return self.formula(function.asymptote, a)
        if function.bounds:
            low, high = function.bounds
            return self.constant(Ball(low).union(Ball(high)))
        # A function with a trend lies between its limit at −∞ and its value at a bound on the argument.
        _require(function.trend and self.signed(a) < 0 and not isinstance(function.limits[0], float))
        nearest = -1 / Ball(self.coefficient(self.flat(self.power(a, -ONE)), CONSTANT)).abs_upper()
        return self.constant(Ball(function(nearest)).union(Ball(function(float("-inf")))))
