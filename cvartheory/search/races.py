"""Climbs from many starts apart, of which only the most promising go on.

The niches soon fill with copies of the first good case, which a slower but higher climb could not displace.
"""

from itertools import cycle, islice

from cvartheory.claims.outcome import Outcome, Status
from cvartheory.search.climbing import Climb, is_flat
from cvartheory.search.record import EFFORTS
from cvartheory.search.walker import Walker

_ROUNDS = 4
_NEAR_MISS = 0.4  # how far under 0 a score is
# Numbers of distances in a case. Random steps are too slow for either class, and the longer cases rise later.
_LENGTHS = (range(16, 10**6), range(8, 16))
# The rounds of a race on slopes at the quick effort: how many run, the steps of each, the degree of their
# moves, and how far under the record a runner's promise may be.
_HEATS = ((12, 60, 2, 1.5), (4, 150, 3, 0.4), (2, 250, 3, 0.1), (1, 500, None, 0.1))


def _promise(climb: Climb) -> float:
    """A climb that is still rising is credited with as much again."""
    return climb.best.score + min(climb.gain, 1)


def race_at_random(walker: Walker, steps: int) -> None:
    """The worse half drops out at each round."""
    starts = walker.search.leaders
    for _ in range(_ROUNDS if starts else 0):
        each = steps // _ROUNDS // len(starts)
        climbs = [walker.climb(one, walker.boundary.attempt).at_random(each, walker.rng) for one in starts]
        climbs.sort(key=_promise, reverse=True)
        starts = [one.best for one in climbs[: len(starts) // 2 + 1]]


def _changed(walker: Walker, best: Outcome, change: str) -> Outcome:
    """The best case with an entry more, or with fewer entries and plainer counts while that gains."""
    family, evaluate = walker.family, walker.search.step
    if change == "longer":
        nearby = (family.neighbour(best.inputs, walker.rng) for _ in range(600))
        longer = (values for values in nearby if family.dimension(values) > family.dimension(best.inputs))
        return max(filter(None, map(evaluate, islice(longer, 30))), key=lambda one: one.score, default=best)
    while change == "shorter":
        pruned = filter(None, map(evaluate, family.prunings(best.inputs)))
        before, best = best, max(pruned, key=lambda one: one.score, default=best)
        if not best.score > before.score + 1e-3:
            break
    return best


# A change that no slope can make, and the degree of the climb that follows it.
_PURSUIT = (("none", 2), ("shorter", 3), ("longer", None), ("none", 1), ("longer", None))


def _pursue(walker: Walker, best: Outcome, steps: float) -> Outcome:
    """Climbs of each kind in turn, for as long as they close a fair part of the gap to a violation."""
    idle = 0
    for change, degree in islice(cycle(_PURSUIT), 4 * len(_PURSUIT)):
        if idle == len(_PURSUIT) or best.status == Status.VIOLATED:
            break
        reached = walker.climb(_changed(walker, best, change)).uphill(steps, degree).best
        idle = 0 if reached.score - best.score > abs(best.score) / 20 else idle + 1
        best = max(best, reached, key=lambda one: one.score)
    return best


def race_on_slopes(walker: Walker) -> bool:
    """A race for the cases with long lists, whose entries move together at first and one by one at last.

    The leaders should be fresh draws, whose lists are still smooth. It tells whether the race set a record
    that is just short of a violation.
    """
    starts = [one for one in walker.search.leaders if not is_flat(one)]
    scale = (walker.search.refined / EFFORTS["quick"].refined) ** 0.5
    record, winner = min(max((one.score for one in starts), default=0), 0), None
    for lengths in _LENGTHS:
        climbs = [walker.climb(one) for one in starts if walker.family.dimension(one.inputs) in lengths]
        for runners, steps, degree, reach in _HEATS:
            climbs.sort(key=_promise, reverse=True)
            hopeful = [one.best for one in climbs if _promise(one) > record - reach][: round(runners * scale)]
            climbs = [walker.climb(one).uphill(steps * scale, degree) for one in hopeful]
            for one in climbs:
                if one.best.score > record + 1e-3:
                    record, winner = one.best.score, one.best
    if winner is None or not -_NEAR_MISS < winner.score < 0:
        return False
    return _pursue(walker, winner, 250 * scale).status != Status.VIOLATED
