"""The moves that subtract a multiple of a lemma from the conclusion, or bound one of its parts by it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from operator import itemgetter

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import UNIT, Sum
from cvartheory.kernel.boxes import Box
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Sign, Task, all_parts
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.polynomials import is_root, written
from cvartheory.kernel.terms import Term, node
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics.facts import Fact, Substitution, facts_of
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh
from cvartheory.prover.tactics.linear import adding, multiples
from cvartheory.prover.tactics.matching import Matching, is_atom, plain_points
from cvartheory.prover.tactics.solving import added, normal_or_same
from cvartheory.prover.tactics.tree import Node

_MOST = 4  # substitutions that are tried for one goal of a lemma
_TOGETHER = 12  # instances whose sums are tried
_Sized = tuple[int, Move]  # with the size of the conclusion that it leaves


def _weights(here: GoalView, h: Term) -> Iterator[Term]:
    """The multiples of h that cancel the conclusion, or the highest power of one of its atoms."""
    yield UNIT
    f, normal = here.sign.term, here.algebra.normal
    if len((ratio := normal(f / h)).parts()) < len(f.parts()):
        yield ratio
    (_, below, own), (_, under, theirs) = here.algebra.quotient(f), here.algebra.quotient(h)
    shared = [
        x for x in here.numerator(h)[1].values() if x in here.numerator(f)[1].values() and x.variables()
    ]
    for atom in filter(is_atom, shared) if any(map(is_atom, theirs)) else shared:
        (m, a), *_ = here.by_powers(f, own.index(atom)).items()
        (n, b), *_ = here.by_powers(h, theirs.index(atom)).items()
        if m >= n:
            yield normal(
                a * written(under, theirs) / (b * written(below, own)) * (atom ** (m - n) if m > n else 1)
            )


def _subtracting(use: Callable[[Node], Node], w: Term, one: Node) -> None:
    added(use(one), 0, w)


def _forgetting(use: Callable[[Node], Node], part: Term, one: Node) -> None:
    one = use(one)
    if part not in one.task.goal[0].term.parts():
        one = one.then("simplify", 0)
    one.then("forget", all_parts(one.task.goal).index(part), fresh(one.task.box, "S"))


def _seems_left(here: GoalView, rest: Sign) -> bool:
    """A lemma may be an equality at a plain point, where a strict rest would be false."""
    return here.seems_enough(rest) and not (rest.strict and any(here.feasible.vanishes(rest.term)))


def _by_instance(here: GoalView, fact: Fact, by: Substitution) -> Iterator[_Sized]:
    """A lemma of the library must remove all the factorials, since it would else fit too many goals."""
    (f, strict), (h, is_strict), use = here.sign, fact.instance(by), partial(fact.use, by)
    before = here.algebra.normal(f).parts()
    for w in dict.fromkeys(_weights(here, h)):
        after = (rest := here.algebra.normal(f - w * h)).parts()
        is_shorter = len(after) < len(before)
        if fact.is_own:
            helps = is_shorter or any(is_atom(x) and x not in after for x in before)
        else:
            helps = is_shorter = all(x.operation is not LGAMMA for x in after)
        is_positive = helps and here.seems_enough(Sign(w, strict and is_strict))
        if is_positive and _seems_left(here, Sign(rest, strict and not is_strict)):
            yield len(after), Move(-3 if is_shorter else 0, partial(_subtracting, use, w))
    theirs = {*h.parts(), *here.algebra.normal(h).parts()} if fact.is_own else set()
    if shared := [x for x in f.parts() if x in theirs and x.variables() and (is_atom(x) or x.parts()[5:])]:
        yield 2 * len(before), Move(1, partial(_forgetting, use, max(shared, key=lambda x: len(x.parts()))))


def _monomials(term: Term, box: Box) -> list[Term]:
    """The normal form, and each of its monomials without a coefficient."""
    with suppress(ArithmeticError, BadInput):
        top, _, atoms = algebra_on(box).quotient(term)
        return [
            algebra_on(box).normal(term),
            *(written(top.context().from_dict({k: 1}), atoms) for k in top.monoms()),
        ]
    return []


def _substitutions(here: GoalView, fact: Fact) -> list[Substitution]:
    h, f = fact.conclusion.term, normal_or_same(here.sign.term, here.box)
    patterns = [h, *_monomials(h, fact.sides), *(sign.term for sign in fact.hypotheses)]
    shifted = (node(LGAMMA, x.arguments[0] + 1) for x in f.parts() if x.operation is LGAMMA)
    points = plain_points(here.feasible.points or here.samples.points)
    matching = Matching(
        patterns, [*here.parts, *_monomials(f, here.box), *shifted], fact.sides, here.used, points
    )
    return matching.substitutions({}, [h - here.sign.term])


def _where(needs: list[Sign], move: Move, one: Node) -> None:
    for term, strict in needs:
        one = one.then("cases", term, ">" if strict else ">=")
    move.make(one)


def _alone(here: GoalView, fact: Fact, by: Substitution) -> Iterator[_Sized]:
    """If an instance would help, but applies only in a part of the box, that part becomes a case."""
    with suppress(ArithmeticError, BadInput):
        found, unmet = [*_by_instance(here, fact, by)], fact.unmet(here, by)
        if not unmet:
            yield from found
        elif found and 4 * sum(here.feasible.fails(unmet[0].negated())) > len(here.feasible.points):
            size, move = min(found, key=itemgetter(0))
            yield from [(2 * size, Move(-10, partial(_where, unmet, move)))] if move.cost < 0 else ()


def _using_all(instances: list[tuple[Fact, Substitution]], weights: dict[int, Rational], one: Node) -> None:
    """The weights are by the places of the instances, and then of the goal's alternatives."""
    used = [i for i in range(len(instances)) if i in weights]
    places = [*used, *range(len(instances), len(instances) + len(one.task.goal))]
    for fact, by in (instances[i] for i in reversed(used)):
        one = fact.use(by, one)
    adding({places.index(i): w for i, w in weights.items()}, one)


def _together(here: GoalView, instances: list[tuple[Fact, Substitution]]) -> Moves:
    """Several instances and hypotheses may add up to the conclusion."""
    usable = [(fact, by) for fact, by in instances if fact.is_own and not fact.unmet(here, by)][:_TOGETHER]
    goal = (*(fact.instance(by).negated() for fact, by in usable), *here.goal)
    for found in islice(multiples(GoalView(Task(goal, here.box))), 1) if usable else ():
        yield Move(-5, partial(_using_all, usable, found))


def _functions(term: Term, box: Box) -> set[object]:
    """Those of it and of its normal form."""
    parts = (*term.parts(), *normal_or_same(term, box).parts())
    return {"root" if is_root(x) else x.operation for x in parts if is_atom(x) and x.variables()}


def _may_help(here: GoalView, fact: Fact) -> bool:
    """The goal must have one of its functions, and its sums. A lemma of the library is for log Γ."""
    if not fact.is_own and (here.sums or all(x.operation is not LGAMMA for x in here.parts)):
        return False
    own, theirs = _functions(here.sign.term, here.box), _functions(fact.conclusion.term, fact.sides)
    if any(isinstance(x, Sum) for x in theirs - own):
        return False
    if fact.is_own:
        return not theirs or not theirs.isdisjoint(own)
    return any(x.operation is LGAMMA for x in here.algebra.quotient(here.sign.term).atoms)


def by_lemmas(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    ranked = [(fact, _substitutions(here, fact)) for fact in facts_of(lemmas) if _may_help(here, fact)]
    with suppress(ArithmeticError, BadInput):
        yield from _together(
            here, [(fact, some[i]) for i in range(_TOGETHER) for fact, some in ranked if some[i:]]
        )
    found = [pair for fact, some in ranked for by in some[:_MOST] for pair in _alone(here, fact, by)]
    yield from (move for _, move in sorted(found, key=itemgetter(0))[: 2 * _MOST])
