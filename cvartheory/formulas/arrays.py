"""Runs a user's function on whole arrays of inputs, branches and all.

Where the inputs part at an `if`, the run follows the larger group, and the function runs again on the others.
An input at which floats cannot tell, or at which the function cannot be followed, is left for a plain call.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.relation import Relation
from cvartheory.formulas.columns import Column, Columns
from cvartheory.formulas.vectorising import A_CALL, Unfollowed, carrier
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import Operation, Plain, Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import BadInput, Undecided
from cvartheory.workers.limits import spend

FALSE, TRUE, UNKNOWN = 0, 1, 2

_CHUNK = 8000  # inputs at a time, so that the arrays stay in the processor's cache
PAIRS = 14_000  # the same, for a run inside another
_A_RUN, _AN_OPERATION, _AN_INPUT = 6e-5, 1.5e-5, 3e-9  # seconds, roughly. The last is for each operation.
_REPLAYED = 60  # operations, up to which a tie is worked out exactly

_Result = TypeVar("_Result")
Inputs = Callable[[int], Enclosure]  # the input of that number, which is made when it is asked for


class Run(Columns):
    """One way through the function. `here` marks the inputs that take it.

    It may run on the pairs of the inputs of two other runs, its `sources`, and then takes their symbols too.
    Its own inputs are the places in those. An operation that needs only one of them is left to that one.
    """

    nests_samples = True

    def __init__(self, inputs: Array, sources: Sequence["Run"] = ()) -> None:
        super().__init__(inputs.shape[1])
        self._inputs, self._sources, self.here = inputs, sources, np.ones(self.size, bool)
        self.elsewhere: list[Array] = []

    def input(self, i: int) -> Enclosure:
        if self._sources:
            return self._sources[0].input(i)
        return enclosing(self._made_by(carrier(self, self.exactly(self._inputs[i])), i))

    def _made_by(self, symbol: Term, recipe: object) -> Term:
        symbol.notes["recipe"] = recipe
        return symbol

    def source(self, symbol: Term) -> int | None:
        """The number of the source that can give a symbol, or None if it is this run's own."""
        known = (
            i
            for i, run in enumerate(self._sources)
            if symbol.operation is run or run.source(symbol) is not None
        )
        return next(known, None)

    def _left_to(self, number: int, operation: Operation, values: tuple[Value, ...]) -> Value:
        """Where it has no value, that counts only against the pairs that take this way."""
        source = self._sources[number]
        before, source.broken = source.broken, np.zeros(source.size, bool)
        try:
            return source.apply(operation, *values)
        finally:
            if source.broken.any():
                self.broken |= source.broken[self._inputs[number]]
            source.broken = before

    def apply(self, operation: Operation, *values: Value) -> Value:
        if self._sources:
            first, *others = {self.source(one) for one in values if type(one) is Term}
            if first is not None and not others:
                return self._left_to(first, operation, values)
        found = super().apply(operation, *values)
        return (
            found
            if type(found) is not Term or any(found is one for one in values)
            else self._made_by(found, (operation, values))
        )

    def item(self, number: Value) -> Column:
        if type(number) is not Term or (source := self.source(number)) is None:
            return super().item(number)
        (ends, scale), places = self._sources[source].item(number), self._inputs[source]
        return Column(
            ends if isinstance(ends, tuple) else ends.take(places, axis=1, mode="wrap"),
            scale[places] if isinstance(scale, np.ndarray) else scale,
        )

    def plain(self, number: Value, place: int) -> Plain:
        """The value of a symbol at one input, in proven arithmetic. It runs inside `rounding`."""
        if type(number) is not Term:
            return self.reading(number)
        if (source := self.source(number)) is not None:
            return self._sources[source].plain(number, self._inputs[source, place])
        if type(recipe := number.notes["recipe"]) is int:
            return Rational(int(self._inputs[recipe, place]))
        operation, values = recipe
        return operation(*[self.plain(one, place) for one in values])

    def _exactly(self, relation: Relation, holds: Any, fails: Any) -> None:
        """Decide a few ties. A plain call could do that only by summing all over again."""
        ties = np.flatnonzero(self.here & ~self.broken & ~holds & ~fails)
        evaluation, doubt = current.get(), current.get().doubt
        for place in (
            ties.tolist()
            if len(ties) <= self.size // 3 + 20 and sum(one.operations for one in self._sources) < _REPLAYED
            else ()
        ):
            spend(A_CALL / 4)
            with suppress(ArithmeticError, BadInput, KeyError):
                left, right = (rounding(self.plain, side, place) for side in (relation.left, relation.right))
                answer = Relation(left, relation.symbol, right).by_enclosures()
                holds[place], fails[place] = answer is True, answer is False
        evaluation.doubt = doubt

    def _relation(self, relation: Relation) -> tuple[Any, Any]:
        """Where it surely holds, and where it surely fails."""
        holds, fails = self._in_floats(relation)
        if self._sources and isinstance(holds, np.ndarray):
            self._exactly(relation, holds, fails)
        return holds, fails

    def _in_floats(self, relation: Relation) -> tuple[Any, Any]:
        left, right, _ = self.aligned(self.item(relation.left), self.item(relation.right))
        small, large = (right, left) if relation.symbol[0] == ">" else (left, right)
        self.operations += 1
        if relation.symbol == "==":
            return (small[1] <= large[0]) & (large[1] <= small[0]), (small[1] < large[0]) | (
                large[1] < small[0]
            )
        if "=" in relation.symbol:
            return small[1] <= large[0], small[0] > large[1]
        return small[1] < large[0], small[0] >= large[1]

    def truths(self, clauses: Clauses) -> tuple[Array, Array]:
        """The inputs of this run for which the clauses surely hold, and those for which they surely fail."""
        all_hold, one_fails = self.here & ~self.broken, np.zeros(self.size, bool)
        for clause in clauses:
            holds, fails = self._relation(clause[0])
            for relation in clause[1:]:
                also_holds, also_fails = self._relation(relation)
                holds, fails = holds | also_holds, fails & also_fails
            all_hold &= holds
            one_fails |= fails
        return all_hold, one_fails & self.here & ~self.broken

    def decide(self, clauses: Clauses) -> bool:
        true, false = self.truths(clauses)
        answer = np.count_nonzero(true) >= np.count_nonzero(false)
        self.here, others = (true, false) if answer else (false, true)
        if others.any():
            self.elsewhere.append(np.flatnonzero(others))
        elif not self.here.any():
            raise Undecided("floats cannot decide one of its branches")
        return bool(answer)


class Truths(NamedTuple):
    """FALSE, TRUE or UNKNOWN for each input. `obstacle` says why a run could not go on, if one could not."""

    truths: Array
    obstacle: str


class Values(NamedTuple):
    """The ends of each value, which are NaN where they are not known, times 2 to the `scale`."""

    ends: Array
    scale: Array
    obstacle: str


def _run_all(
    function: Callable[[Run], _Result],
    inputs: Array,
    keep: Callable[[Any, Run, _Result], None],
    sources: Sequence[Run],
) -> str:
    """`keep` receives the places of some inputs, a run on them and its result. It returns any obstacle."""
    chunk = PAIRS if sources else _CHUNK
    waiting: list[Any] = [slice(start, start + chunk) for start in range(0, inputs.shape[1], chunk)]
    operations, obstacle = 0, ""
    while waiting:
        run = Run(inputs[:, (places := waiting.pop())], sources)
        cost = _AN_OPERATION + _AN_INPUT * run.size
        spend(_A_RUN + operations * cost)  # it is likely to be as long as the last run
        try:
            with np.errstate(all="ignore"):
                keep(places, run, run.run(function, run))
        except Unfollowed as error:
            obstacle = str(error)
        spend((run.operations - operations) * cost)
        operations = run.operations
        for others in run.elsewhere:
            waiting.append(places.start + others if isinstance(places, slice) else places[others])
    return obstacle


def truths(condition: Callable[[Inputs], Clauses], inputs: Array, sources: Sequence[Run] = ()) -> Truths:
    """`inputs` has a row of whole numbers for each input of the condition."""
    found = np.full(inputs.shape[1], UNKNOWN, np.int8)

    def keep(places: Any, _: Run, answers: tuple[Array, Array]) -> None:
        true, false = (answer.view(np.int8) for answer in answers)
        found[places] += (TRUE - UNKNOWN) * true + (FALSE - UNKNOWN) * false

    return Truths(found, _run_all(lambda run: run.truths(condition(run.input)), inputs, keep, sources))


def values(function: Callable[[Inputs], Any], inputs: Array, sources: Sequence[Run] = ()) -> Values:
    """As `truths`, for a function that gives a number."""
    ends, scale = np.full((2, inputs.shape[1]), math.nan), np.zeros(inputs.shape[1])

    def keep(places: Any, run: Run, column: Column) -> None:
        here = run.here & ~run.broken
        ends[:, places] = np.where(here, run.flat(Column(column.ends)), ends[:, places])
        if column.scale is not None:
            scale[places] = np.where(here, column.scale, scale[places])

    return Values(
        ends, scale, _run_all(lambda run: run.item(value(function(run.input))), inputs, keep, sources)
    )
