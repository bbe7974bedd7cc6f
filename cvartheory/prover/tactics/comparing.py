"""Bounds on a sum that come from a lemma's sum, with which it is compared term by term."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, UNIT, Sum, is_rational, substituted
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.terms import Term
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics.estimates import Estimate, Summation, term_of, up_to
from cvartheory.prover.tactics.facts import Fact, Substitution, facts_of
from cvartheory.prover.tactics.matching import Matching, plain_points
from cvartheory.prover.tactics.solving import (
    at,
    eliminated,
    normal_or_same,
    roomy,
    root_in,
    slope_in,
    written_out,
)
from cvartheory.prover.tactics.tree import Node

_MOST = 4  # substitutions that are tried for one sum


def _sums(term: Term) -> list[Term]:
    return [part for part in term.parts() if type(part.operation) is Sum]


def _substitutions(own: Summation, fact: Fact, theirs: Term, shift: Term) -> Iterator[Substitution]:
    """The lemma's sum is to end where the goal's does, and to have terms that fall as fast."""
    here, k, g = own.here, own.k, term_of(theirs, own.k + shift)
    points = [one | {k.leaf: Rational(3 + i)} for i, one in enumerate(plain_points(here.feasible.points))]
    box = {name: side for name, side in own.roomy.items() if name in here.used or name == k.leaf}
    matching = Matching([g, fact.conclusion.term], [own.f, here.sign.term], fact.sides, box, points)
    gap = at(own.f, k, k + 1) / own.f - at(g, k, k + 1) / g
    equations = [
        normal_or_same(written_out(x, box), box | roomy(fact.sides)) for x in (gap, at(gap, k, own.low))
    ]
    for start in matching.solved(theirs.arguments[1] - own.high - shift, {}):
        start = next(matching.solved(theirs.arguments[0] - own.low - shift, start), start)
        for by in matching.substitutions(start, equations):
            if not any(k in term.parts() for term in by.values()) and not fact.unmet(here, by):
                yield by


def _by_both(use: Callable[[Node], Node], estimate: Estimate, one: Node) -> Node:
    """The lemma's sum stands for the goal's, and then the lemma's bound for that."""
    count = len(one.task.goal)
    one = estimate.make(use(one))
    one = one.then("simplify", place := len(one.task.goal) - count - 1)
    first, *others = _sums(one.task.goal[place].term) or [NOUGHT]
    return eliminated(one, place, first) if not others and first in _sums(one.task.goal[-1].term) else one


def _estimates(own: Summation, signs: set[int], fact: Fact, theirs: Term, shift: Term) -> Iterator[Estimate]:
    for by in islice(_substitutions(own, fact, theirs, shift), _MOST):
        instance = substituted(theirs, by)
        bound = root_in(fact.instance(by).term, instance, own.here.box)
        for one in own.estimates(partial(own.guesses_by, instance, shift), signs, kept=(0, 1)):
            known = at(one.bound, up_to(instance, own.high + shift), bound)
            if -one.sign not in own.here.feasible.signs(known - one.bound):
                make = partial(_by_both, partial(fact.use, by), one)
                yield one._replace(bound=written_out(known, own.here.box), make=make)


def _may_help(own: Summation, signs: set[int], fact: Fact, theirs: Term) -> bool:
    """A sum of the library must be bounded from the right side, and have about as many factorials."""
    slope = algebra_on(fact.sides).signs(slope_in(fact.conclusion.term, theirs, fact.sides))
    a, b = (sum(x.operation is LGAMMA for x in term_of(part, UNIT).parts()) for part in (own.part, theirs))
    return any(-sign in slope for sign in signs) and (0 < b <= a <= b + 1 or a == b)


def estimates_by_lemmas(own: Summation, signs: set[int], lemmas: tuple[Lemma, ...]) -> Iterator[Estimate]:
    """The two sums have the same index, or start together."""
    for fact in facts_of(lemmas):
        for theirs in _sums(fact.conclusion.term):
            start = theirs.arguments[0]
            gap = own.here.algebra.normal(start - own.low) if is_rational(start) else NOUGHT
            for shift in dict.fromkeys((gap if is_rational(gap) else NOUGHT, NOUGHT)):
                with suppress(ArithmeticError, BadInput):
                    if fact.is_own or _may_help(own, signs, fact, theirs):
                        yield from _estimates(own, signs, fact, theirs, shift)
