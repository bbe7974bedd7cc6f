"""What a proof must show, and the conditions on a term that the rules share. It runs inside `rounding`."""

from collections.abc import Iterable
from typing import NamedTuple

from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.rounding import CEIL, FLOOR
from cvartheory.arithmetic.operations import (
    absolute,
    add,
    divide,
    maximum,
    multiply,
    power,
    relative_entropy,
    subtract,
)
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term, node, variable
from cvartheory.formulas.algebra import built, is_rational, substituted
from cvartheory.prover.forms.boxes import Box
from cvartheory.prover.forms.identities import minus
from cvartheory.prover.forms.normal import algebra_on
from cvartheory.prover.forms.ranges import Range, around, range_of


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


def showing(sign: Sign, box: Box) -> Task:
    """The task with just one sign."""
    return Task((sign,), box)


def require(condition: object) -> None:
    """A hypothesis of a rule."""
    if not condition:
        raise Undecided("the rule does not apply")


def signed(term: Term, sign: str) -> Term:
    require(sign in ("+", "-"))
    return term if sign == "+" else minus(term)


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
    operation = part.operation
    if operation is divide:
        _, divisor = part.arguments
        return [(Sign(divisor, strict=True), Sign(minus(divisor), strict=True))]
    if operation is relative_entropy:
        return [(Sign(argument, strict=smooth),) for argument in part.arguments]
    if not isinstance(operation, Function):
        return []
    (x,) = part.arguments
    margins = []
    if operation.low is not None:
        margins.append(node(subtract, x, operation.low))
    if operation.high is not None:
        margins.append(node(subtract, operation.high, x))
    return [(Sign(margin, strict=smooth or not operation.closed),) for margin in margins]


def defined(term: Term, others: Goal, box: Box, given: Goal) -> list[Task]:
    """What gives a new term a finite value wherever all parts of the `given` goal have values."""
    require(algebra_on(box).is_finite(term))
    old = {one for part in all_parts(given) for one in domain(part)}
    return unless_clear((one for part in term.parts() for one in domain(part) if one not in old), others, box)


def regular(term: Term, box: Box, smooth_in: str | None = None) -> list[Task]:
    """What makes a term finite on a box, and smooth in one variable if that is given.

    It is then continuous on the box, except where a floor or a ceiling jumps.
    """
    goals: list[Goal] = []
    for part in term.parts():
        moves = smooth_in is not None and smooth_in in part.variables()
        require(not (moves and part.operation in (absolute, maximum, FLOOR, CEIL)))
        require(part.operation != CONSTANT or around(part.leaf).bounded)
        goals += domain(part, smooth=moves)
        if part.operation is relative_entropy:
            _, b = part.arguments
            goals.append((Sign(b, strict=True),))
    known: dict[Term, Range] = {}
    return [Task(goal, box) for goal in dict.fromkeys(goals) if not evident(goal, box, known)]


def free(term: Term, box: Box) -> list[str]:
    """The term's variables that have more than one value."""
    return [name for name in term.variables() if box[name].low != box[name].high]


def fixed(term: Term, box: Box) -> Term:
    """The term, with each variable that has one value replaced by it."""
    values = {variable(name): as_term(side.low) for name, side in box.items() if side.low == side.high}
    return substituted(term, values, built)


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


def parts_of(goal: Goal, *operations: object) -> list[Term]:
    return [part for sign in goal for part in sign.term.parts() if part.operation in operations]
