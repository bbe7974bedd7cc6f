"""The best case of each niche, for a search in batches.

A niche is an order of magnitude of one of the family's marks, or of the bound. The cases at each of the least
few values of a count have a further set of niches, since many bounds fail only there.
"""

from typing import NamedTuple

import numpy as np

from cvartheory.claims.genome import Mark
from cvartheory.interface.checks import Array
from cvartheory.programs.machine import VIOLATED
from cvartheory.search.batches import Judged
from cvartheory.search.climbing import FLAT

LEVEL = -1e300  # the rank of equal sides, which often fill a whole plateau that leads nowhere
_CLASSES, _FIRST_VALUES = 96, 4


class Elite(NamedTuple):
    rank: float
    end: int
    row: Array


def ranks_of(judged: Judged) -> Array:
    """The scores to climb on. They are −∞ for the cases that are not decided."""
    is_flat = (np.abs(judged.scores) < FLAT) & (judged.ends != VIOLATED)
    ranks = np.where(is_flat, LEVEL, np.minimum(np.maximum(judged.scores, LEVEL / 2), -LEVEL))
    return np.where(judged.ends <= VIOLATED, ranks, -np.inf)


def _classes(marks: Array) -> Array:
    """By the sign and the order of magnitude, more coarsely far from 1."""
    logs = np.log10(np.minimum(np.abs(marks), 1e150) + 1e-150)
    return (24 + np.rint(np.copysign(3 * np.log2(1 + np.abs(logs)), logs)) + 48 * (marks < 0)) * (marks != 0)


class Niches:
    def __init__(self, marks: list[Mark]) -> None:
        self._clear = np.array([mark.clear for mark in marks])
        self._counts = [i for i, mark in enumerate(marks) if mark.counts]
        self._least = np.full(len(self._counts), np.inf)
        self._size = _CLASSES * (len(marks) + 2)  # of a set: for each mark, the bound, and being inside
        self._ranks = np.full(self._size * (1 + _FIRST_VALUES * len(self._counts)), -np.inf)
        self.sets: list[dict[int, Elite]] = [{} for _ in range(len(self._ranks) // self._size)]

    @property
    def record(self) -> float:
        return self._ranks[: self._size].max()

    def leaders(self, number: int = 0) -> list[Elite]:
        """The elites of one set, each once and from the best down."""
        return sorted(
            {id(one): one for one in self.sets[number].values()}.values(), key=lambda one: -one.rank
        )

    def at_each_depth(self) -> list[Elite]:
        """The best for each size of the bound, and the best that is away from the edges."""
        return [one for niche, one in self.sets[0].items() if niche > self._size - 2 * _CLASSES]

    def enter(self, judged: Judged) -> None:
        if not len(places := np.flatnonzero(judged.ends <= VIOLATED)):
            return
        marks, depths, ranks = judged.marks[places], judged.depths[places], ranks_of(judged)[places]
        depths = np.floor(3 * np.log10(1 + np.where(depths < 1e4, depths, 0)))
        classes = np.column_stack((_classes(marks), depths, (np.abs(marks) >= self._clear).all(axis=1)))
        niches = classes.astype(int) + np.arange(0, self._size, _CLASSES)

        self._least = np.minimum(self._least, marks[:, self._counts].min(axis=0))
        few, counts = np.nonzero((above := marks[:, self._counts] - self._least) < _FIRST_VALUES)
        further = self._size * (1 + _FIRST_VALUES * counts + above[few, counts].astype(int))
        cases = np.concatenate((np.arange(len(places)), few)).repeat(niches.shape[1])
        keys = np.concatenate((niches, niches[few] + further[:, None])).ravel()

        better = ranks[cases] > self._ranks[keys] + FLAT / 100
        cases, keys = cases[better], keys[better]
        np.maximum.at(self._ranks, keys, ranks[cases])
        won, made = ranks[cases] == self._ranks[keys], dict[int, Elite]()
        for key, j in dict(zip(keys[won].tolist(), cases[won].tolist(), strict=True)).items():
            if j not in made:
                made[j] = Elite(float(ranks[j]), int(judged.ends[places[j]]), judged.rows[places[j]].copy())
            self.sets[key // self._size][key % self._size] = made[j]
