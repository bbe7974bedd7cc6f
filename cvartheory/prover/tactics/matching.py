"""Finds terms for the variables of a lemma, so that as much of it as can be is part of a goal."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import RATIONAL, Sum, substituted
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import EXP, LGAMMA, LOG
from cvartheory.kernel.goals import is_whole
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, multiply, raising
from cvartheory.kernel.terms import VARIABLE, Term, as_term, node, variable
from cvartheory.kernel.work import check_limits
from cvartheory.prover.tactics.facts import MARK, Substitution
from cvartheory.prover.tactics.samples import Point, Samples
from cvartheory.prover.tactics.solving import root_in

_KEPT, _TRIED = 5, 100  # substitutions, in each round
_SEEDS = 3  # functions of the lemma that are matched in each round


def is_atom(part: Term) -> bool:
    return bool(part.arguments) and part.operation not in RATIONAL


def plain_points(points: list[Point]) -> list[Point]:
    """A few at which no variable is near 0 or 1, or large."""

    def oddity(x: Rational) -> Rational:
        return abs(x) + 1 / (abs(x * (x - 1)) + Rational(1, 99))

    return sorted(points, key=lambda point: max(map(oddity, point.values()), default=0))[:3]


def _with_exp(part: Term, *xs: Term) -> Term:
    """A power has one spelling in a sum, and another outside."""
    if part.operation is raising:
        return node(EXP, node(multiply, xs[1], node(LOG, xs[0])))
    return node(part.operation, *xs) if xs else part


def _parts(terms: Iterable[Term]) -> list[Term]:
    """The largest first."""
    parts = dict.fromkeys(part for term in terms for part in term.fold(_with_exp).parts() if part.arguments)
    return sorted(parts, key=lambda part: -len(part.parts()))


def _distinct(substitutions: Iterable[Substitution]) -> list[Substitution]:
    return [*{frozenset(by.items()): by for by in substitutions}.values()]


class Matching:
    """The `patterns` are a lemma's, whose variables have the `sides`. The `targets` are a goal's.

    Two terms count as equal if they agree at the `points`.
    """

    def __init__(
        self, patterns: list[Term], targets: list[Term], sides: Box, box: Box, points: list[Point]
    ) -> None:
        self._patterns, self._targets = [x for x in _parts(patterns) if x.variables()], _parts(targets)
        self._sides, self._box, self._samples = sides, box, Samples(points)
        self._seen = {*map(self._digits, self._targets)}

    def _digits(self, term: Term) -> object:
        values = tuple(f"{float(x):.9g}" for x in self._samples.values(term))
        return values if set(values) - {"nan"} else term

    def _unknown(self, term: Term, by: Substitution) -> list[Term]:
        return [x for x in map(variable, term.variables()) if x.leaf in self._sides and x not in by]

    def solved(self, equation: Term, by: Substitution) -> Iterator[Substitution]:
        """So that a term is 0, if it is linear in its one unknown."""
        if len(unknown := self._unknown(equation, by)) == 1:
            with suppress(ArithmeticError, BadInput):
                yield by | {unknown[0]: root_in(substituted(equation, by), unknown[0], self._box)}

    def _unified(self, p: Term, q: Term, by: Substitution, solve: bool = False) -> Iterator[Substitution]:
        """It solves for the argument of a function, where the two are spelt differently."""
        check_limits()
        if p.operation == VARIABLE or not self._unknown(p, by):
            yield by | dict.fromkeys(self._unknown(p, by), q)
            return
        orders = [q.arguments, q.arguments[::-1]] if p.operation in (add, multiply) else [q.arguments]
        found: list[Substitution] = []
        for qs in orders if p.operation == q.operation else ():
            so_far = [by]
            for pair in zip(p.arguments, qs, strict=True):
                so_far = [more for one in so_far for more in self._unified(*pair, one, is_atom(p))][:_KEPT]
            found += so_far
        yield from found
        if solve and not any(substituted(p, one) is q for one in found):
            yield from self.solved(p - q, by)

    def _further(self, by: Substitution, equations: list[Term]) -> Iterator[Substitution]:
        """It also offers variables of the same names, for all or all but one, and the ends of a side."""
        left = [variable(name) for name in self._sides if variable(name) not in by]
        same = {x: variable(name) for x in left if (name := x.leaf.removesuffix(MARK)) in self._box}
        yield by | same
        yield from (by | {x: y for x, y in same.items() if x is not other} for other in same if len(same) > 2)
        if len(left) == 1:
            yield from (by | {left[0]: as_term(end)} for end in self._sides[left[0].leaf].finite_ends())
        for equation in equations:
            yield from self.solved(equation, by)
        operations = {q.operation for q in self._targets}
        open_ = [p for p in self._patterns if self._unknown(p, by) and p.operation in operations]
        atoms, others = [*filter(is_atom, open_)], [p for p in open_ if not is_atom(p)]
        telling = [p for p in atoms if p.operation is LGAMMA or isinstance(p.operation, Sum)]
        seeds = (
            [*open_[:1], *telling[-_SEEDS:]]
            if telling
            else atoms[:_SEEDS] + others[: (2 if atoms else 5) * _SEEDS]
        )
        for p in seeds:
            for q in (q for q in self._targets if q.operation == p.operation):
                yield from self._unified(p, q, by)

    def _keeps_integers(self, by: Substitution) -> bool:
        return all(is_whole(term, self._box) for x, term in by.items() if self._sides[x.leaf].whole)

    def _score(self, by: Substitution) -> int:
        """A part that the goal has counts for it, and a function that the goal lacks counts against it."""
        points, known = dict[object, int](), dict(by)
        for p in (p for p in self._patterns if not self._unknown(p, by)):
            instance = p.fold(lambda part, *xs: node(part.operation, *xs) if xs else part, known)
            is_there = (digits := self._digits(instance)) in self._seen
            points[digits] = max((3 if is_there else -1) if is_atom(p) else is_there, points.get(digits, -1))
        return sum(points.values())

    def substitutions(self, start: Substitution, equations: list[Term]) -> list[Substitution]:
        """With the best first. Each round gives more variables their terms. The equations are hints."""
        best, whole = [start], []
        while best:
            found = (one for by in best for one in islice(self._further(by, equations), _TRIED))
            fitting, least = [*filter(self._keeps_integers, _distinct(found))], min(map(len, best))
            whole += [by for by in fitting if len(by) == len(self._sides)]
            partial = (by for by in fitting if least < len(by) < len(self._sides))
            best = sorted(partial, key=self._score, reverse=True)[:_KEPT]
        return sorted(_distinct(whole), key=self._score, reverse=True)
