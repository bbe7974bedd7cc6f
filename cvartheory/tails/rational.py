"""Crossing and deviation probabilities for certificates: exact rationals, or proven intervals."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from cvartheory.arithmetic.intervals import Interval, enclose, hull, iv
from cvartheory.distributions.rational import Rationals, rational_cvar

_EXACT_CELLS = 600  # larger tables grow denominators of many thousand digits
_MAX_N = 100_000
_MAX_WORK = 1e11  # bit operations, roughly: under a minute


class TooLarge(ArithmeticError):
    """A proof would take too long."""


def _afford(work: float, n: int) -> None:
    if work > _MAX_WORK or n > _MAX_N:
        raise TooLarge(f"a case this large, with n = {n:,}, is above the limit for a proof; shrink it")


def _race(a: list[int], b: list[int], below: bool, one: int | None) -> Iterator[Fraction | int]:
    """R(m, k) for k = 1, 2, …, or 1 − R if `below`. Exact, or rounded down in units of 1/`one`."""
    unit: Fraction | int = Fraction(1) if one is None else one
    column = [unit * below] * len(a)
    for b_k in b:
        r = unit * (not below)
        for i, a_i in enumerate(a):
            mixed = b_k * r + a_i * column[i]
            column[i] = r = Fraction(mixed, a_i + b_k) if one is None else mixed // (a_i + b_k)
        yield r


def rational_crossing(
    support: Rationals, beta: Sequence[int], c: Fraction, alpha: Fraction, below: bool = False
) -> Fraction | Interval:
    """P(CVaR ≥ c) under Dir(beta), or P(CVaR < c) if `below`, for an increasing support."""
    _afford(0, sum(beta))
    scale = math.lcm(*((x - c).denominator for x in support))
    offsets = [int((x - c) * scale) for x, count in zip(support, beta, strict=True) for _ in range(count)]
    a, b = [-d for d in offsets if d < 0], [d for d in offsets if d >= 0]
    n, m = len(offsets), len(a)
    if not a or offsets[-1] <= 0:
        return Fraction(bool(a) == below)

    width = (offsets[-1] - offsets[0]).bit_length()
    if m * len(b) * max(width / 64, 1) <= _EXACT_CELLS and n <= 200:
        races = [Fraction(below)] * m + list(_race(a, b, below, None))
        terms = (math.comb(n - 1, j) * alpha**j * (1 - alpha) ** (n - 1 - j) * r for j, r in enumerate(races))
        return sum(terms, Fraction(0))

    weights = [enclose(alpha) ** (n - 1)]
    for j in range(n - 1, 0, -1):
        weights.append(weights[-1] * enclose((1 - alpha) * j / (alpha * (n - j))))
    weights.reverse()
    bits = 256
    while True:
        _afford(m * len(b) * (bits + 1000) * max(width / 30, 1), n)
        # Each cell is a weighted mean of two others, so rounding down loses at most one unit a step.
        floors = [below << bits] * m + list(_race(a, b, below, 1 << bits))
        unit = iv.mpf(2) ** -bits
        total = sum(weight * floor for weight, floor in zip(weights, floors, strict=True)) * unit
        if total.a >= (unit * n * 2**120).b:
            return hull(total, total + unit * n)
        bits *= 4


def deviation_terms(points: int, n: int, alpha: float) -> float:
    """A bound on the number of terms in the exact sum."""
    if points < 2:
        return 1
    k = math.ceil(n * alpha)
    return (n + 2) * math.exp(
        min(math.lgamma(k + points - 1) - math.lgamma(k + 1) - math.lgamma(points - 1), 600)
    )


def rational_deviation(
    support: Rationals, probs: Rationals, n: int, epsilon: Fraction, alpha: Fraction, upper: bool
) -> Fraction:
    """P(empirical CVaR ≥ CVaR + ε) if `upper`, else P(empirical CVaR ≤ CVaR − ε), from n draws."""
    sign, tail = (1 if upper else -1), alpha * n
    goal = (rational_cvar(support, probs, alpha) + sign * epsilon) * tail
    scale = math.lcm(*(p.denominator for p in probs))
    masses = [int(p * scale) for p in probs]
    bits = n * scale.bit_length()
    _afford(deviation_terms(len(support), min(n, _MAX_N), float(alpha)) * (20_000 + bits**1.5 / 10), n)

    def count(i: int, used: int, total: Fraction) -> int:
        """The weight of the ways to place the other draws on points i and above that give the event."""
        left, rest = n - used, sum(masses[i + 1 :])
        filled = sign * (total + (tail - used) * support[i] - goal) >= 0  # if point i completes the tail
        if rest == 0:
            return masses[i] ** left * filled
        ways, short, factor = 0, 0, 1
        for k in range(math.ceil(tail - used)):
            short += factor * rest ** (left - k)
            if factor:
                ways += factor * count(i + 1, used + k, total + k * support[i])
            factor = factor * masses[i] * (left - k) // (k + 1)
        return ways + ((masses[i] + rest) ** left - short) * filled

    return Fraction(count(0, 0, Fraction(0)), scale**n)
