"""Climbs along the slope, many at once, for the cases whose lists must move together.

It is the method of `ascent.py`, but one batch measures all the slopes, and another tries many lengths of each move.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from cvartheory.claims.genes import shortened
from cvartheory.claims.genome import Genome
from cvartheory.interface.checks import Array
from cvartheory.programs.recording import DIGITS
from cvartheory.search.ascent import LONGEST_MOVE, NUDGE, updated, ways_to_move

_MULTIPLES = 2.5 ** np.arange(-5.0, 3)


def smooth_columns(genome: Genome, row: Array) -> list[Array]:
    """Those of the genes that can move smoothly, for each input."""
    slots = [slot for slot in genome.slots if not slot.gene.whole]
    sizes = (
        np.arange(slot.columns.start, slot.columns.stop)[slot.gene.parts - 1 :: slot.gene.parts]
        for slot in slots
    )
    return [columns[row[columns] != 0] for columns in sizes]


class Ascent:
    """In the logs of the genes. With a degree, those of a list move by a polynomial of it."""

    def __init__(self, genome: Genome, row: Array, score: float, degree: int | None) -> None:
        own = smooth_columns(genome, row)
        self._own, self._degree, self.columns = own, degree, np.concatenate([np.empty(0, int), *own])
        self.length = len(self.columns)
        self.row, self.score, self.first = row, score, score
        self.slope, self.move, self.inverse = np.empty(0), np.empty(0), np.empty(0)
        self.moves = np.empty(0)

    @cached_property
    def ways(self) -> Array:
        return ways_to_move([*map(len, self._own)], self._degree)

    @property
    def promise(self) -> float:
        """A climb that is still rising is credited with as much again."""
        return self.score + min(self.score - self.first, 1)

    def _rows(self, moves: Array) -> Array:
        rows = self.row[None].repeat(len(moves), axis=0)
        rows[:, self.columns] = shortened(rows[:, self.columns] * np.exp(moves @ self.ways), DIGITS - 1)
        return rows

    def nudged(self) -> Array:
        return self._rows(NUDGE * np.eye(len(self.ways)))

    def along(self, heights: Array) -> Array:
        """The cases on the next move, given the heights of the nudged ones. An axis that ends at a wall is flat."""
        slope = np.where(np.isfinite(heights), (heights - self.score) / NUDGE, 0.0)
        if len(self.move):
            self.inverse = updated(self.inverse, self.move, self.slope - slope)
        else:
            self.inverse = np.eye(len(slope)) / (np.abs(slope).max() + 1e-9)
        self.slope, move = slope, self.inverse @ slope
        longest = np.abs(move @ self.ways).max() * _MULTIPLES[-1]
        self.moves = _MULTIPLES[:, None] * move * min(1, 3 * LONGEST_MOVE / longest)
        return self._rows(self.moves)

    def take(self, rows: Array, heights: Array) -> bool:
        """It goes a little past the best, since on a sharp crest a slope means nothing. False if it has stalled."""
        gains = heights - self.score
        if not gains.max() > 1e-7:
            is_fresh, self.move = not len(self.move), np.empty(0)
            return not is_fresh
        best = np.flatnonzero(gains > gains.max() * PAST)[-1]
        self.row, self.score, self.move = rows[best], heights[best], self.moves[best]
        return True


import os

PAST = float(os.environ.get("PAST", 0.5))


def ascend_all(climbs: list[Ascent], heights: Callable[[Array], Array], moves: int) -> None:
    def each(batches: list[Array]) -> list[Array]:
        return np.split(heights(np.concatenate(batches)), np.cumsum([*map(len, batches)])[:-1])

    for _ in range(moves):
        if not climbs:
            return
        tried = [
            one.along(found)
            for one, found in zip(climbs, each([one.nudged() for one in climbs]), strict=True)
        ]
        climbs = [
            one for one, rows, found in zip(climbs, tried, each(tried), strict=True) if one.take(rows, found)
        ]
