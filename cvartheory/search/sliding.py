"""Moves a case toward a violation along the boundary of its hypotheses, with SciPy's SLSQP.

A step in a proof often fails only where several hypotheses are tight at once, and there random steps stall.
The optimiser works in floats, on steps from an exact case. It raises the least of the margins by which the
relations of one clause of the conclusion fail.
"""

import math
import warnings
from functools import cache

import numpy as np
from scipy.optimize import minimize

from cvartheory.arithmetic.rationals import Values, rounded
from cvartheory.claims.family import Family
from cvartheory.claims.scales import clamped
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import ZERO, Rational
from cvartheory.search.directions import Direction, directions_at, moved, number_at, to_bits
from cvartheory.search.meeting import meet
from cvartheory.search.routes import GuidedRun, Runner, Slack

_MOST_DIRECTIONS, _ITERATIONS = 24, 25
_NUDGE, _TIGHT = 1e-7, 1e-6
_INSIDE = 1 - Rational(1, 10**7)  # of the way to an end that the range leaves out


def _room(family: Family, values: Values, direction: Direction, reach: Rational) -> Rational:
    """How far a case may move, up to a reach of either sign."""
    field = family.fields[direction.lead[0]]
    entries = field.entries()
    bounds = entries.each.bounds() if entries else field.bounds()
    if bounds and (end := bounds.high if reach > 0 else bounds.low) is not None:
        reach = min(reach, end - number_at(values, direction.lead), key=abs)
    for step in (reach, reach * _INSIDE, *(reach / 3**k for k in range(1, 12))):
        if not family.problem(direction.move(values, step)):
            return step
    return ZERO


class _Slope:
    """The slacks around a case, as functions of steps in units of `scales`.

    With `ratios`, a relation of the conclusion is measured by the log ratio of its sides, if it has one.
    """

    def __init__(self, runner: Runner, start: GuidedRun, directions: list[Direction], ratios: bool) -> None:
        self.runner, self.start, self.directions = runner, start, directions
        self.place, self.conditions = start.nearest_clause(), start.slacks()
        self.rows = rows = self.conditions + start.failings(self.place)
        self.is_failing = np.arange(len(rows)) >= len(self.conditions)
        self.by_ratio = self.is_failing & [ratios and one.relation.log_ratio() is not None for one in rows]
        self.slacks = cache(self._slacks)
        nudged = [self._nudged(i) for i in range(len(directions))]
        self.units = [
            max((abs(there[i].amount - one.amount) for there in nudged), default=ZERO) / rounded(_NUDGE)
            for i, one in enumerate(rows)
        ]

    def _nudged(self, i: int) -> list[Slack]:
        steps = _NUDGE * np.eye(len(self.directions))[i]
        return self.slacks(tuple(steps)) or self.slacks(tuple(-steps)) or self.rows

    def case(self, steps: tuple[float, ...], bits: int = 52) -> Values:
        values, pairs = self.start.values, zip(self.directions, steps, strict=True)
        lengths = ((one, rounded(float(x), 16) * one.size) for one, x in pairs)
        return moved(values, [(one, one.short_step(values, length, bits)) for one, length in lengths])

    def _slacks(self, steps: tuple[float, ...]) -> list[Slack] | None:
        run = self.runner.run(self.case(steps), self.start.route) if np.isfinite(steps).all() else None
        found = run.slacks()[: len(self.conditions)] + run.failings(self.place) if run else []
        return found if len(found) == len(self.rows) else None

    def _height(self, i: int, slack: Slack) -> float:
        if self.by_ratio[i]:
            return -1e3 if (ratio := slack.relation.log_ratio()) is None else -ratio
        return clamped(slack.amount / self.units[i]) if self.units[i] and slack.amount else 0.0

    def heights(self, steps: Array) -> Array:
        """Where the claim has no value, all are far under 0."""
        if (slacks := self.slacks(tuple(steps))) is None:
            return np.full(len(self.rows), -1e3)
        return np.array([self._height(i, slack) for i, slack in enumerate(slacks)])


def slide(
    runner: Runner, start: GuidedRun, sizes: str, reach: float = 1.0, only_if_bounded: bool = False
) -> GuidedRun | None:
    """The best case within some multiples of a length from this one.

    `sizes` is "own" if that length is each number's own size, and "common" if it is the same for all. With
    "difference" it is the number's own, and the sides are not compared by their ratio.
    """
    family, values = runner.family, start.values
    reals = directions_at(family, values, wholes=False)
    if reach < 1:  # in a close look, the steep slope at an end of the range would hide the others
        reals = [one for one in reals if not any(one.is_blocked(family, values, side) for side in (1, -1))]
    reals = runner.rng.sample(reals, min(len(reals), _MOST_DIRECTIONS))
    if not reals:
        return None
    common = sorted(one.size for one in reals)[len(reals) // 2]
    directions, bounds = [], []
    for one in reals:
        size = to_bits(rounded(reach) * (max(one.size, common) if sizes == "common" else one.size), 4)
        low, high = (_room(family, values, one, side * 10 * size) for side in (-1, 1))
        size = min(size, high - low) or size
        directions.append(one._replace(size=size))
        bounds.append(tuple(float(end / size) * (1 - 1e-13) for end in (low, high)))

    slope = _Slope(runner, start, directions, ratios=sizes != "difference")
    moves = slope.by_ratio | [bool(unit) for unit in slope.units]
    equal = moves & [one.is_equation for one in slope.rows]
    failing, others = moves & slope.is_failing, moves & ~equal
    if not failing.any() or (only_if_bounded and moves.sum() == 1):
        return None
    constraints = [{"type": "ineq", "fun": lambda x: (slope.heights(x[1:]) - x[0] * failing)[others]}]
    if equal.any():
        constraints.append({"type": "eq", "fun": lambda x: slope.heights(x[1:])[equal]})
    first = np.zeros(len(reals) + 1)
    first[0] = slope.heights(first[1:])[failing].min()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        found = minimize(
            lambda x: (-x[0], -np.eye(len(x))[0]),
            first,
            jac=True,
            method="SLSQP",
            bounds=[(-math.inf, max(first[0], 0) + 1), *bounds],
            constraints=constraints,
            options={"maxiter": _ITERATIONS, "ftol": 1e-12},
        ).x[1:]
    if not np.isfinite(found).all():
        return None
    is_near = moves & (slope.heights(found) < _TIGHT)
    tight = [i for i, one in enumerate(slope.conditions) if is_near[i] and not one.is_strict]
    end = _on_the_ends(family, slope.case(tuple(found), 46), directions)
    held_tight = meet(runner, end, start.route, tight) if tight else None
    return held_tight or meet(runner, end, start.route) or meet(runner, end)


def _on_the_ends(family: Family, values: Values, directions: list[Direction]) -> Values:
    """A number that the floats have left a hair from a closed end of its range is put on it."""
    for one in directions:
        for reach in (one.size / 10**10, -one.size / 10**10):
            if (room := _room(family, values, one, reach)) != reach:
                values = one.move(values, room)
    return values
