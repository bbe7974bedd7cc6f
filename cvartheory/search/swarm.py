"""The stages of a search in batches: random cases, and climbs from the best of each niche."""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from cvartheory.interface.checks import Array
from cvartheory.programs.machine import HOLDS, VIOLATED
from cvartheory.search.batches import Batches, Judged
from cvartheory.search.niches import LEVEL, Elite, Niches, ranks_of
from cvartheory.search.slopes import Ascent, ascend_all

_ROUNDS = 4
_NO_RATIO = -1e5  # a rank under this is that of a difference, or of equal sides
_NEAR_MISS, _BEHIND = 0.6, 0.15  # how far under 0 and under the record a climb may be, and still be pursued
_DIMENSIONS = (range(17, 10**6), range(8, 17), range(2, 8))  # the longer cases rise later, so they race apart
# The rounds of a race on slopes: how many run, the moves of each, their degree, and how far under the record
# a runner's promise may be.
_HEATS = ((10, 4, 2, 1.5), (4, 6, 3, 0.4), (2, 8, 3, 0.2))
_PURSUIT, _DEGREES = 18, (2, 3, None)
_KEPT = 60  # elites, roughly

Climber = Elite | Ascent


def _arrays(climbs: Sequence[Climber]) -> tuple[Array, Array]:
    return np.array([one.row for one in climbs]), np.array([one.rank for one in climbs])


class Swarm:
    def __init__(self, batches: Batches) -> None:
        self.batches, self.rng, self.search = batches, batches.rng, batches.search
        self.genome, self.niches = batches.compiled.genome, Niches(batches.compiled.marks)

    def judge(self, rows: Array, in_floats: bool = False) -> Judged:
        self.niches.enter(judged := self.batches.judge(rows, in_floats))
        return judged

    def _in_floats(self, rows: Array) -> Array:
        return ranks_of(self.judge(rows, in_floats=True))

    def drawn(self, count: int) -> Array:
        return self.batches.compiled.family.drawn_rows(self.genome, self.rng, count)

    def _step(self, rows: Array, ranks: Array, each: int, resize: bool = True) -> None:
        """Each row gives way to the best of so many neighbours, unless that is worse."""
        judged = self.judge(self.genome.moved(self.rng, rows.repeat(each, axis=0), resize))
        found = ranks_of(judged).reshape(-1, each)
        best, gains = found.argmax(axis=1) + each * np.arange(len(rows)), found.max(axis=1) >= ranks
        rows[gains], ranks[gains] = judged.rows[best[gains]], found.max(axis=1)[gains]

    def race_at_random(self, batches: int, size: int) -> None:
        """Climbs apart, as the niches soon fill with copies of one case. Each round drops the worse half."""
        starts = self.niches.leaders()
        rows, ranks = _arrays(starts[:: len(starts) // (size // 2) + 1])
        for _ in range(_ROUNDS):
            before = ranks.copy()
            for _ in range(batches // _ROUNDS):
                if not self.search.finished:
                    self._step(rows, ranks, max(size // len(rows), 1))
            order = np.argsort(-ranks - np.minimum(ranks - before, 1), kind="stable")[: len(rows) // 2 + 1]
            rows, ranks = rows[order], ranks[order]

    def _parents(self, elites: list[Elite], count: int, for_the_best: float) -> list[Elite]:
        most = round(count * for_the_best)
        others = [elites[i] for i in self.rng.integers(len(elites), size=count - most).tolist()]
        return [max(elites, key=lambda one: one.rank)] * most + others

    def refine(self, batches: int, size: int) -> None:
        """Steps from the elites of each set of niches. The best of a set gets more and more of them."""
        for number in range(batches):
            if self.search.finished:
                return
            first, *further = ([*elites.values()] for elites in self.niches.sets if elites)
            for_the_best = 0.1 + 0.4 * number / batches
            parents = self._parents(first, size // 3 if further else 2 * size // 3, for_the_best)
            parents += self._parents(self.niches.at_each_depth() or first, size // 3, 0)
            for elites in further:
                parents += self._parents(elites, size // 3 // len(further) + 1, for_the_best)
            self.judge(self.genome.moved(self.rng, _arrays(parents)[0]))

    def _ascended(self, climbs: Sequence[Climber], moves: int, degree: int | None) -> list[Ascent]:
        found = [Ascent(self.genome, one.row, one.rank, degree) for one in climbs if one.rank > _NO_RATIO]
        ascend_all(found, self._in_floats, moves)
        return found

    def at_each_depth(self) -> None:
        """An exponent that is too strong fails only far out, where no case ranks high at first."""
        if not self.search.finished:
            self._ascended(self.niches.at_each_depth(), 6, 2)

    def _resized(self, row: Array, more: int, count: int) -> list[Elite]:
        """The best few with an entry more or fewer, which may rank low until the rest have moved."""
        rows = self.genome.each_resized(row, more)
        ranks = self._in_floats(rows) if len(rows) else np.empty(0)
        return [
            Elite(ranks[j], HOLDS, rows[j])
            for j in np.argsort(-ranks, kind="stable")[:count]
            if ranks[j] > _NO_RATIO
        ]

    def _pursue(self, climbs: Sequence[Climber], resize: bool) -> Climber:
        """Random steps and slopes in turn, while they close a fair part of the gap to a violation."""
        idle, best = 0, max(climbs, key=lambda one: one.rank)
        for degree in islice(cycle(_DEGREES), _PURSUIT):
            if idle == len(_DEGREES) or (before := best.rank) > 0 or self.search.error:
                break
            rows, ranks = _arrays(climbs)
            self._step(rows, ranks, 40, resize=False)
            others = [*self._resized(best.row, 1, 2), *self._resized(best.row, -1, 1)] if resize else []
            moved = [Elite(rank, HOLDS, row) for rank, row in zip(ranks, rows, strict=True)]
            climbs = self._ascended([*moved, *others], 8, degree)
            best, *_ = climbs = sorted(climbs, key=lambda one: -one.rank)[:4]
            idle = 0 if best.rank - before > abs(before) / 20 else idle + 1
        return best

    def race_on_slopes(self) -> bool:
        """It tells whether the long cases set a record that is just short of a violation."""
        first = min(self.niches.record, 0)
        starts = [Ascent(self.genome, one.row, one.rank, None) for one in self.niches.leaders()]
        heat = [one for one in starts if one.rank > _NO_RATIO]
        for runners, moves, degree, reach in _HEATS:
            least = np.inf if self.search.finished else min(self.niches.record, 0) - reach
            hopeful = sorted((one for one in heat if one.promise > least), key=lambda one: -one.promise)
            classes = ([one for one in hopeful if one.dimension in sizes][:runners] for sizes in _DIMENSIONS)
            heat = self._ascended([one for its in classes for one in its], moves, degree)
        long = [one for one in heat if one.dimension >= _DIMENSIONS[1].start]
        least = max(first - min(_BEHIND, -first / 2) + 1e-3, -_NEAR_MISS)
        if self.niches.record >= 0 or not any(least < one.rank < -1e-3 for one in long):
            return False
        return first + 1e-3 < self._pursue(long, resize=True).rank < 0

    def shorten(self) -> None:
        """Drop one entry of a violation after another. Where the claim then holds, the rest move on."""
        columns = [column for column, _ in self.genome.lengths.values()]
        failing = [one for elites in self.niches.sets for one in elites.values() if one.end == VIOLATED]
        if not (columns and failing):
            return
        best: Climber = min(failing, key=lambda one: (one.row[columns].sum(), -one.rank))
        while shorter := self._resized(best.row, -1, 3):
            if not (found := self._pursue(shorter, resize=False)).rank > 0:
                break
            best = found
        self.batches.keep(best.row, VIOLATED, best.rank)

    def keep(self) -> None:
        """The best cases go into the search itself."""
        leaders = self.niches.leaders()
        firsts = [
            one for number in range(1, len(self.niches.sets)) for one in self.niches.leaders(number)[:2]
        ]
        for one in [
            *leaders[:10],
            *self.niches.at_each_depth(),
            *firsts,
            *leaders[10 :: len(leaders) // _KEPT + 1],
        ]:
            if not self.search.finished:
                self.batches.keep(one.row, one.end, 0.0 if one.rank == LEVEL else one.rank)
