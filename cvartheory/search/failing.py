"""Where a claim was seen to fail: the ends of that region, and a picture of it."""

import math
from dataclasses import replace
from itertools import product
from random import Random
from typing import NamedTuple

import numpy as np

from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.claims.evidence import Chart, Series
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.claims.scales import clamped
from cvartheory.kernel.numbers import Rational
from cvartheory.search.climbing import Climb
from cvartheory.search.record import Search

_STEPS, _BISECTIONS = 80, 90
_GRID = {1: 120, 2: 20}  # points on each axis, by the number of axes
_CELLS = 24  # on each axis of a picture, each of which shows at most one case of each kind


class Cases:
    """The decided cases of a search, by their features. It adds cases to a copy of that search."""

    def __init__(self, search: Search) -> None:
        assert search.claim.family is not None
        self.family: Family = search.claim.family
        self.search = replace(search, seen=dict(search.seen), elites={}, nearest={})
        self._features: dict[int, Values] = {}

    def features(self, outcome: Outcome) -> Values:
        if id(outcome.inputs) not in self._features:
            self._features[id(outcome.inputs)] = self.family.features(outcome.inputs)
        return self._features[id(outcome.inputs)]

    @property
    def failing(self) -> list[Outcome]:
        return self.search.outcomes(Status.VIOLATED)

    @property
    def holding(self) -> list[Outcome]:
        return self.search.outcomes(Status.HOLDS, Status.TIED)

    def span(self, name: str, outcomes: list[Outcome]) -> tuple[Exact, Exact]:
        column = [self.features(one)[name] for one in outcomes]
        return min(column), max(column)

    def push(self, name: str, side: int, rng: Random) -> None:
        """Look for violations beyond the farthest, at the upper end of a feature or with -1 at its lower."""

        def reach(values: Values) -> Outcome | None:
            """A violation, with a score that says how far out it is."""
            found = self.search.attempt(values)
            if found and found.status == Status.VIOLATED:
                return replace(found, score=side * clamped(self.features(found)[name]))
            return None

        def bisect() -> None:
            if name in self.family.fields:
                near = climb.best.inputs[name]
                move = min(abs(far - near) / Rational(2), Rational(3) * (abs(near) + 1))
                least = Rational(1, 3) if type(near) is int else min(abs(near) or move, move) / 10**7
                climb.on_one_input(name, side * move, least, _BISECTIONS)

        start = max(self.failing, key=lambda one: side * self.features(one)[name])
        if (far := self.span(name, self.search.decided)[side > 0]) == self.features(start)[name]:
            return
        climb = Climb(reach, self.family, reach(start.inputs) or start)
        bisect()
        if [*self.family.fields] != [name]:
            climb.at_random(round(_STEPS * self.search.claim.share), rng)
            bisect()


class _Scale(NamedTuple):
    name: str
    low: float
    high: float
    log: bool

    def share(self, place: float) -> float:
        """How far along the axis a place is."""
        bend = math.log if self.log else float
        return (bend(place) - bend(self.low)) / ((bend(self.high) - bend(self.low)) or 1)


def _scale(cases: Cases, name: str) -> _Scale:
    """A range with no end is cut near the violations. A log scale shows a region that would be a sliver."""
    low, high = map(clamped, cases.span(name, cases.search.decided))
    places = [clamped(cases.features(one)[name]) for one in cases.failing]
    is_whole = type(cases.features(cases.failing[0])[name]) is int
    if name in cases.family.endless() and not is_whole:
        sizes = sorted(map(abs, places))
        reach = 4 * max(sizes[-1] if sizes[-1] < 1e4 else sizes[0], 1)
        low, high = max(low, -reach), min(high, reach)
    is_sliver = max(places) - low < (high - low) / 50
    if is_sliver and low == 0 and (above := [place for place in places if place > 0]):
        low = min(above)
    return _Scale(name, low, high, log=low > 0 and (is_sliver or (is_whole and high > 50 * low)))


def _fill(cases: Cases, scales: list[_Scale]) -> None:
    """A search crowds at the edges, so a box that the picture shows whole also gets an even grid."""
    family = cases.family
    if not family.bounds() or len(family.fields) != len(scales):
        return
    count = math.ceil(_GRID[len(scales)] * min(cases.search.claim.share, 1) ** 0.5)
    lines = [(np.geomspace if one.log else np.linspace)(one.low, one.high, count).tolist() for one in scales]
    example = cases.failing[0].inputs
    for point in product(*lines):
        places = zip((scale.name for scale in scales), point, strict=True)
        values = {name: round(x) if type(example[name]) is int else rounded(x, 4) for name, x in places}
        if not family.problem(values):
            cases.search.attempt({name: values[name] for name in family.fields})


def _excess(outcome: Outcome) -> float:
    """The side that should be smaller minus the other, over the sum of their sizes."""
    assert outcome.relation is not None
    if (ratio := outcome.relation.log_ratio()) is not None:
        return math.tanh(ratio / 2)
    if magnitude(face(outcome.relation.left)).sign == 0 and outcome.status != Status.VIOLATED:
        return 0.0 if magnitude(face(outcome.relation.right)).sign == 0 else -1.0
    return 1.0 if outcome.status == Status.VIOLATED else -1.0


def _series(cases: Cases, scales: list[_Scale], outcomes: list[Outcome], label: str, colour: int) -> Series:
    cells: dict[tuple[int, ...], tuple[float, ...]] = {}
    for outcome in outcomes:
        point = [clamped(cases.features(outcome)[scale.name]) for scale in scales]
        if all(scale.low <= x <= scale.high for scale, x in zip(scales, point, strict=True)):
            fineness = _CELLS if len(scales) == 2 else _GRID[1]
            cell = tuple(round(fineness * scale.share(x)) for scale, x in zip(scales, point, strict=True))
            cells.setdefault(cell, (*point, _excess(outcome)))
    points = sorted(cells.values())
    return Series(label, [p[0] for p in points], [p[1] for p in points], style="points", colour=colour)


def _best_axes(cases: Cases) -> list[str]:
    """The two measures whose range of violations leaves out the most cases that hold."""
    failing, holding = cases.failing, cases.holding[:1000]

    def left_out(name: str) -> int:
        low, high = cases.span(name, failing)
        return sum(not low <= cases.features(one)[name] <= high for one in holding)

    measures = cases.family.measures(failing[0].inputs)
    varied = [name for name in measures if len(set(cases.span(name, cases.search.decided))) > 1]
    chosen = sorted(varied, key=left_out, reverse=True)[:2]
    return [name for name in varied if name in chosen]


def picture(cases: Cases) -> list[Chart]:
    scales = [_scale(cases, name) for name in _best_axes(cases)]
    if not scales:
        return []
    _fill(cases, scales)
    series = [
        _series(cases, scales, cases.holding, "holds", 0),
        _series(cases, scales, cases.failing, "violated", 1),
    ]
    shown, (first, *second) = [one for one in series if one.x], scales
    caption = "Where the claim was seen to fail. Each point is a case that was tried"
    if not second:
        caption += ". Its height is the excess over the bound, as a share of the sum of the two sides’ sizes."
        return [Chart(caption, first.name, "excess", shown, log_x=first.log, level=0.0)]
    caption += "." if len(cases.family.fields) == 2 else ", and its other inputs vary from point to point."
    return [Chart(caption, first.name, second[0].name, shown, log_x=first.log, log_y=second[0].log)]
