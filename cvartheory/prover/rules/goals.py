"""What a proof must show, and the conditions on a term that the rules share. It runs inside `rounding`."""

from typing import NamedTuple

from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.functions.entry import Function
from cvartheory.arithmetic.functions.rounding import CEIL, FLOOR
from cvartheory.arithmetic.operations import absolute, divide, maximum, relative_entropy, subtract
from cvartheory.arithmetic.terms import CONSTANT, Term, as_term, node, variable
from cvartheory.formulas.algebra import built, substituted
from cvartheory.prover.rules.boxes import Box
from cvartheory.prover.rules.ranges import Range, around, range_of


class Sign(NamedTuple):
    """term ≥ 0, or term > 0 if `strict`."""

    term: Term
    strict: bool = False

    def follows_from(self, found: Range) -> bool:
        return found.low > 0 if self.strict else found.low >= 0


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


def minus(term: Term) -> Term:
    return node(subtract, 0, term)


def signed(term: Term, sign: str) -> Term:
    require(sign in ("+", "-"))
    return term if sign == "+" else minus(term)


def evident(goal: Goal, box: Box, known: dict[Term, Range] | None = None) -> bool:
    """Whether interval arithmetic shows one of the signs on the whole box."""
    return any(sign.follows_from(range_of(sign.term, box, known)) for sign in goal)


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


def parts_of(goal: Goal, *operations: object) -> list[Term]:
    return [part for sign in goal for part in sign.term.parts() if part.operation in operations]
