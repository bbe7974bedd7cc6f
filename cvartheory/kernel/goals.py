"""What a proof must show, and the conditions on a term that the rules share."""

from collections.abc import Iterable
from typing import NamedTuple

from .algebra import Sum, is_rational, minus, substituted
from .boxes import Box
from .functions import ATAN, CEIL, ERFC, EXP, FLOOR, LOG, Function, raised
from .normal import algebra_on
from .numbers import PI, rational_from
from .operations import absolute, add, divide, maximum, multiply, power, raising, relative_entropy, subtract
from .ranges import Range, range_of
from .terms import VARIABLE, Term, as_term, node, variable
from .work import expect, require

OPERATORS = {"+": add, "-": subtract, "*": multiply, "/": divide}
FUNCTIONS = {function.name: function for function in (EXP, LOG, CEIL, ATAN, ERFC)}
_LONGEST = 20  # bits of the numerator and the denominator of an exponent


class Sign(NamedTuple):
    """term ≥ 0, or term > 0 if `strict`."""

    term: Term
    strict: bool = False

    def follows_from(self, found: Range) -> bool:
        return found.low > 0 if self.strict else found.low >= 0

    def negated(self) -> "Sign":
        return Sign(minus(self.term), not self.strict)


Goal = tuple[Sign, ...]  # at each point, one of the signs must hold


class Task(NamedTuple):
    """A goal that must hold at each point of a box."""

    goal: Goal
    box: Box


def evident(goal: Goal, box: Box, known: dict[Term, Range] | None = None) -> bool:
    """Whether interval arithmetic shows one of the signs on the whole box."""
    return any(sign.follows_from(range_of(sign.term, box, known)) for sign in goal)


def clear(goal: Goal, box: Box) -> bool:
    """Whether the normal form shows one of the signs on the whole box."""
    algebra = algebra_on(box)
    return any(algebra.signs(sign.term).isdisjoint((-1, 0) if sign.strict else (-1,)) for sign in goal)


def unless_clear(conditions: Iterable[Goal], others: Goal, box: Box) -> list[Task]:
    """Side conditions of a step. Each is needed only where none of the `others` holds."""
    return [Task(others + one, box) for one in dict.fromkeys(conditions) if not clear(one, box)]


def domain(part: Term, smooth: bool = False) -> list[Goal]:
    """What makes one operation defined. If `smooth`, its arguments must keep off the edge of its domain."""
    match part.operation, part.arguments:
        case operation, [_, b] if operation is divide:
            return [(Sign(b, strict=True), Sign(minus(b), strict=True))]
        case operation, [a, b] if operation is relative_entropy:
            return [(Sign(a, strict=smooth),), (Sign(b, strict=True),)]
        case operation, [a, b] if operation is raising:
            return [(Sign(a, strict=True), Sign(minus(a), strict=True), *([] if smooth else [Sign(b)]))]
        case Function() as function, [x]:
            return [(Sign(margin, smooth or not function.closed),) for margin in function.margins(x)]
    return []


def defined(term: Term, others: Goal, box: Box, given: Goal) -> list[Task]:
    """What gives a new term a value wherever all parts of the `given` goal have values."""
    old = {one for part in all_parts(given) for one in domain(part)}
    return unless_clear((one for part in term.parts() for one in domain(part) if one not in old), others, box)


def regular(term: Term, box: Box, smooth_in: str | None = None) -> list[Goal]:
    """What gives a term a value on a box, and makes it smooth in a variable if `derivative` finds one."""
    moves = {part: smooth_in is not None and smooth_in in part.variables() for part in term.parts()}
    goals = (goal for part, smooth in moves.items() for goal in domain(part, smooth))
    known: dict[Term, Range] = {}
    return [goal for goal in dict.fromkeys(goals) if not evident(goal, box, known)]


def free(term: Term, box: Box) -> list[str]:
    """The term's variables that have more than one value."""
    return [name for name in term.variables() if box[name].low != box[name].high]


def beyond(k: Term, first: Term, last: Term) -> Goal:
    """The alternatives that k lies outside the limits of a sum."""
    return Sign(first - k, strict=True), Sign(k - last, strict=True)


def widened(box: Box, sides: Box) -> Box:
    """With further variables, which must be new."""
    require(sides.keys().isdisjoint(box))
    return box | sides


def is_whole(term: Term, box: Box) -> bool:
    """Whether its form shows that a term is an integer."""

    def visit(part: Term, *arguments: bool) -> bool:
        if part.operation == VARIABLE:
            return box[part.leaf].whole
        if is_rational(part):
            return part.leaf.q == 1
        keeps_whole = part.operation in (add, subtract, multiply, power, absolute, maximum)
        return part.operation in (FLOOR, CEIL) or (keeps_whole and all(arguments))

    return term.fold(visit)


def replaced(goal: Goal, part: Term, by: Term) -> Goal:
    return tuple(Sign(substituted(sign.term, {part: by}), sign.strict) for sign in goal)


def all_parts(goal: Goal) -> list[Term]:
    return list(dict.fromkeys(part for sign in goal for part in sign.term.parts()))


def models(goal: Goal) -> list[Term]:
    """Its parts, and then those of the terms of its sums."""
    bodies = (part.operation.body for part in all_parts(goal) if isinstance(part.operation, Sum))
    return all_parts(goal + tuple(map(Sign, bodies)))


def read_term(text: str, goal: Goal, new: str = "") -> Term:
    """A step names a term in postfix order. "#3 2 ^ exp" is exp(x²) if part 3 of the goal is x.

    "@3" applies the operation of model 3, and "?" is the `new` variable of a rule that has one.
    """
    parts, stack = all_parts(goal), list[Term]()
    for word in text.split():
        if word in OPERATORS:
            second = stack.pop()
            stack.append(node(OPERATORS[word], stack.pop(), second))
        elif word == "^":
            b = stack.pop()
            is_short = is_rational(b) and b.leaf.height_bits() <= _LONGEST
            stack.append(raised(stack.pop(), b.leaf) if is_short else node(raising, stack.pop(), b))
        elif word in FUNCTIONS or word.startswith("@"):
            model = node(FUNCTIONS[word], 0) if word in FUNCTIONS else models(goal)[int(word[1:])]
            expect(model.arguments and model.operation is not power)
            stack.append(node(model.operation, *[stack.pop() for _ in model.arguments][::-1]))
        elif word.startswith("#") or (word == "?" and new):
            stack.append(variable(new) if word == "?" else parts[int(word[1:])])
        else:
            stack.append(as_term(PI if word == "pi" else rational_from(word)))
    (term,) = stack
    return term
