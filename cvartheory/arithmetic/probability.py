"""Divergences, binomial coefficients and the tails of common laws, as enclosures."""

import math
import operator
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic import operations, special
from cvartheory.arithmetic.elementary import erfc, gamma, varies
from cvartheory.arithmetic.enclosure import Enclosure, computed, rational
from cvartheory.arithmetic.functions import sqrt
from cvartheory.arithmetic.names import named

_SUMMED = 200  # up to this n a binomial tail is a sum, which is exact for a rational p


def _whole(number: Any) -> int | None:
    exact = None if varies(number) else rational(number)
    return int(exact) if exact is not None and exact.q == 1 else None


@named
def kl(p: Any, q: Any) -> Enclosure:
    """The Kullback–Leibler divergence from p to q, with 0·log 0 = 0.

    Two numbers stand for Bernoulli laws, and two sequences for laws on the same points. The result is
    infinite if q gives no mass to a point that p does.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.kl(0.5, 0.5), ct.kl([1, 0], [0.5, 0.5])
    (0, [0.693147180559, 0.693147180560])
    """
    laws = [
        [*law] if hasattr(law, "__iter__") and not isinstance(law, str) else [law, 1 - Enclosure(law)]
        for law in (p, q)
    ]
    if len(laws[0]) != len(laws[1]):
        raise BadInput(f"p and q must have the same length, got {len(laws[0])} and {len(laws[1])}")
    return sum(
        (computed(operations.relative_entropy, a, b) for a, b in zip(*laws, strict=True)), Enclosure(0)
    )


@named
def binomial(n: Any, k: Any) -> Enclosure:
    """The binomial coefficient “n choose k”. Numbers that are not whole go through the gamma function.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.binomial(5, 2)
    10
    """
    n, k, top, chosen = Enclosure(n), Enclosure(k), _whole(n), _whole(k)
    if chosen is not None and (chosen < 0 or (top is not None and 0 <= top < chosen)):
        return Enclosure(0)
    if top is not None and chosen is not None and top >= 0 and min(chosen, top - chosen) <= 2000:
        return Enclosure(math.comb(top, chosen))
    if chosen is not None and chosen <= _SUMMED:
        return math.prod(((n - i) / (i + 1) for i in range(chosen)), start=Enclosure(1))
    return gamma(n + 1) / (gamma(k + 1) * gamma(n - k + 1))


@named
def binomial_tail(k: Any, n: Any, p: Any, *, lower: bool = False) -> Enclosure:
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
    first, p = (n - math.floor(Enclosure(k)), 1 - p) if lower else (math.ceil(Enclosure(k)), p)
    if not 0 < first <= n:
        return Enclosure(int(first <= 0))
    if n > _SUMMED and not varies(p):
        return computed(special.lower_beta, p, first, n - first + 1)
    return sum((math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(first, n + 1)), Enclosure(0))


@named
def beta_tail(x: Any, a: Any, b: Any, *, lower: bool = False) -> Enclosure:
    """The chance that a Beta(a, b) variable is at least x, or at most x if `lower` is true.

    In a proof, a and b must be fixed whole numbers.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.beta_tail(0.25, 1, 2)
    9/16
    """
    x, a, b = (Enclosure(x), a, b) if lower else (1 - Enclosure(x), b, a)
    first, second = _whole(a), _whole(b)
    if first and second and min(first, second) > 0 and (x >= 0) & (x <= 1):
        return binomial_tail(first, first + second - 1, x)
    return computed(special.lower_beta, x, a, b)


@named
def normal_tail(x: Any, *, lower: bool = False) -> Enclosure:
    """The chance that a standard normal variable is at least x, or at most x if `lower` is true.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.normal_tail(0)
    1/2
    """
    x = -Enclosure(x) if lower else Enclosure(x)
    return erfc(x * sqrt(2) / 2) / 2
