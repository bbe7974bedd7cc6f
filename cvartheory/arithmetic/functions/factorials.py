"""The gamma function, factorials and binomial coefficients."""

import functools
import math
import operator
from typing import SupportsIndex

from cvartheory._errors import NoValue
from cvartheory.arithmetic.balls import Ball, Plain, Rational, Series, to_order
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import UP_TO_1, Function, special, varies, whole
from cvartheory.arithmetic.functions.exponential import LOG, exp
from cvartheory.arithmetic.functions.trigonometric import PI
from cvartheory.arithmetic.names import named, operation_named
from cvartheory.arithmetic.operations import add, divide, multiply, power, subtract
from cvartheory.arithmetic.terms import Term, node

_MULTIPLIED = 200  # the most factors that are multiplied out
_LONGEST = 500_000  # bits of an exact binomial coefficient


@operation_named("factorial")
def plain_factorial(n: Rational) -> Plain:
    return Rational(math.factorial(int(n))) if n <= _MULTIPLIED else Ball(n + 1).gamma()


@named()
def factorial(n: SupportsIndex) -> Enclosure:
    """An enclosure of n!, for a whole number n.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.factorial(5)
    120
    """
    if (count := operator.index(n)) < 0:
        raise NoValue(f"factorial of the negative number {count}")
    return computed(plain_factorial, count)


@operation_named("gamma")
def plain_gamma(x: Plain) -> Plain:
    if type(x) is Rational and x.q == 1:
        if x <= 0:
            raise NoValue(f"gamma has a pole at {x}")
        return plain_factorial(x - 1)
    return x if x == math.inf else Ball(x).gamma()


@named(latex=r"\Gamma")
def gamma(x: Number) -> Enclosure:
    """The gamma function. In a proof, x must be positive.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.gamma(5)
    24
    """
    return exp(lgamma(x)) if varies(x) else computed(plain_gamma, x)


def _digamma_series(x: Series) -> Series:
    """The derivative of the series of log Γ at the first term, composed with the rest."""
    first, *rest = x.coeffs()
    from_scratch = to_order(x.prec + 1, lambda: Series([first, 1]).lgamma().derivative())
    return from_scratch(Series([0, *rest], prec=x.prec))


def _far_polygamma(k: int, x: Term) -> Term:
    """It is ±k!·Σ 1/(x + j)^(k+1), or for k = 0 a limit of that kind. A sum differs from its integral by at
    most its first term.
    """
    sign = (-1) ** (k + 1)
    integral = node(divide, sign * math.factorial(k - 1), node(power, x, k)) if k else node(LOG, x)
    first = node(divide, sign * math.factorial(k), node(power, x, k + 1))
    return node(add, integral, node(multiply, UP_TO_1, first))


@functools.cache
def polygamma(k: int) -> Function:
    """The derivative of order k + 1 of log Γ."""

    def value(x: Ball) -> Ball:
        return Ball(k + 1).zeta(x) * math.factorial(k) * (-1) ** (k + 1) if k else x.digamma()

    return Function(
        f"polygamma {k}",
        value=value,
        derivative=lambda x: node(polygamma(k + 1), x),
        low=0,
        needs="" if k else "digamma(x) needs x > 0",
        trend=(-1) ** k,
        at_infinity=0 if k else math.inf,
        series=None if k else _digamma_series,
        asymptote=functools.partial(_far_polygamma, k),
        twin=lambda x: special().polygamma(k, x) if k else special().digamma(x),
        twin_cancels=k == 0,
    )


@named(latex=r"\psi")
def digamma(x: Number) -> Enclosure:
    """The digamma function ψ, which is the derivative of log Γ, for x > 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.digamma(1)
    [-0.577215664902, -0.577215664901]
    """
    return computed(polygamma(0), x)


def _stirling(x: Term) -> Term:
    """log Γ(x) exceeds x·(log x − 1) + log(2π/x)/2 by less than 1/(12x)."""
    leading = node(multiply, x, node(subtract, node(LOG, x), 1))
    next_term = node(divide, node(LOG, node(divide, node(multiply, 2, PI), x)), 2)
    return node(add, node(add, leading, next_term), node(divide, UP_TO_1, node(multiply, 12, x)))


LGAMMA = Function(
    "lgamma",
    value=Ball.lgamma,
    derivative=lambda x: node(polygamma(0), x),
    low=0,
    exact={1: 0, 2: 0},
    at_infinity=math.inf,
    series=Series.lgamma,
    asymptote=_stirling,
    twin=lambda x: special().gammaln(x),
    twin_cancels=True,
)


@named(latex=r"\log\Gamma")
def lgamma(x: Number) -> Enclosure:
    """The logarithm of the gamma function, for x > 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.lgamma(2)
    0
    """
    return computed(LGAMMA, x)


@named(latex=r"\binom{#1}{#2}")
def binomial(n: Number, k: Number) -> Enclosure:
    """The binomial coefficient “n choose k”. Numbers that are not whole go through the gamma function.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.binomial(5, 2)
    10
    """
    n, k = Enclosure(n), Enclosure(k)
    top, chosen = whole(n), whole(k)
    if chosen is not None and (chosen < 0 or (top is not None and 0 <= top < chosen)):
        return Enclosure(0)
    if top is not None and chosen is not None:
        if top < 0:
            return (-1) ** (chosen % 2) * binomial(chosen - top - 1, chosen)
        if (factors := min(chosen, top - chosen)) <= 2000 and factors * top.bit_length() <= _LONGEST:
            return Enclosure(math.comb(top, chosen))
    if chosen is not None and chosen <= _MULTIPLIED:
        return math.prod(((n - i) / (i + 1) for i in range(chosen)), start=Enclosure(1))
    if top is None and (rest := whole(n - k)) is not None and rest < 0:  # a pole below, and none above
        return Enclosure(0)
    return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))
