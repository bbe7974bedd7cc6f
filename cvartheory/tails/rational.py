"""The crossing probability of a rational case, in proven arithmetic or in floats with a margin.

Floats only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Callable, Sequence

from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.denominators import scaled
from cvartheory.distributions.rational import Rationals
from cvartheory.divergence.rational import as_floats
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Finite, Plain, Rational, between
from cvartheory.kernel.work import Undecided

MAX_EXACT_N = 100_000
_MAX_SECONDS = 60


def _exact_work() -> float:
    """The most cells × bits of a table in rationals. Its denominators grow with each cell."""
    return 8 * current.get().bits


def rational_crossing(
    support: Rationals, beta: Sequence[int], c: Rational, alpha: Rational, below: bool = False
) -> Finite:
    """P(CVaR ≥ c) under Dir(beta), or P(CVaR < c) if `below`, for c strictly inside an increasing support.

    This is the race of `exact.py`. Its terms are all positive, so balls lose only a few bits in it.
    """
    offsets, n = [(x - c, count) for x, count in zip(support, beta, strict=True)], sum(beta)
    under = [(-d, count) for d, count in offsets if d < 0]
    m = sum(count for _, count in under)
    width = max(alpha.height_bits(), *(d.height_bits() for d, _ in offsets))
    number: Callable[..., Finite] = Rational if m * (n - m) * width <= _exact_work() else Ball
    column = [number(int(below))] * m
    races = column.copy()  # R(m, k) after those of the atoms under c, or 1 − R if `below`
    for b, count in offsets[len(under) :]:
        shares = []  # for each atom under c, the weights of R(i − 1, k) and R(i, k − 1) in R(i, k)
        for a, repeats in under:
            shares += [(number(b / (a + b)), number(a / (a + b)))] * repeats
        for _ in range(count):
            r = number(int(not below))
            for i, (down, across) in enumerate(shares):
                column[i] = r = down * r + across * column[i]
            races.append(r)
    if alpha == 1:
        return races[-1]
    total, weight, odds = number(0), number(1 - alpha) ** (n - 1), number(alpha / (1 - alpha))
    for j, r in enumerate(races):
        total, weight = total + weight * r, weight * odds * (n - 1 - j) / (j + 1)
    return total


def around(log_interval: tuple[float, float]) -> Plain:
    """A ball for a probability that was computed in floats."""
    low, high = log_interval
    return ZERO if high == -math.inf else rounding(lambda: between(Ball(low).exp(), Ball(high).exp()))


def crossing(support: Rationals, beta: Sequence[int], c: Rational, alpha: Rational, below: bool) -> Plain:
    """The same for any c and for counts that may be 0. It is proven if the evaluation has the time."""
    if not all(beta):
        support = [x for x, count in zip(support, beta, strict=True) if count]
        beta = [count for count in beta if count]
    tops, n = scaled(support).minus(c).tops, sum(beta)
    if not tops[0] < 0 < tops[-1]:
        return ONE if (tops[0] < 0) == below else ZERO
    # This count of the work depends on the case alone, so that verdicts do too.
    m = sum(count for top, count in zip(tops, beta, strict=True) if top < 0)
    seconds = (m + 2) * (n - m + 2) * (1e-6 + 3e-13 * current.get().bits ** 2)
    if seconds <= current.get().seconds:
        if seconds > _MAX_SECONDS or n > MAX_EXACT_N:
            raise Undecided(f"a case this large, with n = {n:,}, is above the limit for a proof; shrink it")
        return rounding(rational_crossing, support, beta, c, alpha, below)
    if n > MAX_EXACT_N:
        raise Undecided(f"n is above the limit of {MAX_EXACT_N:,}; use crossing_probability(method='tilted')")
    from cvartheory.tails.exact import exact_crossing

    offsets = as_floats(tops, tops[-1] - tops[0], 1e-175)
    top, bottom = int(alpha.numerator), int(alpha.denominator)
    as_floats([top, bottom - top], bottom, 1e-175)  # α and 1 − α must be in range too
    return around(exact_crossing(offsets, beta, alpha, below).log_interval)
