"""The CVaR of a law on the integers whose support is long or endless, from a window around its median."""

from collections.abc import Callable

import numpy as np

from cvartheory._checks import Array
from cvartheory._errors import SolverError
from cvartheory.distributions.discrete import MAX_POINTS, tail_weights


def lattice_cvar(
    *,
    name: str,
    pmf: Callable[[Array], Array],
    outside: Callable[[float, float], float],
    start: float,
    end: float,
    median: float,
    alpha: float,
    loss: bool,
) -> float:
    """The window grows until its outer halves no longer matter, on the sides that the CVaR needs.

    `outside(low, high)` bounds the mass outside a window. It tells a missing tail from rounding in the
    masses, which for SciPy's poisson(1e9) sum to 1 + 1e-7.
    """
    if not np.isfinite(median):
        raise SolverError(f"SciPy cannot compute the median of {name}, so its tail cannot be located")
    sign = -1 if loss else 1
    first, last = sorted((sign * (start - median), sign * (end - median)))
    reach = 64
    while reach <= MAX_POINTS / 2:
        steps = np.arange(max(first, -reach), min(last, reach) + 1)
        points = median + sign * steps
        p = pmf(points).astype(np.longdouble)
        whole = outside(points.min(), points.max()) < 1e-15
        if whole and abs(p.sum() - 1) < 1e-6:
            p /= p.sum()
        weights = tail_weights(p, alpha)
        moments = np.abs(steps) * weights
        outer = 0.0  # the moment of the window's outer halves, on the sides where the support goes on
        if first < -reach:
            outer += moments[steps < -reach / 2].sum()
        if last > reach:
            outer += moments[steps > reach / 2].sum()
        missing = abs(weights.sum() / alpha - 1)
        if missing < 1e-9 and outer <= 1e-14 * moments.sum():
            return median + sign * float(steps @ weights / weights.sum())
        if whole and not missing < 1e-9:
            raise SolverError(f"the masses of {name} sum to {p.sum():.9g}, and should sum to 1")
        reach *= 2
    raise SolverError(f"the tail of {name} spreads over more than {MAX_POINTS:,} points, too many to sum")
