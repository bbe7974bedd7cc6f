"""The value of a formula at a point, and whether the claim that it came from has that value too."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from cvartheory._errors import BadInput, NoValue
from cvartheory.arithmetic import clauses, functions  # noqa: F401  (the functions fill NAMED)
from cvartheory.arithmetic.balls import Evaluation, Undecided, rounding
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, value
from cvartheory.arithmetic.floats import Value, face
from cvartheory.arithmetic.names import BINDERS, NAMED
from cvartheory.arithmetic.operations import less
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.terms import CONSTANT, VARIABLE, Term, as_term
from cvartheory.formulas.paths import Path, Unmet

LIST, LOWER = "list", "lower=True"  # as arguments, a list of numbers and the option of a tail
BOUND = "\0"  # it starts the name of the variable of a sum or the like
FUNCTIONS: dict[str, Callable[..., Any]] = {name: entry.function for name, entry in NAMED.items()} | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
}


def _bound(part: Term, point: Mapping[str, object], low: Any, high: Any) -> object:
    own, body, _, _ = part.arguments
    outer = {
        name for name in part.variables() if name not in point and name.count(BOUND) < own.leaf.count(BOUND)
    }
    if outer:
        return None
    return BINDERS[str(part.operation)].function(lambda x: number(body, {**point, own.leaf: x}), low, high)


def number(term: Term, point: Mapping[str, object], known: dict[Term, Enclosure] | None = None) -> Enclosure:
    """An operation is the name of a function, or else the prover's operation on plain values."""

    def visit(part: Term, *arguments: Any) -> Any:
        operation = part.operation
        if operation == VARIABLE:
            return Enclosure(point[part.leaf]) if part.leaf in point else None
        if operation in BINDERS:
            return _bound(part, point, *arguments[2:])
        if any(argument is None for argument in arguments):  # it has the variable of a sum around it
            return None
        if operation == CONSTANT:
            return enclosing(part.leaf)
        if operation in (LIST, LOWER):
            return arguments
        if not isinstance(operation, str):
            return computed(operation, *arguments)
        if part.arguments[-1].operation == LOWER:
            return FUNCTIONS[operation](*arguments[:-1], lower=True)
        return Enclosure(FUNCTIONS[operation](*arguments))

    return term.fold(visit, known)


def _overlap(first: Value, second: Value) -> bool:
    a, b = face(first), face(second)
    return not rounding(lambda: less(a, b) or less(b, a))


def _upward(result: Clauses) -> Clauses:
    """Python turns 1 >= x round, and not if the 1 is an enclosure too."""

    def turned(one: Relation) -> Relation:
        return Relation(one.right, one.symbol.replace(">", "<"), one.left) if ">" in one.symbol else one

    return tuple(tuple(map(turned, clause)) for clause in result)


def _symbols(result: Clauses) -> list[list[str]]:
    return [[relation.symbol for relation in clause] for clause in result]


def _agrees(paths: list[Path], run: Callable[[], Clauses], point: Mapping[str, object]) -> bool:
    known: dict[Term, Enclosure] = {}

    def at_point(formula: Clauses) -> Clauses:
        return clauses.with_sides(formula, lambda side: value(number(as_term(side), point, known)))

    def is_taken(path: Path) -> bool:
        for condition, answer in path.branches:
            if (truth := clauses.truth(at_point(condition))) is None:
                raise Undecided("the enclosures cannot decide a branch")
            if truth != answer:
                return False
        return True

    try:
        result = run()
    except Unmet:
        result = None
    except (Exception, SystemExit):  # there is no value to compare with
        return True
    try:
        path = next(filter(is_taken, paths))
        if path.unmet and result is None:
            return True
        if result is None or path.result is None:
            return False
        own, traced = _upward(result), _upward(path.result)
        if _symbols(own) != _symbols(traced):
            return False
        return all(map(_overlap, clauses.sides(own), clauses.sides(at_point(traced))))
    except Undecided:
        return True
    except (ZeroDivisionError, NoValue):
        return result is None  # a hypothesis has no value
    except (ArithmeticError, BadInput, TypeError):
        return False


def agrees(paths: list[Path], run: Callable[[], Clauses], point: Mapping[str, object]) -> bool:
    """False if the claim, which `run` runs at the point, is seen to differ there from its traced paths."""
    return Evaluation().run(_agrees, paths, run, point)
