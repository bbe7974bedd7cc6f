"""Runs a claim on symbols along the way that one case takes, and lists the operations that it meets.

Each operation sets a *register*, which is its place in the list. An operation that comes twice has one.
"""

import functools
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, value
from cvartheory.arithmetic.floats import Value, face
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.factorials import plain_factorial
from cvartheory.arithmetic.rationals import rounded
from cvartheory.arithmetic.relation import Relation
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.formulas.vectorising import carrier
from cvartheory.kernel.functions import CEIL, FLOOR
from cvartheory.kernel.numbers import ONE, ZERO, Operation, Plain, Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import NoValue, Undecided
from cvartheory.programs import CHOICES

GENE, CONSTANT = "gene", "constant"
DIGITS = 12  # a gene stands for the nearest decimal with this many
_LONGEST_PATH, _LONGEST_SUM = 20_000, 200


class Step(NamedTuple):
    operation: Any
    arguments: tuple[int, ...] = ()
    leaf: Any = None  # the column of a gene, or the value of a constant


class Answer(NamedTuple):
    """The value of a condition, with the relation that decides it. `truth` is 1, 0, or ½ if not known."""

    truth: float
    relation: Relation

    def rank(self) -> tuple[float, float]:
        return self.truth, -self.relation.score()


def _answer(symbol: str, small: Plain, large: Plain) -> Answer:
    holds = (relation := Relation(small, symbol, large)).by_enclosures()
    return Answer(0.5 if holds is None else holds, relation)


RELATIONS = {symbol: functools.partial(_answer, symbol) for symbol in ("<=", "<", "==")}


def both(a: Answer, b: Answer) -> Answer:
    return min(a, b, key=Answer.rank)


def either(a: Answer, b: Answer) -> Answer:
    return max(a, b, key=Answer.rank)


def pick(choice: Rational, *numbers: Plain) -> Plain:
    return numbers[int(choice) * len(numbers) // CHOICES]


def factorial(n: Plain) -> Plain:
    if type(n) is not Rational or n.q != 1 or n < 0:
        raise NoValue("a factorial needs a whole number that is not negative")
    return plain_factorial(n)


_NEUTRAL: dict[object, Rational] = {
    operations.multiply: ONE,
    operations.divide: ONE,
    operations.subtract: ZERO,
}
_WITHOUT_COUNTING: dict[str, Operation] = {"floor": FLOOR, "ceil": CEIL, "factorial": factorial}


@functools.lru_cache(4096)
def exact_gene(gene: float) -> Rational:
    return rounded(gene, DIGITS)


class Turn(NamedTuple):
    """The registers that a run set before a branch, that of its condition, and the way that it went."""

    met: list[int]
    test: int
    answer: bool


class Recorder(Tracer):
    """`turns` and `met` are those of the latest run. Register 0 holds the number 1."""

    has_symbols = on_arrays = True

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._looks: list[int] = []
        self._symbols: dict[object, Term] = {}
        self._pins: dict[int, list[Rational]] = {}
        self.begin(())
        self.register(ONE)

    def begin(self, genes: Sequence[float]) -> None:
        """A run, which takes each branch as the case with these genes does."""
        self.turns: list[Turn] = []
        self.met: list[int] = []
        self.length, self._genes, self._values = 0, genes, dict[int, Any]()

    def _symbol(self, key: object, step: Step) -> Term:
        if (symbol := self._symbols.get(key)) is None:
            symbol = self._symbols[key] = carrier(self, len(self.steps))
            self.steps.append(step)
            leaf = key if type(step.leaf) is Rational else str(step.leaf)
            self._looks.append(hash((step.operation, leaf, *map(self._looks.__getitem__, step.arguments))))
        return symbol

    def look(self, register: int) -> int:
        """A hash of its formula. Each run makes its own √2, which has a new register but the same look."""
        return self._looks[register]

    def _emit(self, operation: object, *registers: int) -> Term:
        self.length += 1
        if self.length > _LONGEST_PATH:
            raise Undecided("it has too many operations")
        step = Step(operation, registers)
        self.met.append((symbol := self._symbol(step, step)).leaf)
        return symbol

    def gene(self, column: int) -> Enclosure:
        return enclosing(self._symbol((GENE, column), Step(GENE, (), column)))

    def register(self, number: Value) -> int:
        if type(number) is Term:
            if number.operation is not self:
                raise Undecided("it has a variable of another run")
            return number.leaf
        number = face(number)  # two balls that look alike may hold different numbers
        key = (int(number.p), int(number.q)) if type(number) is Rational else id(number)
        return self._symbol(key, Step(CONSTANT, (), number)).leaf

    def _folded(self, operation: object, registers: Iterable[int]) -> int:
        return functools.reduce(lambda a, b: self._emit(operation, a, b).leaf, registers)

    def test(self, clauses: Clauses) -> int:
        """The register of a condition."""

        def of_relation(left: Value, symbol: str, right: Value) -> int:
            small, large = (right, left) if symbol[0] == ">" else (left, right)
            return self._emit(RELATIONS[symbol.replace(">", "<")], *map(self.register, (small, large))).leaf

        return self._folded(both, (self._folded(either, (of_relation(*x) for x in one)) for one in clauses))

    def needed(self, roots: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The registers that these rest on, in order."""
        found, waiting = set(), [*roots]
        while waiting:
            if (i := waiting.pop()) not in found and i not in known:
                found.add(i)
                waiting += self.steps[i].arguments
        return sorted(found)

    def _value(self, register: int) -> Any:
        values, evaluation = self._values, current.get()
        for i in self.needed([register], values):
            operation, arguments, leaf = self.steps[i]
            if arguments:
                values[i] = evaluation.unwatched(rounding, operation, *[values[one] for one in arguments])
            else:
                values[i] = leaf if operation == CONSTANT else exact_gene(self._genes[leaf])
        return values[register]

    def apply(self, operation: Operation, *values: Value) -> Value:
        first, last = values[0], values[-1]
        if operation is operations.add and type(first) is Rational and first == ZERO:
            return last
        if type(last) is Rational and len(values) == 2 and last == _NEUTRAL.get(operation):
            return first
        if len(values) != 2 and operation in (operations.maximum, operations.minimum):
            return carrier(self, self._folded(operation, map(self.register, values)))
        return self._emit(operation, *map(self.register, values))

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if name in _WITHOUT_COUNTING and len(arguments) == 1 and varies(*arguments):
            return computed(_WITHOUT_COUNTING[name], *arguments)
        return function(*arguments, **options)

    def bind(self, name: str, compute: Callable[..., Any], function: Any, low: Any, high: Any) -> Any:
        """A short sum is written out. Anything else must not depend on the case."""
        if name == "sum" and not varies(low, high) and Enclosure(high) <= Enclosure(low) + _LONGEST_SUM:
            return compute(function, low, high)
        return current.get().unwatched(compute, function, low, high)

    def decide(self, clauses: Clauses) -> bool:
        if (truth := self._value(test := self.test(clauses)).truth) == 0.5:
            raise Undecided("the enclosures cannot decide one of its branches")
        self.turns.append(Turn(self.met, test, bool(truth)))
        self.met = []
        return bool(truth)

    def pinned(self, symbol: Term) -> Rational:
        """It tries first the values that earlier runs had here, so that all runs begin alike."""
        number, tried = self._value(self.register(symbol)), self._pins.setdefault(self.look(symbol.leaf), [])
        if type(number) is not Rational or number.q != 1:
            return super().pinned(symbol)
        if number not in tried:
            tried.append(number)
        return next(one for one in tried if enclosing(symbol) == one)

    def text(self) -> str:
        raise Undecided("it turns a variable into text")

    def of(self, number: Enclosure) -> int:
        return self.register(value(number))
