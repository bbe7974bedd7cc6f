"""The moves for floors, factorials and claims about all integers n."""

from functools import partial

from cvartheory.kernel.algebra import UNIT, Sum
from cvartheory.kernel.boxes import finite
from cvartheory.kernel.functions import CEIL, FLOOR, LGAMMA, polygamma
from cvartheory.kernel.terms import Term, variable
from cvartheory.prover.tactics.calculus import cut
from cvartheory.prover.tactics.curves import zeros
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step, without_end
from cvartheory.prover.tactics.guesses import parts_of
from cvartheory.prover.tactics.samples import Samples
from cvartheory.prover.tactics.solving import added, at
from cvartheory.prover.tactics.tree import Node

_MOST_EARLY = 10


def _with_remainders(count: int, kinds: tuple[object, ...], one: Node) -> None:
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


def _stepping(early: int, name: str, one: Node) -> None:
    for _ in range(early):
        one = without_end(one, name, lower=True)
    one.then("induction", name)
    added(one.children[1], 0, UNIT)


def _early_values(here: GoalView, rise: Term, name: str) -> int | None:
    """How many values of n come before a term seems to rise with n for good. None unless they are few."""
    low, values = here.box[name].low, here.samples.values(rise)
    late = [point[name] - low for point, x in zip(here.samples.points, values, strict=True) if x < 0]
    if max(late, default=0) >= _MOST_EARLY:
        return None
    falls = [
        -1 in Samples([point | {name: low + k} for point in here.samples.points[:8]]).signs(rise)
        for k in range(_MOST_EARLY)
    ]
    return None if falls[-1] else _MOST_EARLY - [*falls[::-1], True].index(True)


def by_steps(here: GoalView) -> Moves:
    """If f(n + 1) ≥ f(n), only the first n is left. That step has fewer sums and factorials than f has."""
    f, turning = here.sign.term, []
    for name in reversed(counted(here)):
        if finite(here.box[name].low):
            rise = at(f, variable(name), variable(name) + 1) - f
            if (early := _early_values(here, rise, name)) is not None:
                yield Move(-1, partial(_stepping, early, name))
            elif not here.sums:
                turning.append((name, here.algebra.normal(rise)))
    for name, rise in turning:
        yield from (cut(0, here, name, place) for place in zeros(here, rise, name))


def by_induction(here: GoalView) -> Moves:
    for name in here.names:
        if here.box[name].whole and finite(here.box[name].low):
            yield Move(1, partial(without_end, name=name, lower=True))
            yield step(4, "induction", name)
