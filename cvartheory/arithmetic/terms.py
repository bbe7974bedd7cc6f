"""Formulas in a claim's variables. The prover runs a claim on these to learn what it computes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar
from weakref import WeakValueDictionary

from cvartheory._limits import check_limits
from cvartheory.arithmetic.balls import Operation, Rational, Undecided

VARIABLE, CONSTANT = "variable", "constant"

_Result = TypeVar("_Result")
_made: WeakValueDictionary[object, Term] = WeakValueDictionary()


class Term:
    """An operation on other terms. Equal formulas are one object, so a formula shares its repeated parts.

    A variable holds its name in `leaf`, and a constant its value.
    """

    __slots__ = ("__weakref__", "arguments", "leaf", "notes", "operation")
    operation: Operation | str
    arguments: tuple[Term, ...]
    leaf: Any
    notes: dict[object, Any]  # what has been worked out about it

    def __deepcopy__(self, memo: object) -> Term:
        return self

    def __reduce__(self) -> NoReturn:
        raise Undecided("the claim pickles a number, and a proof cannot follow it there")

    def parts(self) -> list[Term]:
        """Every term in the formula, each after its arguments."""
        if "parts" not in self.notes:
            found: dict[Term, None] = {}
            waiting = [self]
            while waiting:
                missing = [part for part in waiting[-1].arguments if part not in found]
                if missing:
                    waiting += missing
                else:
                    found[waiting.pop()] = None
            self.notes["parts"] = list(found)
        return self.notes["parts"]

    def fold(self, visit: Callable[..., _Result], known: dict[Term, _Result] | None = None) -> _Result:
        """Call `visit` with each part and the results for its arguments. `known` keeps the results."""
        results = {} if known is None else known
        if self not in results:
            for part in self.parts():
                if part not in results:
                    check_limits()
                    results[part] = visit(part, *[results[argument] for argument in part.arguments])
        return results[self]

    def variables(self) -> list[str]:
        return [part.leaf for part in self.parts() if part.operation == VARIABLE]


def _term(key: object, operation: Operation | str, arguments: tuple[Term, ...], leaf: object = None) -> Term:
    if (found := _made.get(key)) is None:
        found = Term()
        found.operation, found.arguments, found.leaf, found.notes = operation, arguments, leaf, {}
        _made[key] = found
    return found


def variable(name: str) -> Term:
    return _term((VARIABLE, name), VARIABLE, (), name)


def carrier(owner: Any, content: object) -> Term:
    """A variable that carries something for the tracer that owns it, such as all its values."""
    made = Term()
    made.operation, made.arguments, made.leaf, made.notes = owner, (), content, {}
    return made


def as_term(value: object) -> Term:
    """Two equal balls may hold different numbers, so a ball is the same constant only as the same object."""
    if type(value) is Term:
        return value
    value = Rational(value) if type(value) is int else value
    key = (int(value.p), int(value.q)) if type(value) is Rational else id(value)
    return _term((CONSTANT, key), CONSTANT, (), value)


def node(operation: Operation | str, *arguments: object) -> Term:
    terms = tuple(map(as_term, arguments))
    return _term((operation, *map(id, terms)), operation, terms)
