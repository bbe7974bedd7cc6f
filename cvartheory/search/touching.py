"""Looks for a point at which the sides of a strict inequality touch, as those of sin x < 1 do at π/2.

Such a point may be irrational, so that no case is a violation. Its sign is a gap that shrinks with each
closer look at one place, which is not beside anything that the claim leaves out.
"""

from functools import partial
from random import Random

from cvartheory.arithmetic.rationals import nearest_fraction, show, to_json
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.kernel.numbers import ZERO, Rational
from cvartheory.search.meeting import Met, meet
from cvartheory.search.record import Search
from cvartheory.search.routes import (
    Runner,
    directions_at,
    is_blocked,
    moved,
    to_bits,
    with_reals,
)
from cvartheory.search.sliding import failings, nearest_to_failing, slide

_STARTS = 4
_LEAST_LOOKS, _MOST_LOOKS = 10, 26
# From one look to the next, the factors of its reach and of the gap. A cusp gains little.
_ZOOM, _GAIN = 100, 6
_BESIDE = Rational(1, 10**8)
_TOUCH = "the two sides of a strict inequality seem to touch near {}, where their gap shrinks by 20 digits"


def _gap(met: Met) -> Rational | None:
    """How far the conclusion is from failing, if it would fail at a gap of 0."""
    rows = failings(met.run, nearest_to_failing(met.run))
    if any(one.amount is None or (one.is_strict and not one.is_met) for one in rows):
        return None
    return max(-(one.amount or ZERO) for one in rows)


def _is_beside_a_hole(runner: Runner, start: Met, met: Met) -> bool:
    """Whether an open end or the boundary of a strict hypothesis is very near, as x = y is for x < y."""
    family, values = runner.family, met.values
    sizes = {tuple(one.rates): one.size for one in directions_at(family, start.values)}
    for one in directions_at(family, values):
        for side in () if one.is_whole else (1, -1):
            step = side * _BESIDE * max(one.size, sizes.get(tuple(one.rates), one.size))
            if family.problem(beside := moved(values, [one], [step])):
                if not is_blocked(family, values, one, side):
                    return True
            elif there := runner.slacks(beside, met.run.route, len(slacks := met.run.slacks())):
                pairs = ((a, b) for a, b in zip(slacks, there, strict=True) if a.is_strict and a.amount)
                if any(abs((b.amount or 0) - a.amount) > a.amount / 2 for a, b in pairs if a.amount):
                    return True
    return False


def _gap_around(runner: Runner, met: Met) -> Rational:
    """The most that the gap rises to on both sides of the case, along any one direction."""
    gaps = [ZERO]
    for one in directions_at(runner.family, met.values):
        cases = (
            [] if one.is_whole else [moved(met.values, [one], [side * one.size / 100]) for side in (1, -1)]
        )
        found = (
            _gap(Met(values, run, True)) for values in cases if (run := runner.run(values)) and run.result
        )
        gaps.append(min((gap for gap in found if gap is not None), default=ZERO))
    return max(gaps)


def _closed_in(runner: Runner, start: Met, rng: Random) -> Met | None:
    """The case to which closer and closer looks lead, if the gap keeps shrinking."""
    met = slide(runner, start, rng, "difference")
    around = _gap_around(runner, met) if met else ZERO
    for look in range(1, _MOST_LOOKS + 1):
        if met is None or (gap := _gap(met)) is None or gap > around / _GAIN**look:
            return None
        if look > _LEAST_LOOKS and gap <= around / _GAIN**_MOST_LOOKS:
            break
        closer = slide(runner, met, rng, "difference", reach=_ZOOM**-look) if gap > 0 else None
        met = closer if closer and (smaller := _gap(closer)) is not None and smaller < gap else met
    return met


def touch(search: Search, rng: Random) -> Outcome | None:
    """A violation if the sides touch at a simple point, and a doubt if they seem to touch at another."""
    if (family := search.claim.family) is None:
        return None
    runner = Runner(search.claim, family, search.budget)
    strict = [one for one in search.outcomes(Status.HOLDS) if one.relation and "=" not in one.relation.symbol]
    strict.sort(key=lambda one: -one.score)
    inner = [
        one for one in strict if all(not 0 < x < 1e-3 for x in (family.distances(one.inputs) or {}).values())
    ]
    for outcome in [*inner[:1], *strict[:1], *rng.sample(inner, min(len(inner), _STARTS))]:
        start = meet(runner, outcome.inputs, rng)
        if not start or not _gap(start) or not (met := _closed_in(runner, start, rng)):
            continue
        for values in (
            *(with_reals(met.values, partial(nearest_fraction, most=10**k)) for k in (1, 3, 5)),
            met.values,
        ):
            tried = None if family.problem(values) else search.attempt(values)
            if tried and tried.status == Status.VIOLATED:
                return tried
        if not _is_beside_a_hole(runner, start, met):
            near = show(to_json(with_reals(met.values, partial(to_bits, bits=30))))
            return Outcome(met.values, Status.DOUBTED, message=_TOUCH.format(near))
    return None
