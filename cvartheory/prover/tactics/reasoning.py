"""The search for a proof by algebra and calculus, where halving the box would never end.

A *problem* is a task with the moves that were tried on it, and a move leaves problems that must all be
solved. The search always works on the partial proof that seems the nearest to its end.
"""

import math
from dataclasses import dataclass, field
from functools import partial

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import RATIONAL
from cvartheory.kernel.goals import Task
from cvartheory.prover.lemmas import Lemma, own_lemmas
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, of_each_kind
from cvartheory.prover.tactics.moves import moves
from cvartheory.prover.tactics.reshaping import of_products
from cvartheory.prover.tactics.sums import by_sums_of_lemmas
from cvartheory.prover.tactics.tidying import tidying
from cvartheory.prover.tactics.tree import Node
from cvartheory.prover.tactics.using import by_lemmas
from cvartheory.prover.tactics.vectors import by_entries, has_entries
from cvartheory.workers.limits import meter

_MOST_TIDYING = 60  # moves on the tasks that one move leaves
_A_SUM = 4  # it counts as this many functions
_LONGEST = 4000  # parts of a goal
_DEEPEST = 40
_MOST_OPERATIONS, _A_MOVE = 800_000, 200


def difficulty(here: GoalView) -> float:
    functions = sum(
        bool(part.arguments and part.operation not in RATIONAL and part.variables()) for part in here.parts
    )
    size = functions + _A_SUM * len(here.sums) + len(here.goal) + len(here.parts) / 25
    return size * max(len(here.names), 0.5)


def _made(move: Move, one: Node) -> bool:
    try:
        move.make(one)
    except (ArithmeticError, BadInput):
        one.undo()
    return bool(one.step)


def _tidied(one: Node) -> list[tuple[Node, GoalView]] | None:
    """The tasks that stay open under a node. None if one of them seems false."""
    left, waiting, budget = [], one.open_leaves(), _MOST_TIDYING
    if not all(
        leaf.task.goal and (here := GoalView(leaf.task)).samples.seems_true(*here.goal) for leaf in waiting
    ):
        return None
    while waiting:
        leaf = waiting.pop()
        if leaf.take(("interval",)):
            continue
        here = GoalView(leaf.task)
        if any(map(here.samples.seems_true, here.goal)) and leaf.take(("signs",)):
            continue
        if not here.samples.seems_true(*here.goal) or len(here.parts) > _LONGEST:
            return None
        if (budget := budget - 1) > 0 and any(_made(move, leaf) for move in tidying(here)):
            waiting += leaf.open_leaves()
        else:
            left.append((leaf, here))
    return left


@dataclass(eq=False)
class Option:
    """A move that was made, with the problem at each of its open tasks."""

    node: Node
    cost: float
    left: list[tuple[Node, "Problem"]]

    def estimate(self) -> float:
        return self.cost + sum(problem.estimate for _, problem in self.left)


@dataclass(eq=False)
class Problem:
    here: GoalView
    estimate: float  # of the work that is left, which is 0 once it is solved
    untried: float  # the same, for a move that has not been tried yet
    moves: Moves
    options: list[Option] = field(default_factory=list)
    proof: Node | None = None


class Reasoning:
    """Call `advance` until it sets `proof`, or gives up. The goals of one box share their `problems`."""

    def __init__(self, task: Task, lemmas: tuple[Lemma, ...], problems: dict[object, Problem]) -> None:
        self.task, self._lemmas = task, lemmas
        self.proof: Node | None = None
        self.root: Problem | None = None
        self._spent = 0
        self._problems = problems

    def _option(self, one: Node, cost: float) -> Option | None:
        if (left := _tidied(one)) is None:
            return None
        problems = []
        for leaf, here in left:
            key = (here.goal, tuple(here.box.items()))
            if key not in self._problems:
                size = difficulty(here)
                self._problems[key] = Problem(here, size, size, moves(here, self._lemmas))
            problems.append((leaf, self._problems[key]))
        return Option(one, cost, problems)

    def _try_a_move(self, problem: Problem, above: list[Problem]) -> None:
        one = Node(problem.here.task)
        for move in problem.moves:
            if _made(move, one):
                option = self._option(one, 1 + move.cost)
                if option and not any(other in above for _, other in option.left):
                    problem.options.append(option)
                    if problem is self.root:  # which has no estimate of its own
                        problem.untried = max(problem.untried, option.estimate())
                    problem.untried += 1
                return
        problem.untried = math.inf

    def _advance(self, problem: Problem, above: list[Problem]) -> int:
        """One more move somewhere under a problem. It returns the work that this took."""
        above, work = [*above, problem], 0
        best = min(problem.options, key=Option.estimate, default=None)
        if best is None or problem.untried < best.estimate():
            work = 100 + 2 * len(problem.here.parts)
            self._try_a_move(problem, above)
        elif unsolved := [other for _, other in best.left if other.proof is None]:
            hardest = max(unsolved, key=lambda other: other.estimate)
            if hardest in above or len(above) > _DEEPEST:
                best.cost = math.inf
            elif hardest.estimate < math.inf:
                work = self._advance(hardest, above)
                best.cost += work / 1000
        for option in problem.options:
            if all(other.proof for _, other in option.left):
                problem.proof, problem.estimate = _completed(option), 0
                return work
        problem.estimate = min([problem.untried, *map(Option.estimate, problem.options)])
        return work

    def _first_moves(self, here: GoalView) -> Moves:
        """Tidying multiplies sums out, and hides the parts that a lemma has, so these come before it."""
        own = own_lemmas(self._lemmas)
        yield from by_entries(here) if has_entries(here.goal) else ()
        yield from of_each_kind(
            here, [partial(by_lemmas, lemmas=own), partial(by_sums_of_lemmas, lemmas=own), of_products]
        )
        yield Move(0, lambda one: one.then("choose", *range(len(here.goal))))

    def _next(self) -> bool:
        if self.root is None:
            if not self.task.goal:
                return False
            here = GoalView(self.task)
            self.root = Problem(here, 0, 0, self._first_moves(here))
        if self.root.estimate == math.inf or self._spent > _MOST_OPERATIONS:
            return False
        self._advance(self.root, [])
        self.proof = self.root.proof
        return True

    def advance(self) -> int | None:
        """The operations that one more move took, or None if it gives up."""
        spent = meter()
        if not Evaluation().run(rounding, self._next):
            return None
        self._spent += spent() + _A_MOVE
        return spent() + _A_MOVE


def _completed(option: Option) -> Node:
    for leaf, problem in option.left:
        assert problem.proof is not None
        leaf.step, leaf.children = problem.proof.step, problem.proof.children
    return option.node
