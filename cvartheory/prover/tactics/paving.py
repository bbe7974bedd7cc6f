"""The search for the steps of a proof.

It proves the claim on the boxes where it can. It tests each other box for a violation, and splits it.
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cvartheory.arithmetic.balls import Evaluation, Rational, Undecided, rounding
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import UNDEFINED, Outcome, Status, settle
from cvartheory.prover.forms.boxes import Box, End, Side
from cvartheory.prover.rules.goals import Goal, Task
from cvartheory.prover.rules.steps import Step
from cvartheory.prover.rules.tracing import Summary, cells
from cvartheory.prover.tactics.closing import close
from cvartheory.prover.tactics.dividing import divide
from cvartheory.prover.tactics.guesses import is_false, middle
from cvartheory.prover.tactics.tree import Node

BOX_WORK = 300  # a box costs about as much as this many runs of a claim on fixed numbers
_FAR = Rational(10**300)
_FEW = 300  # integers that are taken one at a time even where they could be a variable


def within(most: int, work: Iterable[int]) -> None:
    """Do work until it ends or comes to this much, which is the same on every machine."""
    for done in work:
        most -= done
        if most < 0:
            return


def lists_integers(claim: Definition, box: Box) -> bool:
    """Whether to take the integers one at a time.

    They can be variables instead, unless the claim uses them to count, as in ``range(case.n)``.
    """
    sides = [side for side in box.values() if side.whole]
    if all(side.bounded for side in sides) and math.prod(int(side.width()) + 1 for side in sides) <= _FEW:
        return True
    try:
        return any(() in traced.goals for _, traced in cells(claim, box, listed=False))
    except Undecided:
        return True


def _within_reach(end: End) -> Rational:
    if isinstance(end, Rational) and abs(end) < _FAR:
        return end
    return _FAR if end > 0 else -_FAR


def _angle(side: Side) -> float:
    """atan(high) − atan(low), in a form that keeps its digits far from 0."""
    low, high = _within_reach(side.low), _within_reach(side.high)
    rise, run = high - low, 1 + low * high
    return math.atan2(*(float(part / max(rise, abs(run))) for part in (rise, run)))


def volume(box: Box, whole: Box) -> float:
    """A box's share of the whole. An endless side is measured after the map x ↦ atan x."""
    share = 1.0
    for name, side in whole.items():
        part = box[name]
        if side.bounded:
            extra = 1 if side.whole else 0  # there are n + 1 integers from 0 to n
            share *= float((part.width() + extra) / (side.width() + extra))
        elif angle := _angle(side):
            share *= _angle(part) / angle
    return share


def _lies_in(box: Box, other: Box) -> bool:
    return all(other[name].low <= side.low and side.high <= other[name].high for name, side in box.items())


class _Waiting(NamedTuple):
    """An open task. `gamble` is an earlier one whose step widened an integer, if there is one."""

    node: Node
    first: bool  # no box above it was halved
    gamble: Node | None = None


@dataclass
class Paving:
    """`run()` yields the work that it does. If it ends with every goal proved, it sets `steps`."""

    claim: Definition
    box: Box
    listed: bool
    steps: list[Step] | None = None
    violation: Outcome | None = None
    obstacle: Outcome | None = None  # a case that rules out a proof, and is no counterexample
    summary: Summary = field(default_factory=Summary)
    _roots: list[Node] = field(default_factory=list)
    _waiting: deque[_Waiting] = field(default_factory=deque)
    _stuck: list[Box] = field(default_factory=list)
    _unvisited: float = 1.0  # the share of the box whose integers have not been reached

    def open_boxes(self) -> list[Box]:
        """Those that lie in no other."""
        if self.steps is not None or not self.box:
            return []
        boxes = {repr(box): box for box in (*self._stuck, *(one.node.task.box for one in self._waiting))}
        kept: list[Box] = []
        for box in sorted(boxes.values(), key=lambda box: -volume(box, self.box)):
            if not any(_lies_in(box, other) for other in kept[:50]):
                kept.append(box)
        return kept or [self.box]

    def open_share(self, boxes: list[Box]) -> float:
        """Given the open boxes."""
        return min(self._unvisited + sum(volume(box, self.box) for box in boxes if box is not self.box), 1.0)

    def _test(self, box: Box) -> bool:
        """Whether the claim is violated at the box's plainest point.

        A rule may widen an integer to a real number, so it is the claim's own box that says what is whole.
        """
        family = self.claim.family
        assert family is not None
        point: Values = {name: middle(side) for name, side in box.items()}
        point |= {name: int(point[name].floor()) for name, side in self.box.items() if side.whole}
        if family.problem(point):
            return False
        outcome = settle(self.claim, point)
        if outcome.status in (Status.ERROR, Status.DOUBTED) or outcome.message == UNDEFINED:
            self.obstacle = outcome
        if outcome.status == Status.ERROR:
            raise Undecided(f"the claim fails to run: {outcome.message}")
        if outcome.message == UNDEFINED:
            raise Undecided(f"at {show(to_json(point)) or 'every case'} {UNDEFINED}")
        if outcome.status == Status.VIOLATED:
            self.violation = outcome
        return self.violation is not None

    def _retract(self, gamble: Node) -> None:
        """Take back a step that asked for more than is true, and split its box instead."""
        gamble.undo()
        self._waiting = deque(one for one in self._waiting if one.gamble is not gamble)
        self._waiting.append(_Waiting(gamble, first=False))

    def _divide(self, one: Node, first: bool, gamble: Node | None) -> None:
        hopeless = gamble is not None and Evaluation().run(rounding, is_false, one.task)
        if not hopeless and Evaluation().run(rounding, divide, one, self.box, first):
            rule, name, _ = one.step
            split = rule == "split"
            halved = split and all(volume(child.task.box, self.box) for child in one.children)
            if not split and self.box[name].whole:  # it asks of real numbers what holds for integers
                gamble = gamble or one
            self._waiting += [_Waiting(child, first and not halved, gamble) for child in one.children]
        elif gamble:
            self._retract(gamble)
        else:
            self._stuck.append(one.task.box)

    def cover(self, goals: list[Goal], box: Box) -> Iterator[int]:
        """Breadth first, so that a violation anywhere is met before one corner is split for ever."""
        new = [Node(Task(goal, box)) for goal in goals]
        self._roots += new
        self._waiting += [_Waiting(one, first=True) for one in new]
        yield 1
        while self._waiting:
            one, first, gamble = self._waiting[0]
            closed = Evaluation().run(rounding, close, one)
            if not closed and self._test(one.task.box):
                return
            self._waiting.popleft()
            if not closed:
                self._divide(one, first, gamble)
            yield BOX_WORK if one.step != ("interval",) else BOX_WORK // 30

    def is_covered(self) -> bool:
        return not self._waiting and not self._stuck

    def steps_so_far(self) -> Iterator[Step]:
        return (step for root in self._roots for step in root.steps())

    def run(self) -> Iterator[int]:
        for cell, traced in cells(self.claim, self.box, self.listed):
            self.summary.add(traced)
            self._unvisited = max(self._unvisited - volume(cell, self.box), 0.0)
            yield from self.cover(traced.goals + traced.determinate, cell)
            if self.violation:
                return
        self._unvisited = 0.0
        if self.is_covered():
            self.steps = [*self.steps_so_far()]
