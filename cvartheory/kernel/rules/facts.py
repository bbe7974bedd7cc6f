"""The rules that bring in a fact about a sum, or one that has been proved before."""

from ..algebra import Endless, Sum, substituted, total
from ..boxes import ABOVE, REALS, Box, Side
from ..goals import Goal, Sign, Task, all_parts, beyond, defined, is_whole, read_term, unless_clear, widened
from ..numbers import rational_from
from ..terms import node, variable
from ..work import require
from .changes import outside
from .ends import limit_of


def use(goal: Goal, box: Box, lemma: Task, *texts: str) -> list[Task]:
    """A proved goal holds with any terms in place of its variables, taken in the order of their names.

    Where the terms lie in their sides and its other alternatives fail, its last alternative holds.
    """
    names = sorted({name for sign in lemma.goal for name in sign.term.variables()})
    by = {variable(name): read_term(text, goal) for name, text in zip(names, texts, strict=True)}
    require(all(is_whole(term, box) for x, term in by.items() if lemma.box[x.leaf].whole))
    signs = (*(sign for name in names for sign in outside(name, lemma.box[name])), *lemma.goal)
    *needs, fact = denied = [Sign(substituted(term, by), strict).negated() for term, strict in signs]
    values = defined(total(sign.term for sign in denied), goal, box, goal)
    return [Task((fact, *goal), box), *unless_clear([(need,) for need in needs], goal, box), *values]


def telescope(goal: Goal, box: Box, new: str, text: str, first: str, last: str) -> list[Task]:
    """If a ≤ b are integers, and F(k + 1) ≥ F(k) for each integer k from a to b − 1, then F(b) ≥ F(a)."""
    f, a, b = read_term(text, goal, new), read_term(first, goal), read_term(last, goal)
    require(all(is_whole(end, box) for end in (a, b)))
    k, wider = variable(new), widened(box, {new: REALS.integers()})
    at_a, at_b, following = (substituted(f, {k: x}) for x in (a, b, k + 1))
    return [
        Task((Sign(at_a - at_b, strict=True), *goal), box),
        Task((*goal, *beyond(k, a, b - 1), Sign(following - f)), wider),
        *unless_clear([(Sign(b - a),)], goal, box),
        *defined(b - a, goal, box, goal),
        *defined(f, goal + beyond(k, a, b), wider, goal),
    ]


def endless(goal: Goal, box: Box, index: str, new: str, first: str, below: str, above: str) -> list[Task]:
    """Let a(n) ≤ S(n) ≤ b for each integer n from the first on. Then lim a ≤ S ≤ b.

    Here S is an endless sum, and S(n) is the sum of its first n terms.
    """
    part, a, b = all_parts(goal)[int(index)], read_term(below, goal, new), read_term(above, goal)
    require(type(part.operation) is Endless)
    wider = widened(box, {new: Side(rational_from(first), ABOVE, "[)").integers()})
    low, _, *arguments = part.arguments
    begun = node(Sum(**vars(part.operation)), low, low - 1 + variable(new), *arguments)
    least, positive = limit_of(a, wider, new, lower=False)
    tasks = [Task((*beyond(part, least, b), *goal), box)]
    tasks += [Task((*goal, Sign(gap)), wider) for gap in (b - begun, begun - a)]
    tasks += unless_clear([(Sign(term, strict=True),) for term in positive], goal, box)
    return tasks + defined(b - a, goal, wider, goal)
