"""The gamma function, factorials and binomial coefficients."""

import math
import operator
from typing import SupportsIndex

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies, whole
from cvartheory.arithmetic.functions.exponential import exp
from cvartheory.arithmetic.names import named, operation_named
from cvartheory.interface.errors import NoValue
from cvartheory.kernel.functions import LGAMMA, polygamma
from cvartheory.kernel.numbers import Ball, Plain, Rational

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


@named()
def digamma(x: Number) -> Enclosure:
    """The digamma function ψ, which is the derivative of log Γ, for x > 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.digamma(1)
    [-0.577215664902, -0.577215664901]
    """
    return computed(polygamma(0), x)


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
