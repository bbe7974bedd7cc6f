"""Bounds on a sum by telescoping. If f(k) ≤ G(k) − G(k − 1), then Σ f(k) is at most the rise of G.

G may be a closed form, an integral, a geometric series, or a multiple of another sum. A few first terms may
be left as they are. Each bound is first tried at the sample points.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, UNIT, Sum
from cvartheory.kernel.boxes import ABOVE, REALS, Side
from cvartheory.kernel.goals import Sign, all_parts, replaced
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import ONE, ZERO, Rational
from cvartheory.kernel.operations import subtract
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.tactics.antiderivatives import antiderivative, closed_sum
from cvartheory.prover.tactics.goal_view import GoalView, fresh
from cvartheory.prover.tactics.samples import Samples, nearest
from cvartheory.prover.tactics.solving import LETTER, SHORT, at, eliminated, roomy, written_out
from cvartheory.prover.tactics.tree import Node

_KEPT = (0, 1, 2, 3, 6, 12)  # how many first terms may be left as they are
_POINTS = 14


class Guess(NamedTuple):
    """G, and its step G(k) − G(k − 1) in a form with no long sum.

    One that comes from an integral has the step's excess over the term for a stride of any length, `LETTER`.
    """

    total: Term
    step: Term
    excess: Term | None = None


Guesses = Callable[[Term], Iterable[Guess]]  # given the first index that is to be bounded


class Estimate(NamedTuple):
    """Once the sum reaches `start`, it is at most `bound` if `sign` is 1, and at least that if it is −1.

    `make` takes the steps, and gives the task in which the bound stands for the sum.
    """

    start: Term
    sign: int
    bound: Term
    make: Callable[[Node], Node]


def up_to(part: Term, high: Term) -> Term:
    low, _, *arguments = part.arguments
    return node(part.operation, low, high, *arguments)


def term_of(part: Term, k: Term) -> Term:
    assert isinstance(part.operation, Sum)
    return part.operation.term_at(k, part.arguments[2:])


def twins(here: GoalView, part: Term) -> list[Term]:
    """The last indices of the sums that differ from this one only there."""
    others = (x for x in here.parts if x.operation == part.operation and x is not part)
    return [x.arguments[1] for x in others if up_to(x, part.arguments[1]) is part]


class Summation:
    """One sum of a goal, with a name for its index."""

    def __init__(self, here: GoalView, part: Term) -> None:
        self.here, self.part, self.k = here, part, variable(fresh(here.box, "ijl"))
        (self.low, self.high, *_), self.f = part.arguments, term_of(part, self.k)
        indices = REALS if -1 in here.algebra.signs(self.low) else Side(ZERO, ABOVE, "[)", whole=True)
        self.box = here.box | {self.k.leaf: indices}
        self.roomy = roomy(here.box) | {self.k.leaf: Side(Rational(10), Rational(20))}
        self._indices: dict[Term, Samples] = {}

    def guess(self, total: Term) -> Guess:
        total = algebra_on(self.box).normal(total)
        return Guess(total, total - at(total, self.k, self.k - 1))

    @cached_property
    def _closed_form(self) -> list[Guess]:
        with suppress(ArithmeticError, BadInput):
            if exact := closed_sum(self.f, self.k, self.roomy):
                return [self.guess(exact)]
        return []

    @cached_property
    def _integrals(self) -> list[Guess]:
        """The area of a strip is compared with its height at either side, in the middle, and on average."""
        f, k, t, found = self.f, self.k, LETTER, []
        with suppress(ArithmeticError, BadInput):
            if not self._closed_form and (area := antiderivative(f, k, self.roomy)):
                area = algebra_on(self.box).normal(area)
                for share in (ZERO, ONE, Rational(1, 2)):
                    edge = at(area, k, k + share)
                    excess = at(edge, k, k + t) - edge - t * at(f, k, k + share + (1 - share) * t)
                    found.append(self.guess(edge)._replace(excess=excess))
                trapezium = t * (f + at(f, k, k + t)) / 2
                found.append(self.guess(area + f / 2)._replace(excess=at(area, k, k + t) - area - trapezium))
        return found

    def finer_guesses(self, _: Term) -> list[Guess]:
        """They are harder to prove."""
        return self._integrals[2:]

    def plain_guesses(self, first: Term) -> Iterator[Guess]:
        """After a closed form and an integral, each term or ratio is compared with the one at an end."""
        f, k = self.f, self.k
        yield Guess(NOUGHT, NOUGHT)
        yield from self._closed_form + self._integrals[:2]
        for end in (first, self.high):
            yield Guess(k * at(f, k, end), at(f, k, end))
        for end in (first + 1, self.high):
            with suppress(ArithmeticError, BadInput):
                ratio = algebra_on(self.roomy).normal(at(f, k, end) / at(f, k, end - 1))
                yield from map(self.guess, (at(f, k, k + 1) / (ratio - 1), f * ratio / (ratio - 1)))

    def guesses_by(self, other: Term, shift: Term, first: Term) -> Iterator[Guess]:
        """Multiples of another sum, whose index is this one's plus a shift."""
        g, algebra = term_of(other, self.k + shift), algebra_on(self.roomy)
        weights = [UNIT]
        for index in (self.high, first, self.k):
            with suppress(ArithmeticError, BadInput):
                weights.insert(0, algebra.normal(written_out(at(self.f / g, self.k, index), self.roomy)))
        for w in dict.fromkeys(w for w in weights if self.k not in w.parts()):
            yield Guess(w * up_to(other, self.k + shift), w * g)

    def guesses_by_others(self, first: Term) -> Iterator[Guess]:
        """By the goal's other sums."""
        for other in self.here.sums:
            low, high, *_ = other.arguments
            is_new = type(other.operation) is Sum and up_to(self.part, high) is not other
            for shift in (high - self.high, NOUGHT, -UNIT, UNIT) if is_new else ():
                if self.here.shows(Sign(first + shift - low)):
                    yield from self.guesses_by(other, self.here.algebra.normal(shift), first)

    def _after(self, start: Term) -> Samples:
        """Sample points, with a few indices after the start."""
        if start not in self._indices:
            feasible, points = self.here.feasible, []
            limits = zip(feasible.values(start), feasible.values(self.high), strict=True)
            for point, (a, b) in zip(feasible.points, limits, strict=True):
                if a < b:
                    first, last = nearest(a) + 1, nearest(b)
                    indices = {first, min(first + 1, last), min(first + 7, last), last}
                    points.append([point | {self.k.leaf: k} for k in sorted(indices)])
            chosen = points[:_POINTS] + points[_POINTS:][-4:]  # the last are corners
            self._indices[start] = Samples([point for some in chosen for point in some])
        return self._indices[start]

    def _signs(self, guess: Guess, start: Term) -> set[int]:
        """The directions in which a guess seems to bound the terms."""
        samples = self._after(start)
        terms, steps = samples.values(self.f), samples.values(guess.step)
        rows = zip(samples.values(self.k), terms, steps, strict=True)
        lost = any(k < SHORT and abs(x) < 1e30 and not y.is_finite() for k, x, y in rows)
        seen = samples.signs(guess.step - self.f)
        return set() if lost or not terms else {sign for sign in (1, -1) if -sign not in seen}

    def estimates(self, guesses: Guesses, signs: set[int], kept: Iterable[int] = _KEPT) -> Iterator[Estimate]:
        """One may also start where another sum of the goal ends."""
        earlier = [x for x in twins(self.here, self.part) if self.here.seems_enough(Sign(self.high - x))]
        for start in (*earlier, *(self.here.algebra.normal(self.low + (count - 1)) for count in kept)):
            head = written_out(up_to(self.part, start), self.box)
            for guess in guesses(start + 1):
                for sign in sorted(signs & self._signs(guess, start)):
                    rise = at(guess.total, self.k, self.high) - at(guess.total, self.k, start)
                    yield Estimate(start, sign, head + rise, partial(self._telescoped, guess, start, sign))

    def suffices(self, estimate: Estimate) -> bool:
        too_short = Sign(estimate.start - self.high, strict=True)
        return self.here.seems_enough(too_short, *replaced((self.here.sign,), self.part, estimate.bound))

    def _telescoped(self, guess: Guess, start: Term, sign: int, one: Node) -> Node:
        if not self.here.shows(Sign(self.high - start)):
            one = one.then("cases", self.high - start, ">=")
        gap, k = guess.total - up_to(self.part, self.k), self.k.leaf
        rest = one.learn("telescope", k, gap if sign > 0 else -gap, start, self.high, new=k)
        if guess.excess and not self.here.goal[1:]:
            self._by_the_slope(sign * guess.excess, one.children[1].open_leaves()[0])
        return eliminated(rest, 0, self.part)

    def _by_the_slope(self, excess: Term, step: Node) -> None:
        """The excess is 0 for a stride of 0, and rises with it. The stride 1 is forgotten as (k + 1) − k."""
        k, count = self.k, len(step.task.goal)
        step.then("bound", count - 1, at(excess, LETTER, stride := node(subtract, k + 1, k)))
        one = step.children[1].then("choose", count - 3, count - 1)
        one = one.then("forget", all_parts(one.task.goal).index(stride), t := fresh(one.task.box, "h"))
        one.then("between", k.leaf, fresh(one.task.box, "mrs"), 0, "", "whole").then("slope", t, "+", "limit")
