"""Finds terms for the variables of a lemma, so that as much of it as can be is part of a goal."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import RATIONAL, Sum, substituted
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import EXP, LGAMMA, LOG
from cvartheory.kernel.goals import is_whole
from cvartheory.kernel.operations import add, multiply, raising
from cvartheory.kernel.terms import VARIABLE, Term, as_term, node, variable
from cvartheory.kernel.work import check_limits
from cvartheory.prover.tactics.samples import Point, Samples
from cvartheory.prover.tactics.solving import root_in

MARK = "″"  # it ends the name of each variable of a lemma, so that none is a goal's
Substitution = dict[Term, Term]

_KEPT, _TRIED = 5, 100  # substitutions, in each round
_SEEDS = 3  # parts of the lemma that are matched in each round


def is_atom(part: Term) -> bool:
    return bool(part.arguments) and part.operation not in RATIONAL


def _with_exp(term: Term) -> Term:
    """A power has one spelling in a sum, and another outside."""

    def visit(part: Term, *xs: Term) -> Term:
        if part.operation is raising:
            return node(EXP, node(multiply, xs[1], node(LOG, xs[0])))
        return node(part.operation, *xs) if xs else part

    return term.fold(visit)


def _parts(terms: Iterable[Term]) -> list[Term]:
    """The largest first."""
    parts = dict.fromkeys(part for term in terms for part in _with_exp(term).parts() if part.arguments)
    return sorted(parts, key=lambda part: -len(part.parts()))


class Matching:
    """`sides` are those of the lemma's variables, and `points` are a few of the box.

    Each of the `equations` is a term that a good substitution makes 0. No substitute may have the `index`.
    """

    def __init__(self, patterns: Iterable[Term], targets: Iterable[Term], sides: Box, box: Box, points: list[Point], index: Term | None = None) -> None:
        self._patterns, self._targets = [x for x in _parts(patterns) if x.variables()], _parts(targets)
        self._sides, self._box, self._samples, self._index = sides, box, Samples(points), index
        self._values = {self._print(self._samples, target) for target in self._targets}

    @staticmethod
    def _print(samples: Samples, term: Term) -> object:
        """Two terms that have the same one seem to be equal."""
        values = tuple(f"{float(x):.9g}" for x in samples.values(term))
        return values if set(values) - {"nan"} else term

    def _unknown(self, term: Term, by: Substitution) -> list[Term]:
        return [x for x in map(variable, term.variables()) if x.leaf in self._sides and x not in by]

    def solved(self, equation: Term, by: Substitution) -> Iterator[Substitution]:
        if len(unknown := self._unknown(equation, by)) == 1:
            with suppress(ArithmeticError, BadInput):
                yield by | {unknown[0]: root_in(substituted(equation, by), unknown[0], self._box)}

    def _in_turn(self, ps: tuple[Term, ...], qs: tuple[Term, ...], by: Substitution, solve: bool) -> Iterator[Substitution]:
        if not ps:
            yield by
        for more in self._unified(ps[0], qs[0], by, solve) if ps else ():
            yield from self._in_turn(ps[1:], qs[1:], more, solve)

    def _unified(self, p: Term, q: Term, by: Substitution, solve: bool = False) -> Iterator[Substitution]:
        """It solves for the argument of a function, where the two are spelt differently."""
        check_limits()
        if p.operation == VARIABLE or not self._unknown(p, by):
            yield by | dict.fromkeys(self._unknown(p, by), q)
            return
        found = []
        for qs in (q.arguments, q.arguments[::-1])[: 1 + (p.operation in (add, multiply))] if p.operation == q.operation else ():
            found += islice(self._in_turn(p.arguments, qs, by, is_atom(p)), _KEPT)
        yield from found
        if solve and not any(substituted(p, one) is q for one in found):
            yield from self.solved(p - q, by)

    def _further(self, by: Substitution, equations: list[Term]) -> Iterator[Substitution]:
        for equation in equations:
            yield from self.solved(equation, by)
        left = [p for p in self._patterns if self._unknown(p, by)]
        telling = [p for p in left if p.operation is LGAMMA or isinstance(p.operation, Sum)]
        for p in telling[-_SEEDS:] or [*filter(is_atom, left)][:_SEEDS] + [p for p in left if not is_atom(p)][: 2 * _SEEDS]:
            for q in (q for q in self._targets if q.operation == p.operation):
                yield from self._unified(p, q, by)

    def _defaults(self, by: Substitution) -> Iterator[Substitution]:
        """The goal's variables of the same names, or else an end of a side."""
        left = [variable(name) for name in self._sides if variable(name) not in by]
        if all(x.leaf.removesuffix(MARK) in self._box for x in left):
            yield by | {x: variable(x.leaf.removesuffix(MARK)) for x in left}
        if len(left) == 1:
            yield from (by | {left[0]: as_term(end)} for end in self._sides[left[0].leaf].finite_ends())

    def _fits(self, by: Substitution) -> bool:
        wholes = (term for x, term in by.items() if self._sides[x.leaf].whole)
        return all(is_whole(term, self._box) for term in wholes) and not any(self._index in term.parts() for term in by.values())

    def score(self, by: Substitution) -> int:
        """A part that the goal has counts for it, and a function that the goal lacks counts against it."""
        total, known = 0, dict(by)
        for p in (p for p in self._patterns if not self._unknown(p, by)):
            instance = p.fold(lambda part, *xs: node(part.operation, *xs) if xs else part, known)
            is_there = self._print(self._samples, instance) in self._values
            total += (3 if is_there else -1) if is_atom(p) or isinstance(p.operation, Sum) else is_there
        return total

    def substitutions(self, start: Substitution, equations: list[Term]) -> list[Substitution]:
        """With the best first. Each round gives more variables their terms."""
        beam, whole = [start], []
        while beam:
            found = [one for by in beam for one in (*self._defaults(by), *islice(self._further(by, equations), _TRIED))]
            fitting = {frozenset(by.items()): by for by in found if self._fits(by)}.values()
            whole += [by for by in fitting if len(by) == len(self._sides)]
            least = min(map(len, beam))
            beam = sorted((by for by in fitting if least < len(by) < len(self._sides)), key=self.score, reverse=True)[:_KEPT]
        return sorted({frozenset(by.items()): by for by in whole}.values(), key=self.score, reverse=True)
