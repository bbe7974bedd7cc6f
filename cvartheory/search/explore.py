"""The hunt for a counterexample: random cases, then a local search on the log ratio of the sides."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import islice
from random import Random

from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Status
from cvartheory.search.first_values import search_first_values
from cvartheory.search.races import race_at_random, race_on_slopes
from cvartheory.search.record import Effort, Search
from cvartheory.search.strategies import search_a_strategy
from cvartheory.search.walker import Walker
from cvartheory.workers.collector import collecting_seldom
from cvartheory.workers.limits import limit

MAIN_SHARE = 0.8  # of a limit on the time. The rest is for the conclusion.
COMPILING = 60  # seconds. A limit under this has no room for the first compilation of the search's kernels.
_STARTS = 3
_POLISHED = 6
_FIRST_DRAWS, _SHOWN = 60, 400
_AFTER_BATCHES = 0.15  # the share of their steps that the later stages then get


def _draws(walker: Walker) -> Iterator[None]:
    """Tries one random case after another, with more draws where the hypotheses reject many."""
    search = walker.search
    for corner in walker.family.corners():
        search.step(corner)
    wanted = math.ceil(search.effort.drawn * search.claim.share)
    for values in walker.drawn(10 * wanted):
        if search.finished or not wanted:
            return
        outcome = walker.boundary.attempt(values)
        if outcome is not None and outcome.status != Status.SKIPPED:
            wanted -= 1
            search.drawn.append(outcome)
        yield


def _in_batches(search: Search, family: Family, seed: int) -> bool:
    if search.finished or not (search.claim.compiled and family.fields):
        return False
    from cvartheory.search.in_batches import search_in_batches  # numba is slow to import

    return search_in_batches(search, family, seed)


def _one_by_one(walker: Walker, draws: Iterator[None]) -> None:
    search = walker.search
    deque(draws, maxlen=0)
    is_near = race_on_slopes(walker)
    for _ in range(_STARTS - 1):  # after a near miss, it starts again from new random cases
        if is_near:
            with search.with_new_elites():
                deque(_draws(walker), maxlen=0)
                is_near = race_on_slopes(walker)
    steps = math.ceil(search.refined / 3)
    if not search.finished:
        race_at_random(walker, 2 * steps)
    walker.refine(walker.boundary.attempt, steps)


def _walk(walker: Walker, seed: int) -> None:
    """The first few cases run plainly, which shows an error or an easy violation at once."""
    search, draws = walker.search, _draws(walker)
    deque(islice(draws, _FIRST_DRAWS), maxlen=0)
    if not (in_batches := _in_batches(search, walker.family, seed)):
        _one_by_one(walker, draws)
    elif search.violated:  # to show where it fails and where it holds
        deque(islice(draws, _SHOWN), maxlen=0)
    steps = math.ceil(search.refined / 3 * (_AFTER_BATCHES if in_batches else 1))
    if in_batches and walker.has_hypotheses():
        walker.refine(walker.boundary.attempt, steps)
    walker.polish(_POLISHED)
    if walker.has_hypotheses() or (walker.family.kind is Case and not search.budget.used):
        walker.slide(steps)
    if not in_batches or walker.has_hypotheses():
        search_first_values(walker, steps)


@collecting_seldom()
def explore(claim: Definition, effort: Effort, seed: int, thorough: bool) -> Search:
    search = Search(claim, effort, thorough)
    with limit(share=MAIN_SHARE) as allowed:
        if family := claim.family:
            _walk(Walker(search, family, Random(seed)), seed)
        else:
            search_a_strategy(search, seed)
    search.cut_short = allowed.reached
    return search
