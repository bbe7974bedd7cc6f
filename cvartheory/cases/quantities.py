"""The quantities on a case, each in two ways: fast floats with a margin, and proven intervals.

The fast ones only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from cvartheory._checks import Array
from cvartheory.arithmetic.enclosure import Enclosure, Undecided
from cvartheory.arithmetic.functions import minimum
from cvartheory.arithmetic.intervals import iv
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence import precise
from cvartheory.tails.rational import TooLarge, deviation_terms, rational_crossing, rational_deviation


def _floats(values: Sequence[Fraction | int]) -> Array:
    return np.array([float(value) for value in values])


def _offsets(support: Rationals, c: Fraction) -> Array:
    """x − c in units of the range. The subtraction is exact, so an offset costs no digits."""
    width = support[-1] - support[0]
    return _floats([(x - c) / width for x in support])


def _from_logs(low: float, high: float) -> Enclosure:
    return Enclosure(0 if high == -math.inf else iv.exp(iv.mpf([low, high])))


def _widened(low: float, high: float) -> Enclosure:
    """Bounds on a divergence, with room for the rounding of its inputs to floats."""
    margin = 1e-9 * high + 1e-13 * math.sqrt(high) + 1e-26
    return Enclosure(iv.mpf([max(low - margin, 0.0), high + margin]))


def crossing(
    support: Rationals, beta: Sequence[int], c: Fraction, alpha: Fraction, below: bool, rigorous: bool
) -> Enclosure:
    """P(CVaR ≥ c) under Dir(beta), or P(CVaR < c) if `below`."""
    if not support[0] < c < support[-1]:
        return Enclosure(int((c > support[0]) == below))
    if rigorous:
        try:
            return Enclosure(rational_crossing(support, beta, c, alpha, below))
        except TooLarge as error:
            raise Undecided(str(error)) from None
    from cvartheory.tails.crossing import MAX_EXACT_N, exact_crossing

    if sum(beta) > MAX_EXACT_N:
        raise Undecided(f"n is above the limit of {MAX_EXACT_N:,}; use crossing_probability(method='tilted')")
    return _from_logs(*exact_crossing(_offsets(support, c), np.array(beta), alpha, below).log_interval)


def set_divergences(
    support: Rationals, probs: Rationals, c: Fraction, alpha: Fraction, rigorous: bool
) -> tuple[Enclosure, ...]:
    """K(y) for each y of the support above c."""
    if rigorous:
        return tuple(Enclosure(found[0]) for found in precise.set_divergences(support, probs, c, alpha))
    from cvartheory.divergence.inner import masses_above, solve

    x, p = _offsets(support, c), _floats(probs)
    above = masses_above(p)

    def divergence(m: int) -> Enclosure:
        _, low, high, _ = solve(x[:m], p[:m], above[m], x[m], 0.0, float(alpha), 0.0)
        y = support[m]
        inside = low == 0 and sum(probs[i] * (y - support[i]) for i in range(m)) <= alpha * (y - c)
        return Enclosure(0) if inside else _widened(low, high)

    return tuple(map(divergence, np.flatnonzero(x > 0).tolist()))


def kinf(
    support: Rationals, probs: Rationals, c: Fraction, alpha: Fraction, rigorous: bool, primal: bool = False
) -> Enclosure:
    """Kinf on the law's own support. A proven interval rests on a feasible law, so it is the primal too."""
    if rational_cvar(support, probs, alpha) >= c:
        return Enclosure(0)
    if c >= support[-1]:
        return Enclosure(iv.inf)
    if rigorous:
        return minimum(*set_divergences(support, probs, c, alpha, True))
    x, p = _offsets(support, c), _floats(probs)
    if primal:
        from cvartheory.divergence.primal import primal as solve_primal

        return _widened(*solve_primal(x, p, 0.0, float(alpha))[0][1:3])
    from cvartheory.divergence.dual import discrete_dual

    return _widened(*discrete_dual(x, p, 0.0, float(alpha), x[-1])[1:3])


def deviation(
    support: Rationals,
    probs: Rationals,
    n: int,
    epsilon: Fraction,
    alpha: Fraction,
    upper: bool,
    rigorous: bool,
) -> Enclosure:
    """The chance that the empirical CVaR of n draws is `epsilon` or more above the true one, or below it."""
    if rigorous:
        try:
            return Enclosure(rational_deviation(support, probs, n, epsilon, alpha, upper))
        except TooLarge as error:
            raise Undecided(str(error)) from None
    from cvartheory.tails.deviation import MAX_TERMS, TIE, log_deviation

    x, p, sign = _offsets(support, support[0]), _floats(probs), 1.0 if upper else -1.0
    if deviation_terms(int((p > 0).sum()), n, float(alpha)) > MAX_TERMS:
        raise Undecided("the exact sum is too long; use deviation_probability(method='plain')")
    level = rational_cvar(support, probs, alpha) + (epsilon if upper else -epsilon)
    goal = float((level - support[0]) / (support[-1] - support[0]))
    # Floats cannot tell a tie from a near miss, so the two readings make the two ends.
    low, high = (
        log_deviation(x[p > 0], p[p > 0], n, float(n * alpha), goal + sign * tie, sign) for tie in (TIE, -TIE)
    )
    margin = 1e-12 * (n + abs(high)) if high > -math.inf else 0.0
    return _from_logs(low - margin, min(high + margin, 0.0))
