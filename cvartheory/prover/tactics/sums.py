"""The moves for a goal that has sums."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, Endless, Sum, substituted
from cvartheory.kernel.boxes import ABOVE, Side
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Sign, Task, all_parts, models, replaced
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import ZERO
from cvartheory.kernel.operations import raising
from cvartheory.kernel.rules.ends import limit_of
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics import calculus, counting
from cvartheory.prover.tactics.comparing import estimates_by_lemmas
from cvartheory.prover.tactics.estimates import Estimate, Summation, term_of
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh
from cvartheory.prover.tactics.solving import LETTER, at, eliminated, root_in, slope_in
from cvartheory.prover.tactics.tree import Node

_MOST = 3  # estimates of one kind that are pursued


def _directions(here: GoalView, part: Term) -> set[int]:
    """1 if an upper bound on a part may help, and −1 if a lower bound may."""
    with suppress(ArithmeticError):
        slope = at(slope_in(here.sign.term, part, here.box), LETTER, part)
        return {-sign for sign in here.feasible.signs(slope)} or {1, -1}
    return {1, -1}


def _concluded(here: GoalView, kind: type[Sum]) -> list[Term]:
    return [part for part in here.sign.term.parts() if type(part.operation) is kind]


def _kinds(own: Summation, signs: set[int], lemmas: tuple[Lemma, ...]) -> list[Iterator[Estimate]]:
    """A sum with factorials seldom has a closed form or an integral, so its lemmas come first."""
    kinds = [own.estimates(own.plain_guesses, signs), estimates_by_lemmas(own, signs, lemmas)]
    has_factorials = any(x.operation is LGAMMA for x in own.f.parts())
    return [*(kinds[::-1] if has_factorials else kinds), own.estimates(own.finer_guesses, signs)]


def _enough(own: Summation, found: Iterator[Estimate]) -> Moves:
    return (Move(0, estimate.make) for estimate in islice(filter(own.suffices, found), _MOST))


def by_sums_of_lemmas(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    for part in _concluded(here, Sum) if lemmas else ():
        own = Summation(here, part)
        yield from _enough(own, estimates_by_lemmas(own, _directions(here, part), lemmas))


def by_a_hypothesis(here: GoalView) -> Moves:
    for part in (*_concluded(here, Sum), *_concluded(here, Endless)):
        for j, sign in enumerate(here.goal[:-1]):
            if part in sign.term.parts():
                yield Move(-1, partial(eliminated, j=j, part=part))


class _Limit(NamedTuple):
    """A bound on an endless sum, and the estimate of its first n terms that leads to it, if one is known."""

    value: Term
    estimate: Estimate | None = None


def _limits(own: Summation, n: str, sign: int, lemmas: tuple[Lemma, ...]) -> Iterator[_Limit]:
    """A step cannot name a sum that the goal lacks, so an upper bound does without it."""
    for estimate in chain(*_kinds(own, {sign}, lemmas)):
        with suppress(ArithmeticError, BadInput):
            limit, further = (limit_of(estimate.bound + k, own.here.box, n, lower=False)[0] for k in (0, 1))
            value = substituted(limit, {x: NOUGHT for x in limit.parts() if isinstance(x.operation, Sum)})
            is_bound = own.here.seems_enough(Sign(value - estimate.bound)) if sign > 0 else value is limit
            if limit is not further and is_bound:
                yield _Limit(value, estimate)


def _bracketed(part: Term, n: str, above: _Limit, below: Estimate | None, one: Node) -> None:
    """It goes on with the bound from below, if there is one."""
    first = algebra_on(one.task.box).normal(below.start - part.arguments[0] + 1).leaf if below else 0
    place = all_parts(one.task.goal).index(part)
    rest = one.learn("endless", place, n, first, below.bound if below else NOUGHT, above.value, new=n)
    for estimate, child in zip((above.estimate, below), one.children[1:3], strict=True):
        if estimate:
            estimate.make(child.open_leaves()[0])
    eliminated(rest.without(rest.task.goal[1 if below else 0]), 0, part)


def _endless(here: GoalView, part: Term, lemmas: tuple[Lemma, ...]) -> Moves:
    """Its bounds are those of the sums of its first n terms."""
    n, signs, (low, _, *arguments) = fresh(here.box, "NM"), _directions(here, part), part.arguments
    begun = node(Sum(**vars(part.operation)), low, low - 1 + variable(n), *arguments)
    box = here.box | {n: Side(ZERO, ABOVE, "[)", whole=True)}
    own = Summation(GoalView(Task((*here.goal[:-1], Sign(begun)), box)), begun)

    def suffices(limit: _Limit) -> bool:
        return here.seems_enough(*replaced((here.sign,), part, limit.value))

    if 1 in signs:
        with suppress(ArithmeticError, BadInput):
            if not here.sign.strict and len(here.sums) == 1:
                yield Move(
                    0, partial(_bracketed, part, n, _Limit(root_in(here.sign.term, part, here.box)), None)
                )
        for above in islice(filter(suffices, _limits(own, n, 1, lemmas)), _MOST):
            yield Move(0, partial(_bracketed, part, n, above, None))
    for above in islice(_limits(own, n, 1, lemmas), 2) if -1 in signs else ():
        for below in islice(filter(suffices, _limits(own, n, -1, lemmas)), 1):
            yield Move(0, partial(_bracketed, part, n, above, below.estimate))


def with_sums(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    """If no estimate does, a power series is differentiated term by term."""
    if endless := _concluded(here, Endless):
        yield from _endless(here, endless[0], lemmas)
        return
    yield from counting.by_steps(here)
    for part in _concluded(here, Sum):
        own, signs = Summation(here, part), _directions(here, part)
        for found in (own.estimates(own.guesses_by_others, signs), *_kinds(own, signs, lemmas)):
            yield from _enough(own, found)
    inside = models(tuple(Sign(term_of(part, NOUGHT)) for part in _concluded(here, Sum)))
    bases = {name for x in inside if x.operation is raising for name in x.arguments[0].variables()}
    if not here.goal[1:] and (names := [x for x in here.names if x in bases and not here.box[x].whole]):
        yield from calculus.monotone(here, names)
