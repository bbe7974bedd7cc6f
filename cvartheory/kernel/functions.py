"""The functions of one number that the rules know, each with the facts that they take on trust."""

import functools
import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from math import inf
from typing import Any

from .numbers import EXACT_BITS, PI, Ball, Finite, Plain, Rational, Series, between
from .operations import power, subtract
from .terms import Term, as_term, exactly, node
from .work import NoValue, Undecided, precision

UP_TO_1 = between(0, 1)  # in an asymptote, some number from 0 to 1 that may depend on x


@dataclass(frozen=True, eq=False)
class Function:
    """It is smooth inside its domain if it has a derivative, and then continuous on all of it."""

    name: str
    value: Callable[[Ball], Plain]  # holds the value at every point of the ball
    derivative: Callable[[Term], Term] | None = None  # at the given argument
    series: Callable[[Series], Series] | None = None  # on a power series, strictly inside the domain
    _: KW_ONLY
    low: int | None = None  # the domain lies above this
    high: int | None = None  # and below this
    closed: bool = False  # the domain has its ends too
    trend: int = 0  # 1 if the function never falls, and −1 if it never rises. With `exact`, it is strict.
    bounds: tuple[int, int] | None = None  # of the values, for a function with no trend
    exact: dict[int, int] = field(default_factory=dict)  # whole values at whole numbers
    limits: tuple[Plain | None, Plain | None] = (None, None)  # at −∞ and at ∞, where it has them
    exponent: Rational | None = None  # if the function is this power
    on_rationals: Callable[[Rational], Finite] | None = None  # where the value may be rational
    asymptote: Callable[[Term], Term] | None = None  # it equals this for x ≥ 3, where this has a value

    def __call__(self, x: Plain) -> Plain:
        if isinstance(x, float):
            if (limit := self.limits[x > 0]) is None:
                raise NoValue(f"{self.name} has no limit at {x}")
            return Rational(limit) if isinstance(limit, int) else limit
        for a, b in ((self.low, x), (x, self.high)):
            if a is not None and b is not None and not (a <= b if self.closed else a < b):
                if a > b if self.closed else a >= b:
                    raise NoValue(f"the argument of {self.name} lies outside its domain")
                raise Undecided(f"the argument of {self.name} may lie outside its domain")
        for point, result in self.exact.items():
            if x == point:
                return Rational(result)
        return self.on_rationals(x) if self.on_rationals and type(x) is Rational else self.value(Ball(x))

    def of(self, x: object) -> Term:
        return exactly(self, x)

    def margins(self, x: Term) -> list[Term]:
        """How far x lies inside each end of the domain."""
        return [node(subtract, a, b) for a, b in ((x, self.low), (self.high, x)) if None not in (a, b)]


def _exp(x: Ball) -> Ball:
    return x.exp().nonnegative_part()


EXP: Function = Function("exp", _exp, lambda x: EXP.of(x), Series.exp, trend=1, exact={0: 1}, limits=(0, inf))
LOG = Function("log", Ball.log, lambda x: 1 / x, Series.log, low=0, trend=1, exact={1: 0}, limits=(None, inf))


@functools.cache
def root_power(top: int, bottom: int) -> Function:
    """x to a positive power that is not whole."""
    exponent = Rational(top, bottom)

    def value(x: Ball) -> Ball:
        return _exp(x.log() * exponent) if x > 0 else between(0, x.upper() ** exponent)

    def on_rationals(x: Rational) -> Finite:
        root = Rational(x.p.isqrt(), x.q.isqrt())
        return power(root, top) if bottom == 2 and root**2 == x else value(Ball(x))

    def derivative(x: Term) -> Term:
        lower = root_power(abs(top - bottom), bottom).of(x)
        return as_term(exponent) * lower if top > bottom else as_term(exponent) / lower

    return Function(f"the power {exponent}", value, derivative, lambda x: (x.log() * Ball(exponent)).exp(),
        low=0, closed=True, trend=1, exact={0: 0, 1: 1}, limits=(None, inf),
        exponent=exponent, on_rationals=on_rationals)  # fmt: skip


SQRT = root_power(1, 2)


def raised(base: Term, exponent: Rational) -> Term:
    """Any rational power. The operation `power` itself has only positive whole exponents in a term."""
    if exponent < 0:
        return 1 / raised(base, -exponent)
    if exponent.q > 1:
        return root_power(int(exponent.p), int(exponent.q)).of(base)
    return base ** int(exponent) if exponent > 1 else base if exponent else as_term(1)


SIN: Function = Function("sin", Ball.sin, lambda x: COS.of(x), Series.sin, bounds=(-1, 1), exact={0: 0})
COS: Function = Function("cos", Ball.cos, lambda x: -SIN.of(x), Series.cos, bounds=(-1, 1), exact={0: 1})
ASIN = Function("asin", Ball.asin, lambda x: 1 / SQRT.of(1 - x**2), Series.asin,
    low=-1, high=1, closed=True, trend=1, exact={0: 0})  # fmt: skip
with precision(PI.rel_accuracy_bits()):
    ATAN: Function = Function("atan", Ball.atan, lambda x: 1 / (1 + x**2), Series.atan, trend=1, exact={0: 0},
        limits=(-PI / 2, PI / 2), asymptote=lambda x: as_term(PI) / 2 - ATAN.of(1 / x))  # fmt: skip
ERFC = Function("erfc", lambda x: x.erfc().nonnegative_part(), lambda x: -2 / (SQRT.of(PI) * EXP.of(x**2)),
    Series.erfc, trend=-1, exact={0: 1}, limits=(2, 0),
    # The series exp(−x²)/(x√π)·(1 − 1/(2x²) + …) errs by less than the first term that is left out.
    asymptote=lambda x: EXP.of(-(x**2)) / (x * SQRT.of(PI)) * (1 - as_term(UP_TO_1) / x**2))  # fmt: skip


def _digamma_series(x: Series) -> Series:
    """The derivative of the series of log Γ at the first term, composed with the rest."""
    first, *rest = x.coeffs()
    with precision(terms=x.prec + 1):
        from_scratch = Series([first, 1]).lgamma().derivative()
    return from_scratch(Series([0, *rest], prec=x.prec))


@functools.cache
def polygamma(k: int) -> Function:
    """The derivative of order k + 1 of log Γ. It is ±k!·Σ 1/(x + j)^(k+1), or for k = 0 a limit of such."""
    sign = (-1) ** (k + 1)

    def asymptote(x: Term) -> Term:
        """A sum differs from its integral by at most its first term."""
        integral = sign * math.factorial(k - 1) / x**k if k else LOG.of(x)
        return integral + as_term(UP_TO_1) * (sign * math.factorial(k) / x ** (k + 1))

    return Function(f"polygamma {k}",
        lambda x: Ball(k + 1).zeta(x) * math.factorial(k) * sign if k else x.digamma(),
        lambda x: polygamma(k + 1).of(x), None if k else _digamma_series,
        low=0, trend=(-1) ** k, limits=(None, 0 if k else inf), asymptote=asymptote)  # fmt: skip


LGAMMA = Function("lgamma", Ball.lgamma, lambda x: polygamma(0).of(x), Series.lgamma,
    low=0, exact={1: 0, 2: 0}, limits=(None, inf),
    # Stirling's formula falls short by less than 1/(12x).
    asymptote=lambda x: x * (LOG.of(x) - 1) + LOG.of(2 * as_term(PI) / x) / 2 + as_term(UP_TO_1) / (12 * x),
)  # fmt: skip


@functools.cache
def upper_gamma_at(top: int, bottom: int) -> Function:
    """The incomplete gamma function Γ(s, x) as a function of x, for a rational s > 0."""
    s = as_term(Rational(top, bottom))

    def density(x: Term) -> Term:
        return EXP.of((s - 1) * LOG.of(x) - x)

    return Function(f"incomplete_gamma at {s.leaf}",
        lambda x: x.gamma_upper(Ball(s.leaf)).nonnegative_part(), lambda x: -density(x),
        lambda x: Series.gamma_upper(Ball(s.leaf), x), low=0, closed=True, trend=-1, limits=(None, 0),
        # Once x > s, the integrand at t is at most its first value times exp(−(1 − s/x)·(t − x)).
        asymptote=lambda x: as_term(UP_TO_1) * density(x) / EXP.of(LOG.of(1 - s / x)))  # fmt: skip


@functools.cache
def lambert(branch: int) -> Function:
    """Branch 0 or −1 of Lambert's W, as a function of y = e·x = w·exp(w + 1), whose domain starts at −1."""

    def value(y: Any) -> Any:
        return (y / Ball.const_e()).lambertw(branch)

    def slope(y: Term) -> Term:
        return 1 / ((lambert(branch).of(y) + 1) * EXP.of(lambert(branch).of(y) + 1))

    if branch:
        return Function("the lower lambertw of x/e", value, slope, value, low=-1, high=0, trend=-1)
    upper = Function("lambertw of x/e", value, slope, value, low=-1, closed=True, trend=1, limits=(None, inf))
    return replace(upper, exact={-1: -1, 0: 0}, asymptote=lambda y: as_term(UP_TO_1) * LOG.of(y))


def _rounding(name: str, sign: int) -> Function:
    """Down if the sign is −1, and up if it is 1."""

    def value(x: Ball) -> Finite:
        """A ball that holds a whole number inside it gives a ball around both answers."""
        low, high = (getattr(end, name)() for end in (x.lower(), x.upper()))
        if abs(x) < Ball((1, EXACT_BITS)) and low == high:
            return low.fmpq()
        return between(low, high) if low >= 0 else low.union(high)

    return Function(name, value, trend=1, limits=(-inf, inf),
        on_rationals=lambda x: Rational(getattr(x, name)()),
        asymptote=lambda x: x + UP_TO_1 if sign > 0 else x - UP_TO_1)  # fmt: skip


FLOOR, CEIL = _rounding("floor", -1), _rounding("ceil", 1)
