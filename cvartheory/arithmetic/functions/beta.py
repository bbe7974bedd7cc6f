"""The tails of the binomial and the beta laws, which are one function."""

import math
import operator
from typing import SupportsIndex

from cvartheory.arithmetic.balls import Evaluation, current, rounding
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies, whole
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import at_most, finite_log
from cvartheory.interface.errors import NoValue
from cvartheory.kernel.numbers import ONE, PRECISIONS, ZERO, Ball, Finite
from cvartheory.kernel.work import Undecided, check_limits

_SUMMED = 200  # up to this n a binomial tail is a sum, which is exact for a rational p
_MOST_TERMS = 10**6
_NEGLIGIBLE = Ball((1, -PRECISIONS[-1]))
_TOO_SLOW = "the series of the beta tail converges too slowly"


def lower_beta(x: Finite, a: Finite, b: Finite) -> Finite:
    """The chance that a Beta(a, b) variable is at most x."""
    if not (a > 0 and b > 0):
        raise NoValue("the parameters of a beta law must be positive")
    if at_most(ONE, x):
        return ONE
    if at_most(x, ZERO):
        return ZERO
    if x * (a + b + 2) > a + 1:  # the series converges fast under the mean
        return 1 - lower_beta(1 - x, b, a)
    if not 10 * x > 9:
        return _series(Ball(x), Ball(a), Ball(b))
    if (found := _by_parts(x, Ball(a), Ball(b))) is not None:
        return found
    # The tail is then above about 2^−bits, so the other one gives it at twice the precision.
    finer = Evaluation(2 * current.get().bits + 64)
    return finer.run(rounding, lambda: (1 - _series(Ball(1 - x), Ball(b), Ball(a))).nonnegative_part())


def _log_factor(a: Ball, b: Ball) -> Ball:
    """−log(a·B(a, b))."""
    return (a + b).lgamma() - (a + 1).lgamma() - b.lgamma()


def _is_negligible(rest: Ball, total: Ball) -> bool:
    return rest < total.rad() + total * _NEGLIGIBLE


def _series(x: Ball, a: Ball, b: Ball) -> Ball:
    """The hypergeometric series. Its terms are positive, and their ratio moves monotonically toward x."""
    factor = (a * x.log() + b * (-x).log1p() + _log_factor(a, b)).exp()
    total = term = Ball(1)
    for k in range(_MOST_TERMS):
        check_limits()
        ratio = x * (a + b + k) / (a + 1 + k)
        largest_ratio = ratio.max(x)
        if largest_ratio < 1:
            rest = term * largest_ratio / (1 - largest_ratio)
            if _is_negligible(rest, total):
                return (factor * (total + Ball(0, rest.upper()))).nonnegative_part()
        term *= ratio
        total += term
    raise Undecided(_TOO_SLOW)


def _by_parts(x: Finite, a: Ball, b: Ball) -> Ball | None:
    """For x near 1, where the series is slow. None if the terms grow again before they are negligible.

    Let J(a, b) be the integral of t^(a−1)·(1 − t)^(b−1) from 0 to x, and T = x^a·(1 − x)^(b−1)/a. By parts,
    J(a, b) = T + (b − 1)/a·J(a + 1, b − 1), which for a whole b is the binomial sum. The ratios r of
    successive terms fall while they are positive, and J ≤ T once b ≤ 1. So J ≤ T/(1 − max(r, 0)).
    """
    odds, log_x, log_rest = Ball(x / (1 - x)), finite_log(x), finite_log(1 - x)
    factor = (a * log_x + (b - 1) * log_rest + _log_factor(a, b)).exp()
    total, term = Ball(0), Ball(1)
    for k in range(_MOST_TERMS):
        check_limits()
        ratio = odds * (b - 1 - k) / (a + 1 + k)
        if ratio < 1:
            rest = abs(term) / (1 - ratio.max(Ball(0)))
            if _is_negligible(rest, total):
                return (factor * (total + Ball(0, rest.upper()))).nonnegative_part()
        if not (ratio > -1 and ratio.is_finite()):
            return None
        total += term
        term *= ratio
    raise Undecided(_TOO_SLOW)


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
        raise NoValue(f"a binomial law needs n ≥ 0 and p in [0, 1], got n = {n} and p = {p!r}")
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
