"""The rules of a proof. Each turns a goal on a box into goals that imply it, or raises if it does not apply.

A goal is a list of signs, of which one must hold at each point of the box. A step is a rule's name with its
settings, as text. Everything here runs inside `rounding`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.operations import absolute, divide, maximum, relative_entropy, subtract
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.arithmetic.special import EXP, Function
from cvartheory.arithmetic.terms import CONSTANT, Term, as_term, node, variable
from cvartheory.formulas.algebra import built, derivative, factors, substituted
from cvartheory.prover.rules import ranges
from cvartheory.prover.rules.ranges import Box, Range, Side, finite, range_of

INFINITY = as_term(float("inf"))


class Sign(NamedTuple):
    """term ≥ 0, or term > 0 if `strict`."""

    term: Term
    strict: bool = False

    def follows_from(self, found: Range) -> bool:
        return found[0] > 0 if self.strict else found[0] >= 0


Goal = tuple[Sign, ...]
Task = tuple[Goal, Box]
Step = tuple[str, ...]


def _require(condition: Any) -> None:
    if not condition:
        raise Undecided("the rule does not apply")


def signed(term: Term, sign: str) -> Term:
    _require(sign in ("+", "-"))
    return term if sign == "+" else node(subtract, 0, term)


def domain(part: Term, smooth: bool = False) -> list[Goal]:
    """What makes one operation defined. If `smooth`, its arguments must keep off the edge of its domain."""
    operation, arguments = part.operation, part.arguments
    if operation is divide:
        return [(Sign(arguments[1], True), Sign(signed(arguments[1], "-"), True))]
    if operation is relative_entropy:
        return [(Sign(argument, smooth),) for argument in arguments]
    if type(operation) is not Function:
        return []
    edges = ((arguments[0], operation.low), (operation.high, arguments[0]))
    return [
        (Sign(node(subtract, a, b), smooth or not operation.closed),) for a, b in edges if None not in (a, b)
    ]


def _regular(term: Term, box: Box, name: str | None = None) -> list[Task]:
    """What makes a term finite and continuous on a box, or smooth in the variable `name`."""
    goals: list[Goal] = []
    for part in term.parts():
        moves = name is not None and name in part.variables()
        _require(not (moves and part.operation in (absolute, maximum)))
        _require(part.operation != CONSTANT or finite(*ranges.around(part.leaf)))
        goals += domain(part, smooth=moves)
        goals += [(Sign(part.arguments[1], True),)] if part.operation is relative_entropy else []
    known: dict[Term, Range] = {}
    return [(goal, box) for goal in dict.fromkeys(goals) if not evident(goal, box, known)]


def evident(goal: Goal, box: Box, known: dict[Term, Range] | None = None) -> bool:
    return any(sign.follows_from(range_of(sign.term, box, known)) for sign in goal)


def free(term: Term, box: Box) -> list[str]:
    return [name for name in term.variables() if box[name].low != box[name].high]


def fixed(term: Term, box: Box) -> Term:
    """With each variable that has one value replaced by it."""
    return substituted(term, {variable(n): as_term(s.low) for n, s in box.items() if s.low == s.high}, built)


def _interval(goal: Goal, box: Box) -> list[Task]:
    _require(evident(goal, box))
    return []


def _taylor_range(term: Term, box: Box, centre: Box, order: int, known: Any) -> Range:
    """By the mean value theorem, applied again to each derivative."""
    direct = range_of(term, box, known[0])
    if not order:
        return direct
    found = range_of(term, centre, known[1])
    for name in free(term, box):
        slope, middle = _taylor_range(derivative(term, name), box, centre, order - 1, known), centre[name].low
        found = ranges.add(found, ranges.multiply(slope, (box[name].low - middle, box[name].high - middle)))
    return max(found[0], direct[0]), min(found[1], direct[1])


def _taylor(goal: Goal, box: Box) -> list[Task]:
    (sign,), box = goal, {name: box[name] for name in goal[0].term.variables()}
    names = free(sign.term, box)
    _require(all(finite(side.low, side.high) for side in box.values()))
    _require(not any(_regular(sign.term, box, name) for name in names))
    centre = {name: Side(*[(side.low + side.high) / 2] * 2) for name, side in box.items()}
    _require(
        names and sign.follows_from(_taylor_range(sign.term, box, centre, max(4 - len(names), 1), ({}, {})))
    )
    return []


def _split(goal: Goal, box: Box, name: str, where: str) -> list[Task]:
    """At an end of the side, that end is split off."""
    side, point = box[name], parse_exact("a point of the proof", where)
    low, high, left, right, whole = side.low, side.high, side.ends[0], side.ends[1], side.whole
    _require(low <= point <= high and low < high and (point.q == 1 or not whole))
    if whole:
        _require(point < high)
        parts = [Side(low, point, left + "]", True), Side(point + 1, high, "[" + right, True)]
    elif point in (low, high):
        _require((left == "[") if point == low else (right == "]"))
        parts = [Side(point, point), Side(low, high, "(" + right if point == low else left + ")")]
    else:
        parts = [Side(low, point, left + "]"), Side(point, high, "[" + right)]
    return [(goal, box | {name: part}) for part in parts]


def _positive(goal: Goal, box: Box) -> list[Task]:
    """The exponential of a finite number is positive, though its range may come as near to 0 as it likes."""
    (sign,) = goal
    _require(sign.term.operation is EXP)
    return _regular(sign.term, box)


def _exponents(goal: Goal, box: Box) -> list[Task]:
    """exp(a) − exp(b) has the sign of a − b."""
    (sign,) = goal
    _require(sign.term.operation is subtract and all(side.operation is EXP for side in sign.term.arguments))
    a, b = (side.arguments[0] for side in sign.term.arguments)
    return [((Sign(node(subtract, a, b), sign.strict),), box), *_regular(sign.term, box)]


def _choose(goal: Goal, box: Box, index: str) -> list[Task]:
    return [((goal[int(index)],), box)]


def _replaced(goal: Goal, part: Term, by: Term) -> Goal:
    return tuple(Sign(substituted(sign.term, {part: by}), sign.strict) for sign in goal)


def parts_of(goal: Goal, *operations: Any) -> list[Term]:
    return [part for sign in goal for part in sign.term.parts() if part.operation in operations]


def branches(part: Term) -> tuple[Term, ...]:
    """An absolute value or a maximum is the larger of these two."""
    return (
        part.arguments if part.operation is maximum else (part.arguments[0], signed(part.arguments[0], "-"))
    )


def _branch(goal: Goal, box: Box, order: str) -> list[Task]:
    part = parts_of(goal, absolute, maximum)[0]
    a, b = branches(part)[:: 1 if order == "+" else -1]
    first = (Sign(node(subtract, b, a), True), *_replaced(goal, part, a))
    return [(first, box), ((Sign(node(subtract, a, b)), *_replaced(goal, part, b)), box)]


def _infinite(goal: Goal, box: Box, index: str) -> list[Task]:
    """a·log(a/b) is infinite where a > 0 = b."""
    part = parts_of(goal, relative_entropy)[int(index)]
    a, b = part.arguments
    return [((Sign(a, True),), box), ((Sign(signed(b, "-")),), box), (_replaced(goal, part, INFINITY), box)]


def _factor(goal: Goal, box: Box, *signs: str) -> list[Task]:
    """Each factor has the given sign, but for an even power, marked "*", in a goal that is not strict."""
    (sign,) = goal
    unit, powers = factors(fixed(sign.term, box))
    _require(len(signs) == len(powers))
    tasks = _regular(sign.term, box)
    for (factor, exponent), given in zip(powers, signs, strict=True):
        if given == "*":
            _require(exponent % 2 == 0 and not sign.strict)
        else:
            tasks.append(((Sign(signed(factor, given), sign.strict),), box))
            unit *= -1 if given == "-" and exponent % 2 else 1
    _require(sign.follows_from((unit, unit)))
    return tasks


def _monotone(goal: Goal, box: Box, name: str, trend: str) -> list[Task]:
    """A term that is monotone in one variable is least on a face. Strictness may come from either."""
    (sign,), side = goal, box[name]
    end, included = (side.low, side.ends[0] == "[") if trend == "+" else (side.high, side.ends[1] == "]")
    _require(finite(end) and side.low < side.high)
    inside, face = box | {name: Side(side.low, side.high, "()")}, box | {name: Side(end, end)}
    reached = box | {
        name: Side(side.low, side.high, "[" + side.ends[1] if trend == "+" else side.ends[0] + "]")
    }
    slope = Sign(signed(derivative(sign.term, name), trend), sign.strict and not included)
    tasks: list[Task] = [((Sign(sign.term, sign.strict and included),), face), ((slope,), inside)]
    return tasks + _regular(sign.term, reached) + _regular(sign.term, inside, name)


def _tangent(goal: Goal, box: Box, name: str, anchor: str) -> list[Task]:
    """A term that is convex in one variable is least where its slope is 0.

    `anchor` names that place, which is another variable or a number.
    """
    (sign,), side = goal, box[name]
    at = box.get(anchor) or Side(*[parse_exact("a point of the proof", anchor)] * 2)
    _require(anchor != name)
    _require(at.low > side.low or (at.low == side.low and at.ends[0] == "("))
    _require(at.high < side.high or (at.high == side.high and at.ends[1] == ")"))
    inside, place = (
        box | {name: Side(side.low, side.high, "()")},
        variable(anchor) if anchor in box else as_term(at.low),
    )
    slope = derivative(sign.term, name)
    value, level = (substituted(term, {variable(name): place}) for term in (sign.term, slope))
    goals = [Sign(value, sign.strict), Sign(level), Sign(signed(level, "-"))]
    tasks: list[Task] = [*(((one,), box) for one in goals), ((Sign(derivative(slope, name)),), inside)]
    return (
        tasks
        + _regular(sign.term, box | {name: side._replace(whole=False)})
        + _regular(sign.term, inside, name)
    )


_RULES: dict[str, Callable[..., list[Task]]] = {
    rule.__name__[1:]: rule
    for rule in (
        _interval,
        _taylor,
        _split,
        _positive,
        _exponents,
        _choose,
        _branch,
        _infinite,
        _factor,
        _monotone,
        _tangent,
    )
}


def apply(step: Step, task: Task) -> list[Task] | None:
    """The goals that are left after a step. None if the step does not apply."""
    rule = _RULES.get(step[0]) if step else None
    try:
        return rule(*task, *step[1:]) if rule else None
    except (ArithmeticError, BadInput, LookupError, TypeError, ValueError):  # the steps may come from a file
        return None
