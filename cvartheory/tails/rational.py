"""Crossing and deviation probabilities in exact rationals, or in proven balls inside `rounding`."""

import math
from collections.abc import Callable, Sequence

from cvartheory.arithmetic.balls import current
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.kernel.numbers import Ball, Finite, Rational
from cvartheory.kernel.work import Undecided

_MAX_N = 100_000
_MAX_SECONDS = 60


def _afford(seconds: float, n: int) -> None:
    if seconds > _MAX_SECONDS or n > _MAX_N:
        raise Undecided(f"a case this large, with n = {n:,}, is above the limit for a proof; shrink it")


def crossing_seconds(support: Rationals, beta: Sequence[int], c: Rational) -> float:
    """A rough count of the work, in seconds. It depends on the case alone, so that verdicts do too."""
    m, n = sum(count for x, count in zip(support, beta, strict=True) if x < c), sum(beta)
    return (m + 2) * (n - m + 2) * (1e-6 + 3e-13 * current.get().bits ** 2)


def deviation_seconds(probs: Rationals, n: int, alpha: Rational) -> float:
    """The same for `rational_deviation`."""
    terms = deviation_terms(len(probs), min(n, _MAX_N), float(alpha))
    return terms * (4e-6 + 1e-12 * current.get().bits ** 2)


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
    _afford(crossing_seconds(support, beta, c), n)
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


def deviation_terms(points: int, n: int, alpha: float) -> float:
    """A bound on the number of terms in the exact sum."""
    if points < 2:
        return 1
    k = max(math.ceil(n * alpha), 1)
    log_ways = math.lgamma(k + points - 1) - math.lgamma(k + 1) - math.lgamma(points - 1)
    return (n + 2) * math.exp(min(log_ways, 600))


def rational_deviation(
    support: Rationals, probs: Rationals, n: int, epsilon: Rational, alpha: Rational, upper: bool
) -> Finite:
    """P(empirical CVaR ≥ CVaR + ε) if `upper`, else P(empirical CVaR ≤ CVaR − ε), from n draws."""
    sign, tail = (1 if upper else -1), alpha * n
    goal = (rational_cvar(support, probs, alpha) + sign * epsilon) * tail
    number: Callable[..., Finite] = (
        Rational if n * max(p.height_bits() for p in probs) <= _exact_work() else Ball
    )
    masses = [*map(number, probs)]
    _afford(deviation_seconds(probs, n, alpha), n)

    def count(i: int, used: int, total: Rational) -> Finite:
        """The chance of the ways to place the other draws on points i and above that give the event."""
        left, rest = n - used, number(sum(probs[i + 1 :]))
        filled = sign * (total + (tail - used) * support[i] - goal) >= 0  # if point i completes the tail
        if not any(probs[i + 1 :]):
            return masses[i] ** left if filled else number(0)
        short = math.ceil(tail - used)  # the draws that the tail still lacks
        most = left if filled else short - 1  # of the draws that can fall on point i
        ways, factor = number(0), number(1)
        for k in range(most + 1 if probs[i] else 1):
            if k < short:
                ways += factor * count(i + 1, used + k, total + k * support[i])
            else:
                ways += factor * rest ** (left - k)
            factor = factor * masses[i] * (left - k) / (k + 1)
        return ways

    return count(0, used=0, total=Rational(0))
