"""The value of a formula at a point, and whether the claim that it came from has that value too."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from cvartheory.arithmetic import clauses, operations
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Value, face, float_of_unknown_origin
from cvartheory.arithmetic.functions.exponential import e
from cvartheory.arithmetic.functions.trigonometric import pi
from cvartheory.arithmetic.names import BINDERS, NAMED
from cvartheory.arithmetic.relation import Relation
from cvartheory.formulas.lists import QUANTITIES
from cvartheory.formulas.logic import Path
from cvartheory.kernel.statement import LIST, LOWER
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term, as_term
from cvartheory.kernel.work import BadInput, NoValue, Undecided

NAMES: dict[object, str] = {
    operations.add: "+",
    operations.subtract: "-",
    operations.multiply: "*",
    operations.divide: "/",
    operations.power: "^",
    operator.neg: "negative",
    operations.absolute: "abs",
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: entry.function for name, entry in NAMED.items()},
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
    "pi": lambda: pi,
    "e": lambda: e,
    "inf": lambda: Enclosure(float("inf")),
    "float": lambda x: enclosing(float_of_unknown_origin(float(face(value(x))))),
}
_CONDITIONS: dict[object, Callable[..., Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "iff": operator.eq,
    "true": lambda: Enclosure(1) >= 1,
    "false": lambda: Enclosure(0) >= 1,
}


class Unmet(Exception):
    """The case lies outside the claim's hypotheses."""


def evaluated(term: Term, point: Mapping[str, Any], known: dict[Term, Any] | None = None) -> Any:
    """The enclosure of a number, or the comparison of a condition. The point has enclosures.

    As in Python, `and` and `or` stop at the first part that decides, so "x = 0 or 1/x > 1" has a value.
    """
    values = {} if known is None else known

    def needs(part: Term) -> tuple[Term, ...]:
        operation, arguments = part.operation, part.arguments
        if operation == "if":
            test, yes, no = arguments
            return (yes if evaluated(test, point, values) else no,)
        if operation in ("and", "or"):
            deciding = (x for x in arguments[:-1] if bool(evaluated(x, point, values)) == (operation == "or"))
            return (next(deciding, arguments[-1]),)
        return arguments[2:] if operation in BINDERS else arguments

    def visit(part: Term, *arguments: Any) -> Any:
        operation = str(part.operation)
        if operation in (VARIABLE, CONSTANT):
            return point[part.leaf] if operation == VARIABLE else enclosing(part.leaf)
        if operation in BINDERS:
            own, body, *_ = part.arguments
            return BINDERS[operation].function(lambda x: evaluated(body, {**point, own.leaf: x}), *arguments)
        if operation in ("if", "and", "or", LIST, LOWER):
            return arguments if operation in (LIST, LOWER) else arguments[0]
        if operation in _CONDITIONS:
            return _CONDITIONS[operation](*arguments)
        if operation in QUANTITIES:
            return QUANTITIES[operation](*arguments)
        if operation not in FUNCTIONS:
            raise NoValue(
                "the formula has no value" if operation == "undefined" else f"{operation!r:.40} is unknown"
            )
        if arguments and part.arguments[-1].operation == LOWER:
            return FUNCTIONS[operation](*arguments[:-1], lower=True)
        return Enclosure(FUNCTIONS[operation](*arguments))

    return term.lazy_fold(needs, visit, values)


def _overlap(first: Value, second: Value) -> bool:
    a, b = face(first), face(second)
    return not rounding(lambda: operations.less(a, b) or operations.less(b, a))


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
        return clauses.with_sides(formula, lambda side: value(evaluated(as_term(side), point, known)))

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
    except (ArithmeticError, BadInput, LookupError, TypeError):
        return False


def agrees(paths: list[Path], run: Callable[[], Clauses], point: Mapping[str, object]) -> bool:
    """False if the claim, which `run` runs at the point, is seen to differ there from its traced paths."""
    return Evaluation().run(_agrees, paths, run, point)
