"""The inner problem of Kinf's dual: K(y) = max over 0 ≤ t ≤ 1 of E log(1 − t·z(X)).

Here z(x) = 1 − (y − x)/(α(y − c)) on the atoms `x`, and z = 1 on a further mass `top`.
"""

import math

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline, compiled_without_allocation

EPS = 2.0**-52
ROUNDING = 4 * EPS  # the `error` of exact inputs, which leaves only that of our own arithmetic

Maximum = tuple[float, float, float, float]  # K(y), a lower bound, an upper bound, t


@compiled_inline
def _add(total: float, lost: float, term: float) -> tuple[float, float]:
    """Knuth's error-free sum: `lost` gathers what rounding drops."""
    new = total + term
    part = new - total
    return new, lost + ((total - (new - part)) + (term - part))


@compiled_inline
def _excess(x: float, y: float, c: float, alpha: float, unit: float) -> tuple[float, float]:
    """u − 1 for u = (y − x)·unit, and the size to which its rounding error is proportional.

    Near α = 1 a distant y makes u round to 1, so the difference is formed before the product.
    """
    if alpha <= 0.5:
        return (y - x) * unit - 1, (y - x) * unit
    spare = (1 - alpha) * (y - c)
    return (spare + (c - x)) * unit, (spare + abs(c - x)) * unit


@compiled_without_allocation
def maximiser(x: Array, p: Array, top: float, y: float, c: float, alpha: float, t: float) -> float:
    """The best t, by safeguarded Newton from the guess `t`.

    The slope is loss − gain, two sums of p·|z|/(1 − t·z). Their reciprocals are nearly linear in t,
    and exactly so on two points, so Newton's method runs on those.
    """
    unit = 1 / alpha / (y - c)
    low, high = 0.0, 1.0
    last = 1.0 if top == 0 and len(x) > 0 and x[-1] < y else 1 - EPS / 2
    t = min(t, last)
    for _ in range(200):
        gain = top / (1 - t) if top > 0 else 0.0
        gain_rate = gain / (1 - t) if top > 0 else 0.0
        loss = loss_rate = 0.0
        for i in range(len(x)):
            u = (y - x[i]) * unit
            w = -_excess(x[i], y, c, alpha, unit)[0] / ((1 - t) + t * u)
            if w > 0:
                gain += p[i] * w
                gain_rate += p[i] * w * w
            else:
                loss -= p[i] * w
                loss_rate += p[i] * w * w
        if gain == 0 or (loss >= gain and t == last):
            return last if loss > 0 else 0.0
        if loss == 0 or (loss <= gain and t == 0):
            return 0.0
        if loss > gain:
            low = t
        else:
            high = t
        step = (1 / gain - 1 / loss) / (loss_rate / loss / loss + gain_rate / gain / gain)
        if abs(step) <= 1e-9 * min(t, 1 - t) or abs(loss - gain) <= 4 * EPS * gain:
            return min(max(t + step, 0.0), last) if abs(step) < 1 else t
        new = t + step
        if new >= last and high == 1 and t < last:
            new = last
        elif new <= 0 and low == 0:
            new = 0.0
        elif not low < new < high:
            new = (low + high) / 2
        if new == t or new > last:
            return t
        t = new
    return t


@compiled_without_allocation
def solve(
    x: Array, p: Array, top: float, y: float, c: float, alpha: float, guess: float, error: float
) -> Maximum:
    """K(y), a lower and an upper bound, and the maximiser t, if each p and u has a relative error of `error`.

    With r = 1 − t + t·u, those errors move a term p·log r by at most error·p·(|log r| + t·u/r), and its
    slope p·(u − 1)/r by at most error·p·(|u − 1|/r + u/r²), to first order.
    """
    t = maximiser(x, p, top, y, c, alpha, guess if guess < 0.99 else 0.5)  # away from the pole at 1
    unit = 1 / alpha / (y - c)
    value = value_lost = slope = slope_lost = value_size = slope_size = curvature = 0.0
    for i in range(-1, len(x)):
        mass, u = (top, 0.0) if i < 0 else (p[i], (y - x[i]) * unit)
        if mass > 0:
            ratio = (1 - t) + t * u
            excess, size = (-1.0, 0.0) if i < 0 else _excess(x[i], y, c, alpha, unit)
            term, size = (math.log1p(t * excess), size) if ratio > 0.5 else (math.log(ratio), u)
            w = excess / ratio
            value, value_lost = _add(value, value_lost, mass * term)
            slope, slope_lost = _add(slope, slope_lost, mass * w)
            value_size += mass * (abs(term) + t * size / ratio)
            slope_size += mass * (abs(w) * (2 if alpha > 0.5 else 1) + size / ratio / ratio)
            curvature += mass * w * w
    value += value_lost
    slope += slope_lost
    rise, fall = max(slope + error * slope_size, 0.0), max(error * slope_size - slope, 0.0)
    # The tangent bounds a concave function. Within `near` of t the curvature keeps a quarter of
    # its size, so a small slope places the maximiser there.
    near = min(max(t, 1 / (1 + (y - x[0]) * unit)), 1 - t) if len(x) > 0 else 0.0
    if 4 * max(rise, fall) < near * curvature < math.inf:
        gap = 2 * max(rise, fall) ** 2 / curvature
    else:
        gap = max(rise * (1 - t), fall * t)
    noise = error * value_size
    return max(value, 0.0), max(value - noise, 0.0), max(value, 0.0) + noise + gap, t


@compiled
def masses_above(p: Array) -> Array:
    """The sums p[i] + p[i + 1] + …, each right to its last digit, and then a zero."""
    above = np.zeros(len(p) + 1)
    total = lost = 0.0
    for i in range(len(p) - 1, -1, -1):
        total, lost = _add(total, lost, p[i])
        above[i] = total + lost
    return above


@compiled_without_allocation
def solve_all(
    x: Array, p: Array, c: float, alpha: float, upper: float
) -> tuple[float, float, float, float, float]:
    """The least K(y) over the atoms above c and `upper`: its value, bounds, t and y."""
    best = lower = higher = math.inf
    best_t = best_y = math.nan
    top = lost = t = 0.0
    for m in range(len(x) if upper > x[-1] else len(x) - 1, -1, -1):
        y = x[m] if m < len(x) else upper
        if y <= c:
            break
        if m < len(x):
            top, lost = _add(top, lost, p[m])
        value, low, high, t = solve(x[:m], p[:m], top + lost, y, c, alpha, t, ROUNDING)
        lower, higher = min(lower, low), min(higher, high)
        if value < best:
            best, best_t, best_y = value, t, y
    return best, lower, higher, best_t, best_y


@compiled_inline
def _one_set(
    gaps: Array, p: Array, m: int, top: float, slack: float, t: float, error: float, x: Array
) -> Maximum:
    """`solve` at the point m, whose `slack` is α(y − c). It writes x − y to `x`.

    Distances are sums of the `gaps` between neighbours, so points that crowd together lose no digits.
    """
    distance = 0.0
    for i in range(m - 1, -1, -1):
        x[i] = distance = distance - gaps[i]
    return solve(x[:m], p[:m], top, 0.0, -2 * slack, 0.5, t or 0.5, error)


@compiled
def set_bounds(gaps: Array, slack: Array, p: Array, error: float) -> Array:
    """A lower and an upper bound on K(y) for the last points y, whose `slack` is α(y − c)."""
    above, x, bounds, t = masses_above(p), np.empty(len(p)), np.empty((len(slack), 2)), 0.5
    for k, m in enumerate(range(len(p) - len(slack), len(p))):
        _, bounds[k, 0], bounds[k, 1], t = _one_set(gaps, p, m, above[m], slack[k], t, error, x)
    return bounds


@compiled_without_allocation
def spread_of(ends: Array, least: float) -> float:
    """The largest relative width among numbers that must each be 0, or positive and among the safe floats."""
    spread = 0.0
    for i in range(len(ends)):
        low, high = ends[i, 0], ends[i, 1]
        if not low == high == 0:
            spread = max(spread, (high - low) / low if least < low <= high < 1e140 else math.inf)
    return spread


@compiled_without_allocation
def _kinf_between(ends: Array, p: Array, gaps: Array, x: Array) -> tuple[float, float]:
    """For one case of `on_arrays`. The other arguments are room to work in."""
    points, only, t = len(p), int(ends[0, 0]), 0.5
    alpha, offsets, width = (
        ends[1, 0],
        ends[3 : 3 + points],
        abs(ends[3, 0]) + abs(ends[2 + points, 0]) + 1e-300,
    )
    spread = spread_of(ends[1:2], 1e-140) + spread_of(ends[3 + points : 3 + 2 * points], 1e-140)
    spread += spread_of(ends[3 + 2 * points :], 1e-140 * width)
    for i in range(points):
        p[i], gaps[i] = ends[3 + points + i, 0], ends[min(3 + 2 * points + i, len(ends) - 1), 0] / width
    least_low, least_high, above = math.inf, math.inf, 0.0
    for m in range(points - 1, max(only, 0) - 1, -1):
        above += p[m]
        if offsets[m, 1] <= 0:  # y is at most c. If it is c, a law with no mass under it reaches c.
            if offsets[m, 1] == 0 and spread_of(ends[3 + points : 3 + points + m], math.inf) == 0:
                least_low, least_high = 0.0, 0.0 if offsets[m, 0] == 0 else least_high
            break
        if only in (-1, m):
            blur = spread + spread_of(offsets[m : m + 1], 1e-280 * width / alpha)
            if not blur < 1e-9:
                return math.nan, math.nan
            error = (points + 17) * EPS + 3 * blur  # as in `rational.divergence_error`, with the width too
            _, low, high, t = _one_set(gaps, p, m, above, alpha * (offsets[m, 0] / width), t, error, x)
            least_low, least_high = min(least_low, low), min(least_high, high)
            if ends[2, 0] == ends[2, 1] == 0:  # at α = 1 the divergence falls in y
                break
    return (least_low, least_high) if spread < 1e-9 else (math.nan, math.nan)


@compiled
def on_arrays(ends: Array, sizes: Array, results: Array) -> None:
    """The twin of Kinf. `distributions/twins.py` has its arguments."""
    room = np.empty((3, ends.shape[1]))
    for j in range(len(sizes)):
        if sizes[j] > 0:
            points = (sizes[j] - 2) // 3
            found = _kinf_between(ends[j, : sizes[j]], room[0, :points], room[1], room[2])
            results[j, 0], results[j, 1], results[j, 2] = found[0], found[1], 0.0
