"""Chooses the input against which a best constant is drawn."""

import math
from collections.abc import Collection
from itertools import pairwise
from random import Random

from cvartheory._errors import BadInput
from cvartheory.claims.family import Family
from cvartheory.kernel.numbers import Rational
from cvartheory.search.record import Search
from cvartheory.verdicts.constants.axes import Axis, endless_axes, is_spread, plain_axis
from cvartheory.verdicts.constants.growth import Growth, growth_of, range_of
from cvartheory.verdicts.constants.needs import Needs
from cvartheory.verdicts.constants.values import TINY

_MOST_AXES = 3


def _leans_on(needs: Needs, search: Search, axis: Axis) -> bool:
    """Whether the tightest case lies far out on this axis."""
    assert needs.record is not None
    place = axis.read(needs.record.inputs)
    if needs.record.score == math.inf or (needs.tends_to_0 and abs(needs.number(needs.record.score)) < TINY):
        return place > 8 or (math.isnan(place) and axis.name.startswith("1/"))
    low, high = range_of(needs, search, axis)
    return is_spread(low, high) and place >= low * (high / low) ** 0.6


def _rises_far_out(needs: Needs, axis: Axis) -> bool:
    """Whether the tightest case needs ever more as one input grows, even if still less than it did."""
    assert needs.record is not None and needs.family is not None
    inputs, name = needs.record.inputs, axis.name
    if name not in needs.family.fields or not needs.family.bounds():
        return False
    kind = int if type(inputs[name]) is int else Rational
    for sizes in ([10**3, 10**4, 10**6], [10**30, 10**60, 10**100], [-(10**30), -(10**60), -(10**100)]):
        found = [needs.of(inputs | {name: kind(size)}) for size in sizes]
        if all(a and b and b.score > a.score + 0.01 for a, b in pairwise(found)):
            return True
    return False


class Curves:
    """Each point of a curve comes from a climb of so many `steps`."""

    def __init__(self, family: Family | None, against: str | None, rng: Random, steps: int) -> None:
        self.steps = steps
        if against and not family:
            raise BadInput("against needs a claim over a family from ct.cases")
        self.axis = plain_axis(family, against) if family else None
        self.asked, self.rng = self.axis.name if self.axis and against else None, rng

    def _was_asked(self, name: str) -> bool:
        return self.asked is not None and (name == self.asked or f"of {self.asked} from" in name)

    def far(self, needs: Needs, search: Search, followed: Collection[str]) -> tuple[Growth | None, bool]:
        """A curve that still grows where the search ends, and whether its input is among the `followed`."""
        if needs.family is None:
            return None, False
        axes = [
            axis
            for axis in endless_axes(search)
            if _leans_on(needs, search, axis) or _rises_far_out(needs, axis)
        ]
        axes.sort(key=lambda axis: (axis.input in followed, not self._was_asked(axis.name)))
        for axis in axes[:_MOST_AXES]:
            if (growth := growth_of(needs, search, axis, self.rng, self.steps)).unbounded:
                return growth, axis.input in followed
        return None, False

    def plotted(self, needs: Needs, search: Search, far: Growth | None) -> Growth | None:
        """That curve, unless there is none or another was asked for."""
        if self.axis is None or (far and (not self.asked or self._was_asked(far.against))):
            return far
        return growth_of(needs, search, self.axis, self.rng, self.steps)
