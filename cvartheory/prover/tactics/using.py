"""The moves that use a lemma."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, UNIT, Sum, is_rational, substituted
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Goal, Sign, all_parts
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.polynomials import written
from cvartheory.kernel.rules.changes import outside
from cvartheory.kernel.terms import Term, variable
from cvartheory.prover.lemmas import Lemma, library
from cvartheory.prover.tactics.estimates import Estimate, Summation, term_of, up_to
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step
from cvartheory.prover.tactics.matching import MARK, Matching, Substitution, is_atom
from cvartheory.prover.tactics.samples import Point
from cvartheory.prover.tactics.solving import added, at, roomy, root_in, slope_in, written_out
from cvartheory.prover.tactics.tree import Node

Compared = tuple[Estimate, Callable[[Node], object]]  # with the steps that give the estimate

_MOST = 4  # substitutions that are tried for one goal of a lemma


class Fact(NamedTuple):
    """A goal of a lemma. Its variables are marked, and in the order that the kernel takes them."""

    lemma: Lemma
    place: int
    sides: Box
    needs: Goal
    conclusion: Sign
    atoms: list[Term]  # of the conclusion's normal form

    def instance(self, by: Substitution) -> Sign:
        return Sign(substituted(self.conclusion.term, by), self.conclusion.strict)

    def unmet(self, here: GoalView, by: Substitution) -> list[Sign]:
        """What it needs, and seems not to have."""
        needs = (Sign(substituted(term, by), strict) for term, strict in self.needs)
        return [need for need in needs if not here.seems_enough(need)]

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
        facts.append(Fact(lemma, place, sides, tuple(sign.negated() for sign in needs), conclusion, _atoms(conclusion.term, sides)))
    return facts


def _kinds(parts: Iterable[Term]) -> set[object]:
    """Whether they have log Γ, and which kinds of sum. A lemma is no help to a goal that lacks those."""
    operations = {part.operation for part in parts}
    return {type(x) if isinstance(x, Sum) else x for x in operations if x is LGAMMA or isinstance(x, Sum)}


def _plain_points(points: list[Point]) -> list[Point]:
    """A few at which no variable is very small or very large."""
    return sorted(points, key=lambda point: max((abs(x - Rational(7, 3)) + 1 / (abs(x) + Rational(1, 99)) for x in point.values()), default=0))[:3]


def _normal(term: Term, box: Box) -> Term:
    with suppress(ArithmeticError, BadInput):
        return algebra_on(box).normal(term)
    return term


def _atoms(term: Term, box: Box) -> list[Term]:
    with suppress(ArithmeticError, BadInput):
        return algebra_on(box).quotient(term).atoms
    return term.parts()


def _weights(here: GoalView, f: Term, h: Term) -> Iterator[Term]:
    """The multiples of h that cancel all of f, or the highest power of an atom, which is a function if h has any."""
    yield UNIT
    (_, below, atoms), (_, under, theirs) = here.algebra.quotient(f), here.algebra.quotient(h)
    if len((ratio := here.algebra.normal(f / h)).parts()) < len(f.parts()):
        yield ratio
    for j, atom in here.numerator(h)[1].items():
        if atom in here.numerator(f)[1].values() and atom.variables() and (is_atom(atom) or not any(map(is_atom, theirs))):
            (m, a), (n, b) = (next(iter(here.by_powers(*pair).items())) for pair in ((f, atoms.index(atom)), (h, j)))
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


def _seems_left(here: GoalView, sign: Sign) -> bool:
    """A lemma may be an equality at a plain point, where a strict rest would be false."""
    return here.seems_enough(sign) and not (sign.strict and any(here.feasible.vanishes(sign.term)))


def _by_instance(here: GoalView, fact: Fact, by: Substitution) -> Iterator[tuple[int, Move]]:
    """Each move comes with the size of the conclusion that it leaves.

    A lemma of the library must remove all the factorials, since it would else fit too many goals.
    """
    (f, strict), (h, is_strict), use = here.sign, fact.instance(by), partial(fact.use, by)
    before, is_own = here.algebra.normal(f).parts(), fact.lemma not in library()
    for w in dict.fromkeys(_weights(here, f, h)):
        after = (rest := here.algebra.normal(f - w * h)).parts()
        is_progress = len(after) < len(before) or any(is_atom(x) and x not in after for x in before)
        if (is_progress if is_own else not _kinds(after)) and here.seems_enough(Sign(w, strict and is_strict)) and _seems_left(here, Sign(rest, strict and not is_strict)):
            yield len(after), Move(-3 if len(after) < len(before) or not is_own else 0, partial(_subtracting, use, w))
    shared = [x for x in f.parts() if x.arguments and x.variables() and x in (*h.parts(), *here.algebra.normal(h).parts())]
    for part in sorted(shared, key=lambda x: len(x.parts()))[-1:] if is_own else ():
        yield 2 * len(before), Move(1, partial(_forgetting, use, part))


def _by_fact(here: GoalView, fact: Fact) -> Iterator[tuple[int, Move]]:
    h, points = fact.conclusion.term, _plain_points(here.feasible.points or here.samples.points)
    patterns = [h, _normal(h, fact.sides), *(sign.term for sign in fact.needs[len(fact.needs) - len(fact.lemma.tasks[fact.place].goal) + 1 :])]
    targets = [*(sign.term for sign in here.goal), _normal(here.sign.term, here.box)]
    targets += [LGAMMA.of(x.arguments[0] + 1) for x in targets[-1].parts() if x.operation is LGAMMA]
    matching = Matching(patterns, targets, fact.sides, here.used, points)
    for by in matching.substitutions({}, [h - here.sign.term])[:_MOST]:
        with suppress(ArithmeticError, BadInput):
            found, unmet = [*_by_instance(here, fact, by)], fact.unmet(here, by)
            yield from () if unmet else found
            if found and unmet and 4 * sum(here.feasible.failures((unmet[0].negated(),))) > len(here.feasible.points):
                yield 2 * min(found, key=itemgetter(0))[0], step(-10, "cases", unmet[0].term, ">" if unmet[0].strict else ">=")


def by_lemmas(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    """A multiple of an instance is subtracted from the conclusion, or the instance bounds one of its parts."""
    kinds, sums = _kinds(_atoms(here.sign.term, here.box)) if lemmas else set(), {part.operation for part in here.sums}
    facts = (fact for lemma in lemmas for fact in _facts(lemma) if _kinds(fact.atoms) <= kinds)
    fitting = (fact for fact in facts if all(x.operation in sums for x in fact.atoms if isinstance(x.operation, Sum)))
    found = [pair for fact in fitting for pair in _by_fact(here, fact)]
    yield from (move for _, move in sorted(found, key=itemgetter(0))[: 2 * _MOST])


def _compared(own: Summation, fact: Fact, theirs: Term, shift: Term) -> Iterator[Substitution]:
    """The lemma's sum is to end where the goal's does, and to have terms that fall as fast."""
    here, k, g = own.here, own.k, term_of(theirs, own.k + shift)
    points = [point | {k.leaf: Rational(3 + i)} for i, point in enumerate(_plain_points(here.feasible.points))]
    box = {name: side for name, side in own.roomy.items() if name in here.used or name == k.leaf}
    matching = Matching([g, fact.conclusion.term], [own.f, here.sign.term], fact.sides, box, points, k)
    gap = at(own.f, k, k + 1) / own.f - at(g, k, k + 1) / g
    equations = [_normal(written_out(one, box), box | roomy(fact.sides)) for one in (gap, at(gap, k, own.low))]
    for start in matching.solved(theirs.arguments[1] - own.high - shift, {}):
        start = next(matching.solved(theirs.arguments[0] - own.low - shift, start), start)
        yield from islice((by for by in matching.substitutions(start, equations) if not fact.unmet(here, by)), _MOST)


def _after(use: Callable[[Node], Node], own: Summation, estimate: Estimate, one: Node) -> None:
    own.apply(estimate, use(one))


def _factorials(part: Term) -> int:
    return sum(x.operation is LGAMMA for x in term_of(part, UNIT).parts())


def _sums_to_try(own: Summation, signs: set[int], lemmas: tuple[Lemma, ...]) -> Iterator[tuple[Fact, Term]]:
    """One of the library must bound its sum from the right side, and have about as many factorials."""
    for fact in (one for lemma in lemmas for one in _facts(lemma)):
        for theirs in (x for x in fact.conclusion.term.parts() if type(x.operation) is Sum):
            if fact.lemma in library():
                slope = algebra_on(fact.sides).signs(slope_in(fact.conclusion.term, theirs, fact.sides))
                if not {-sign for sign in signs} & slope or not 0 <= _factorials(own.part) - _factorials(theirs) < 2:
                    continue
            yield fact, theirs


def _by_a_sum(own: Summation, signs: set[int], fact: Fact, theirs: Term, shift: Term) -> Iterator[Compared]:
    for by in _compared(own, fact, theirs, shift):
        instance = substituted(theirs, by)
        bound = root_in(fact.instance(by).term, instance, own.here.box)
        for estimate in own.estimates(partial(own.guesses_by, instance, shift), signs, most=2):
            known = at(estimate.bound, up_to(instance, own.high + shift), bound)
            if own.here.seems_enough(Sign(estimate.sign * (known - estimate.bound))):
                make = partial(_after, partial(fact.use, by), own, estimate)
                yield estimate._replace(bound=written_out(known, own.here.box)), make


def estimates_by_lemmas(own: Summation, signs: set[int], lemmas: tuple[Lemma, ...]) -> Iterator[Compared]:
    """The sum is compared term by term with that of a lemma. The estimate then has the lemma's bound."""
    for fact, theirs in _sums_to_try(own, signs, lemmas):
        aligned = own.here.algebra.normal(theirs.arguments[0] - own.low) if is_rational(theirs.arguments[0]) else NOUGHT
        for shift in dict.fromkeys((aligned if is_rational(aligned) else NOUGHT, NOUGHT)):
            with suppress(ArithmeticError, BadInput):
                yield from _by_a_sum(own, signs, fact, theirs, shift)
