"""Ways to raise a case's score. `attempt` evaluates a case, and gives None for one that it will not try."""

from collections.abc import Iterable
from itertools import cycle, islice
from random import Random
from typing import NamedTuple

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.search.ascent import Attempt, ascend

_ROUNDS = 4
_NEAR_MISS = 0.4  # how far under 0 a score is
# Numbers of distances in a case. Random steps are too slow for either class, and the longer cases rise later.
_LENGTHS = (range(8, 16), range(16, 10**6))


class _Heat(NamedTuple):
    """A round of a race along slopes, at the quick effort."""

    runners: int
    steps: int  # for each
    degree: int | None
    reach: float  # how far under the record a runner's promise may be


_HEATS = (_Heat(12, 60, 2, 1.5), _Heat(4, 150, 3, 0.4), _Heat(2, 250, 3, 0.1), _Heat(1, 500, None, 0.1))


def is_flat(outcome: Outcome) -> bool:
    """Equal sides often fill a whole plateau, which would take every niche and lead nowhere."""
    return abs(outcome.score) < 1e-12 and outcome.status != Status.VIOLATED


def climb(attempt: Attempt, family: Family, start: Outcome, steps: int, rng: Random) -> Outcome:
    """Random steps that are kept if they are no worse. One that gains is taken again."""
    best, seed = start, rng.getrandbits(64)
    for _ in range(steps):
        outcome = attempt(family.neighbour(best.inputs, Random(seed)))
        gain = outcome.score - best.score if outcome and outcome.status != Status.UNDECIDED else -1
        if outcome and gain >= 0 and (is_flat(best) or not is_flat(outcome)):
            best = outcome
        else:
            gain = 0
        seed = seed if gain > 1e-3 else rng.getrandbits(64)
    return best


class _Climb(NamedTuple):
    start: Outcome
    reached: Outcome

    @property
    def promise(self) -> float:
        """A climb that is still rising is credited with as much again."""
        return self.reached.score + min(self.reached.score - self.start.score, 1)


def race(attempt: Attempt, family: Family, starts: list[Outcome], steps: int, rng: Random) -> None:
    """Climb from many starts apart, and drop the worse half at each round.

    The niches soon fill with copies of the first good case, which a slower but higher climb could not
    displace.
    """
    for _ in range(_ROUNDS if starts else 0):
        each = steps // _ROUNDS // len(starts)
        climbs = [_Climb(start, climb(attempt, family, start, each, rng)) for start in starts]
        climbs.sort(key=lambda one: -one.promise)
        starts = [one.reached for one in climbs[: len(starts) // 2 + 1]]


def _best_of(attempt: Attempt, cases: Iterable[Values | None], default: Outcome) -> Outcome:
    outcomes = filter(None, map(attempt, filter(None, cases)))
    return max(outcomes, key=lambda one: one.score, default=default)


def _as_it_is(attempt: Attempt, family: Family, best: Outcome, rng: Random) -> Outcome:
    return best


def _lengthened(attempt: Attempt, family: Family, best: Outcome, rng: Random) -> Outcome:
    """The best of some neighbours that have an entry more."""
    nearby = (family.neighbour(best.inputs, rng) for _ in range(600))
    longer = (values for values in nearby if family.dimension(values) > family.dimension(best.inputs))
    return _best_of(attempt, islice(longer, 30), best)


def _pruned(attempt: Attempt, family: Family, best: Outcome, rng: Random) -> Outcome:
    """The best case with an entry fewer or a plainer count, and so on for as long as that gains."""
    while (plainer := _best_of(attempt, family.prunings(best.inputs), best)).score > best.score + 1e-3:
        best = plainer
    return plainer


# What is done to a case that no slope can do, and the degree of the climb that follows.
_PURSUIT = ((_as_it_is, 2), (_pruned, 3), (_lengthened, None), (_as_it_is, 1), (_lengthened, None))


def pursue(attempt: Attempt, family: Family, best: Outcome, steps: float, rng: Random) -> Outcome:
    """Climbs of each kind in turn, for as long as they close a fair part of the gap to a violation."""
    idle = 0
    for change, degree in islice(cycle(_PURSUIT), 4 * len(_PURSUIT)):
        if idle == len(_PURSUIT) or best.status == Status.VIOLATED:
            break
        reached = ascend(attempt, family, change(attempt, family, best, rng), steps, degree)
        idle = 0 if reached.score - best.score > abs(best.score) / 20 else idle + 1
        best = max(best, reached, key=lambda one: one.score)
    return best


def race_on_slopes(
    attempt: Attempt, family: Family, starts: list[Outcome], effort: float, rng: Random
) -> bool:
    """A race for the cases with long lists, whose entries move together at first and one by one at last.

    The starts should be fresh draws, whose lists are still smooth. `effort` is a multiple of the quick one.
    It tells whether the race set a record that is just short of a violation.
    """
    starts, scale = [one for one in starts if not is_flat(one)], effort**0.5
    record, winner = min(max((one.score for one in starts), default=0), 0), None
    for lengths in _LENGTHS[::-1]:
        climbs = [_Climb(one, one) for one in starts if family.dimension(one.inputs) in lengths]
        for heat in _HEATS:
            climbs.sort(key=lambda one: -one.promise)
            hopeful = [one.reached for one in climbs if one.promise > record - heat.reach]
            runners, steps = hopeful[: round(heat.runners * scale)], heat.steps * scale
            climbs = [_Climb(one, ascend(attempt, family, one, steps, heat.degree)) for one in runners]
            for one in climbs:
                if one.reached.score > record + 1e-3:
                    record, winner = one.reached.score, one.reached
    if winner is None or not -_NEAR_MISS < winner.score < 0:
        return False
    return pursue(attempt, family, winner, 250 * scale, rng).status != Status.VIOLATED
