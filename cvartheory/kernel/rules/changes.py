"""The rules that change variables. Each point at which the goal fails gives one at which the new goal fails.

`new` names a variable that the box does not have yet.
"""

from ..algebra import NOUGHT, derivative, is_rational, substituted, total
from ..boxes import ABOVE, BELOW, Box, Side, finite
from ..functions import CEIL, FLOOR, LGAMMA, LOG, polygamma, raised
from ..goals import Goal, Sign, Task, all_parts, clear, defined, is_whole, read_term, replaced, widened
from ..normal import algebra_on
from ..numbers import ONE, PI, ZERO, Rational
from ..operations import add, divide, multiply, subtract
from ..terms import Term, as_term, node, variable
from ..work import expect, require


def outside(name: str, side: Side) -> Goal:
    """The alternatives that a variable lies below its side, and above it."""
    x = variable(name)
    below = [Sign(node(subtract, side.low, x), side.has_low)] if finite(side.low) else []
    above = [Sign(node(subtract, x, side.high), side.has_high)] if finite(side.high) else []
    return (*below, *above)


def _changed(goal: Goal, box: Box, name: str, by: Term, sides: Box) -> Task:
    """Put a term for a variable. Its side becomes a hypothesis."""
    rest = {other: side for other, side in widened(box, sides).items() if other != name}
    return Task(replaced(outside(name, box[name]) + goal, variable(name), by), rest)


def _solved(sign: Sign, box: Box, name: str, lower: bool) -> Term:
    """The a with t = k·(x − a). Where the alternative fails, t ≤ 0, so x ≥ a if k < 0, and x ≤ a if k > 0."""
    algebra = algebra_on(box)
    k = algebra.normal(derivative(algebra.normal(sign.term), name))
    a = algebra.normal(node(subtract, variable(name), node(divide, sign.term, k)))
    require(name not in a.variables())
    require(algebra.signs(k) == {-1 if lower else 1})
    require(not defined(k, (), box, (sign,)))
    return a


def substitution(goal: Goal, box: Box, name: str, new: str, lower: str, upper: str) -> tuple[Goal, Term, Box]:
    """For `between`: the goal without the bounds, the term for x, and the new variable's side."""
    signs = goal + outside(name, box[name])
    used = [signs[int(index)] for index in (lower, upper) if index]
    a = _solved(used[0], box, name, lower=True) if lower else None
    b = _solved(used[-1], box, name, lower=False) if upper else None
    rest, s = tuple(sign for sign in goal if sign not in used), variable(new)
    opening = "[" if used[0].strict else "("
    if a is None or b is None:
        by = node(subtract, b, s) if a is None else node(add, a, s)
        return rest, by, {new: Side(ZERO, ABOVE, opening + ")")}
    width, closed = node(subtract, b, a), all(sign.strict for sign in used)
    if algebra_on(box).normal(width) is NOUGHT:
        return rest, a, {}
    side = Side(ZERO, ONE, opening + ("]" if used[1].strict else ")"))
    crossed = Sign(node(subtract, a, b), strict=closed)
    return (crossed, *rest), node(add, a, node(multiply, s, width)), {new: side}


def between(goal: Goal, box: Box, name: str, new: str, lower: str, upper: str, whole: str = "") -> list[Task]:
    """If a ≤ x ≤ b, then a ≤ b, and x = a + s·(b − a) for some s in [0, 1]. If a is b, then x = a.

    With one bound only, x = a + s or x = b − s for some s ≥ 0. A strict bound leaves out that end of s.
    `lower` and `upper` are "" for no bound, or else the places of the alternatives that deny the bounds,
    among the goal's own and then those of `outside`. If x and its one bound are `whole`, so is s.
    """
    rest, by, sides = substitution(goal, box, name, new, lower, upper)
    if whole:
        expect(not (lower and upper))
        require(is_whole(variable(name) - by, box | (sides := {new: sides[new].integers()})))
    return [_changed(rest, box, name, by, sides)]


def rescale(goal: Goal, box: Box, name: str, new: str, text: str) -> list[Task]:
    """If w > 0, then x = s·w for some s, which has the sign of x."""
    w, signs = read_term(text, goal), algebra_on(box).signs(variable(name))
    require(name not in w.variables())
    require(clear((Sign(w, strict=True),), box))
    require(not defined(w, (), box, goal))
    at_zero = "[]" if 0 in signs else "()"
    low, opening = (BELOW, "(") if -1 in signs else (ZERO, at_zero[0])
    high, closing = (ABOVE, ")") if 1 in signs else (ZERO, at_zero[1])
    side = Side(low, high, opening + closing)
    return [_changed(goal, box, name, node(multiply, variable(new), w), {new: side})]


def forget(goal: Goal, box: Box, index: str, new: str) -> list[Task]:
    """What holds for all the values that a part may have holds for the value that it has."""
    part = all_parts(goal)[int(index)]
    require(not is_rational(part))  # the exponent of a power must stay a number
    return [Task(replaced(goal, part, variable(new)), widened(box, {new: algebra_on(box).values(part)}))]


def _stirling(x: Term, count: int, share: Term) -> Term:
    """Stirling's series for log Γ(x), with a share of its last term."""
    leading, constant = (x - Rational(1, 2)) * node(LOG, x) - x, LOG.of(2 * as_term(PI)) / 2
    weights = {2 * k - 1: Rational.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, count + 1)}
    terms = [as_term(weight) / raised(x, Rational(n)) for n, weight in weights.items()]
    return total([leading, constant, *terms[:-1], share * terms[-1]])


def remainder(goal: Goal, box: Box, index: str, new: str, count: str) -> list[Task]:
    """⌊x⌋ = x − s and ⌈x⌉ = x + s, for some s in [0, 1).

    For x > 0, Stirling's series for log Γ(x) is exact if its last term is multiplied by some s in (0, 1). So
    is its derivative, as a series for ψ(x). See section 5.11(ii) of NIST's Digital Library of Mathematical
    Functions. `count` is the number of terms.
    """
    part, s = all_parts(goal)[int(index)], variable(new)
    (x,) = part.arguments
    expect(0 < int(count) <= 20)
    if part.operation in (FLOOR, CEIL):
        by, ends = node(subtract if part.operation is FLOOR else add, x, s), "[)"
    elif part.operation is LGAMMA:
        by, ends = _stirling(x, int(count), s), "()"
    else:
        require(part.operation is polygamma(0))
        y = variable(new + "'")
        by, ends = substituted(derivative(_stirling(y, int(count), s), y.leaf), {y: x}), "()"
    return [Task(replaced(goal, part, by), widened(box, {new: Side(ZERO, ONE, ends)}))]
