"""Kinf from its dual: the minimum over y of the inner problem, which may have several local minima."""

import heapq
import math
from collections.abc import Callable

import numpy as np

from cvartheory.distributions.continuous import Continuous
from cvartheory.distributions.discrete import Discrete
from cvartheory.divergence.inner import ROUNDING, Maximum, masses_above, solve, solve_all
from cvartheory.divergence.result import Solution
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import SolverError

_FEW = 48  # up to this many atoms, trying each beats branch and bound
_TOLERANCE = 1e-10
_MAX_NODES = 100_000
_QUADRATURE_ERROR = 1e-10  # an estimate, relative


def _branch_and_bound(
    inner: Callable[[float, float, float], Maximum],
    between: Callable[[float, float], float | None],
    c: float,
    upper: float,
) -> Solution:
    """The least K(y) on (c, upper].

    `inner(cut, y, guess)` solves at y with the loss (y − x)·1{x ≤ cut}. Dropping the atoms above `cut`
    relaxes the constraint and makes it affine in y, so on [cut, y] K is at least the smaller of K(cut)
    and that solution. `between` gives a candidate inside an interval, or None.
    """
    best, lower, higher, best_t = inner(upper, upper, 0.0)
    best_y = upper
    # Each entry is an interval of y: the relaxed K on it, a lower bound on that, its ends, and a guess of t.
    heap = [(0.0, 0.0, c, upper, best_t)]
    for _ in range(_MAX_NODES):
        if not heap:
            return best, lower, higher, best_t, best_y
        relaxed, bound, left, right, guess = heapq.heappop(heap)
        if relaxed >= best * (1 - _TOLERANCE):  # no interval that is left can improve on the best
            lower = min(lower, bound, *(other_bound for _, other_bound, _, _, _ in heap))
            return best, lower, higher, best_t, best_y
        y = between(left, right)
        if y is None:
            continue
        value, low, high, t = inner(y, y, guess)
        lower, higher = min(lower, low), min(higher, high)
        if value < best:
            best, best_t, best_y = value, t, y
        for start, end in ((left, y), (y, right)):
            if between(start, end) is not None:
                relaxed, bound, _, _ = inner(start, end, t)
                heapq.heappush(heap, (relaxed, bound, start, end, t))
    raise SolverError(f"branch and bound did not close its gap in {_MAX_NODES:,} steps")


def discrete_dual(x: Array, p: Array, c: float, alpha: float, upper: float) -> Solution:
    """Kinf for increasing atoms `x`, some of whose mass is below c < upper."""
    if len(x) <= _FEW:
        return solve_all(x, p, c, alpha, upper)
    above = masses_above(p)

    def inner(cut: float, y: float, guess: float) -> Maximum:
        m = x.searchsorted(cut, "left" if cut == y else "right")
        return solve(x[:m], p[:m], above[m], y, c, alpha, guess, ROUNDING)

    def between(left: float, right: float) -> float | None:
        first, end = x.searchsorted(left, "right"), x.searchsorted(right, "left")
        return float(x[(first + end) // 2]) if first < end and alpha < 1 else None  # at 1, K falls in y

    return _branch_and_bound(inner, between, c, upper)


def _below(law: Continuous, cut: float, y: float) -> tuple[Array, Array, float]:
    """Weighted points for the law's mass up to `cut` and below y, and the mass of the rest."""
    x, p = law.quadrature.points(law.start, min(cut, law.end))
    x, p = np.append(law.start, x), np.append(law.mass_at_start, p)
    rest = law.quadrature.mass_above(cut) + law.mass_at_end
    if cut >= law.end and y > law.end:
        x, p, rest = np.append(x, law.end), np.append(p, rest), 0.0
    return x[p > 0], p[p > 0], rest


def continuous_dual(law: Continuous, c: float, alpha: float, upper: float) -> Solution:
    """Kinf for a continuous law, with low < c < upper."""
    c, top = (c - law.origin) / law.scale, law.end + (upper - law.high) / law.scale

    def inner(cut: float, y: float, guess: float) -> Maximum:
        return solve(*_below(law, cut, y), y, c, alpha, guess, ROUNDING)

    def between(left: float, right: float) -> float | None:
        y = law.end if left < law.end < right else (left + right) / 2
        return y if left < y < right and left < law.end and alpha < 1 else None

    value, low, high, t, y = _branch_and_bound(inner, between, c, top)
    y = upper if y == top else law.origin + law.scale * y
    return value, low * (1 - _QUADRATURE_ERROR), high * (1 + _QUADRATURE_ERROR), t, y


def quadrature_law(law: Continuous, y: float) -> Discrete:
    """The weighted points that stand for a continuous law when Kinf's minimum is at y."""
    cut = min(max((y - law.origin) / law.scale, law.start), law.end)
    x, p, _ = _below(law, cut, cut)
    x_above, p_above = law.quadrature.points(cut, law.end)
    x = np.concatenate((x, x_above, [law.end]))
    p = np.concatenate((p, p_above, [law.mass_at_end]))
    return Discrete(np.clip(law.origin + law.scale * x, law.low, law.high), p / math.fsum(p))
