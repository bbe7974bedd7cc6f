"""The moves that use a lemma."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import UNIT, Sum, substituted
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Goal, Sign, all_parts
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.polynomials import written
from cvartheory.kernel.rules.changes import outside
from cvartheory.kernel.terms import Term, as_term, variable
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics.estimates import Estimate, Summation, term_of, up_to
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh
from cvartheory.prover.tactics.matching import MARK, Matching, Substitution, is_atom
from cvartheory.prover.tactics.samples import Point
from cvartheory.prover.tactics.solving import added, at, roomy, root_in, written_out
from cvartheory.prover.tactics.tree import Node

_MOST = 4  # substitutions that are tried for one goal of a lemma


class Fact(NamedTuple):
    """A goal of a lemma. Its variables are marked, and in the order that the kernel takes them."""

    lemma: Lemma
    place: int
    sides: Box
    needs: Goal
    conclusion: Sign

    def instance(self, by: Substitution) -> Sign:
        return Sign(substituted(self.conclusion.term, by), self.conclusion.strict)

    def seems_to_apply(self, here: GoalView, by: Substitution) -> bool:
        return all(here.seems_enough(Sign(substituted(term, by), strict)) for term, strict in self.needs)

    def use(self, by: Substitution, one: Node) -> Node:
        return one.learn("use", self.lemma, self.place, *(by[variable(name)] for name in self.sides))


@lru_cache(200)
def _facts(lemma: Lemma) -> list[Fact]:
    facts = []
    for place in lemma.results:
        goal, box = lemma.tasks[place]
        names = sorted({name for sign in goal for name in sign.term.variables()})
        sides, marked = {x + MARK: box[x] for x in names}, {variable(x): variable(x + MARK) for x in names}
        *others, conclusion = (Sign(substituted(term, marked), strict) for term, strict in goal)
        needs = (*(sign for x, side in sides.items() for sign in outside(x, side)), *others)
        facts.append(Fact(lemma, place, sides, tuple(sign.negated() for sign in needs), conclusion))
    return facts


def _kinds(term: Term) -> set[object]:
    """Whether it has factorials, and which kinds of sum. A lemma is no help to a goal that lacks those."""
    operations = {part.operation for part in term.parts()}
    return {type(x) if isinstance(x, Sum) else x for x in operations if x is LGAMMA or isinstance(x, Sum)}


def _plain_points(points: list[Point]) -> list[Point]:
    """A few at which no variable is very small or very large."""
    return sorted(points, key=lambda point: max((abs(x - Rational(7, 3)) + 1 / (abs(x) + Rational(1, 99)) for x in point.values()), default=0))[:3]


def _normal(term: Term, box: Box) -> Term:
    with suppress(ArithmeticError, BadInput):
        return algebra_on(box).normal(term)
    return term


def _weights(here: GoalView, f: Term, h: Term) -> Iterator[Term]:
    """The multiples of h that cancel the highest power of an atom of f, or all of f."""
    yield UNIT
    (_, below, atoms), (_, under, theirs) = here.algebra.quotient(f), here.algebra.quotient(h)
    if not any(map(is_atom, (ratio := here.algebra.normal(f / h)).parts())) or len(ratio.parts()) < len(f.parts()) / 2:
        yield ratio
    for i, atom in here.numerator(f)[1].items():
        for j in (j for j, other in here.numerator(h)[1].items() if other is atom and atom.variables()):
            (m, a), (n, b) = (next(iter(here.by_powers(*pair).items())) for pair in ((f, i), (h, j)))
            if m >= n:
                w = a * written(under, theirs) / (b * written(below, atoms))
                yield here.algebra.normal(w * atom ** (m - n) if m > n else w)


def _subtracting(use: Callable[[Node], Node], w: Term, one: Node) -> None:
    added(use(one), 0, w)


def _forgetting(use: Callable[[Node], Node], part: Term, one: Node) -> None:
    one = use(one)
    if part not in one.task.goal[0].term.parts():
        one = one.then("simplify", 0)
    one.then("forget", all_parts(one.task.goal).index(part), fresh(one.task.box, "S"))


def _by_instance(here: GoalView, fact: Fact, by: Substitution) -> Iterator[tuple[int, Move]]:
    """Each move comes with the size of the conclusion that it leaves."""
    f, (h, strict), use = here.sign.term, fact.instance(by), partial(fact.use, by)
    for w in dict.fromkeys(_weights(here, f, h)):
        rest = here.algebra.normal(f - w * h)
        if here.seems_enough(Sign(w, strict=here.sign.strict and strict)) and here.seems_enough(Sign(rest, here.sign.strict and not strict)):
            old = {x for x in here.algebra.normal(f).parts() if is_atom(x)}
            size = len(rest.parts())
            if old - {*rest.parts()} or not old:
                yield size, Move(-3 if size < len(here.algebra.normal(f).parts()) else 0, partial(_subtracting, use, w))
    shared = [x for x in f.parts() if x.arguments and x.variables() and (x in h.parts() or x in here.algebra.normal(h).parts())]
    for part in sorted(shared, key=lambda x: len(x.parts()))[-1:]:
        yield 2 * len(f.parts()), Move(1, partial(_forgetting, use, part))


def _by_fact(here: GoalView, fact: Fact) -> Iterator[tuple[int, Move]]:
    h, points = fact.conclusion.term, _plain_points(here.feasible.points or here.samples.points)
    patterns = [h, _normal(h, fact.sides), *(sign.term for sign in fact.needs[len(fact.needs) - len(fact.lemma.tasks[fact.place].goal) + 1 :])]
    targets = [*(sign.term for sign in here.goal), _normal(here.sign.term, here.box)]
    matching = Matching(patterns, targets, fact.sides, here.used, points)
    fitting = (by for by in matching.substitutions({}, [h - here.sign.term])[: 4 * _MOST] if fact.seems_to_apply(here, by))
    for by in islice(fitting, _MOST):
        with suppress(ArithmeticError, BadInput):
            yield from _by_instance(here, fact, by)


def by_lemmas(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    """A multiple of an instance is subtracted from the conclusion, or the instance bounds one of its parts."""
    kinds, sums = _kinds(here.sign.term), {part.operation for part in here.sums}
    facts = (fact for lemma in lemmas for fact in _facts(lemma))
    fitting = (fact for fact in facts if _kinds(fact.conclusion.term) <= kinds and {x.operation for x in fact.conclusion.term.parts() if isinstance(x.operation, Sum)} <= sums)
    found = [pair for fact in fitting for pair in _by_fact(here, fact)]
    yield from (move for _, move in sorted(found, key=lambda pair: pair[0])[: 2 * _MOST])


def _compared(own: Summation, fact: Fact, theirs: Term, shift: Term) -> Iterator[Substitution]:
    """The lemma's sum is to end where the goal's does, and to have terms that fall as fast."""
    here, k, g = own.here, own.k, term_of(theirs, own.k + shift)
    points = [point | {k.leaf: Rational(3 + i)} for i, point in enumerate(_plain_points(here.feasible.points))]
    box = {name: side for name, side in own.roomy.items() if name in here.used or name == k.leaf}
    matching = Matching([g, fact.conclusion.term], [own.f, here.sign.term], fact.sides, box, points, k)
    gap = at(own.f, k, k + 1) / own.f - at(g, k, k + 1) / g
    equations = [_normal(written_out(one, box), box | roomy(fact.sides)) for one in (gap, at(gap, k, own.low))]
    for start in matching.solved(theirs.arguments[1] - own.high - shift, {}):
        yield from islice((by for by in matching.substitutions(start, equations) if fact.seems_to_apply(here, by)), _MOST)


def _after(use: Callable[[Node], Node], own: Summation, estimate: Estimate, one: Node) -> None:
    own.apply(estimate, use(one))


def estimates_by_lemmas(own: Summation, signs: set[int], lemmas: tuple[Lemma, ...]) -> Iterator[tuple[Estimate, Callable[[Node], object]]]:
    """The sum is compared term by term with that of a lemma. The estimate then has the lemma's bound."""
    here = own.here
    for fact in (fact for lemma in lemmas for fact in _facts(lemma)):
        sums = [part for part in fact.conclusion.term.parts() if type(part.operation) is Sum]
        if len(sums) != 1 or not _kinds(term_of(sums[0], own.k)) <= _kinds(own.f):
            continue
        for shift in dict.fromkeys((here.algebra.normal(sums[0].arguments[0] - own.low) if not sums[0].arguments[0].variables() else as_term(0), as_term(0))):
            with suppress(ArithmeticError, BadInput):
                for by in _compared(own, fact, sums[0], shift):
                    theirs = substituted(sums[0], by)
                    bound = root_in(fact.instance(by).term, theirs, here.box)
                    for estimate in own.estimates(partial(own.guesses_by, theirs, shift), signs, most=2):
                        known = at(estimate.bound, at(up_to(theirs, own.k + shift), own.k, own.high), bound)
                        if here.seems_enough(Sign(estimate.sign * (known - estimate.bound))):
                            yield estimate._replace(bound=written_out(known, here.box)), partial(_after, partial(fact.use, by), own, estimate)
