"""What a curve does at the far end of its range. It is a fit to a few points, and so only evidence."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from cvartheory._checks import Array

_LONG = 12  # a range of log m over which slow growth can be told from slow convergence


class Trend(NamedTuple):
    """`limit` is where a curve that still rises would level off."""

    grows: bool
    limit: float | None = None


def _line(x: Array, y: Array) -> tuple[float, Array]:
    """The slope of the least-squares line, and its values."""
    scale = np.abs(x).max()
    slope, intercept = np.polyfit(x / scale, y, 1)
    return slope / scale, slope * x / scale + intercept


def _limit(m: Array, g: Array) -> float | None:
    """The a of the best fit a − b·x^(−k), where x is m or log m. None unless that fit is close."""

    def fit(x: Array, power: float) -> tuple[float, float]:
        shape = (x / x[0]) ** -power
        slope, line = _line(shape, g)
        return float(np.std(line - g)), float(line[0] - slope)

    fits = []
    for x in (m, np.log(m + 1)):
        powers = np.geomspace(0.02, 4, 24)
        nearest = min(powers, key=lambda power, x=x: fit(x, power))  # type: ignore[misc]
        bounds = (nearest / 1.3, nearest * 1.3)
        found = minimize_scalar(lambda power, x=x: fit(x, power)[0], bounds=bounds, options={"xatol": 1e-9})
        fits.append(fit(x, found.x))
    error, limit = min(fits)
    return limit if error < 1e-3 * (g[-1] - g[-2]) * len(g) else None


def trend(m: Array, g: Array) -> Trend:
    """It compares the gains over the last two thirds of log m. Those of log log m fall by 0.58."""
    logs = np.log(m)
    marks = np.linspace(logs[0], logs[-1], 4)[1:]
    far = logs >= marks[0]
    if len(m) < 4 or g[-2:].max() < g[far].max():
        return Trend(grows=False)
    envelope = np.concatenate([g[~far], np.maximum.accumulate(g[far])])
    first, second, last = np.interp(marks, logs, envelope)
    before, after = second - first, last - second
    if not after > 1e-6 * abs(last):
        return Trend(grows=False)
    if after > (0.5 if logs[-1] - logs[0] > _LONG else 0.75) * before:
        return Trend(grows=bool(after > 0.05 * abs(last)))
    limit = _limit(m[-5:], g[-5:])
    return Trend(grows=False, limit=limit if limit is not None and limit > g.max() else None)


class Order(NamedTuple):
    """`formula` has {} for the input. `exponent` is that of the power that fits best."""

    formula: str
    exponent: float


@np.errstate(all="ignore")
def order(m: Array, size: Array) -> Order | None:
    """A power is named unless another form fits three times as well."""
    far = (m > 1) & (size > 0) & (np.log(m) >= np.log(m[0]) + np.log(m[-1] / m[0]) / 4)
    if far.sum() < 3:
        return None
    m, size, logs = m[far], size[far], np.log(size[far])
    power, by_power = _line(np.log(m), logs)
    log_power, by_log_power = _line(np.log(np.log(m)), logs)
    rate, by_rate = _line(m, logs)
    fits = {f"(log {{}})^{log_power:.2g}": by_log_power, f"exp({rate:.2g}·{{}})": by_rate}
    for name, x in (("log {}", np.log(m)), ("log log {}", np.log(np.log(m)))):
        sign = 1 if power > 0 else -1
        fits[name if sign > 0 else f"1/{name}"] = sign * np.log(_line(x, size**sign)[1])
    errors = {name: 3 * np.nan_to_num(np.std(fit - logs), nan=math.inf) for name, fit in fits.items()}
    errors = {f"{{}}^{power:.2g}": np.std(by_power - logs) - 1e-9} | errors
    formula = min(errors, key=lambda name: errors[name])
    return Order({"{}^1": "{}", "(log {})^1": "log {}"}.get(formula, formula), float(power))
