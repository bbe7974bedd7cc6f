"""The search in batches: random cases, climbs from the best of each niche, and climbs along the slope.

Its niches are the orders of magnitude of the family's marks and of the bound. The cases at each of the least
few values of a count have a further set of niches, since many bounds fail only there.
"""

import math
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cvartheory.claims.family import Family
from cvartheory.interface.checks import Array
from cvartheory.kernel.work import Undecided
from cvartheory.programs.machine import OUTSIDE, SKIPPED, VIOLATED
from cvartheory.search.batches import Batches, Judged
from cvartheory.search.climbing import FLAT
from cvartheory.search.compiled import Compiled
from cvartheory.search.record import Search
from cvartheory.search.slopes import Ascent, ascend_all

_CLASSES, _FIRST_VALUES = 96, 4
_ROUNDS, _GENERATIONS = 4, 64  # of a race, and of all the random climbs at the quick effort
_LARGEST = 1000  # rows in a batch
_RECORDED = 10  # operations that may be recorded for each case of the plain search
import os

DEBUG = os.environ.get("DBG")
_NEAR_MISS, _PURSUIT, _DEGREES, _STARTS = 0.6, 12, (2, 3, None), 3
_LENGTHS = (range(17, 999), range(8, 17), range(2, 8))
HEATS = eval(os.environ.get("HEATS", "((10, 4, 2, 1.5), (4, 6, 3, 0.4), (2, 8, 3, 0.2))"))
_SHORTER = 3
_KEPT = 100
_GAINS = {False: 12, True: 5}


class Elite(NamedTuple):
    score: float
    end: int
    row: Array


def _ranks(judged: Judged) -> Array:
    """The scores to climb on. Equal sides often fill a whole plateau, which leads nowhere."""
    is_flat = (np.abs(judged.scores) < FLAT) & (judged.ends != VIOLATED)
    return np.where(is_flat, -1e300, np.clip(judged.scores, -1e299, 1e299))


class Swarm:
    def __init__(self, batches: Batches, rng: Generator) -> None:
        self.batches, self.rng, self.search = batches, rng, batches.search
        self.genome, marks = batches.compiled.genome, batches.compiled.marks
        self._clear = np.array([mark.clear for mark in marks])
        self._counts = [i for i, mark in enumerate(marks) if mark.counts]
        self._least = np.full(len(self._counts), np.inf)
        self._niches = _CLASSES * (
            len(marks) + 2
        )  # in one set. The last is for the cases away from the edges.
        self._best = np.full(self._niches * (1 + _FIRST_VALUES * len(self._counts)), -np.inf)
        self._elites: dict[int, Elite] = {}

    def _enter(self, judged: Judged) -> None:
        if not len(places := np.flatnonzero(judged.ends <= VIOLATED)):
            return
        marks, depths, ranks = judged.marks[places], judged.depths[places], _ranks(judged)[places]
        logs = np.log10(np.clip(np.abs(marks), 1e-150, 1e150))
        classes = np.where(
            marks == 0, 0, 24 + np.rint(3 * np.sign(logs) * np.log2(1 + np.abs(logs))) + 48 * (marks < 0)
        )
        depths = np.floor(2 * np.log10(1 + np.where(depths < 1e4, depths, 0)))
        inner = (np.abs(marks) >= self._clear).all(axis=1)
        niches = (
            np.column_stack((classes, depths, inner)) + _CLASSES * np.arange(marks.shape[1] + 2)
        ).astype(int)
        self._least = np.minimum(self._least, marks[:, self._counts].min(axis=0))
        sets = [(np.arange(len(places)), niches)]
        for number, above in enumerate((marks[:, self._counts] - self._least).T):
            few = np.flatnonzero(above < _FIRST_VALUES)
            sets.append(
                (
                    few,
                    niches[few] + self._niches * (1 + _FIRST_VALUES * number + above[few, None].astype(int)),
                )
            )
        cases = np.concatenate([some.repeat(niches.shape[1]) for some, _ in sets])
        keys = np.concatenate([own.ravel() for _, own in sets])
        better = ranks[cases] > self._best[keys] + 1e-14
        cases, keys = cases[better], keys[better]
        np.maximum.at(self._best, keys, ranks[cases])
        won = ranks[cases] == self._best[keys]
        made = {
            j: Elite(ranks[j], judged.ends[places[j]], judged.rows[places[j]].copy())
            for j in set(cases[won].tolist())
        }
        self._elites.update(zip(keys[won].tolist(), map(made.__getitem__, cases[won].tolist()), strict=True))

    def judge(self, rows: Array, in_floats: bool = False) -> Judged:
        self._enter(judged := self.batches.judge(rows, in_floats))
        return judged

    def leaders(self, own: int = 0) -> list[Elite]:
        """The elites of one set of niches, each once and from the best down."""
        found = (elite for key, elite in self._elites.items() if key // self._niches == own)
        return sorted({id(elite): elite for elite in found}.values(), key=lambda elite: -elite.score)

    @property
    def record(self) -> float:
        return self._best[: self._niches].max()

    def draw(self, count: int) -> Judged:
        return self.judge(self.batches.compiled.family.drawn_rows(self.genome, self.rng, count))

    def _children(self, rows: Array, scores: Array, each: int) -> None:
        """Each row gives way to the best of so many children, unless that is worse."""
        judged = self.judge(self.genome.moved(self.rng, rows.repeat(each, axis=0)))
        ranks = np.nan_to_num(_ranks(judged), nan=-np.inf).reshape(-1, each)
        best, gains = ranks.argmax(axis=1) + each * np.arange(len(rows)), ranks.max(axis=1) >= scores
        rows[gains], scores[gains] = judged.rows[best[gains]], ranks.max(axis=1)[gains]

    def race(self, generations: int, size: int) -> None:
        """Climbs apart, since the niches soon fill with copies of one good case. The worse half drops out in turn."""
        starts = self.leaders()
        starts = starts[:: len(starts) // (size // 2) + 1]
        rows, scores = np.array([one.row for one in starts]), np.array([one.score for one in starts])
        for _ in range(_ROUNDS):
            before = scores.copy()
            for _ in range(generations // _ROUNDS):
                if not self.search.finished:
                    self._children(rows, scores, max(size // len(rows), 1))
            order = np.argsort(-scores - np.minimum(scores - before, 1), kind="stable")[: len(rows) // 2 + 1]
            rows, scores = rows[order], scores[order]

    def refine(self, generations: int, size: int) -> None:
        """Steps from the elites of each set of niches. The best of a set gets more and more of them."""
        for generation in range(generations):
            if self.search.finished:
                return
            sets: dict[int, list[Elite]] = {}
            for key, elite in self._elites.items():
                sets.setdefault(key // self._niches, []).append(elite)
            parents = [self._elites[key] for key in [self._niches - _CLASSES + 1] if key in self._elites] * (
                size // 10
            )
            for own, elites in sets.items():
                count = max(size // 2 // (len(sets) - 1 if own else 1), 1) if len(sets) > 1 else size
                most = round(count * (0.1 + 0.4 * generation / generations))
                parents += [max(elites, key=lambda elite: elite.score)] * most
                parents += [elites[i] for i in self.rng.integers(len(elites), size=count - most).tolist()]
            self.judge(self.genome.moved(self.rng, np.array([one.row for one in parents])))

    def _heights(self, rows: Array) -> Array:
        if self.search.error:
            return np.full(len(rows), -np.inf)
        return np.nan_to_num(self.judge(rows, in_floats=True).scores, nan=-np.inf)

    def _pursue(self, rows: Array, scores: Array) -> tuple[Array, Array]:
        """Random steps and slopes in turn, for as long as they close a fair part of the gap to a violation."""
        idle = 0
        for degree in islice(cycle(_DEGREES), _PURSUIT):
            if idle == len(_DEGREES) or (before := scores.max()) > 0:
                break
            for _ in range(2):
                self._children(rows, scores, 40)
            climbs = [
                Ascent(self.genome, row, score, degree) for row, score in zip(rows, scores, strict=True)
            ]
            ascend_all(climbs, self._heights, 6)
            rows, scores = np.array([one.row for one in climbs]), np.array([one.score for one in climbs])
            idle = 0 if scores.max() - before > abs(before) / 20 else idle + 1
        return rows, scores

    def race_on_slopes(self) -> bool:
        """It tells whether the race set a record that is just short of a violation."""
        starts = [Ascent(self.genome, one.row, one.score, 2) for one in self.leaders() if one.score > -1e5]
        classes = [[one for one in starts if one.length in lengths] for lengths in _LENGTHS]
        first, finalists = min(self.record, 0), list[Ascent]()
        for runners, moves, degree, reach in HEATS:
            if self.search.finished:
                return False
            record = min(self.record, 0)
            hopeful = (
                [one for one in sorted(climbs, key=lambda one: -one.promise) if one.promise > record - reach]
                for climbs in classes
            )
            classes = [
                [Ascent(self.genome, one.row, one.score, degree) for one in climbs[:runners]]
                for climbs in hopeful
            ]
            finalists = [one for climbs in classes for one in climbs]
            ascend_all(finalists, self._heights, moves)
            if DEBUG:
                print(degree, [[(round(float(o.score), 2), o.length) for o in climbs] for climbs in classes])
        if not max(first + 1e-3, -_NEAR_MISS) < self.record < -1e-3 or not finalists:
            return False
        self._pursue(np.array([one.row for one in finalists]), np.array([one.score for one in finalists]))
        return self.record < 0

    def shorten(self) -> None:
        """Drop one entry of a violation after another. Where the claim then holds, the rest move until it fails."""
        columns = [column for column, _ in self.genome.lengths.values()]
        failing = [one for one in self._elites.values() if one.end == VIOLATED]
        if not (columns and failing):
            return
        score, _, row = min(failing, key=lambda one: (one.row[columns].sum(), -one.score))
        while len(rows := self.genome.shorter(row)):
            scores = self._heights(rows)
            order = [j for j in np.argsort(-scores, kind="stable")[:_SHORTER].tolist() if scores[j] > -1e5]
            rows, scores = self._pursue(rows[order], scores[order]) if order else (rows, scores)
            if not scores.max() > 0:
                break
            score, row = scores.max(), rows[scores.argmax()]
        self.batches.keep(row, VIOLATED, score)
        self.search.is_shortened = True

    def keep(self) -> None:
        """The best cases go into the search itself."""
        leaders, others = self.leaders(), range(1, len(self._best) // self._niches)
        inner = [self._elites[key] for key in [self._niches - _CLASSES + 1] if key in self._elites]
        firsts = [elite for own in others for elite in self.leaders(own)[:3]]
        for elite in (
            []
            if self.search.finished
            else [*leaders[:10], *inner, *firsts, *leaders[10 :: len(leaders) // _KEPT + 1]]
        ):
            self.batches.keep(elite.row, elite.end, 0.0 if elite.score == -1e300 else elite.score)


def _run(swarm: Swarm, gain: int) -> bool:
    search, batches = swarm.search, swarm.batches
    drawn = math.ceil(
        gain
        * search.effort.drawn
        * search.claim.share
        * (max(search.effort.after_violation, 0.3) if search.violated else 1)
    )
    first = swarm.draw(min(drawn, 400))
    inside = first.ends != OUTSIDE
    if not search.violated and 2 * batches.by_the_program <= (inside & (first.ends != SKIPPED)).sum():
        return False
    drawn = round(drawn / max(inside.mean(), 0.2))
    for start in range(len(first.rows), drawn, _LARGEST):
        if not search.finished:
            first = swarm.draw(min(drawn - start, _LARGEST))
    if len(places := np.flatnonzero(first.ends <= VIOLATED)):  # so that the search knows how far it has gone
        sizes = np.abs(first.marks[places])
        for j in places[np.unique([sizes.argmax(axis=0), np.where(sizes > 0, sizes, np.inf).argmin(axis=0)])]:
            batches.keep(first.rows[j], first.ends[j], first.scores[j])
    if not swarm.leaders():
        return False
    is_near = swarm.race_on_slopes()
    cases = gain * search.refined
    size = min(max(round(cases / _GENERATIONS), 60), _LARGEST)
    swarm.race(round(cases / size * 0.55), size)
    swarm.refine(round(cases / size * 0.45), size)
    swarm.keep()
    for _ in range(_STARTS - 1):
        if is_near and not search.violated and not search.finished:
            swarm = Swarm(batches, swarm.rng)
            for _ in range(0, drawn, _LARGEST):
                swarm.draw(_LARGEST)
            is_near = swarm.race_on_slopes()
            swarm.keep()
    if search.violated:
        swarm.shorten()
    return batches.agrees


def search_in_batches(search: Search, family: Family, seed: int) -> bool:
    """False if the claim cannot be searched so. Its cases in batches are then not counted."""
    rng, effort = np.random.default_rng(seed), search.effort
    try:
        compiled = Compiled(
            search.claim, family, _RECORDED * (effort.drawn + effort.refined) * max(search.claim.share, 0.3)
        )
    except Undecided:
        return False
    gain = _GAINS[bool(compiled.genome.lengths)]
    with np.errstate(all="ignore"):
        served = _run(Swarm(Batches(search, compiled, rng, 0.7 / gain), rng), gain)
    search.tally = search.tally if served else None
    return served
