"""Climbs along the slope, many at once, for the cases whose inputs must move together.

It is the method of `ascent.py`, but one batch measures all the slopes, and another tries many lengths of each
move.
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
_LEAST_GAIN = 1e-7


class Ascent:
    """In the logs of the genes. With a degree, those of a list move by a polynomial of it."""

    def __init__(self, genome: Genome, row: Array, rank: float, degree: int | None) -> None:
        self._own, self._degree = [columns[row[columns] != 0] for columns in genome.smooth], degree
        self.dimension = sum(map(len, self._own))
        self.row, self.rank, self._first = row, rank, rank
        self._slope = self._inverse = self._moves = self._move = np.empty(0)

    @cached_property
    def _ways(self) -> tuple[Array, Array]:
        return np.concatenate(self._own), ways_to_move([*map(len, self._own)], self._degree)

    @property
    def promise(self) -> float:
        """A climb that is still rising is credited with as much again."""
        return self.rank + min(self.rank - self._first, 1)

    def _rows(self, moves: Array) -> Array:
        (columns, ways), rows = self._ways, self.row[None].repeat(len(moves), axis=0)
        rows[:, columns] = shortened(rows[:, columns] * np.exp(moves @ ways), DIGITS - 1)
        return rows

    def nudged(self) -> Array:
        return self._rows(NUDGE * np.eye(len(self._ways[1])))

    def along(self, ranks: Array) -> Array:
        """The cases on the next move, from the ranks of the nudged ones. An axis with a wall is flat."""
        slope = np.where(np.abs(ranks - self.rank) < 1, (ranks - self.rank) / NUDGE, 0.0)
        if len(self._move):
            self._inverse = updated(self._inverse, self._move, self._slope - slope)
        else:
            self._inverse = np.eye(len(slope)) / (np.abs(slope).max() + 1e-9)
        self._slope, move = slope, np.nan_to_num(self._inverse @ slope)
        longest = np.abs(move @ self._ways[1]).max() * _MULTIPLES[-1]
        self._moves = _MULTIPLES[:, None] * move * min(1, 3 * LONGEST_MOVE / longest)
        return self._rows(self._moves)

    def take(self, rows: Array, ranks: Array) -> bool:
        """It goes a little past the best, since a slope on a sharp crest means nothing. False at a stall."""
        gains = ranks - self.rank
        if not gains.max() > _LEAST_GAIN:
            had_moved, self._move = len(self._move) > 0, np.empty(0)
            return had_moved
        best = np.flatnonzero(gains >= gains.max() / 2)[-1]
        self.row, self.rank, self._move = rows[best], ranks[best], self._moves[best]
        return True


def ascend_all(climbs: list[Ascent], ranks_of: Callable[[Array], Array], moves: int) -> None:
    def each(batches: list[Array]) -> list[Array]:
        return np.split(ranks_of(np.concatenate(batches)), np.cumsum([*map(len, batches)])[:-1])

    climbs = [one for one in climbs if one.dimension]
    for _ in range(moves):
        if not climbs:
            return
        tried = [*map(Ascent.along, climbs, each([one.nudged() for one in climbs]))]
        climbs = [one for one, *found in zip(climbs, tried, each(tried), strict=True) if one.take(*found)]
