"""The best constant as a function of one input. Its order is a fit to a few points, and so only evidence."""

import math
from dataclasses import dataclass

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.interface.display import Result


@dataclass(frozen=True, repr=False)
class Growth(Result):
    """The best constant as a function of one input. It is evidence from a search, and proves nothing.

    Attributes
    ----------
    against : str
        The input, or another measure of a case, such as the number of points.
    x, y : list of float
        Values of that input, and the safest constant that a case was seen to need at each.
    unbounded : bool
        Whether the curve keeps growing to the end of the search, or falling toward 0, on a range with no end,
        and nothing beyond the search shows where it stops.
    order : str
        The fitted order of growth, such as "n^0.5" or "log n". It is empty for a curve that does not grow.
    exponent : float or None
        The exponent of the power that fits that curve best.
    limit : float or None
        The best constant, if the curve reaches it only beyond the search or in the limit.
    """

    against: str
    x: list[float]
    y: list[float]
    unbounded: bool = False
    order: str = ""
    exponent: float | None = None
    limit: float | None = None

    def _rows(self) -> list[tuple[str, str]]:
        points = [(f"{x:.6g}", f"{y:.6g}") for x, y in zip(self.x, self.y, strict=True)]
        return [(self.against, "constant"), *points, *([("fitted order", self.order)] if self.order else [])]


def is_spread(low: float, high: float) -> bool:
    """Whether a range reads better on a log scale."""
    return low >= 1 and high > 8 * low


def _line(x: Array, y: Array) -> tuple[float, Array]:
    """The slope of the least-squares line, and its values."""
    scale = np.abs(x).max()
    slope, intercept = np.polyfit(x / scale, y, 1)
    return slope / scale, slope * x / scale + intercept


def still_rises(m: Array, g: Array, tolerance: float) -> bool:
    """Whether a curve may have more than a share of its size still to gain, at the end of its range.

    It compares the gains over the last two thirds of log m. Those of log log m fall by only 0.58.
    """
    logs = np.log(m)
    marks = np.linspace(logs[0], logs[-1], 4)[1:]
    far = logs >= marks[0]
    if len(m) < 4 or g[-2:].max() < g[far].max():
        return False
    envelope = np.concatenate([g[~far], np.maximum.accumulate(g[far])])
    first, second, last = np.interp(marks, logs, envelope)
    before, after = second - first, last - second
    to_come = after * (after / (before - after)) if before > 2 * after else after
    return bool(to_come > tolerance * abs(last))


@np.errstate(all="ignore")
def order(m: Array, size: Array) -> tuple[str, float] | None:
    """A formula with {} for the input, and the exponent of the power that fits best.

    That power is named unless another form fits three times as well.
    """
    far = (m > 1) & (size > 0) & (np.log(m) >= np.log(m[0]) + np.log(m[-1] / m[0]) / 4)
    if far.sum() < 3:
        return None
    m, size, logs = m[far], size[far], np.log(size[far])
    power, by_power = _line(np.log(m), logs)
    log_power, by_log_power = _line(np.log(np.log(m)), logs)
    rate, by_rate = _line(m, logs)
    fits = {f"(log {{}})^{log_power:.2g}": by_log_power, f"exp({rate:.2g}·{{}})": by_rate}
    x, sign = m, 1 if power > 0 else -1
    for name in ("log {}", "log log {}", "log log log {}"):
        if not np.isfinite(x := np.log(x)).all():
            break
        fits[name if sign > 0 else f"1/{name}"] = sign * np.log(_line(x, size**sign)[1])
    errors = {name: 3 * np.nan_to_num(np.std(fit - logs), nan=math.inf) for name, fit in fits.items()}
    errors = {f"{{}}^{power:.2g}": np.std(by_power - logs) - 1e-9} | errors
    formula = min(errors, key=lambda name: errors[name])
    return {"{}^1": "{}", "(log {})^1": "log {}"}.get(formula, formula), float(power)
