"""The search for a proof.

It proves the claim on the boxes where it can. It tests each other box for a violation, and splits it.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from cvartheory.arithmetic.balls import Evaluation, Undecided, rounding
from cvartheory.arithmetic.rationals import Values
from cvartheory.engine.claim import Claim
from cvartheory.engine.outcome import Outcome, Status, settle
from cvartheory.engine.prover import record, tactics
from cvartheory.engine.prover.ranges import Box, finite
from cvartheory.engine.prover.tactics import Node
from cvartheory.engine.prover.tracing import box_of, cells

BOX_WORK = 300  # a box costs about as much as this many runs of a claim on fixed numbers
_FEW = 300  # integers that are taken one at a time even where they could be a variable


def volume(box: Box, whole: Box) -> float:
    """A box's share of the whole. An endless side is measured after the map x ↦ atan x."""
    share = 1.0
    for name, side in whole.items():
        if finite(*side[:2]):
            share *= float(
                (box[name].high - box[name].low + side.whole) / (side.high - side.low + side.whole)
            )
        else:
            low, high, first, last = (math.atan(float(end)) for end in (*box[name][:2], *side[:2]))
            share *= (high - low) / (last - first)
    return share


@dataclass
class Attempt:
    """Iterate over `run()` for as long as can be afforded. Each item is the work that was just done."""

    claim: Claim
    box: Box = field(default_factory=dict)
    certificate: dict[str, Any] | None = None
    violation: Outcome | None = None
    reason: str = "the time ran out"
    _waiting: deque[tuple[Node, bool]] = field(default_factory=deque)
    _stuck: list[Box] = field(default_factory=list)
    _unvisited: float = 1.0  # the share of the box whose integers have not been reached

    def open_boxes(self) -> list[Box]:
        """Those that lie in no other."""
        boxes = {repr(box): box for box in (*self._stuck, *(one.task[1] for one, _ in self._waiting))}
        kept: list[Box] = []
        for box in sorted(boxes.values(), key=lambda box: -volume(box, self.box)):
            inside = (
                all(o[n].low <= s.low and s.high <= o[n].high for n, s in box.items()) for o in kept[:50]
            )
            kept += [] if any(inside) else [box]
        return kept or [self.box] * bool(self.box and not self.certificate and not self.violation)

    def open_share(self) -> float:
        boxes = self.open_boxes()
        return min(self._unvisited + sum(volume(box, self.box) for box in boxes if box is not self.box), 1.0)

    def _test(self, box: Box) -> bool:
        """Whether the claim is violated at the box's plainest point."""
        family = self.claim._family
        assert family is not None
        point: Values = {
            name: int(tactics.middle(s)) if s.whole else tactics.middle(s) for name, s in box.items()
        }
        if not family.problem(point) and (outcome := settle(self.claim, point)).status >= Status.VIOLATED:
            if outcome.status == Status.ERROR:
                raise Undecided(f"the claim fails to run: {outcome.message}")
            self.violation = outcome
        return self.violation is not None

    def _work(self) -> Iterator[int]:
        """Breadth first, so that a violation anywhere is met before one corner is split for ever."""
        while self._waiting:
            one, first = self._waiting[0]
            if not Evaluation().run(rounding, tactics.close, one):
                if self._test(one.task[1]):
                    return
                if Evaluation().run(rounding, tactics.divide, one, self.box, first):
                    halved = (
                        all(volume(child.task[1], self.box) for child in one.children)
                        and one.step[0] == "split"
                    )
                    self._waiting += [(child, first and not halved) for child in one.children]
                else:
                    self._stuck.append(one.task[1])
            self._waiting.popleft()
            yield BOX_WORK if one.step != ("interval",) else BOX_WORK // 30

    def _listed(self) -> bool:
        """Whether to take the integers one at a time.

        They can be variables instead, unless the claim uses them to count, as in ``range(case.n)``.
        """
        sides = [side for side in self.box.values() if side.whole]
        if all(finite(side.high) for side in sides) and math.prod(s.high - s.low + 1 for s in sides) <= _FEW:
            return True
        try:
            return any(goal == () for _, goals in cells(self.claim, self.box, False) for goal in goals)
        except Undecided:
            return True

    def run(self) -> Iterator[int]:
        try:
            self.box = box_of(self.claim)
            listed, roots, formula = self._listed(), [], record.Formula()
            for cell, goals in cells(self.claim, self.box, listed):
                formula.add(goals)
                roots += (new := [Node((goal, cell)) for goal in goals])
                self._waiting += [(one, True) for one in new]
                self._unvisited = max(self._unvisited - volume(cell, self.box), 0.0)
                yield 1
                yield from self._work()
                if self.violation:
                    return
        except Undecided as error:
            self.reason = str(error)
            return
        self._unvisited = 0.0
        if self._stuck:
            self.reason = "the two sides touch, or the claim is undefined, where no rule applies"
        else:
            steps = [step for root in roots for step in root.steps()]
            self.certificate = record.write(self.claim, self.box, listed, formula, steps)
