"""The search for the steps of a proof.

It proves the claim on the boxes where it can. It tests each other box for a violation, and splits it. Where
that does not end at once, it takes turns with `reasoning.py`.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import LONGEST_NUMBER, UNDEFINED, Outcome, Status, settle
from cvartheory.kernel.algebra import Sum
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Goal, Task, all_parts
from cvartheory.kernel.rules import Step
from cvartheory.kernel.work import Undecided
from cvartheory.prover.lemmas import Lemma, library
from cvartheory.prover.plan import Plan
from cvartheory.prover.tactics.closing import close
from cvartheory.prover.tactics.curves import touching
from cvartheory.prover.tactics.dividing import dive, divide
from cvartheory.prover.tactics.goal_view import GoalView
from cvartheory.prover.tactics.guesses import middle, parts_of
from cvartheory.prover.tactics.reasoning import Problem, Reasoning
from cvartheory.prover.tactics.regions import lies_in, open_ends, volume
from cvartheory.prover.tactics.tree import Node
from cvartheory.prover.tactics.vectors import has_entries
from cvartheory.workers.limits import limit, meter

BOX_WORK = 300  # a box costs about as much as this many runs of a claim on fixed numbers
_A_BOX, _HEAD_START, _A_TEST = 5000, 10_000, 20_000  # operations
_ENDLESS_TESTS = 3
_CROWD = 60  # open boxes, at which it first asks whether splitting will ever end


def up_to(most: float, work: Iterator[int]) -> Iterator[int]:
    """The work until it ends or comes to this much, which is the same on every machine."""
    while most >= 0 and (done := next(work, None)) is not None:
        most -= done
        yield done


def within(most: int, work: Iterable[int]) -> None:
    deque(up_to(most, iter(work)), maxlen=0)


def _touches_on_a_curve(task: Task) -> bool:
    """Then no box along it is small enough."""
    return bool(task.goal) and len((here := GoalView(task)).names) > 1 and any(touching(here))


def _is_for_algebra(task: Task) -> bool:
    """Halving does nothing for sums, vectors, or factorials in several integers that have no end."""
    goal, box = task
    counted = {
        name for part in parts_of(goal[-1:], LGAMMA) for name in part.variables() if not box[name].bounded
    }
    has_sums = any(isinstance(part.operation, Sum) for part in all_parts(goal))
    return has_sums or has_entries(goal) or sum(box[name].whole for name in counted) > 1


class _Waiting(NamedTuple):
    """An open task under a root."""

    node: Node
    root: Node


@dataclass
class Paving:
    """`run()` yields the work that it does. If it ends with every goal proved, it sets `steps`."""

    plan: Plan
    lemmas: tuple[Lemma, ...] = field(default_factory=library)
    known: Callable[[Task], Node | None] = lambda task: None  # a proof of it that is at hand
    steps: list[Step] | None = None
    violation: Outcome | None = None
    obstacle: Outcome | None = None  # a case that rules out a proof, and is no counterexample
    roots: list[Node] = field(default_factory=list)  # one for each goal
    results: set[Goal] = field(default_factory=set)  # the goals that are the claim's comparison
    troubles: dict[Node, Box] = field(default_factory=dict)  # for a root, a tiny box that stays open
    unvisited: float = 1.0  # the share of the box whose integers have not been reached
    reasonings: dict[Node, Reasoning] = field(default_factory=dict)  # for the roots that halving left open
    _waiting: deque[_Waiting] = field(default_factory=deque)
    _stuck: list[_Waiting] = field(default_factory=list)
    _tested: int = 0  # how often an endless sum was computed
    _crowd: int = _CROWD
    _halved: int = 0  # the operations that halving has had on the latest goals

    @property
    def claim(self) -> Definition:
        return self.plan.claim

    @property
    def box(self) -> Box:
        return self.plan.box

    def open_roots(self) -> list[Node]:
        return list(dict.fromkeys(one.root for one in (*self._stuck, *self._waiting)))

    def open_boxes(self) -> list[Box]:
        """Those that lie in no other."""
        if self.steps is not None or not self.box:
            return []
        found = (one.node.task.box for one in (*self._stuck, *self._waiting))
        boxes = {repr(own := {name: box[name] for name in self.box}): own for box in found}
        kept: list[Box] = []
        for box in sorted(boxes.values(), key=lambda box: -volume(box, self.box)):
            if not any(lies_in(box, other) for other in kept[:50]):
                kept.append(box)
        return kept or [self.box]

    def open_share(self, boxes: list[Box]) -> float:
        """Given the open boxes."""
        return min(self.unvisited + sum(volume(box, self.box) for box in boxes if box is not self.box), 1.0)

    def _settled(self, point: Values) -> Outcome | None:
        """A long sum, or a tie with an endless one, can take far longer than a proof does."""
        operations = {part.operation for part in self.plan.parts[-1].conclusion.parts()}
        if "sum" not in operations:
            return settle(self.claim, point)
        self._tested += "inf" in operations
        with limit(operations=_A_TEST if self._tested <= _ENDLESS_TESTS else 0):
            return settle(self.claim, point, tie_bits=0 if "inf" in operations else None)
        return None

    def _test(self, box: Box) -> bool:
        """Whether the claim is violated at the box's plainest point.

        A rule may widen an integer to a real number, so it is the claim's own box that says what is whole.
        """
        family = self.claim.family
        assert family is not None
        point: Values = {name: middle(box[name]) for name in self.box}
        point |= {name: int(point[name].floor()) for name, side in self.box.items() if side.whole}
        if family.problem(point):
            return False
        if (outcome := self._settled(point)) is None:
            return False
        if outcome.status in (Status.ERROR, Status.DOUBTED) or outcome.message == UNDEFINED:
            self.obstacle = outcome
        if outcome.status == Status.ERROR:
            raise Undecided(f"the claim fails to run: {outcome.message}")
        if outcome.message == UNDEFINED:
            case = show(to_json(family.packed(point)), LONGEST_NUMBER)
            raise Undecided(f"at {case or 'every case'} {UNDEFINED}")
        if outcome.status == Status.VIOLATED:
            self.violation = outcome
        return self.violation is not None

    def _divide(self, waiting: _Waiting) -> None:
        one, root = waiting
        if Evaluation().run(rounding, divide, one, one.task.box | self.box):
            self._waiting += [_Waiting(child, root) for child in one.children]
        else:
            self._stuck.append(waiting)
            self.troubles.setdefault(root, one.task.box)

    def _give_up(self, root: Node) -> None:
        self._stuck += [one for one in self._waiting if one.root is root]
        self._waiting = deque(one for one in self._waiting if one.root is not root)

    def _probe(self) -> Iterator[int]:
        """Stop splitting for a goal whose open boxes grow in number, and stay open however small they are."""
        self._crowd *= 4
        later = [*islice(self._waiting, len(self._waiting) // 2, None), *self._waiting]
        node, root = max(later, key=lambda one: open_ends(one.node.task.box, self.box))
        for box, is_tiny in dive(Node(node.task), node.task.box | self.box, _A_BOX):
            self._halved += _A_BOX
            yield BOX_WORK
            if is_tiny and not self._test(box):
                self.troubles[root], self._crowd = box, _CROWD
                self._give_up(root)

    def _halving(self) -> Iterator[int]:
        """Breadth first, so that a violation anywhere is met before one corner is split for ever."""
        while self._waiting and not self.violation:
            one, spent = self._waiting[0].node, meter()
            closed = Evaluation().run(rounding, close, one, _A_BOX + self._halved / 4)
            if not closed and self._test(one.task.box):
                return
            waiting = self._waiting.popleft()
            if not closed:
                self._divide(waiting)
            self._halved += spent() + 50
            yield BOX_WORK if one.step != ("interval",) else BOX_WORK // 30
            if len(self._waiting) > self._crowd:
                yield from self._probe()

    def _until(self, operations: int, halving: Iterator[int]) -> Iterator[int]:
        while self._halved < operations and (work := next(halving, None)) is not None:
            yield work

    def _adopt(self, root: Node, proof: Node) -> None:
        root.step, root.children = proof.step, proof.children
        self._waiting = deque(one for one in self._waiting if one.root is not root)
        self._stuck = [one for one in self._stuck if one.root is not root]

    def _cover(self, new: list[Node]) -> Iterator[int]:
        self.roots += new
        for root in new:
            if proof := self.known(root.task):
                self._adopt(root, proof)
                continue
            (self._stuck if _is_for_algebra(root.task) else self._waiting).append(_Waiting(root, root))
        yield BOX_WORK // 30
        self._halved, reasoned, halving = 0, 0, self._halving()
        yield from self._until(_HEAD_START, halving)
        roots, shared = [root for root in self.open_roots() if root in new], dict[object, Problem]()
        turns = deque((root, Reasoning(root.task, self.lemmas, shared)) for root in roots)
        self.reasonings.update(turns)
        while turns and not self.violation:
            root, reasoning = turn = turns.popleft()
            if root in self.open_roots() and (operations := reasoning.advance()):
                turns.append(turn)
                if reasoning.proof:
                    self._adopt(root, reasoning.proof)
                reasoned += operations
                yield operations * BOX_WORK // _A_BOX
                yield from self._until(reasoned // 2, halving)
            elif root in self.open_roots() and Evaluation().run(rounding, _touches_on_a_curve, root.task):
                self._give_up(root)
        yield from halving

    def run(self) -> Iterator[int]:
        taken: list[tuple[list[Step], list[Node]]] = []
        for cell in self.plan.cells():
            self.results |= cell.goals.results
            self.unvisited = max(self.unvisited - volume(cell.box, self.box), 0.0)
            taken.append((cell.steps, roots := [Node(Task(goal, cell.box)) for goal in cell.goals.goals]))
            yield from self._cover(roots)
            if self.violation:
                return
        self.unvisited = 0.0
        if not self._waiting and not self._stuck:
            self.steps = [step for first, roots in taken for step in chain(first, *map(Node.steps, roots))]
