"""A smaller box on which a claim can be proved, when the whole box stays open."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import Flat
from cvartheory.claims.family import Strategy
from cvartheory.claims.reals import field_for
from cvartheory.claims.written import sample_points
from cvartheory.formulas.statement import bounds_of
from cvartheory.kernel.boxes import Box, Side, finite
from cvartheory.kernel.numbers import Rational
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.guards import meets_hypotheses
from cvartheory.prover.tactics.guesses import middle
from cvartheory.prover.tactics.paving import Paving
from cvartheory.prover.tactics.regions import volume
from cvartheory.prover.tactics.samples import samples_of
from cvartheory.workers.limits import limit

_CUTS = (6, 12, 24, 48)  # that the coarser and the finer views of the open boxes have
_INTEGERS = (3, 20, 100)
_SEEDS = 6
_SECONDS = 1.0  # for each box


def _avoided(paving: Paving, cuts: int) -> list[Box]:
    """Boxes that hold all that is open, from the first cuts of each goal's box."""
    found = []
    for root in paving.open_roots()[:5]:
        waiting, left = deque([root]), cuts
        while waiting:
            one = waiting.popleft()
            if () not in one.steps():
                continue
            if one.step[:1] == ("split",) and (left := left - 1) >= 0:
                waiting += one.children
            else:
                found.append({name: one.task.box[name] for name in paving.box})
    return found


def _beside(side: Side, other: Side, x: Rational) -> Side | None:
    """The part of a side that lies beyond another, toward a number."""
    below, above = other.low + -int(side.whole), other.high + int(side.whole)
    if x < other.low:
        return side._replace(high=below, ends=side.ends[0] + "]") if below < side.high else side
    if x > other.high:
        return side._replace(low=above, ends="[" + side.ends[1]) if above > side.low else side
    return None


def _grown(seed: Values, avoided: list[Box], whole: Box) -> Box | None:
    """A large box around a point. It is cut back from each avoided box where that loses the least."""
    box = whole
    for other in avoided:
        cuts = {name: _beside(side, other[name], Rational(seed[name])) for name, side in box.items()}
        if not (choices := [box | {name: side} for name, side in cuts.items() if side]):
            return None
        box = max(choices, key=lambda choice: volume(choice, whole))
    return box


def _first_integers(whole: Box, count: int) -> Box:
    """Few enough to take one at a time."""
    return {
        name: Side(side.low, min(side.high, side.low + (count - 1)), whole=True)
        if side.whole and finite(side.low)
        else side
        for name, side in whole.items()
    }


def _thirds(side: Side) -> list[Side]:
    """Three closed parts of a real side, which keep off the ends that it leaves out."""
    centre = middle(side)
    a, b = middle(side._replace(high=centre)), middle(side._replace(low=centre))
    first = side.low if side.has_low else middle(side._replace(high=a))
    last = side.high if side.has_high else middle(side._replace(low=b))
    return [side] if side.whole else [Side(first, a), Side(a, b), Side(b, last)]


def _roomiest(paving: Paving) -> list[Box]:
    """Of a grid of boxes, the one on which the open conclusions seem to hold by the widest margin."""
    goals = [root.task.goal for root in paving.open_roots()[:5] if root.task.goal]

    def margin(box: Box) -> float:
        samples = samples_of(box)
        if any(not any(samples.failures(goal[:-1])) for goal in goals):  # no case meets the hypotheses
            return -math.inf
        return min(float(x) for goal in goals for x in samples.values(goal[-1].term))

    grid = islice(product(*map(_thirds, paving.box.values())), 27)
    boxes = [dict(zip(paving.box, sides, strict=True)) for sides in grid]
    is_plain = goals and all(root.task.box == paving.box for root in paving.open_roots()[:5])
    return [max(boxes, key=margin)] if is_plain else []


def _smaller_boxes(paving: Paving) -> Iterator[Box]:
    """Boxes that are worth a try, with the easier first."""
    whole, family = paving.box, paving.claim.family
    assert family is not None
    seeds = [point for point in sample_points(family)[:30] if not family.problem(point)]
    for cuts in _CUTS:
        avoided = _avoided(paving, cuts)
        grown = [(box, seed) for seed in seeds if (box := _grown(seed, avoided, whole))]
        grown.sort(key=lambda pair: -volume(pair[0], whole))
        if box := next((box for box, seed in grown[:_SEEDS] if meets_hypotheses(paving.claim, seed)), None):
            yield box
    yield from (_first_integers(whole, count) for count in _INTEGERS)
    yield from Evaluation().run(rounding, _roomiest, paving)


def on_box(claim: Definition, box: Box) -> Definition:
    assert claim.family is not None
    fields = {name: field_for(bounds_of(side)) for name, side in box.items()}
    return replace(claim, over=Strategy(claim.family.extended(**fields)), text=None)


def proved_parts(paving: Paving) -> Iterator[tuple[Box, str]]:
    """Larger and larger boxes with proofs of their own, each with the words that say where it holds."""
    largest, tried = 0.0, [paving.box]
    for box in () if isinstance(paving.claim.family, Flat) else _smaller_boxes(paving):
        if box in tried or any(side.low >= side.high for side in box.values()):
            continue
        tried.append(box)
        if (size := volume(box, paving.box)) > largest:
            attempt = Attempt(on_box(paving.claim, box))
            with limit(_SECONDS, share=0.6):
                deque(attempt.run(), maxlen=0)
            if attempt.certificate:
                largest = size
                yield box, attempt.reason.removeprefix("It holds").removesuffix(".")
