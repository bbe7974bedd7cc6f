"""Terms, which are formulas as data. Equal formulas are one object, so repeated parts are shared."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

from .numbers import EXACT_BITS, Ball, Operation, Rational
from .operations import add, divide, multiply, power, subtract
from .work import NoValue, check_limits

VARIABLE, CONSTANT = "variable", "constant"
_LABELS: dict[object, str] = {subtract: "subtract", multiply: "multiply", divide: "divide", abs: "absolute"}
_Result = TypeVar("_Result")
_made: WeakValueDictionary[object, Term] = WeakValueDictionary()
_labels: Any = WeakKeyDictionary()


def _operators(operation: Operation) -> tuple[Any, Any]:
    return lambda a, b: exactly(operation, a, b), lambda a, b: exactly(operation, b, a)


class Term:
    """An operation on other terms. A variable holds its name in `leaf`, and a constant its value.

    In a statement an operation is a name. In a goal it is the function that computes it on plain numbers, and
    Python's operators make such terms.
    """

    __slots__ = ("__weakref__", "arguments", "leaf", "notes", "operation")
    operation: Operation | str
    arguments: tuple[Term, ...]
    leaf: Any
    notes: dict[object, Any]  # what has been worked out about it

    __add__, __radd__ = _operators(add)
    __sub__, __rsub__ = _operators(subtract)
    __mul__, __rmul__ = _operators(multiply)
    __truediv__, __rtruediv__ = _operators(divide)

    def __neg__(self) -> Term:
        return exactly(subtract, 0, self)

    def __pow__(self, n: int) -> Term:
        """For n ≥ 1."""
        return exactly(power, self, n)

    def parts(self) -> list[Term]:
        """Every term in the formula. Steps refer to parts by their places in this list."""
        if "parts" not in self.notes:
            self.notes["parts"] = in_order(self, lambda part: part.arguments)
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

    def lazy_fold(
        self, needs: Callable[[Term], tuple[Term, ...]], visit: Callable[..., Any], known: dict[Term, Any]
    ) -> Any:
        """As `fold`, from left to right, on the arguments that each part `needs`."""
        waiting: list[tuple[Term, tuple[Term, ...] | None]] = [(self, None)]
        while waiting:  # a long sum is too deep for a recursion
            part, needed = waiting.pop()
            if needed is not None:
                known[part] = visit(part, *[known[one] for one in needed])
            elif part not in known:
                needed = needs(part)
                waiting += [(part, needed), *((argument, None) for argument in reversed(needed))]
        return known[self]

    def variables(self) -> list[str]:
        return [part.leaf for part in self.parts() if part.operation == VARIABLE]


def in_order(term: Term, inside: Callable[[Term], tuple[Term, ...]]) -> list[Term]:
    """The term and what is `inside` it, each after its own parts."""
    waiting, found = [term], dict[Term, None]()
    while waiting:
        if missing := [part for part in inside(waiting[-1]) if part not in found]:
            waiting += missing
        else:
            found[waiting.pop()] = None
    return list(found)


def _term(key: object, operation: Operation | str, arguments: tuple[Term, ...], leaf: object = None) -> Term:
    if (found := _made.get(key)) is None:
        found = Term()
        found.operation, found.arguments, found.leaf, found.notes = operation, arguments, leaf, {}
        _made[key] = found
    return found


def variable(name: str) -> Term:
    return _term((VARIABLE, name), VARIABLE, (), name)


def as_term(value: object) -> Term:
    """Two equal balls may hold different numbers, so a ball is the same constant only as the same object."""
    if type(value) is Term:
        return value
    value = Rational(value) if type(value) is int else value
    if type(value) is Rational:
        return _term((CONSTANT, (int(value.p), int(value.q))), CONSTANT, (), value)
    return _term((CONSTANT, value if type(value) is float else id(value), None), CONSTANT, (), value)


def node(operation: Operation | str, *arguments: object) -> Term:
    terms = tuple(map(as_term, arguments))
    return _term((operation, *map(id, terms)), operation, terms)


def exactly(operation: Operation, *arguments: object) -> Term:
    """As `node`, but an operation that takes rationals to a rational is carried out."""
    numbers = [as_term(argument).leaf for argument in arguments]
    with suppress(ZeroDivisionError, NoValue):  # it stays, as a part with no value
        if {*map(type, numbers)} == {Rational} and type(result := operation(*numbers)) is Rational:
            return as_term(result) if result.height_bits() <= EXACT_BITS else node(operation, *arguments)
    return node(operation, *arguments)


def operation_name(operation: Any) -> str:
    return _LABELS.get(operation) or getattr(operation, "name", None) or operation.__name__


def _label(part: Term, *arguments: str) -> str:
    if part.operation == VARIABLE:
        return f"the input {part.leaf}"
    if part.operation == CONSTANT:
        return part.leaf.mid().str(40, radius=False) if type(part.leaf) is Ball else str(part.leaf)
    return hashlib.sha256(json.dumps([operation_name(part.operation), *arguments]).encode()).hexdigest()


def label(term: Term) -> str:
    """It puts terms in an order that is the same in every run."""
    return term.fold(_label, _labels)
