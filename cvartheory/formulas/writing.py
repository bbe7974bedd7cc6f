"""Writes down what a claim computes, as its author would: sinh(x) and sqrt(2) keep their names."""

import inspect
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Operation, Rational, Undecided
from cvartheory.arithmetic.clauses import Clauses, sides
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.terms import CONSTANT, Term, as_term, node, variable
from cvartheory.formulas.digests import labels, operation_name
from cvartheory.formulas.paths import Branch, Follower, Path, explore
from cvartheory.formulas.sources import Sources
from cvartheory.formulas.values import BOUND, FUNCTIONS, LIST, LOWER

_NAMES: dict[object, str] = {
    operations.add: "+",
    operations.subtract: "-",
    operations.multiply: "*",
    operations.divide: "/",
    operations.power: "^",
    operator.neg: "negative",
    operations.absolute: "abs",
}


def _is_list(argument: object) -> bool:
    return hasattr(argument, "__iter__") and not isinstance(argument, str)


class _Writer(Follower):
    """In its paths a constant is its value, and the spelling is kept apart, for printing alone."""

    def __init__(self, spellings: Sources, script: list[Branch]) -> None:
        super().__init__(script)
        self._spellings = spellings
        self._answers: dict[str, bool] = {}
        self._told: set[int] = set()
        self._bound: list[Term] = []

    def spelling(self, inner: Value) -> Term:
        HISTORY.retell(inner, self, self._told)
        return self._spellings.term(inner)

    def _spell(self, inner: Value, spelling: Term) -> None:
        if type(inner) is not Rational:
            self._spellings.keep(inner, spelling)

    def apply(self, operation: Operation, *values: Value) -> Term:
        if operation not in _NAMES:
            raise Undecided(f"it takes {operation_name(operation)} of a variable")
        return node(_NAMES[operation], *values)

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        name = _NAMES.get(operation) or operation_name(operation)
        if name in FUNCTIONS and not any(result is one for one in values):
            self._spell(result, node(name, *map(self.spelling, values)))

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        bound = inspect.signature(function).bind(*arguments, **options)
        given: list[Any] = [[*map(Enclosure, one)] if _is_list(one) else Enclosure(one) for one in bound.args]
        values = [value(x) for one in given for x in (one if _is_list(one) else [one])]

        def written(term: Callable[[Value], Term]) -> Term:
            terms = [node(LIST, *map(term, map(value, x))) if _is_list(x) else term(value(x)) for x in given]
            if bound.kwargs.get("lower"):
                terms.append(node(LOWER))
            return node(name, *terms)

        if Term in map(type, values):
            return enclosing(written(as_term))
        spelling, result = written(self.spelling), function(*given, **bound.kwargs)
        if not any(value(result) is one for one in values):
            self._spell(value(result), spelling)
        return result

    def bind(self, name: str, compute: Callable[..., Any], function: Any, low: Any, high: Any) -> Any:
        """The variable has the name that the function gives it, and a mark to keep it apart."""
        code = getattr(function, "__code__", None)
        given = code.co_varnames[0] if code and code.co_argcount and not inspect.ismethod(function) else "x"
        self._bound.append(bound := variable(BOUND * (len(self._bound) + 1) + given))
        try:
            body = value(function(enclosing(bound)))
        finally:
            self._bound.pop()
        return enclosing(node(name, bound, body, value(low), value(high)))

    def decide(self, condition: Clauses) -> bool:
        """A condition that was met before keeps its answer."""
        if any(part in self._bound for side in sides(condition) for part in as_term(side).parts()):
            raise Undecided("the function in its sum, integral, extremum or root has a branch")
        key = repr(labels(condition))
        if key not in self._answers:
            self._answers[key] = super().decide(condition)
        return self._answers[key]


def written_paths(run: Callable[[], Clauses]) -> tuple[list[Path], dict[Term, Term]]:
    """The claim's paths, and the spelling of each of their constants."""
    spellings = Sources()
    paths = [writer.path for writer in explore(run, partial(_Writer, spellings))]
    writer = _Writer(spellings, [])
    comparisons = [
        one for path in paths for one in (path.result or (), *(b.condition for b in path.branches))
    ]
    parts = {part for one in comparisons for side in sides(one) for part in as_term(side).parts()}
    return paths, {part: writer.spelling(part.leaf) for part in parts if part.operation == CONSTANT}
