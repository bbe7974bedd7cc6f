"""The probabilities on a law, each in two ways: fast floats with a margin, and proven enclosures.

The fast ones only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Sequence

import numpy as np

from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.denominators import scaled
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence.rational import EPS, Problem, as_floats
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Plain, Rational, between
from cvartheory.kernel.work import Undecided
from cvartheory.sampling import sizes
from cvartheory.tails.rational import (
    crossing_seconds,
    deviation_seconds,
    deviation_terms,
    rational_crossing,
    rational_deviation,
)


def _from_logs(low: float, high: float) -> Plain:
    return ZERO if high == -math.inf else rounding(lambda: between(Ball(low).exp(), Ball(high).exp()))


def crossing(problem: Problem, beta: Sequence[int], below: bool) -> Plain:
    """P(CVaR ≥ c) under Dir(beta), or P(CVaR < c) if `below`."""
    support, _, c, alpha = problem
    if not all(beta):
        support = [x for x, count in zip(support, beta, strict=True) if count]
        beta = [count for count in beta if count]
    tops = scaled(support).minus(c).tops
    if not tops[0] < 0 < tops[-1]:
        return ONE if (tops[0] < 0) == below else ZERO
    if (seconds := current.get().seconds) and crossing_seconds(support, beta, c) <= seconds:
        return rounding(lambda: rational_crossing(support, beta, c, alpha, below=below))
    from cvartheory.tails.crossing import MAX_EXACT_N, exact_crossing

    if sum(beta) > MAX_EXACT_N:
        raise Undecided(f"n is above the limit of {MAX_EXACT_N:,}; use crossing_probability(method='tilted')")
    offsets = as_floats(tops, tops[-1] - tops[0], 1e-175)
    top, bottom = int(alpha.numerator), int(alpha.denominator)
    as_floats([top, bottom - top], bottom, 1e-175)  # α and 1 − α must be in range too
    return _from_logs(*exact_crossing(offsets, beta, alpha, below).log_interval)


def has_shortcut(probs: Rationals, n: int, alpha: Rational) -> bool:
    """Whether `deviation` has far fewer terms than the sum over all samples, as it has at a small alpha.

    It stops counting where the lowest draws fill the tail.
    """
    points = len([p for p in probs if p])
    if sizes.is_too_long(points, n, every_size=False):
        return True
    return 5 * deviation_terms(points, n, float(alpha)) < sizes.terms(points, n, every_size=False)


def deviation(
    support: Rationals, probs: Rationals, n: int, epsilon: Rational, alpha: Rational, *, upper: bool
) -> Plain:
    """The chance that the empirical CVaR of n draws is `epsilon` or more above the true one, or below it."""
    width = support[-1] - support[0]
    seconds = current.get().seconds
    if not width or epsilon > width:
        return ZERO if epsilon else ONE
    if seconds and deviation_seconds(probs, n, alpha) <= seconds:
        return rounding(lambda: rational_deviation(support, probs, n, epsilon, alpha, upper=upper))
    from cvartheory.tails.deviation import MAX_TERMS, TIE, log_deviation

    offsets = scaled(support).minus(support[0]).tops
    x, p = np.array(as_floats(offsets, offsets[-1])), np.array(as_floats(*scaled([*probs, alpha]))[:-1])
    if deviation_terms(int((p > 0).sum()), n, float(alpha)) > MAX_TERMS:
        raise Undecided("the exact sum is too long; use deviation_probability(method='plain')")
    level = rational_cvar(support, probs, alpha) + (epsilon if upper else -epsilon)
    goal, sign = float((level - support[0]) / width), 1.0 if upper else -1.0
    # Floats cannot tell a tie from a near miss, so the two readings make the two ends.
    low, high = (
        log_deviation(x[p > 0], p[p > 0], n, float(n * alpha), goal + sign * tie, sign) for tie in (TIE, -TIE)
    )
    return _from_logs(low - deviation_error(n, low), min(high + deviation_error(n, high), 0.0))


def deviation_error(n: int, log_value: float) -> float:
    """A bound on the error of a log-probability, on at most a few dozen points.

    The log of a term sums log-factorials of at most n·log n and logs of masses that come to |log term|, each
    right to a few EPS. Adding the terms costs about EPS·|log sum| for each, and under n of them matter per
    point.
    """
    return 0.0 if log_value == -math.inf else 64 * EPS * (n + 2) * (math.log(n + 2) + abs(log_value))
