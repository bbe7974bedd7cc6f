"""Looks for a point at which the sides of a strict inequality touch, as those of sin x < 1 do at π/2.

Such a point may be irrational, so that no case is a violation. Its sign is a gap that shrinks with each
closer look at one place, which is not beside anything that the claim leaves out.
"""

from functools import partial
from itertools import product
from random import Random

from cvartheory.arithmetic.rationals import Values, nearest_fraction, show, to_json
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.kernel.numbers import ZERO, Rational
from cvartheory.search.directions import directions_at, to_bits, with_reals
from cvartheory.search.meeting import meet
from cvartheory.search.record import Search
from cvartheory.search.routes import GuidedRun, Runner
from cvartheory.search.sliding import slide

_STARTS = 4
_LEAST_LOOKS, _MOST_LOOKS = 10, 26
# From one look to the next, the factors of its reach and of the gap. A cusp gains little.
_ZOOM, _GAIN = 100, 6
_BESIDE = Rational(1, 10**8)
_TOUCH = "the two sides of a strict inequality seem to touch near {}, where their gap shrinks by 20 digits"


def _gap(run: GuidedRun | None) -> Rational | None:
    """How far the conclusion is from failing, if it would fail at a gap of 0."""
    rows = run.failings(run.nearest_clause()) if run and run.result else []
    if any(one.is_vast or (one.is_strict and not one.is_met) for one in rows):
        return None
    return max((-one.amount for one in rows), default=None)


def _is_beside_a_hole(runner: Runner, start: GuidedRun, run: GuidedRun) -> bool:
    """Whether an open end or the boundary of a strict hypothesis is very near, as x = y is for x < y."""
    family, values, slacks = runner.family, run.values, run.slacks()
    sizes = {one.lead: one.size for one in directions_at(family, start.values)}
    for one, side in product(directions_at(family, values, wholes=False), (1, -1)):
        beside = one.move(values, side * _BESIDE * max(one.size, sizes.get(one.lead, one.size)))
        if family.problem(beside) and not one.is_blocked(family, values, side):
            return True
        pairs = zip(slacks, runner.slacks(beside, run.route, len(slacks)) or (), strict=False)
        if any(a.is_strict and a.amount and abs(b.amount - a.amount) > a.amount / 2 for a, b in pairs):
            return True
    return False


def _gap_around(runner: Runner, values: Values) -> Rational:
    """The most that the gap rises to on both sides of the case, along any one direction."""
    gaps = [ZERO]
    for one in directions_at(runner.family, values, wholes=False):
        found = (_gap(runner.run(one.move(values, side * one.size / 100))) for side in (1, -1))
        gaps.append(min((gap for gap in found if gap is not None), default=ZERO))
    return max(gaps)


def _closed_in(runner: Runner, start: GuidedRun) -> GuidedRun | None:
    """The case to which closer and closer looks lead, if the gap keeps shrinking."""
    run = slide(runner, start, "difference")
    around = _gap_around(runner, run.values) if run else ZERO
    for look in range(1, _MOST_LOOKS + 1):
        if run is None or (gap := _gap(run)) is None or gap > around / _GAIN**look:
            return None
        if look > _LEAST_LOOKS and gap <= around / _GAIN**_MOST_LOOKS:
            break
        closer = slide(runner, run, "difference", reach=_ZOOM**-look) if gap > 0 else None
        run = closer if (smaller := _gap(closer)) is not None and smaller < gap else run
    return run


def touch(search: Search, rng: Random) -> Outcome | None:
    """A violation if the sides touch at a simple point, and a doubt if they seem to touch at another."""
    if (family := search.claim.family) is None:
        return None
    runner, holding = Runner(search.claim, search.budget, rng), search.outcomes(Status.HOLDS)
    holding.sort(key=lambda one: -one.score)
    strict = [one.inputs for one in holding if one.relation and "=" not in one.relation.symbol]
    inner = [one for one in strict if not any(0 < x < 1e-3 for x in (family.distances(one) or {}).values())]
    for inputs in [*inner[:1], *strict[:1], *rng.sample(inner, min(len(inner), _STARTS))]:
        start = meet(runner, inputs)
        if not start or not _gap(start) or not (run := _closed_in(runner, start)):
            continue
        simple = [with_reals(run.values, partial(nearest_fraction, most=10**k)) for k in (1, 3, 5)]
        for values in [*simple, run.values]:
            tried = None if family.problem(values) else search.attempt(values)
            if tried and tried.status == Status.VIOLATED:
                return tried
        if not _is_beside_a_hole(runner, start, run):
            near = show(to_json(with_reals(run.values, partial(to_bits, bits=30))))
            return Outcome(run.values, Status.DOUBTED, message=_TOUCH.format(near))
    return None
