"""Kinf of a rational law in two ways: fast floats with a margin, and proven enclosures.

The fast ones only steer the search. Their kernels load on first use, so a certificate needs no numba.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.denominators import scaled
from cvartheory.distributions.rational import Rationals, rational_cvar
from cvartheory.divergence import precise
from cvartheory.divergence.downward import downward_divergence
from cvartheory.kernel.numbers import ZERO, Plain, Rational, between
from cvartheory.kernel.work import Undecided

EPS = 2.0**-52
SMALLEST = 1e-140  # so that squares and ratios of the inputs stay normal floats


class Problem(NamedTuple):
    support: Rationals
    probs: Rationals
    c: Rational
    alpha: Rational


def as_floats(tops: Sequence[int], bottom: int, smallest: float = SMALLEST) -> list[float]:
    """Ratios of size at most 1, each rounded once."""
    if min(map(abs, filter(None, tops)), default=bottom) / bottom < smallest:
        raise Undecided("the case is beyond the range of floats")
    return [top / bottom for top in tops]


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
    offsets = scaled(support).minus(c)
    width = max(offsets.tops[-1] - min(offsets.tops[0], 0), 0) or 1
    top, bottom = int(alpha.numerator), int(alpha.denominator)
    gaps = as_floats(offsets.gaps(), width)
    slack = as_floats([top * offset for offset in offsets.tops if offset > 0], bottom * width, SMALLEST**2)
    masses, error = as_floats(*scaled(probs)), divergence_error(len(support))
    return set_bounds(np.array(gaps), np.array(slack), np.array(masses), error).tolist()


def _nearest_sets(problem: Problem) -> list[int] | None:
    """In a search, floats rule out the sets that are far from the nearest. A proof looks at them all."""
    if current.get().allowance == math.inf:
        return None
    doubt = current.get().doubt
    try:
        bounds = _fast_bounds(problem)
    except Undecided:
        current.get().doubt = doubt
        return None
    least = min(high for _, high in bounds)
    return [m for m, (low, _) in enumerate(bounds, len(problem.support) - len(bounds)) if not low > least]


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
        return rounding(lambda: precise.least(precise.projections(*problem, _nearest_sets(problem))))
    lows, highs = zip(*_fast_bounds(problem), strict=True)
    return rounding(between, min(lows), min(highs))


def minimizer(problem: Problem) -> Sequence[Plain]:
    if rational_cvar(problem.support, problem.probs, problem.alpha) >= problem.c:
        return problem.probs
    if problem.c >= problem.support[-1]:
        raise BadInput("no law attains Kinf, since c is not below the last point")
    return rounding(precise.minimizer, *problem, _nearest_sets(problem))


def kinf_below(problem: Problem) -> Plain:
    if not all(problem.probs) or any(a == b for a, b in pairwise(problem.support)):
        raise BadInput("kinf_below needs distinct points, each with a positive probability")
    if problem.c <= problem.support[0]:
        raise BadInput("kinf_below needs c above the first point")
    return rounding(downward_divergence, *problem)
