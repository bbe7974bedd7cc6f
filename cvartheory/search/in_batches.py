"""The search of a claim that can be compiled, and the choice of whether it can."""

import math
from collections.abc import Iterable
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from cvartheory.claims.family import Family
from cvartheory.interface.checks import Array
from cvartheory.kernel.work import Undecided
from cvartheory.programs.machine import OUTSIDE, SKIPPED, VIOLATED
from cvartheory.search.batches import Batches, Judged
from cvartheory.search.compiled import Compiled
from cvartheory.search.record import EFFORTS, Search
from cvartheory.search.swarm import Swarm


class _Gains(NamedTuple):
    """Its draws and steps, as multiples of the plain search's, and the batches that the steps come in."""

    draws: float
    steps: float
    batches: int


_FOR_NUMBERS, _FOR_LISTS = _Gains(17, 17, 48), _Gains(4, 2.5, 36)
_FIRST, _SMALLEST, _LARGEST = 400, 60, 1000  # rows in a batch
_RECORDED = 8  # operations that may be recorded for each case of the plain search
_SLOWLY = 0.35  # of the open cases that the plain search would have met, the share that gets a closer look
_MORE_STARTS = 5


def _extremes(judged: Judged) -> Judged:
    """The decided cases at which each mark is largest, and smallest but not 0."""
    places = np.flatnonzero(judged.ends <= VIOLATED)
    if len(sizes := np.abs(judged.marks[places])):
        places = places[np.unique([sizes.argmax(axis=0), np.where(sizes > 0, sizes, np.inf).argmin(axis=0)])]
    return Judged(*(column[places] for column in judged))


def _tried(swarm: Swarm, batches: Iterable[Array]) -> Swarm:
    """The extremes go into the search itself, so that it knows how far it has gone."""
    wanted = takewhile(lambda _: not swarm.search.finished, batches)
    if found := [_extremes(swarm.judge(rows)) for rows in wanted]:
        rows, ends, scores, *_ = _extremes(Judged(*map(np.concatenate, zip(*found, strict=True))))
        for case in zip(rows, ends, scores, strict=True):
            if not swarm.search.finished:
                swarm.batches.keep(*case)
    return swarm


def _drawn(swarm: Swarm, count: int) -> Swarm:
    return _tried(swarm, (swarm.drawn(min(count - start, _LARGEST)) for start in range(0, count, _LARGEST)))


def _ended(swarm: Swarm) -> bool:
    if swarm.search.violated and not swarm.search.error:
        swarm.shorten()
    return swarm.batches.agrees


def _run(batches: Batches, gains: _Gains) -> bool:
    search, swarm = batches.search, Swarm(batches)
    share = search.claim.share * (max(search.effort.after_violation, 0.3) if search.violated else 1)
    drawn, steps = math.ceil(gains.draws * search.effort.drawn * share), gains.steps * search.refined
    first = swarm.judge(swarm.drawn(min(drawn, _FIRST))).ends
    if search.finished:
        return _ended(swarm)
    inside, met = np.sum(first != OUTSIDE), np.isin(first, (OUTSIDE, SKIPPED), invert=True).sum()
    if 4 * batches.by_the_program <= met or 5 * met < inside:
        return False
    if (listed := batches.compiled.family.every_row(swarm.genome, drawn + steps)) is not None:
        batches.rate = min(max(batches.rate, (drawn + steps) / gains.steps / len(listed)), 1)
        _tried(swarm, np.array_split(listed, len(listed) // _LARGEST + 1)).keep()
        return _ended(swarm)
    drawn = round(drawn / max(inside / len(first), 0.25))
    is_near = _drawn(swarm, drawn - len(first)).race_on_slopes()

    size = min(max(round(steps / gains.batches), _SMALLEST), _LARGEST)
    swarm.race_at_random(round(steps / size / 2), size)
    swarm.refine(round(steps / size / 4), size)
    swarm.at_each_depth()
    swarm.refine(round(steps / size / 4), size)
    swarm.keep()
    # It starts again from new random cases after a near miss, and in a long search with lists anyway.
    least = round(search.refined / EFFORTS["quick"].refined) if swarm.genome.lengths else 1
    for start in range(1, max(least, 1) + _MORE_STARTS):
        if (is_near or start < least) and not search.violated:
            swarm = _drawn(Swarm(batches), drawn // max(least, 1))
            is_near = swarm.race_on_slopes()
            swarm.keep()
    return _ended(swarm)


def search_in_batches(search: Search, family: Family, seed: int) -> bool:
    """False if the program leaves most cases open or differs from the claim, or few meet the hypotheses.

    Its cases then do not count.
    """
    effort = search.effort
    try:
        operations = _RECORDED * (effort.drawn + effort.refined) * max(search.claim.share, 0.5)
        compiled = Compiled(search.claim, family, operations)
    except Undecided:
        return False
    gains = _FOR_LISTS if compiled.genome.lengths else _FOR_NUMBERS
    with np.errstate(all="ignore"):
        has_served = _run(
            Batches(search, compiled, np.random.default_rng(seed), _SLOWLY / gains.steps), gains
        )
    search.tally = search.tally if has_served else None
    return has_served
