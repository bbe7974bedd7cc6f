"""Climbs along the slope of the score, in the logarithms of all the distances that place a case.

Random steps stall on a ridge, where many inputs must move together. This is the quasi-Newton method BFGS with
a line search that only doubles and halves, which also follows a ridge with a sharp crest (Lewis and Overton,
2013). A library's line search stops at such a crest, and at a case outside the hypotheses.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import NDArray

from cvartheory._checks import Array
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome

Attempt = Callable[[Values], Outcome | None]

# All of these are changes of a logarithm.
_NUDGE = 1e-6  # to measure a slope
_JOLT = 0.01  # to leave a crest, on which a slope means nothing
_WALL = 0.1  # within which an edge of the region bars the way
_LONGEST_MOVE, _FARTHEST = 20.0, 300.0
_TRIES = 16


def _directions(dimensions: list[int], degree: int | None) -> Array:
    """The ways to move, as rows. The first two distances of a list move alone, since they place it all.

    Each of the others moves with all that follow it. With a degree, their logs move by a polynomial of it.
    """
    blocks, units, first = [], np.eye(sum(dimensions)), 0
    for size in dimensions:
        own, first = units[first : first + size], first + size
        if size < 5:
            blocks.append(own)
        elif degree is None or size < degree + 5:
            blocks += [own[:2], np.cumsum(own[:1:-1], axis=0)]
        else:
            shapes = chebvander(np.linspace(-1, 1, size - 2), degree).T
            shapes[1:] *= size / 6  # so that a move changes the ratio of neighbours as much in any list
            blocks += [own[:2], shapes @ own[2:]]
    return np.vstack(blocks) if blocks else units


class _Landscape:
    """The score around one case. It counts the cases that it tries, and keeps the best."""

    def __init__(self, attempt: Attempt, family: Family, start: Outcome, degree: int | None) -> None:
        self.attempt, self.family, self.start = attempt, family, start
        self.directions = _directions(family.dimensions(start.inputs), degree)
        self.best, self.tried, self.refused = start, 0, 0

    def height(self, place: Array) -> float:
        self.tried += 1
        logs = place @ self.directions
        near = np.abs(logs).max() < _FARTHEST
        values = self.family.stretched(self.start.inputs, logs.tolist()) if near else None
        if (outcome := self.attempt(values) if values else None) is None:
            self.refused += 1
            return -math.inf
        self.best = max(self.best, outcome, key=lambda one: one.score)
        return outcome.score if math.isfinite(outcome.score) else -math.inf

    def slope(self, place: Array, height: float) -> Array:
        """It is 0 along a distance that cannot grow."""
        rises = np.array([self.height(place + nudge) - height for nudge in _NUDGE * np.eye(len(place))])
        return np.where(np.isfinite(rises), rises / _NUDGE, 0.0)

    def walls(self, place: Array, slope: Array) -> NDArray[np.bool_]:
        """The directions in which a short way uphill leaves the region that is searched."""
        return np.array([self.height(place + step) == -math.inf for step in np.diag(_WALL * np.sign(slope))])

    def along(self, place: Array, height: float, move: Array, rise: float) -> tuple[Array, float]:
        """A multiple of a move that gains and ends on a gentler slope, with the height that it reaches.

        `rise` is what the slope at the start promises for the whole move.
        """
        short, long, reached = 0.0, math.inf, height
        times, nudge = min(1.0, _LONGEST_MOVE / np.abs(move).max()), _NUDGE / np.abs(move).max()
        for _ in range(_TRIES):
            if (found := self.height(place + times * move)) <= height:
                long = times
            else:
                short, reached = times, found
                if self.height(place + (times + nudge) * move) - found < 0.7 * nudge * rise:
                    break
            times = 2 * short if long == math.inf else (short + long) / 2
        return short * move, reached


def _updated(inverse: Array, move: Array, fall: Array) -> Array:
    """BFGS's estimate of the inverse of the curvature, after the slope has fallen so over a move."""
    if (curvature := move @ fall) <= 1e-12 * np.linalg.norm(move) * np.linalg.norm(fall):
        return inverse
    turn = np.eye(len(move)) - np.outer(move, fall) / curvature
    return turn @ inverse @ turn.T + np.outer(move, move) / curvature


@np.errstate(all="ignore")
def ascend(
    attempt: Attempt,
    family: Family,
    start: Outcome,
    steps: float,
    degree: int | None = None,
    enough: float = math.inf,
) -> Outcome:
    """The best of about `steps` cases. The climb ends early if it stalls, or if its score passes `enough`."""
    land = _Landscape(attempt, family, start, degree)
    if not 0 < 2 * (size := len(land.directions)) <= steps:
        return start
    jolt = _JOLT * np.sin(1 + np.arange(size) ** 2)
    for place in (jolt, -jolt, np.zeros(size)):  # the case may lie on an edge of the hypotheses
        if (height := land.height(place)) > -math.inf:
            break
    slope = land.slope(place, height)
    inverse = np.eye(size) / np.abs(slope).max()
    while land.tried < steps and land.best.score <= enough:
        move = inverse @ slope
        if not move.any() or not np.isfinite(move).all():
            break
        refused = land.refused
        move, height = land.along(place, height, move, rise=move @ slope)
        if (
            land.refused > refused + 2
            and (walls := land.walls(place + move, slope) & inverse.any(axis=0)).any()
        ):
            inverse[walls] = inverse[:, walls] = 0  # the others slide along them
        elif not move.any():
            break
        place, before = place + move, slope
        slope = land.slope(place, height)
        inverse = _updated(inverse, move, before - slope)
    return land.best
