"""Chooses the input against which a best constant is drawn, and finds the points of that curve."""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np

from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.claims.scales import clamped
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational
from cvartheory.search.record import Search
from cvartheory.verdicts.constants.critical import TINY, CriticalValues
from cvartheory.verdicts.constants.growth import Growth, is_spread, order, still_rises

_BINS, _STARTS = 16, 3  # of a curve, and in each of them
_MOST_AXES = 3
_POINTS = "the number of points"


class Axis(NamedTuple):
    """`read` gives a case's place on it, or NaN. It is `endless` if the hypotheses let that grow for ever."""

    name: str
    read: Callable[[Values], float]
    endless: bool = False
    input: str = ""  # that nears an end of its range along it, if one does


def _feature(family: Family, name: str, values: Values) -> float:
    return clamped(family.features(values)[name])


def _size(family: Family, name: str, values: Values) -> float:
    return size if (size := abs(_feature(family, name, values))) >= 1 else math.nan


def _nearness(family: Family, label: str, values: Values) -> float:
    share = (family.distances(values) or {}).get(label, 0)
    return 1 / share if 0 < share <= 1 else math.nan


def _is_cut_off(search: Search, read: Callable[[Values], float]) -> bool:
    """Whether a hypothesis in the claim's own code left out all the far cases."""
    kept, left_out = (
        np.nanmax([1, *(read(one.inputs) for one in some[:2000])])
        for some in (search.decided, search.outcomes(Status.SKIPPED))
    )
    return bool(math.log(left_out) > 1.25 * math.log(kept) + 0.1)


def plain_axis(family: Family | None, against: str | None) -> Axis | None:
    """By default it is the size of a case, or else the first input."""
    if against and not family:
        raise BadInput("against needs a claim over a family from ct.cases")
    if not family:
        return None
    names = list(family.features(typical := family.typical()))
    if against is None:
        size, _ = family.size(typical) or ("", 0)
        against = size if size in names else next(iter(names), None)
    elif against == "M" and "M" not in names and _POINTS in names:
        against = _POINTS
    if against is not None and against not in names:
        raise BadInput(f"against must be one of: {', '.join(names)}; got {against!r:.40}")
    return Axis(against, partial(_feature, family, against)) if against else None


def _edges(low: float, high: float) -> list[float]:
    """Of the bins of a range. Over many decades, the first bins are the finer."""
    steps = np.linspace(0, 1, _BINS + 1)
    if is_spread(low, high):
        inner = low * (high / low) ** (steps**2 if high > 2e4 * low else steps)
    else:
        inner = low + (high - low) * steps
    return [low, *inner[1:-1].tolist(), high]


@dataclass
class Curves:
    """Each point of a curve comes from a climb of so many `steps`. `asked` names the user's own axis."""

    critical: CriticalValues
    family: Family
    search: Search
    rng: Random
    steps: int
    asked: str | None

    def _endless_axes(self) -> list[Axis]:
        """Sizes that have no bound, and then the reciprocals of distances that can shrink to 0."""
        family = self.search.claim.family or self.family
        axes = [Axis(name, partial(_size, family, name), True, name) for name in family.endless()]
        for label in self.search.nearest:
            if not label.startswith("1/"):
                input, is_from, other = label.partition(" from ")
                name = f"1/(the distance of {label})" if is_from else f"1/({label})"
                alone = "" if other in family.fields else input
                axes.append(Axis(name, partial(_nearness, family, label), True, alone))
        return [axis for axis in axes if not _is_cut_off(self.search, axis.read)]

    def _range(self, axis: Axis) -> tuple[float, float]:
        """All that was seen. A real number with no end is plotted around the tightest case."""
        places = [axis.read(one.inputs) for one in [*self.search.decided, *self.critical.found.values()]]
        low, high = float(np.nanmin([*places, math.inf])), float(np.nanmax([*places, -math.inf]))
        field = self.family.fields.get(axis.name)
        if not axis.endless and axis.name in self.family.endless() and not isinstance(field, Whole | None):
            reach = 4 * min(max(abs(axis.read(self.critical.record.inputs)), 1), 1e6)
            return max(low, -reach), min(high, max(low, 0) + reach)
        return low, high

    def _is_off_the_scale(self, height: float) -> bool:
        return height == math.inf or (self.critical.tends_to_0 and abs(self.critical.number(height)) < TINY)

    def _leans_on(self, axis: Axis) -> bool:
        """Whether the tightest case lies far out on this axis."""
        place = axis.read(self.critical.record.inputs)
        if self._is_off_the_scale(self.critical.record.score):
            return place > 8 or (math.isnan(place) and axis.name.startswith("1/"))
        low, high = self._range(axis)
        return is_spread(low, high) and place >= low * (high / low) ** 0.6

    def _rises_far_out(self, name: str) -> bool:
        """Whether the tightest case needs ever more as one input grows, even if still less than it did."""
        inputs = self.critical.record.inputs
        if name not in self.family.fields or not self.family.bounds():
            return False
        kind = int if type(inputs[name]) is int else Rational
        for sign, powers in ((1, (3, 4, 6)), (1, (30, 60, 100)), (-1, (30, 60, 100))):
            found = [self.critical.of(inputs | {name: kind(sign * 10**power)}) for power in powers]
            if all(a and b and b.score > a.score + 0.01 for a, b in pairwise(found)):
                return True
        return False

    def _moved(self, axis: Axis, start: Outcome, top: float) -> Values | None:
        """A case like this one whose place is at or under `top`."""
        values = start.inputs
        if axis.name in self.family.fields:
            sign = -1 if axis.endless and values[axis.name] < 0 else 1
            place = math.floor(top) if type(values[axis.name]) is int else rounded(float(top), 6)
            return self.family.changed(values, {axis.name: sign * place})
        for _ in range(10):  # entries that are dropped
            plainer = [one for one in self.family.prunings(values) if axis.read(one) < axis.read(values)]
            if axis.read(values) <= top or not plainer:
                break
            values = max(plainer, key=lambda one: self.critical.closeness(one, start.score).score)
        return values

    def _best_in_bins(self, axis: Axis, tops: list[float]) -> list[Outcome]:
        """From the far end back, so that each bin can start from the best case of the next."""

        def bin_of(values: Values) -> int:
            place = axis.read(values)
            return max(bisect_left(tops, place), 1) if tops[0] <= place <= tops[-1] else 0

        def is_in(number: int, values: Values) -> bool:
            return bin_of(values) == number

        critical, found = self.critical, list[Outcome]()
        starts: list[list[Values]] = [[] for _ in tops]
        for outcomes, most in (([*critical.found.values()], 1), (self.search.decided, 1 + _STARTS)):
            for outcome in sorted(outcomes, key=lambda one: -one.score):
                if len(its := starts[bin_of(outcome.inputs)]) < most:
                    its.append(outcome.inputs)
        for i in range(len(tops) - 1, 0, -1):
            last = found[-1] if found else critical.record
            if math.isfinite(last.score) and (moved := self._moved(axis, last, tops[i])) and is_in(i, moved):
                starts[i].append(moved)
            if best := critical.highest(starts[i]):
                found.append(critical.raised(best, self.steps, self.rng, keep=partial(is_in, i)))
        return found[::-1]

    def _points(self, axis: Axis) -> list[tuple[float, float]]:
        (low, high), points = self._range(axis), []
        for _ in range(4 if low < high else 0):  # the range ends where the constant leaves that of the floats
            best = [one for one in self._best_in_bins(axis, _edges(low, high)) if one.score > -math.inf]
            heights = {axis.read(one.inputs): one.score for one in best}
            beyond = [x for x, height in heights.items() if self._is_off_the_scale(height)]
            points = [(x, self.critical.number(height)) for x, height in heights.items() if x not in beyond]
            if not beyond or not low < beyond[0] < high or len(points) > 8:
                break
            high = beyond[0]
        return points

    def _growth(self, axis: Axis) -> Growth:
        points, critical = self._points(axis), self.critical
        xs, ys = [x for x, _ in points], [y for _, y in points]
        m, size = np.array(xs), np.abs(ys)
        rising = 1 / size if critical.tends_to_0 else critical.direction * np.array(ys)
        if not (points and is_spread(xs[0], xs[-1]) and still_rises(m, rising, 4 * critical.accuracy.margin)):
            return Growth(axis.name, xs, ys)
        formula, exponent = order(m, size) or ("", None)
        if formula in ("", "{}") or axis.name.isidentifier():
            words = formula.format(axis.name)
        else:
            symbol = "M" if axis.name == _POINTS else "m"
            words = f"{formula.format(symbol)}, where {symbol} is {axis.name}"
        return Growth(axis.name, xs, ys, axis.endless, words, exponent)

    def _was_asked(self, name: str) -> bool:
        return self.asked is not None and (name == self.asked or f"of {self.asked} from" in name)

    def far(self, followed: Collection[str]) -> tuple[Growth | None, bool]:
        """A curve that still grows where the search ends, and whether its input is among the `followed`."""
        axes = [one for one in self._endless_axes() if self._leans_on(one) or self._rises_far_out(one.name)]
        axes.sort(key=lambda axis: (axis.input in followed, not self._was_asked(axis.name)))
        for axis in axes[:_MOST_AXES]:
            if (growth := self._growth(axis)).unbounded:
                return growth, axis.input in followed
        return None, False

    def plotted(self, axis: Axis, far: Growth | None) -> Growth:
        """That curve, unless there is none or another was asked for."""
        return far if far and (not self.asked or self._was_asked(far.against)) else self._growth(axis)
