"""The best constant as a function of one input."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from cvartheory._display import Result
from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Outcome
from cvartheory.search.record import Search
from cvartheory.verdicts.constants.axes import Axis, edges, is_spread
from cvartheory.verdicts.constants.needs import Needs
from cvartheory.verdicts.constants.orders import order, still_rises
from cvartheory.verdicts.constants.values import LAWS, NUMBERS, TINY

_STARTS = 3  # in each bin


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


def _moved(needs: Needs, family: Family, axis: Axis, start: Outcome, top: float) -> Iterator[Values]:
    """Cases like this one whose place is at or under `top`."""
    values = start.inputs
    if axis.name in family.fields:
        sign = -1 if axis.endless and values[axis.name] < 0 else 1
        place = math.floor(top) if type(values[axis.name]) is int else rounded(float(top), 6)
        yield from filter(None, [family.changed(values, {axis.name: sign * place})])
        return
    number = needs.exact(start.score)
    for _ in range(10):  # entries that are dropped
        plainer = [one for one in family.prunings(values) if axis.read(one) < axis.read(values)]
        if axis.read(values) <= top or not plainer:
            break
        values = max(plainer, key=lambda one: needs.closeness(one, number).score)
    yield values


def _best_in_bins(
    needs: Needs, search: Search, axis: Axis, tops: list[float], rng: Random, steps: int
) -> list[Outcome]:
    """From the far end back, so that each bin can start from the best case of the next."""
    family = needs.family
    assert family is not None

    def bin_of(values: Values) -> int:
        place = axis.read(values)
        return max(bisect_left(tops, place), 1) if tops[0] <= place <= tops[-1] else 0

    def by_bin(outcomes: list[Outcome]) -> dict[int, list[Outcome]]:
        bins: dict[int, list[Outcome]] = {}
        for outcome in sorted(outcomes, key=lambda one: -one.score):
            bins.setdefault(bin_of(outcome.inputs), []).append(outcome)
        return bins

    searched, known, found = by_bin(search.decided), by_bin([*needs.found.values()]), list[Outcome]()
    for i in range(len(tops) - 1, 0, -1):
        starts = [one.inputs for one in [*known.get(i, [])[:1], *searched.get(i, [])[:_STARTS]]]
        if (last := found[-1] if found else needs.record) and math.isfinite(last.score):
            starts += [one for one in _moved(needs, family, axis, last, tops[i]) if bin_of(one) == i]
        if best := max(filter(None, map(needs.of, starts)), key=lambda one: one.score, default=None):
            found.append(needs.raised(best, steps, rng, keep=lambda values, i=i: bin_of(values) == i))  # type: ignore[misc]
    return found[::-1]


def range_of(needs: Needs, search: Search, axis: Axis) -> tuple[float, float]:
    """All that was seen. A real number with no end is plotted around the tightest case."""
    assert needs.family is not None and needs.record is not None
    places = [axis.read(one.inputs) for one in [*search.decided, *needs.found.values()]]
    low, high = float(np.nanmin([*places, math.inf])), float(np.nanmax([*places, -math.inf]))
    field = needs.family.fields.get(axis.name)
    if not axis.endless and axis.name in needs.family.endless() and not isinstance(field, Whole | None):
        reach = 4 * min(max(abs(axis.read(needs.record.inputs)), 1), 1e6)
        return max(low, -reach), min(high, max(low, 0) + reach)
    return low, high


def growth_of(needs: Needs, search: Search, axis: Axis, rng: Random, steps: int) -> Growth:
    low, high = range_of(needs, search, axis)
    points: list[tuple[float, float]] = []
    for _ in range(4 if low < high else 0):  # the range ends where the constant leaves that of the floats
        best = _best_in_bins(needs, search, axis, edges(low, high), rng, steps)
        points = [(axis.read(one.inputs), needs.number(one.score)) for one in best if one.score > -math.inf]
        beyond = [x for x, y in points if math.isinf(y) or (needs.tends_to_0 and abs(y) < TINY)]
        points = [(x, y) for x, y in points if x not in beyond]
        if not beyond or not low < beyond[0] < high or len(points) > 8:
            break
        high = beyond[0]
    xs, ys = [x for x, _ in points], [y for _, y in points]
    if not points or not is_spread(xs[0], xs[-1]):
        return Growth(axis.name, xs, ys)

    m, size = np.array(xs), np.abs(ys)
    tolerance = (NUMBERS if needs.family and needs.family.bounds() else LAWS).margin * 4
    if not still_rises(m, 1 / size if needs.tends_to_0 else needs.direction * np.array(ys), tolerance):
        return Growth(axis.name, xs, ys)
    if (fitted := order(m, size)) is None:
        return Growth(axis.name, xs, ys, axis.endless)
    symbol = axis.name if fitted.formula == "{}" else axis.symbol
    named = "" if symbol == axis.name else f", where {symbol} is {axis.name}"
    return Growth(axis.name, xs, ys, axis.endless, fitted.formula.format(symbol) + named, fitted.exponent)
