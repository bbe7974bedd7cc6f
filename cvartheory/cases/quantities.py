"""The quantities on a law, each in two ways: fast floats with a margin, and proven enclosures.

The fast ones only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Ball, Plain, Rational, Undecided, between, current, rounding
from cvartheory.arithmetic.operations import ONE, ZERO
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence import precise
from cvartheory.divergence.downward import downward_divergence
from cvartheory.tails.rational import (
    crossing_seconds,
    deviation_seconds,
    deviation_terms,
    rational_crossing,
    rational_deviation,
)

EPS = 2.0**-52
_SMALLEST = 1e-140  # so that squares and ratios of the inputs stay normal floats


class Problem(NamedTuple):
    support: Rationals
    probs: Rationals
    c: Rational
    alpha: Rational


def _floats(numbers: Iterable[Rational], smallest: float = _SMALLEST) -> Array:
    """Rationals of size at most 1, each rounded once."""
    floats = []
    for x in numbers:
        floats.append(float(x))
        if abs(floats[-1]) < smallest and x:
            raise Undecided("the case is beyond the range of floats")
    return np.array(floats)


def _from_logs(low: float, high: float) -> Plain:
    return ZERO if high == -math.inf else rounding(lambda: between(Ball(low).exp(), Ball(high).exp()))


def crossing(problem: Problem, beta: Sequence[int], below: bool) -> Plain:
    """P(CVaR ≥ c) under Dir(beta), or P(CVaR < c) if `below`."""
    support, _, c, alpha = problem
    if not all(beta):
        support = [x for x, count in zip(support, beta, strict=True) if count]
        beta = [count for count in beta if count]
    if not support[0] < c < support[-1]:
        return ONE if (c > support[0]) == below else ZERO
    if (seconds := current.get().seconds) and crossing_seconds(support, beta, c) <= seconds:
        return rounding(lambda: rational_crossing(support, beta, c, alpha, below=below))
    from cvartheory.tails.crossing import MAX_EXACT_N, exact_crossing

    if sum(beta) > MAX_EXACT_N:
        raise Undecided(f"n is above the limit of {MAX_EXACT_N:,}; use crossing_probability(method='tilted')")
    width = support[-1] - support[0]
    offsets = _floats([*((x - c) / width for x in support), alpha, 1 - alpha], 1e-175)[:-2].tolist()
    return _from_logs(*exact_crossing(offsets, beta, alpha, below).log_interval)


def divergence_error(points: int) -> float:
    """A bound on the relative error of each mass p and each loss u = (y − x)/(α(y − c)) in `set_bounds`.

    In units of EPS/2: y − x is a sum of fewer than `points` rounded gaps, which costs at most `points`.
    α(y − c) and the operations that form u cost at most 5, and the solver's own arithmetic 8. Twice their
    total also covers the terms of second order.
    """
    return (points + 13) * EPS


def _fast_bounds(problem: Problem) -> list[list[float]]:
    from cvartheory.divergence.inner import set_bounds

    support, probs, c, alpha = problem
    width = max(support[-1] - min(support[0], c), ZERO) or ONE
    gaps = _floats((b - a) / width for a, b in pairwise(support))
    slack = _floats((alpha * (y - c) / width for y in support if y > c), _SMALLEST**2)
    return set_bounds(gaps, slack, _floats(probs), divergence_error(len(support))).tolist()


def set_divergences(problem: Problem) -> list[Plain]:
    """K(y) for each y of the support above c."""
    if current.get().seconds:
        return [found.divergence for found in rounding(precise.projections, *problem)]
    support, probs, c, alpha = problem

    def enclose(m: int, low: float, high: float) -> Plain:
        y = support[m]
        inside = low == 0 and sum(probs[i] * (y - support[i]) for i in range(m)) <= alpha * (y - c)
        return ZERO if inside else rounding(between, low, high)

    bounds = _fast_bounds(problem)
    return [enclose(m, *ends) for m, ends in enumerate(bounds, len(support) - len(bounds))]


def kinf(problem: Problem) -> Plain:
    """Kinf on the law's own support, for c above the CVaR."""
    if problem.c >= problem.support[-1]:
        return math.inf
    if current.get().seconds:
        return rounding(lambda: precise.least(precise.projections(*problem)))
    lows, highs = zip(*_fast_bounds(problem), strict=True)
    return rounding(between, min(lows), min(highs))


def minimizer(problem: Problem) -> Sequence[Plain]:
    if rational_cvar(problem.support, problem.probs, problem.alpha) >= problem.c:
        return problem.probs
    if problem.c >= problem.support[-1]:
        raise BadInput("no law attains Kinf, since c is not below the last point")
    return rounding(precise.minimizer, *problem)


def kinf_below(problem: Problem) -> Plain:
    if not all(problem.probs) or any(a == b for a, b in pairwise(problem.support)):
        raise BadInput("kinf_below needs distinct points, each with a positive probability")
    if problem.c <= problem.support[0]:
        raise BadInput("kinf_below needs c above the first point")
    return rounding(downward_divergence, *problem)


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

    x, p = _floats((point - support[0]) / width for point in support), _floats([*probs, alpha])[:-1]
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
