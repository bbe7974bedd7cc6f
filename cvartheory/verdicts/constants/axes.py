"""The quantities against which a best constant can be plotted."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Status
from cvartheory.claims.scales import clamped
from cvartheory.search.record import Search

_BINS = 16
_POINTS = "the number of points"


class Axis(NamedTuple):
    """`read` gives a case's place on it, or NaN. It is `endless` if the hypotheses let that grow for ever."""

    name: str
    read: Callable[[Values], float]
    endless: bool = False
    input: str = ""  # that nears an end of its range along it, if one does

    @property
    def symbol(self) -> str:
        if self.name.isidentifier():
            return self.name
        return "M" if self.name == _POINTS else "m"


def _feature(family: Family, name: str, values: Values) -> float:
    return clamped(family.features(values)[name])


def _size(family: Family, name: str, values: Values) -> float:
    size = abs(_feature(family, name, values))
    return size if size >= 1 else math.nan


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


def endless_axes(search: Search) -> list[Axis]:
    """Sizes that have no bound, and then the reciprocals of distances that can shrink to 0."""
    family = search.claim.family
    assert family is not None
    axes = [Axis(name, partial(_size, family, name), True, name) for name in family.endless()]
    for label in search.nearest:
        if not label.startswith("1/"):
            name = f"1/(the distance of {label})" if " from " in label else f"1/({label})"
            input, _, other = label.partition(" from ")
            axes.append(
                Axis(name, partial(_nearness, family, label), True, "" if other in family.fields else input)
            )
    return [axis for axis in axes if not _is_cut_off(search, axis.read)]


def plain_axis(family: Family, against: str | None) -> Axis | None:
    """By default it is the size of a case, or else the first input."""
    typical = family.typical()
    names = list(family.features(typical))
    if against is None:
        size, _ = family.size(typical) or ("", 0)
        against = size if size in names else next(iter(names), None)
    elif against == "M" and "M" not in names:
        against = _POINTS if _POINTS in names else against
    if against is not None and against not in names:
        raise BadInput(f"against must be one of: {', '.join(names)}; got {against!r:.40}")
    return Axis(against, partial(_feature, family, against)) if against else None


def is_spread(low: float, high: float) -> bool:
    """Whether a range reads better on a log scale."""
    return low >= 1 and high > 8 * low


def edges(low: float, high: float) -> list[float]:
    """Of the bins of a range. Over many decades, the first bins are the finer."""
    steps = np.linspace(0, 1, _BINS + 1)
    if is_spread(low, high):
        inner = low * (high / low) ** (steps**2 if high > 2e4 * low else steps)
    else:
        inner = low + (high - low) * steps
    return [low, *inner[1:-1].tolist(), high]
