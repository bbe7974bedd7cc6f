"""Kinf of a rational law in two ways: fast floats with a margin, and proven enclosures.

The fast ones only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Plain, Rational, Undecided, between, current, rounding
from cvartheory.arithmetic.operations import ONE, ZERO
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence import precise
from cvartheory.divergence.downward import downward_divergence

EPS = 2.0**-52
SMALLEST = 1e-140  # so that squares and ratios of the inputs stay normal floats


class Problem(NamedTuple):
    support: Rationals
    probs: Rationals
    c: Rational
    alpha: Rational


def as_floats(numbers: Iterable[Rational], smallest: float = SMALLEST) -> Array:
    """Rationals of size at most 1, each rounded once."""
    floats = []
    for x in numbers:
        floats.append(float(x))
        if abs(floats[-1]) < smallest and x:
            raise Undecided("the case is beyond the range of floats")
    return np.array(floats)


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
    gaps = as_floats((b - a) / width for a, b in pairwise(support))
    slack = as_floats((alpha * (y - c) / width for y in support if y > c), SMALLEST**2)
    return set_bounds(gaps, slack, as_floats(probs), divergence_error(len(support))).tolist()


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
    """Kinf on the law's own support."""
    if rational_cvar(problem.support, problem.probs, problem.alpha) >= problem.c:
        return ZERO
    if problem.c >= problem.support[-1]:
        return math.inf
    if current.get().allowance:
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
