"""The moves for floors, factorials and claims about all integers n."""

from collections.abc import Iterator
from functools import partial

from cvartheory.kernel.algebra import UNIT, Sum, derivative, is_rational, substituted
from cvartheory.kernel.boxes import REALS, finite
from cvartheory.kernel.functions import CEIL, FLOOR, LGAMMA, polygamma
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.terms import Term, variable
from cvartheory.prover.tactics.calculus import cut
from cvartheory.prover.tactics.curves import zeros
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step, without_end
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.samples import Samples
from cvartheory.prover.tactics.solving import LETTER, added, at
from cvartheory.prover.tactics.tree import Node

_MOST_EARLY = 10


def _with_remainders(count: int, kinds: tuple[object, ...], one: Node) -> None:
    if FLOOR in kinds and parts_of(one.task.goal, *kinds) and one.take(("integers", "-1")):
        one = one.children[0]
    while places := [
        i for i, part in enumerate(GoalView(one.task).parts) if part.operation in kinds and part.variables()
    ]:
        one = one.then("remainder", places[0], fresh(one.task.box, "θ"), count)


def remainders(here: GoalView) -> Moves:
    yield Move(0, partial(_with_remainders, 1, (FLOOR, CEIL)))
    for count in (1, 2, 3):
        yield Move(count - 1, partial(_with_remainders, count, (LGAMMA, polygamma(0))))


def counted(here: GoalView) -> list[str]:
    """The integers that stand in a factorial, or in a limit of a sum."""
    sums = (x for part in here.parts if type(part.operation) is Sum for x in part.arguments[:2])
    inside = {x for term in (*parts_of(here.goal, LGAMMA), *sums) for x in term.variables()}
    return [name for name in here.names if name in inside and here.box[name].whole]


def _by_induction(early: int, name: str, one: Node) -> None:
    for _ in range(early):
        one = without_end(one, name, lower=True)
    one.then("induction", name)
    added(one.children[1], 0, UNIT)


def _by_telescoping(name: str, k: str, path: Term, one: Node) -> None:
    added(one.learn("telescope", k, path, one.task.box[name].low, variable(name), new=k), 0, UNIT)


def _early_values(here: GoalView, rise: Term, name: str) -> int | None:
    """How many values of n come before a term seems to rise with n for good. None unless they are few."""
    low, points = here.box[name].finite_ends()[0], here.feasible.points
    late = [point[name] - low for point, x in zip(points, here.feasible.values(rise), strict=True) if x < 0]
    if max(late, default=0) >= _MOST_EARLY:
        return None
    falls = [
        -1 in Samples([point | {name: low + k} for point in points[:8]]).signs(rise)
        for k in range(_MOST_EARLY)
    ]
    return None if falls[-1] else _MOST_EARLY - [*falls[::-1], True].index(True)


def _paths(here: GoalView, k: Term) -> Iterator[tuple[str, Term]]:
    """The conclusion with k for one integer, if its step then has fewer sums and factorials.

    Another integer may fall as that one rises, so that the terms of the sums stay the same.
    """
    held = [x for part in here.sums for x in part.arguments[2:]]
    for name in (name for name in reversed(counted(here)) if finite(here.box[name].low)):
        n, others = variable(name), (variable(x) for x in here.names if x != name and here.box[x].whole)
        algebra = algebra_on(here.box | {k.leaf: REALS})
        for change in ({n: k}, *({n: k, m: m + n - k} for m in others if held)):
            path = substituted(here.sign.term, change)
            inner = (x.arguments[0] for x in path.parts() if x.operation is LGAMMA)
            shifts = all(is_rational(algebra.normal(derivative(x, k.leaf))) for x in inner)
            if shifts and not any(k in algebra.normal(substituted(x, change)).parts() for x in held):
                yield name, path
                break


def by_steps(here: GoalView) -> Moves:
    """If f(n + 1) ≥ f(n), only the first n is left."""
    k = variable(fresh(here.box, "ijl"))
    for name, path in _paths(here, k):
        n = variable(name)
        if n not in path.parts() and not here.goal[1:]:
            if (early := _early_values(here, at(path, k, n + 1) - here.sign.term, name)) is not None:
                yield Move(-1, partial(_by_induction, early, name))
        elif here.seems_enough(Sign(here.box[name].low - n), Sign(here.sign.term - at(path, k, n - 1))):
            yield Move(-1, partial(_by_telescoping, name, k.leaf, path))


def by_turns(here: GoalView) -> Moves:
    """If the step changes its sign, as a binomial coefficient's does, each side of the turn is a case."""
    for name, _ in _paths(here, LETTER):
        rise = here.algebra.normal(at(here.sign.term, variable(name), variable(name) + 1) - here.sign.term)
        places = zeros(here, rise, name)
        yield from (cut(-20, here, name, x) for x in places if all(here.box[y].whole for y in x.variables()))


def by_induction(here: GoalView) -> Moves:
    extra = 9 if here.sums else 0
    for name in here.names if all(type(part.operation) is Sum for part in here.sums) else ():
        if here.box[name].whole and finite(here.box[name].low):
            yield Move(1 + extra, partial(without_end, name=name, lower=True))
            yield step(4 + extra, "induction", name)
