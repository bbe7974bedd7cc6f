"""The moves for a goal that has sums."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, Endless, Sum, is_rational
from cvartheory.kernel.boxes import ABOVE, Side
from cvartheory.kernel.functions import LGAMMA
from cvartheory.kernel.goals import Sign, Task, all_parts, replaced
from cvartheory.kernel.numbers import ZERO
from cvartheory.kernel.operations import subtract
from cvartheory.kernel.rules.ends import limit_of
from cvartheory.kernel.terms import Term, as_term, node, variable
from cvartheory.prover.lemmas import Lemma
from cvartheory.prover.tactics import calculus, counting
from cvartheory.prover.tactics.estimates import Estimate, Guess, Summation, twins, up_to
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step
from cvartheory.prover.tactics.solving import LETTER, SHORT, at, eliminated, root_in, slope_in
from cvartheory.prover.tactics.tree import Node
from cvartheory.prover.tactics.using import Compared, estimates_by_lemmas

_MOST = 3  # estimates of one kind that are pursued


def _unfolded(part: Term, count: int, kind: str, one: Node) -> None:
    """Take some last terms out, and then perhaps drop an empty rest."""
    for last in ["last"] * count + [kind] * bool(kind):
        rest = one.then("unfold", all_parts(one.task.goal).index(part), last)
        for other in one.children[1:]:
            other.without(*(sign for sign in one.task.goal if part in sign.term.parts()))
        one, part = rest, up_to(part, node(subtract, part.arguments[1], 1))


def unfolding(here: GoalView) -> Moves:
    """A short sum is written out, and so is the part by which one is a little longer than another.

    A sum that may be empty, or may run backward, is first taken by cases.
    """
    for part in (part for part in here.parts if type(part.operation) is Sum):
        low, high, *_ = part.arguments
        length = here.algebra.normal(high - low + 1)
        gaps = [here.algebra.normal(high - other) for other in twins(here, part)]
        extra = min((int(gap.leaf) for gap in gaps if is_rational(gap) and 0 < gap.leaf < SHORT), default=0)
        if here.shows(Sign(-length)):
            yield Move(0, partial(_unfolded, part, 0, "empty"))
        elif is_rational(length) and length.leaf < SHORT:
            yield Move(0, partial(_unfolded, part, int(length.leaf), "empty"))
        elif extra and here.shows(Sign(length - extra)):
            yield Move(0, partial(_unfolded, part, extra, ""))
        elif extra and here.shows(Sign(extra - 1 - length)) and here.shows(Sign(length - 1)):
            yield Move(0, partial(_unfolded, part, 1, ""))
        elif extra or not here.shows(Sign(length)):
            yield step(0, "cases", length - (extra - 1 if here.shows(Sign(length - 1)) else 0), ">")
        elif len(names := length.variables()) == 1 and (side := here.box[names[0]]).whole and side.bounded and side.width() < SHORT:
            yield step(0, "split", names[0], side.low)


def _directions(here: GoalView, part: Term) -> set[int]:
    """1 if an upper bound on a part may help, and −1 if a lower bound may."""
    try:
        slope = at(slope_in(here.sign.term, part, here.box), LETTER, part)
    except ArithmeticError:
        return {1, -1}
    return {-sign for sign in here.feasible.signs(slope)} or {1, -1}


def _by_estimates(here: GoalView, part: Term, lemmas: tuple[Lemma, ...]) -> Moves:
    own, signs = Summation(here, part), _directions(here, part)

    def by_others(first: Term) -> Iterator[Guess]:
        for other in here.sums:
            if type(other.operation) is Sum and other is not part and other.arguments[1] not in twins(here, part):
                for shift in (other.arguments[1] - own.high, as_term(0), as_term(-1), as_term(1)):
                    if here.shows(Sign(first + shift - other.arguments[0])):
                        yield from own.guesses_by(other, here.algebra.normal(shift), first)

    def by_guesses(guesses: Callable[[Term], Iterable[Guess]]) -> Iterator[Compared]:
        return ((one, partial(own.apply, one)) for one in own.estimates(guesses, signs))

    kinds = [by_guesses(by_others), by_guesses(own.plain_guesses)]
    has_factorials = any(x.operation is LGAMMA for x in own.f.parts())
    kinds.insert(1 if has_factorials else 2, estimates_by_lemmas(own, signs, lemmas))
    for found in kinds:
        enough = (make for one, make in found if own.suffices(one.start, one.bound))
        yield from (Move(0, make) for make in islice(enough, _MOST))


def by_a_hypothesis(here: GoalView) -> Moves:
    for part in here.sums:
        for j, sign in enumerate(here.goal[:-1]):
            if part in sign.term.parts() and part in here.sign.term.parts():
                yield Move(-1, partial(eliminated, j=j, part=part))


def _limits(finite: GoalView, part: Term, n: str, sign: int, lemmas: tuple[Lemma, ...]) -> Iterator[tuple[Estimate, Term]]:
    own = Summation(finite, part)
    by_lemmas = (estimate for estimate, _ in estimates_by_lemmas(own, {sign}, lemmas))
    for estimates in (own.estimates(own.plain_guesses, {sign}), by_lemmas):
        for estimate in estimates:
            with suppress(ArithmeticError, BadInput):
                limit, _ = limit_of(estimate.bound, finite.box, n, lower=False)
                is_finite = limit is not limit_of(estimate.bound + 1, finite.box, n, lower=False)[0]
                if is_finite and finite.seems_enough(Sign(sign * (limit - part))) | (sign < 0):
                    yield estimate, limit


def _bracketed(part: Term, n: str, first: object, below: Term, above: Term, side: int, one: Node) -> None:
    rest = one.learn("endless", all_parts(one.task.goal).index(part), n, first, below, above, new=n)
    eliminated(rest.without(rest.task.goal[1 - side]), 0, part)


def _endless(here: GoalView, part: Term, lemmas: tuple[Lemma, ...]) -> Moves:
    """Its bounds are those of the sums of its first n terms."""
    n, signs = fresh(here.box, "NM"), _directions(here, part)
    low, _, *arguments = part.arguments
    begun = node(Sum(**vars(part.operation)), low, here.algebra.normal(low - 1) + variable(n), *arguments)
    finite = GoalView(Task((*here.goal[:-1], Sign(begun)), here.box | {n: Side(ZERO, ABOVE, "[)", whole=True)}))

    def suffices(bound: Term) -> bool:
        return here.seems_enough(*replaced((here.sign,), part, bound))

    uppers = (limit for _, limit in _limits(finite, begun, n, 1, lemmas))
    if 1 in signs:
        with suppress(ArithmeticError, BadInput):
            if not here.sign.strict:
                yield Move(0, partial(_bracketed, part, n, 0, NOUGHT, root_in(here.sign.term, part, here.box), 1))
        for above in islice(filter(suffices, uppers), _MOST):
            yield Move(1, partial(_bracketed, part, n, 0, NOUGHT, above, 1))
    for above in islice(uppers, 2) if -1 in signs else ():
        enough = (estimate for estimate, limit in _limits(finite, begun, n, -1, lemmas) if suffices(limit))
        for estimate in islice(enough, 2):
            first = here.algebra.normal(estimate.start - low + 1).leaf
            yield Move(0, partial(_bracketed, part, n, first, estimate.bound, above, 0))


def with_sums(here: GoalView, lemmas: tuple[Lemma, ...]) -> Moves:
    concluded = [part for part in here.sums if part in here.sign.term.parts()]
    if endless := [part for part in concluded if type(part.operation) is Endless]:
        yield from _endless(here, endless[0], lemmas)
        return
    yield from counting.by_steps(here)
    for part in concluded:
        yield from _by_estimates(here, part, lemmas)
    inside = {x for part in concluded for argument in part.arguments[2:] for x in argument.variables()}
    if not here.goal[1:] and (names := [x for x in here.names if x in inside and not here.box[x].whole]):
        yield from calculus.monotone(here, names)
