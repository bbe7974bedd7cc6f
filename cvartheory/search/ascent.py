"""The quasi-Newton method BFGS, for a function that may have sharp crests and walls.

Its line search only doubles and halves, which also follows a sharp crest (Lewis and Overton, 2013). With
SciPy's BFGS or SLSQP in its place, the search is slower and its counterexamples are longer.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from cvartheory.interface.checks import Array

Height = Callable[[Array], float]  # it is −∞ beyond a wall

NUDGE = 1e-6  # to measure a slope
_JOLT = 0.01  # to leave a crest, on which a slope means nothing
_WALL = 0.1  # within which a wall bars the way
LONGEST_MOVE, _TRIES = 20.0, 16


def ways_to_move(dimensions: list[int], degree: int | None) -> Array:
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


def _slope(height: Height, place: Array, here: float) -> Array:
    """It is 0 along an axis that ends at a wall."""
    rises = np.array([height(place + nudge) - here for nudge in NUDGE * np.eye(len(place))])
    return np.where(np.isfinite(rises), rises / NUDGE, 0.0)


def _along(height: Height, place: Array, here: float, move: Array, slope: Array) -> tuple[Array, float, int]:
    """A multiple of a move that gains and ends on a gentler slope, its height, and the tries past a wall."""
    short, long, reached, refused = 0.0, math.inf, here, 0
    times, nudge = min(1.0, LONGEST_MOVE / np.abs(move).max()), NUDGE / np.abs(move).max()
    for _ in range(_TRIES):
        if (found := height(place + times * move)) <= here:
            long, refused = times, refused + (found == -math.inf)
        else:
            short, reached = times, found
            if height(place + (times + nudge) * move) - found < 0.7 * nudge * (move @ slope):
                break
        times = 2 * short if long == math.inf else (short + long) / 2
    return short * move, reached, refused


def updated(inverse: Array, move: Array, fall: Array) -> Array:
    """The estimate of the inverse of the curvature, after the slope has fallen so over a move."""
    if (curvature := move @ fall) <= 1e-12 * np.linalg.norm(move) * np.linalg.norm(fall):
        return inverse
    turn = np.eye(len(move)) - np.outer(move, fall) / curvature
    return turn @ inverse @ turn.T + np.outer(move, move) / curvature


@np.errstate(all="ignore")
def ascend(height: Height, size: int, goes_on: Callable[[], bool]) -> None:
    """From the origin of so many axes, until it stalls. `height` must keep what it has seen."""
    jolt = _JOLT * np.sin(1 + np.arange(size) ** 2)
    for place in (jolt, -jolt, np.zeros(size)):  # the origin may lie on a wall
        if (here := height(place)) > -math.inf:
            break
    slope = _slope(height, place, here)
    inverse = np.eye(size) / np.abs(slope).max()
    while goes_on() and (move := inverse @ slope).any() and np.isfinite(move).all():
        move, here, refused = _along(height, place, here, move, slope)
        place, walls = place + move, np.zeros(size, bool)
        if refused > 2:
            is_beyond = [height(place + step) == -math.inf for step in np.diag(_WALL * np.sign(slope))]
            walls = inverse.any(axis=0) & is_beyond
        if not walls.any() and not move.any():
            break
        inverse[walls] = inverse[:, walls] = 0  # the other axes slide along them
        before, slope = slope, _slope(height, place, here)
        inverse = updated(inverse, move, before - slope)
