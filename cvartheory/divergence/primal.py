"""Kinf from its definition: one conic program for each set S_m, and the least of their values.

A conic solver stops near 1e-8, which is all of Kinf where c is close to the CVaR. So its point is
polished by Newton steps on the same primal problem, and then judged: a feasible law bounds Kinf from
above, and the constraint's multiplier from below.
"""

import functools
import math
import threading
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import cvxpy as cp
import numpy as np

from cvartheory.divergence.result import Solution
from cvartheory.interface.checks import Array
from cvartheory.interface.errors import SolverError

_WIDEST = 1e-6  # of an enclosure that is returned, relative
_EPS = np.finfo(float).eps
_LOCK = threading.Lock()  # the compiled programs are shared


@functools.lru_cache(maxsize=64)
def _program(size: int) -> cp.Problem:
    """min KL(p, q) with E_q u ≤ 1, over q = scale·v. Any mass left over goes to y, where u = 0."""
    v = cp.Variable(size, name="v")
    p, scale, cost = (cp.Parameter(size, nonneg=True, name=name) for name in ("p", "scale", "cost"))
    return cp.Problem(cp.Maximize(p @ cp.log(v)), [cost @ v <= 1, scale @ v <= 1])


def _conic(p: Array, u: Array) -> tuple[Array, float]:
    """The solver's law and multiplier. The scaling keeps every coefficient within [0, 1]."""
    scale = p / np.maximum(1, p * u)
    with _LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an inaccurate point is judged by its enclosure
        program = _program(len(p))
        for name, value in (("p", p), ("scale", scale), ("cost", scale * u)):
            program.param_dict[name].value = value
        failure = ""
        for step in (0.99, 0.8, 0.5):  # Clarabel can stall on exponential cones with long steps
            try:
                program.solve(solver=cp.CLARABEL, max_step_fraction=step, warm_start=False)
            except cp.SolverError as error:
                failure = str(error)
                continue
            v, failure = program.var_dict["v"].value, f"status {program.status}"
            if program.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE) and v is not None:
                return scale * np.maximum(v, 1e-12), float(program.constraints[0].dual_value)
    raise SolverError(f"the conic solver failed ({failure}); use method='dual'")


@np.errstate(all="ignore")  # a point is judged by its enclosure, however it was found
def _polish(p: Array, q: Array, rows: Array, targets: Array) -> tuple[Array, float]:
    """Newton's method for min KL(p, q) with rows·q = targets. Gives q and the first row's multiplier."""
    multipliers = np.zeros(len(rows))
    for _ in range(100):
        spread = q * (q / p)  # the inverse of the Hessian
        system, residual = (rows * spread) @ rows.T, 2 * rows @ q - targets
        norm = np.sqrt(np.diag(system))
        system, residual = system / np.outer(norm, norm), residual / norm
        if not (np.isfinite(system).all() and np.isfinite(residual).all()):
            break
        multipliers = np.linalg.lstsq(system, residual, rcond=None)[0] / norm
        change = 1 - (multipliers @ rows) * (q / p)
        q = q * (1 + change / max(1, -change.min() / 0.9))
        if np.abs(change).max() < 1e-13:
            break
    return q, float(multipliers[0])


def _points(p: Array, u: Array) -> Iterator[tuple[Array, float]]:
    """The solver's point, polished with all the mass on p's support, and with some left for y.

    The first two polishes solve one problem. Its rows (u − 1, 1) are nearly parallel where most of the mass
    has a large u, and its rows (u, 1) where most has u near 1.
    """
    q, t = _conic(p, u)
    yield q, t
    if len(p) > 1:
        yield _polish(p, q, np.array([u - 1, np.ones_like(u)]), np.array([0.0, 1.0]))
        topped_up = q.copy()  # Newton's method can only double a mass in one step
        topped_up[u.argmin()] += max(1 - q.sum(), 0.0)
        yield _polish(p, topped_up, np.array([u, np.ones_like(u)]), np.ones(2))
    if u.min() > 0:
        yield _polish(p, q, u[None], np.ones(1))


class _Bounds(NamedTuple):
    """Bounds on the least KL to one set, the multiplier t, and the ratios q/p of a law in that set."""

    lower: float
    upper: float
    t: float
    ratio: Array


def _dual_bound(p: Array, u: Array, t: float) -> float:
    """E log(1 + t·(u − 1)), less its rounding error. Every t gives a lower bound."""
    terms = p * np.log1p(t * (u - 1))
    return math.fsum(terms) - 8 * _EPS * (np.abs(terms).sum() + t)


def _feasible_bound(p: Array, u: Array, q: Array) -> tuple[float, Array]:
    """An upper bound from a feasible law near q, and that law's ratios to p."""
    # Make q feasible by moving mass off the atoms with u > 1, and spend any slack on y.
    ratio = q / p
    over, under = (p * ratio) @ np.maximum(u - 1, 0), (p * ratio) @ np.maximum(1 - u, 0)
    spare = max(1 - float(p @ ratio), 0.0) if u.min() > 0 else 0.0
    ratio = np.where(u > 1, ratio * min(1, (under + spare) / over * (1 - 8 * _EPS)), ratio)
    # KL(p, q) = Σ p·(r − 1 − log r) + spare for a law q, with no cancellation between terms.
    total = p @ ratio + spare
    ratio = ratio / total
    with np.errstate(divide="ignore"):
        bound = (p @ (ratio - 1 - np.log(ratio)) + spare / total) * (1 + 1e-12)
    return float(bound + 8 * _EPS * (p @ np.abs(ratio - 1))), ratio


def _one_set(p: Array, u: Array) -> _Bounds:
    """For the set {E u ≤ 1}."""
    excess = p @ (u - 1)
    if excess <= 0:  # p is in the set, unless rounding hides that it is just outside
        doubt = (8 * _EPS) ** 2 if excess > -8 * _EPS else 0.0
        return _Bounds(lower=0.0, upper=doubt, t=0.0, ratio=np.ones_like(p))
    lower, upper, best_t, best_ratio = 0.0, math.inf, 0.0, np.ones_like(p)
    for q, t in _points(p, u):
        t = min(max(t, 0.0), 1.0 if u.min() > 0 else 1 - _EPS)
        bound = _dual_bound(p, u, t)
        if bound > lower:
            lower, best_t = bound, t
        bound, ratio = _feasible_bound(p, u, q)
        if bound < upper:
            upper, best_ratio = bound, ratio
    return _Bounds(lower, upper, best_t, best_ratio)


def primal(x: Array, p: Array, c: float, alpha: float) -> tuple[Solution, Array]:
    """Kinf on the increasing support `x`, with c below its top, and the minimiser's probabilities."""
    lower, upper, t, best_y, q = math.inf, math.inf, 0.0, math.nan, p
    for m in np.flatnonzero(x > c):
        held = p > 0
        losses, group = np.unique(np.maximum(x[m] - x[held], 0) / alpha / (x[m] - c), return_inverse=True)
        found = _one_set(np.bincount(group, p[held]), losses)
        lower = min(lower, found.lower)
        if found.upper < upper:
            upper, t, best_y = found.upper, found.t, float(x[m])
            q = p.copy()
            q[held] *= found.ratio[group]
            q[m] += max(1 - q.sum(), 0.0)
    rounding = 64 * _EPS * (math.sqrt(upper) + t) + 1e-28  # what `_one_set` itself adds to the two bounds
    if not upper - lower <= _WIDEST * upper + rounding or upper == math.inf:
        raise SolverError(f"the conic solver left Kinf in [{lower:g}, {upper:g}]; use method='dual'")
    value = float(lower + upper) / 2 if lower else 0.0
    return (value, float(lower), upper, t, best_y), q
