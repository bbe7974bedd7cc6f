"""The tails of the binomial and the beta laws, which are one function."""

import math
import operator
from typing import SupportsIndex

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import (
    PRECISIONS,
    Ball,
    Finite,
    Undecided,
)
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies, whole
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import ONE, ZERO, at_most

_SUMMED = 200  # up to this n a binomial tail is a sum, which is exact for a rational p


def lower_beta(x: Finite, a: Finite, b: Finite) -> Finite:
    """The chance that a Beta(a, b) variable is at most x."""
    if not (a > 0 and b > 0):
        raise BadInput("the parameters of a beta law must be positive")
    if at_most(ONE, x):
        return ONE
    if at_most(x, ZERO):
        return ZERO
    if x * (a + b + 2) > a + 1:  # the series converges fast under the mean
        return 1 - lower_beta(1 - x, b, a)
    return _series(Ball(x), Ball(a), Ball(b))


def _series(x: Ball, a: Ball, b: Ball) -> Ball:
    """The hypergeometric series. Its terms are positive, and their ratio moves monotonically toward x."""
    factor = (a * x.log() + b * (-x).log1p() + (a + b).lgamma() - (a + 1).lgamma() - b.lgamma()).exp()
    negligible = Ball((1, -PRECISIONS[-1]))
    total = term = Ball(1)
    for k in range(10**6):
        ratio = x * (a + b + k) / (a + 1 + k)
        largest_ratio = ratio.max(x)
        if largest_ratio < 1:
            rest = term * largest_ratio / (1 - largest_ratio)
            if rest < total.rad() + total * negligible:
                return (factor * (total + Ball(0, rest.upper()))).nonnegative_part()
        term *= ratio
        total += term
    raise Undecided("the series of the beta tail converges too slowly")


@named()
def binomial_tail(k: Number, n: SupportsIndex, p: Number, *, lower: bool = False) -> Enclosure:
    """The chance that a Binomial(n, p) variable is at least k, or at most k if `lower` is true.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.binomial_tail(2, 3, 0.5)
    1/2
    """
    n, p = operator.index(n), Enclosure(p)
    if n < 0 or (p < 0) | (p > 1):
        raise BadInput(f"a binomial law needs n ≥ 0 and p in [0, 1], got n = {n} and p = {p!r}")
    if lower:  # count the failures instead
        first, p = n - math.floor(Enclosure(k)), 1 - p
    else:
        first = math.ceil(Enclosure(k))
    if not 0 < first <= n:
        return Enclosure(int(first <= 0))
    if n > _SUMMED and not varies(p):
        return computed(lower_beta, p, first, n - first + 1)
    return sum((math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(first, n + 1)), Enclosure(0))


@named()
def beta_tail(x: Number, a: Number, b: Number, *, lower: bool = False) -> Enclosure:
    """The chance that a Beta(a, b) variable is at least x, or at most x if `lower` is true.

    In a proof, a and b must be fixed whole numbers.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.beta_tail(0.25, 1, 2)
    9/16
    """
    x = Enclosure(x)
    if not lower:  # 1 − X has the law Beta(b, a)
        x, a, b = 1 - x, b, a
    first, second = whole(a), whole(b)
    if first and second and min(first, second) > 0 and (x >= 0) & (x <= 1):
        return binomial_tail(first, first + second - 1, x)
    return computed(lower_beta, x, a, b)
