"""What the moves of the search see of a task, and the few steps that many of them take."""

from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import Sum, minus
from cvartheory.kernel.boxes import Box, finite
from cvartheory.kernel.goals import Sign, Task, all_parts, clear, free
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.polynomials import Polynomial, written
from cvartheory.kernel.terms import VARIABLE, Term
from cvartheory.prover.tactics.samples import Samples, samples_of
from cvartheory.prover.tactics.tree import Node


class Move(NamedTuple):
    """`make` takes steps on a node. A move with a higher cost is pursued later."""

    cost: float
    make: Callable[[Node], object]


Moves = Iterator[Move]


def step(cost: float, *settings: object) -> Move:
    return Move(cost, lambda node: node.then(*settings))


class GoalView:
    """`sign` is the last alternative, which is the claim's conclusion if the others deny its hypotheses."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.goal, self.box = task
        self.sign = self.goal[-1]
        self.names = list(dict.fromkeys(name for sign in self.goal for name in free(sign.term, self.box)))
        self.parts = all_parts(self.goal)
        self.sums = [part for part in self.parts if isinstance(part.operation, Sum)]
        self.algebra = algebra_on(self.box)
        used = {part.leaf for part in self.parts if part.operation == VARIABLE}
        self.used: Box = {name: side for name, side in self.box.items() if name in used}
        self.samples = samples_of(self.used)

    def numerator(self, term: Term) -> tuple[Polynomial, dict[int, Term]]:
        """That of the normal form, with the atoms that occur in it by their places."""
        top, _, atoms = self.algebra.quotient(term)
        return top, {i: atoms[i] for i, degree in enumerate(top.degrees()) if degree > 0}

    def by_powers(self, term: Term, i: int) -> dict[int, Term]:
        """The coefficient of each power of one atom in the numerator, from the highest down."""
        top, _, atoms = self.algebra.quotient(term)
        groups: dict[int, dict[tuple[int, ...], Rational]] = {}
        for k, c in top.terms():
            groups.setdefault(int(k[i]), {})[(*k[:i], 0, *k[i + 1 :])] = c
        return {k: written(top.context().from_dict(groups[k]), atoms) for k in sorted(groups, reverse=True)}

    @cached_property
    def feasible(self) -> Samples:
        """The sample points that meet the hypotheses."""
        points = zip(self.samples.points, self.samples.failures(self.goal[:-1]), strict=True)
        return Samples([point for point, meets in points if meets]) if self.goal[1:] else self.samples

    def seems_enough(self, *conclusion: Sign) -> bool:
        """Whether the hypotheses seem to give another conclusion."""
        return self.samples.seems_true(*self.goal[:-1], *conclusion)

    def shows(self, sign: Sign) -> bool:
        """Whether the box gives a sign, or the hypotheses seem to."""
        if clear((sign,), self.box):
            return True
        return bool(self.goal[1:] and self.feasible.points) and self.feasible.seems_true(sign)

    def oriented(self, term: Term) -> Term | None:
        """The term or its opposite, whichever seems not to be negative."""
        seen = self.samples.signs(term)
        return term if -1 not in seen else None if 1 in seen else minus(term)


def of_each_kind(here: GoalView, kinds: Iterable[Callable[[GoalView], Moves]]) -> Moves:
    for kind in kinds:
        with suppress(ArithmeticError, BadInput):  # such as a term with no normal form
            yield from kind(here)


def fresh(box: Container[str], letters: str = "uvw") -> str:
    """A name for a new variable."""
    names = (f"{letter}{i or ''}" for i in count() for letter in letters)
    return next(name for name in names if name not in box)


def closed_ends(box: Box, names: list[str]) -> list[tuple[str, bool]]:
    """Each variable with each end that its side has, where True is the lower one."""
    sides = ((name, box[name]) for name in names if box[name].low != box[name].high)
    return [
        (name, lower)
        for name, side in sides
        for lower, has in ((True, side.has_low), (False, side.has_high))
        if has and finite(side.low if lower else side.high)
    ]


def without_end(node: Node, name: str, lower: bool) -> Node:
    """Split off an end, and give the rest."""
    side = node.task.box[name]
    node.then("split", name, side.low if lower else side.high + (-1 if side.whole else 0))
    return node.children[0 if side.whole and not lower else 1]


def away_from_zeros(node: Node, term: Term, but: str = "") -> Node:
    """Split off the ends that keep a term from having a strict sign, and give the rest."""
    box = node.task.box
    ends = closed_ends(box, [name for name in term.variables() if name != but])

    def vanishes_there(end: tuple[str, bool]) -> bool:
        name, lower = end
        x = box[name].low if lower else box[name].high
        return algebra_on(box | {name: box[name]._replace(low=x, high=x, ends="[]")}).signs(term) == {0}

    for end in sorted(ends, key=vanishes_there, reverse=True):
        if 0 in algebra_on(node.task.box).signs(term):
            node = without_end(node, *end)
    return node
