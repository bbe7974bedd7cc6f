"""The rules for all integers n, and for sums up to n."""

from cvartheory.arithmetic.operations import add, subtract
from cvartheory.arithmetic.terms import as_term, node, variable
from cvartheory.formulas.algebra import NOUGHT
from cvartheory.prover.forms.boxes import Box, finite
from cvartheory.prover.forms.sums import Sum
from cvartheory.prover.rules.goals import (
    Goal,
    Sign,
    Task,
    all_parts,
    defined,
    is_whole,
    regular,
    replaced,
    require,
    unless_clear,
)


def induction(goal: Goal, box: Box, name: str) -> list[Task]:
    """A finite f that has its sign at the first n, and at n + 1 whenever at n, has it at every n."""
    (sign,) = goal
    n, side = variable(name), box[name]
    require(side.whole and finite(side.low) and side.low < side.high)
    earlier = box | {name: side._replace(high=side.high + -1)}
    return [
        Task(replaced(goal, n, as_term(side.low)), box),
        Task((sign.negated(), *replaced(goal, n, node(add, n, 1))), earlier),
        *unless_clear((task.goal for task in regular(sign.term, box)), (), box),
    ]


def unfold(goal: Goal, box: Box, index: str, kind: str) -> list[Task]:
    """A sum with whole limits is "empty" if they cross, and else a shorter sum plus its "last" term."""
    part = all_parts(goal)[int(index)]
    low, high, *arguments = part.arguments
    require(kind in ("empty", "last") and is_whole(low, box) and is_whole(high, box))
    if not isinstance(part.operation, Sum):
        raise TypeError("it is no sum")
    has_terms = Sign(node(subtract, high, low))
    if kind == "empty":
        return [Task(replaced(goal, part, NOUGHT), box), *unless_clear([(has_terms.negated(),)], goal, box)]
    last = part.operation.term_at(high, tuple(arguments))
    shorter = node(part.operation, low, node(subtract, high, 1), *arguments)
    return [
        Task(replaced(goal, part, node(add, shorter, last)), box),
        *unless_clear([(has_terms,)], goal, box),
        *defined(last, goal, box, goal),
    ]
