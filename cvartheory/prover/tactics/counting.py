"""The moves for floors, factorials, sums and claims about all integers n."""

from collections.abc import Iterator
from functools import partial

from cvartheory.kernel.algebra import Sum, substituted
from cvartheory.kernel.boxes import finite
from cvartheory.kernel.functions import CEIL, FLOOR, LGAMMA, polygamma
from cvartheory.kernel.goals import Sign
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.operations import add, divide, multiply, subtract
from cvartheory.kernel.terms import Term, node, variable
from cvartheory.prover.tactics.goal_view import GoalView, Move, Moves, fresh, step, without_end
from cvartheory.prover.tactics.samples import Samples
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


def sums_in(here: GoalView) -> dict[int, Term]:
    return {i: part for i, part in enumerate(here.parts) if type(part.operation) is Sum}


def _strengthened(name: str, margin: Term, one: Node) -> None:
    one.then("bound", 0, margin).then("induction", name)


def _early_values(here: GoalView, name: str) -> int:
    """How many values of n come before the difference seems to rise with n for good, if they are few."""
    f, n, side = here.sign.term, variable(name), here.box[name]
    rise = node(subtract, substituted(f, {n: node(add, n, 1)}), f)
    falls = [
        -1 in Samples([point | {name: low + k} for point in here.samples.points[:8]]).signs(rise)
        for low in side.finite_ends()[:1]
        for k in range(_MOST_EARLY)
    ]
    return 0 if not any(falls) or falls[-1] else _MOST_EARLY - falls[::-1].index(True)


def _induction_after(count: int, name: str, one: Node) -> None:
    for _ in range(count):
        one = without_end(one, name, lower=True)
    one.then("induction", name)


def _margins(here: GoalView, name: str, last: Term) -> Iterator[Term]:
    """A bound that does not grow with n needs room for the terms to come. The last one gives their size."""
    n = variable(name)
    following = substituted(last, {n: node(add, n, 1)})
    ratio = here.algebra.normal(node(divide, following, last))
    if name not in ratio.variables():
        yield node(divide, following, node(subtract, 1, ratio))
    for size in (node(multiply, n, last), last):
        yield from (node(multiply, c, size) for c in (1, 2, Rational(1, 2)))


def with_sums(here: GoalView) -> Moves:
    """A sum up to n + 1 is unfolded until it is the sum up to n, which then counts as any number."""
    sums = sums_in(here)
    for i, part in sums.items():
        low, high, *_ = part.arguments
        length = here.algebra.normal(node(subtract, high, low))
        lower = [other.arguments[1] for other in sums.values() if other.operation == part.operation]
        if here.algebra.signs(length) == {-1}:
            yield step(-2, "unfold", i, "empty")
            return
        if not length.variables() or any(
            here.algebra.signs(node(subtract, high, other)) == {1} for other in lower
        ):
            yield step(-2, "unfold", i, "last")
            return
    i, part = next(iter(sums.items()))
    if len(here.goal) > 1:
        yield step(0, "forget", i, fresh(here.box, "S"))
        return
    _, high, *arguments = part.arguments
    assert isinstance(part.operation, Sum)
    last = part.operation.term_at(high, tuple(arguments))
    for name in high.variables():
        yield Move(0, partial(_induction_after, _early_values(here, name), name))
        yield Move(3, partial(without_end, name=name, lower=True))
        for margin in _margins(here, name, last):
            if here.samples.seems_true(Sign(node(subtract, here.sign.term, margin), here.sign.strict)):
                yield Move(2, partial(_strengthened, name, margin))


def by_induction(here: GoalView) -> Moves:
    for name in here.names:
        if here.box[name].whole and finite(here.box[name].low):
            yield Move(1, partial(without_end, name=name, lower=True))
            yield step(4, "induction", name)
