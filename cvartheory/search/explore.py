"""The hunt for a counterexample: random cases, then a local search on the log ratio of the sides."""

import math
from random import Random

from cvartheory._limits import limit
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Status, failure
from cvartheory.search.climbing import race, race_on_slopes
from cvartheory.search.first_values import search_first_values
from cvartheory.search.record import EFFORTS, Effort, Search
from cvartheory.search.strategies import hunt
from cvartheory.search.walker import Walker
from cvartheory.workers.collector import collecting_seldom

MAIN_SHARE = 0.8  # of a limit on the time. The rest is for the conclusion.
_STARTS = 3
_POLISHED = 6


def _draw_foreign(search: Search, seed: int) -> None:
    """Hypothesis draws and shrinks the cases of a strategy that is no family."""

    def attempt(inputs: object) -> Outcome:
        outcome = search.attempt(inputs)
        assert outcome is not None
        if outcome.status >= Status.VIOLATED:
            search.elites["shrunk"] = outcome
        return outcome

    examples = math.ceil((search.effort.drawn + search.effort.refined // 2) * search.claim.share)
    try:
        assert search.claim.over is not None
        hunt(search.claim.over, attempt, examples, seed)
    except Exception as error:  # the strategy itself failed
        search.error = failure(search.claim, error, None)


def _draw(walker: Walker) -> None:
    """Random cases, with more draws where the hypotheses reject many."""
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


def _start(walker: Walker) -> None:
    """Random cases, and a race on slopes from them. After a near miss, it is done again from new ones."""
    search = walker.search
    for _ in range(_STARTS):
        with search.with_new_elites():
            _draw(walker)
            effort = search.refined / EFFORTS["quick"].refined
            near_miss = race_on_slopes(search.step, walker.family, search.leaders, effort, walker.rng)
        if not near_miss:
            return


def _walk(walker: Walker) -> None:
    search = walker.search
    _start(walker)
    steps = math.ceil(search.refined / 3)
    if not search.finished:
        race(walker.boundary.attempt, walker.family, search.leaders, 2 * steps, walker.rng)
    walker.refine(walker.boundary.attempt, steps)
    walker.polish(_POLISHED)
    if walker.has_hypotheses() or (walker.family.kind is Case and not search.budget.used):
        walker.slide(steps)
    search_first_values(walker, steps)


@collecting_seldom()
def explore(claim: Definition, effort: Effort, seed: int, thorough: bool) -> Search:
    search = Search(claim, effort, thorough)
    with limit(share=MAIN_SHARE) as allowed:
        if family := claim.family:
            _walk(Walker(search, family, Random(seed)))
        else:
            _draw_foreign(search, seed)
    search.cut_short = allowed.reached
    return search
