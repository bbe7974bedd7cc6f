"""The sum of a function's values on arrays, with plain calls where the arrays are not enough."""

import math
from collections.abc import Callable

import numpy as np

from cvartheory.arithmetic.balls import rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing
from cvartheory.formulas.arrays import Values
from cvartheory.formulas.intervals import EPS
from cvartheory.formulas.vectorising import A_CALL
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import ZERO, Ball, Finite, between
from cvartheory.kernel.work import Undecided
from cvartheory.workers.limits import spend

TOLERANCE = 1e-10  # of what may stay open, beside the whole
_MOST_CALLS = 25_000
_SHARPENED = 50  # terms whose intervals are wide, and that get a plain call


def check_calls(calls: int, obstacle: str) -> None:
    """A search cannot wait for many."""
    if calls > _MOST_CALLS:
        why = obstacle or "floats leave too many of them open"
        raise Undecided(f"a sum of over {_MOST_CALLS:,} terms must run on arrays, and here {why}")


def exp_around(log: float, error: float) -> Ball:
    return Ball(0) if log == -math.inf else between(Ball(log - error).exp(), Ball(log + error).exp())


def _in_unit(low: float, high: float, log_unit: float) -> Finite:
    if low == high == 0:
        return ZERO
    both = Ball(low).union(Ball(high)) * Ball(log_unit).exp()
    return both.nonnegative_part() if low >= 0 else both


def weighted_total(
    found: Values, log_weights: Array, error: float, term: Callable[[int], Enclosure]
) -> Enclosure:
    """Σ exp(log_weights)·values, where each of the logs has that error. `term` gives one value plainly."""
    low, high = found.ends
    is_open = ~(np.isfinite(low) & np.isfinite(high))
    called = np.flatnonzero(is_open)
    if called.size:  # one infinite value of each sign stands for the others
        _, first = np.unique(low[infinite := called[low[called] == high[called]]], return_index=True)
        called = np.concatenate((np.setdiff1d(called, infinite), infinite[first]))
        check_calls(len(called), found.obstacle)
        low[is_open] = high[is_open] = 0.0

    logs, sizes = log_weights + found.scale * math.log(2), np.maximum(high, -low)
    with np.errstate(divide="ignore"):
        log_unit = float((logs + np.log(sizes)).max()) if sizes.any() else 0.0
    weights = np.exp(np.minimum(logs - log_unit, 700))
    widths = weights * (high - low)
    if (wide := np.flatnonzero(widths > TOLERANCE * (weights @ sizes))).size:
        wide = wide[np.argsort(-widths[wide], kind="stable")[:_SHARPENED]]
        called, weights[wide] = np.concatenate((called, wide)), 0.0
    relative = 2 * (error + EPS * (len(low) + 4 * abs(log_unit) + 3000))
    least, most, margin = weights @ low, weights @ high, relative * (weights @ sizes)
    lowest = max(least - margin, 0.0) if low.min() >= 0 else least - margin
    total = enclosing(rounding(_in_unit, lowest, most + margin, log_unit))

    spend(A_CALL * len(called))
    for i in called.tolist():
        total += enclosing(rounding(exp_around, float(log_weights[i]), error)) * term(i)
    return total
