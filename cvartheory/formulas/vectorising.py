"""Runs a user's function on many values of its inputs at once, in an arithmetic of whole sets of numbers.

The function receives ordinary enclosures. Each carries an *item*, such as an array or a power series, and a
subclass of `Vectorised` says what the few basic operations do to its items.
"""

import functools
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing
from cvartheory.arithmetic.floats import Doubtful, Value, face
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.factorials import gamma
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.kernel.functions import CEIL, EXP, FLOOR, LOG, Function
from cvartheory.kernel.numbers import ONE, ZERO, Operation, Plain, Rational
from cvartheory.kernel.operations import power
from cvartheory.kernel.terms import CONSTANT, Term, operation_name, variable
from cvartheory.kernel.work import Undecided

Item = TypeVar("Item")
_Result = TypeVar("_Result")

A_CALL = 6e-5  # seconds, roughly, for one plain call of a user's function
_HALF = Rational(1, 2)
_X = variable("x")


# These otherwise ask for one whole number.
_OF_ITEMS: dict[str, Callable[..., Enclosure]] = {
    "floor": lambda x: computed(FLOOR, x),
    "ceil": lambda x: computed(CEIL, x),
    "factorial": lambda n: gamma(n + 1),
}


def carrier(owner: Any, content: object) -> Term:
    """A variable that carries something for the tracer that owns it, such as all its values."""
    made = Term()
    made.operation, made.arguments, made.leaf, made.notes = owner, (), content, {}
    return made


class Unfollowed(Exception):
    """A function could not be run on items. Unlike `Undecided`, it casts no doubt on the claim's run."""


class Vectorised(Tracer, ABC, Generic[Item]):
    """`reading` takes a float of unknown origin at face value, or with its margin. `floats` names them."""

    has_symbols = True

    def __init__(self, reading: Callable[[Value], Plain] = face) -> None:
        self.reading, self.floats, self.operations = reading, frozenset[str](), 0

    @abstractmethod
    def constant(self, number: Plain) -> Item: ...

    @abstractmethod
    def add(self, a: Item, b: Item) -> Item: ...

    @abstractmethod
    def multiply(self, a: Item, b: Item) -> Item: ...

    @abstractmethod
    def divide(self, a: Item, b: Item) -> Item: ...

    @abstractmethod
    def maximum(self, a: Item, b: Item) -> Item: ...

    @abstractmethod
    def function(self, function: Function, a: Item) -> Item: ...

    def negative(self, a: Item) -> Item:
        return self.multiply(a, self.constant(-ONE))

    def subtract(self, a: Item, b: Item) -> Item:
        return self.add(a, self.negative(b))

    def absolute(self, a: Item) -> Item:
        return self.maximum(a, self.negative(a))

    def square(self, a: Item) -> Item:
        return self.multiply(a, a)

    def power(self, a: Item, exponent: Plain) -> Item:
        """For a fixed exponent."""
        if not (type(exponent) is Rational and exponent.q == 1 and abs(exponent) <= 64):
            return self.function(EXP, self.multiply(self.constant(exponent), self.function(LOG, a)))
        n = int(exponent.p)
        if n <= 0:
            return self.divide(self.constant(ONE), self.power(a, -exponent)) if n else self.constant(ONE)
        if n == 1:
            return a
        even = self.square(self.power(a, Rational(n // 2)))
        return self.multiply(even, a) if n % 2 else even

    def exponential(self, base: Plain, exponent: Item) -> Item:
        """For a fixed base."""
        return self.function(EXP, self.multiply(self.constant(rounding(operations.log, base)), exponent))

    def relative_entropy(self, a: Item, b: Item) -> Item:
        return self.multiply(a, self.function(LOG, self.divide(a, b)))

    def other(self, operation: Operation, items: list[Item]) -> Item:
        raise Undecided(f"it takes {operation_name(operation)} of a variable")

    def symbol(self, item: Item) -> Enclosure:
        return enclosing(carrier(self, item))

    def fixed(self, number: Value) -> Plain:
        if type(number) is Doubtful:
            self.floats |= number.floats
        return self.reading(number)

    def item(self, number: Value) -> Item:
        if type(number) is not Term:
            return self.constant(self.fixed(number))
        if number.operation is not self:
            raise Undecided("it has a variable inside a sum or an extremum over another")
        return number.leaf

    def _power(self, base: Value, exponent: Value) -> Item:
        if type(exponent) is not Term:
            return self.power(self.item(base), self.fixed(exponent))
        if type(base) is not Term:
            return self.exponential(self.fixed(base), self.item(exponent))
        return self.function(EXP, self.multiply(self.item(exponent), self.function(LOG, self.item(base))))

    def compute(self, operation: Operation, values: tuple[Value, ...]) -> Item:
        if operation is operations.power:
            return self._power(*values)
        if operation is operations.sqrt:
            return self.power(self.item(*values), _HALF)
        items = [*map(self.item, values)]
        if method := _METHODS.get(operation):
            return getattr(self, method)(*items)
        if operation is operations.maximum:
            return functools.reduce(self.maximum, items)
        if operation is operations.minimum:
            return self.negative(functools.reduce(self.maximum, map(self.negative, items)))
        operation = _FUNCTIONS.get(operation, operation)
        return (
            self.function(operation, *items) if type(operation) is Function else self.other(operation, items)
        )

    def formula(self, write: Callable[[Term], Term], a: Item) -> Item:
        """A formula from the entry of a function, such as its derivative."""

        def visit(part: Term, *arguments: Value) -> Value:
            if not arguments:
                return part.leaf if part.operation == CONSTANT else carrier(self, a)
            operation: Any = _OF_CLAIMS.get(part.operation, part.operation)
            if Term in map(type, arguments):
                return carrier(self, self.compute(operation, arguments))
            return rounding(operation, *arguments)

        return self.item(write(_X).fold(visit))

    def apply(self, operation: Operation, *values: Value) -> Value:
        first, last = values[0], values[-1]
        if operation is operations.multiply and type(last) is Rational and last == ONE:
            return first
        if operation is operations.add and type(first) is Rational and first == ZERO:
            return last
        if operation is operations.relative_entropy and type(first) is Rational and first == ZERO:
            return ZERO
        self.operations += 1
        return carrier(self, self.compute(operation, values))

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if name in _OF_ITEMS and len(arguments) == 1 and varies(*arguments):
            return _OF_ITEMS[name](Enclosure(*arguments))
        return function(*arguments, **options)

    def text(self) -> str:
        raise Undecided("it turns a variable into text")

    def run(self, function: Callable[..., _Result], *arguments: object) -> _Result:
        """It raises Unfollowed where the function cannot be followed, and also if the function raises.

        A plain call on single numbers then shows whether the error is real.
        """
        outer = current.get()
        evaluation = outer.aside(self)
        try:
            result = evaluation.run(function, *arguments)
            if not evaluation.doubt:
                outer.floats |= evaluation.floats | self.floats
                return result
            reason = evaluation.doubt
        except Undecided as error:
            reason = str(error)
        except Exception as error:
            reason = f"it raises {type(error).__name__}: {error}"
        raise Unfollowed(reason)


_METHODS: dict[object, str] = {
    operations.add: "add",
    operations.subtract: "subtract",
    operations.multiply: "multiply",
    operations.divide: "divide",
    operations.absolute: "absolute",
    operations.relative_entropy: "relative_entropy",
    operator.neg: "negative",
}
_OF_CLAIMS: dict[object, object] = {b: a for a, b in operations.IN_TERMS.items()} | {power: operations.power}
_FUNCTIONS: dict[object, Function] = {operations.exp: EXP, operations.log: LOG}
