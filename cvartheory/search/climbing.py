"""Ways to raise a case's score. `attempt` evaluates a case, and gives None for one that it will not try."""

from random import Random
from typing import NamedTuple

from cvartheory.claims.family import Family
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.search.ascent import Attempt, ascend

_ROUNDS = 4
_LONG = 8  # distances in a case, from which random steps are too slow
_OUT_OF_REACH = 2.0  # a difference of scores


class _Heat(NamedTuple):
    """A round of a race along slopes. The shares are of its starts and of its steps."""

    runners: float
    steps: float
    degree: int | None


_HEATS = (_Heat(1, 0.25, 2), _Heat(0.4, 0.25, 2), _Heat(0.15, 0.25, 3), _Heat(0.06, 0.25, None))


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


def race_on_slopes(attempt: Attempt, family: Family, cases: list[Outcome], steps: int) -> list[Outcome]:
    """A race for the cases with long lists, whose entries move together at first and one by one at last.

    The cases should be fresh draws, whose lists are still smooth. It returns those that reached the end.
    """
    cases = sorted((one for one in cases if not is_flat(one)), key=lambda one: -one.score)
    record, entered = min(cases[0].score, 0) if cases else 0, round(steps**0.5 / 3)
    long = [one for one in cases if sum(family.dimensions(one.inputs)) >= _LONG]
    by_length = {sum(family.dimensions(one.inputs)): one for one in reversed(long)}
    starts = sorted(by_length.values(), key=lambda one: -one.score)
    starts = [one for one in starts if one.score > record - _OUT_OF_REACH]
    for heat in _HEATS:
        runners = max(round(heat.runners * entered), 1)
        each = heat.steps * steps / runners
        climbs = [_Climb(one, ascend(attempt, family, one, each, heat.degree)) for one in starts[:runners]]
        climbs.sort(key=lambda one: -one.promise)
        starts = [one.reached for one in climbs if one.promise > record - _OUT_OF_REACH / 2]
    return starts
