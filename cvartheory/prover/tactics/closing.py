"""Chooses the steps of a proof. Nothing here is trusted: `rules.apply` judges each step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Rational, magnitude
from cvartheory.arithmetic.operations import ZERO, absolute, maximum, relative_entropy, subtract
from cvartheory.arithmetic.special import EXP
from cvartheory.arithmetic.terms import Term, as_term, node, variable
from cvartheory.formulas.algebra import derivative, factors, substituted
from cvartheory.prover.rules import steps as rules
from cvartheory.prover.rules.ranges import Box, Side, finite, range_of, vanishes_at
from cvartheory.prover.rules.steps import Sign, Step, Task, free

_DEPTH = 7  # of the rules that close one box with no split
_TRIES = 60  # steps that may be tried on one box
_LONGEST = 3000  # parts of a term that is still differentiated


@dataclass
class Node:
    """A task, the step that was taken on it, and the tasks that this left."""

    task: Task
    step: Step = ()
    children: list["Node"] = field(default_factory=list)

    def take(self, step: Step) -> bool:
        if (left := rules.apply(step, self.task)) is not None:
            self.step, self.children = step, [*map(Node, left)]
        return left is not None

    def steps(self) -> Iterator[Step]:
        waiting = [self]
        while waiting:
            yield (one := waiting.pop()).step
            waiting += one.children[::-1]


def _simplest(low: Any, high: Any) -> Any:
    """The fraction with the least denominator in [low, high]."""
    if low <= 0 <= high:
        return ZERO
    if high < 0:
        return -_simplest(-high, -low)
    if math.ceil(low) <= high:
        return Rational(math.ceil(low))
    whole = math.floor(low)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def middle(side: Side) -> Any:
    """A plain number near the middle. Inequalities touch at plain numbers, which so become ends of boxes."""
    low, high = side[:2]
    if not finite(low, high):
        return ZERO if low < 0 < high else 2 * low + 1 if finite(low) else 2 * high - 1
    if side.whole:
        return Rational(math.floor((low + high) / 2))
    return _simplest((3 * low + high) / 4, (low + 3 * high) / 4)


def _sample(term: Term, box: Box, share: Any) -> int:
    """The sign of a term at one point inside the box, or 0 if that is not clear."""
    point = {}
    for name in term.variables():
        side = box[name]
        x = side.low + share * (side.high - side.low) if finite(*side[:2]) else middle(side)
        point[name], share = Side(x, x), 1 - share * share  # off the diagonal, where inequalities touch
    low, high = range_of(term, point)
    return (low > 0) - (high < 0)


def is_false(task: Task) -> bool:
    """Whether the goal surely fails at the box's plainest point."""
    goal, box = task
    point = {name: Side(*[middle(side)] * 2) for name, side in box.items()}
    return all(range_of(sign.term, point)[1] < 0 for sign in goal)


def _trend(term: Term, box: Box) -> str | None:
    """The sign that a term seems to keep on the box."""
    seen = {_sample(term, box, Rational(share, 101)) for share in (1, 47, 100)}
    return None if {-1, 1} <= seen else "-" if -1 in seen else "+"


def _factoring(sign: Sign, box: Box) -> Iterator[Step]:
    try:
        _, powers = factors(rules.fixed(sign.term, box))
    except (ArithmeticError, BadInput):
        return
    if (
        len(powers) != 1
        or powers[0][1] != 1
        or (powers[0][0].operation is EXP and powers[0][0] is not sign.term)
    ):
        trends = ["*" if exponent % 2 == 0 and not sign.strict else _trend(f, box) for f, exponent in powers]
        if None not in trends:
            yield ("factor", *map(str, trends))


def _candidates(task: Task) -> Iterator[Step]:
    goal, box = task
    hopeful = [
        i
        for i, sign in enumerate(goal)
        if all(_sample(sign.term, box, Rational(s, 101)) >= 0 for s in (2, 99))
    ]
    for i, part in enumerate(rules.parts_of(goal, relative_entropy)):
        if range_of(part.arguments[1], box) == (0, 0):
            yield "infinite", str(i)
    if kinks := rules.parts_of(goal, absolute, maximum):
        yield "branch", _trend(node(subtract, *rules.branches(kinks[0])), box) or "+"
    if len(goal) != 1:
        yield from (("choose", str(i)) for i in hopeful[::-1])
    elif hopeful and not kinks and len((term := goal[0].term).parts()) < _LONGEST:
        yield ("positive",) if term.operation is EXP else ("taylor",)
        if term.operation is subtract and all(side.operation is EXP for side in term.arguments):
            yield ("exponents",)
        yield from _factoring(goal[0], box)
        for name in free(term, box):
            if trend := _trend(derivative(term, name), box):
                yield "monotone", name, trend


def close(one: Node) -> bool:
    """Try to prove a task with no split."""
    tries = _TRIES

    def attempt(here: Node, depth: int) -> bool:
        nonlocal tries
        if here.take(("interval",)):
            return True
        for step in _candidates(here.task) if depth else ():
            if (tries := tries - 1) < 0:
                break
            deeper = depth - (step[0] in ("monotone", "factor"))
            if here.take(step) and all(attempt(child, deeper) for child in here.children):
                return True
        here.step, here.children = (), []
        return False

    try:
        return attempt(one, _DEPTH)
    except (ArithmeticError, BadInput):  # such as a derivative that divides by zero
        one.step, one.children = (), []
        return False


def _vanishes(term: Term, name: str, anchor: Term) -> bool:
    try:
        return all(
            factors(substituted(t, {variable(name): anchor}))[0] == 0 for t in (term, derivative(term, name))
        )
    except (ArithmeticError, BadInput):
        return False


def _seems_convex(term: Term, name: str, box: Box) -> bool:
    names = free(term, box)
    grids = [
        [s.low + (s.high - s.low) * i / 12 for i in range(1, 12, 2)] if finite(*s[:2]) else [middle(s)]
        for s in map(box.__getitem__, names)
    ]
    points = (box | {n: Side(x, x) for n, x in zip(names, point, strict=True)} for point in product(*grids))
    try:
        return all(range_of(derivative(derivative(term, name), name), point)[1] >= 0 for point in points)
    except (ArithmeticError, BadInput):
        return False


def _touching_line(task: Task) -> Iterator[Step]:
    """Where a term touches 0 along a line, no split ends. The line must not meet the ends of its variable."""
    (sign, *others), box = task
    names = [] if others else free(sign.term, box)
    for name in (name for name in names if 1 < len(names) <= 3 and _seems_convex(sign.term, name, box)):
        for anchor in [*(other for other in names if other != name), "0", "1"]:
            if _vanishes(sign.term, name, variable(anchor) if anchor in box else as_term(int(anchor))):
                yield "tangent", name, anchor
                if anchor in box and box[anchor][:2] == box[name][:2]:
                    yield from (("split", anchor, str(end)) for end in box[anchor][:2] if finite(end))


def _troubled_ends(task: Task) -> Iterator[Step]:
    """A closed end at which a branch changes, or a divergence turns infinite, is split off."""
    goal, box = task
    terms = [sign.term for sign in goal if len(goal) > 1 and (sign.strict or sign is not goal[-1])]
    terms += [
        part.arguments[0]
        for part in rules.parts_of(goal, relative_entropy)
        if range_of(part.arguments[1], box) == (0, 0)
    ]
    for term in terms:
        for name in free(term, box):
            for end in (end for end in box[name][:2] if finite(end)):
                if vanishes_at(term, box, name, end):
                    yield "split", name, str(end)


def _touched_integers(task: Task) -> Iterator[Step]:
    """An integer end at which a term is 0 is split off, since the next integer may be clear of it."""
    goal, box = task
    for sign in goal:
        for name in (name for name in free(sign.term, box) if box[name].whole):
            low, high = box[name][:2]
            for end in (end for end in (low, high) if finite(end)):
                if vanishes_at(sign.term, box, name, end):
                    yield "split", name, str(low if end is low else high - 1)


def _width(side: Side, whole: Side) -> float:
    """The log of a side's share of its range. An endless side counts for less the farther out it starts."""
    if not finite(*side[:2]):
        return -magnitude(abs(middle(side)) + 1)[1]
    return magnitude(
        (side.high - side.low) / (whole.high - whole.low if finite(*whole[:2]) else abs(middle(side)) + 1)
    )[1]


def divide(one: Node, whole: Box, first: bool) -> bool:
    """Take a step that leaves smaller tasks. False if the box is a point, or far too small."""
    goal, box = one.task
    lines = _touching_line(one.task) if first and goal else ()
    if any(map(one.take, [*lines, *_troubled_ends(one.task), *_touched_integers(one.task)])):
        return True
    names = [name for sign in goal for name in free(sign.term, box)]
    name = max(names, key=lambda name: _width(box[name], whole[name]), default=None)
    return (
        name is not None
        and _width(box[name], whole[name]) > -300
        and one.take(("split", name, str(middle(box[name]))))
    )
