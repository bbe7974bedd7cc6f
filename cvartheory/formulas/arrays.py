"""Runs a user's function on whole arrays of inputs, branches and all.

Where the inputs part at an `if`, the run follows the larger group, and the function runs again on the others.
An input at which floats cannot tell, or at which the function cannot be followed, is left for a plain call.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.relation import Relation
from cvartheory.formulas.columns import Column, Columns
from cvartheory.formulas.vectorising import Unfollowed
from cvartheory.interface.checks import Array
from cvartheory.kernel.work import Undecided
from cvartheory.workers.limits import spend

FALSE, TRUE, UNKNOWN = 0, 1, 2

_CHUNK = 8000  # inputs at a time, so that the arrays stay in the processor's cache
_A_RUN, _AN_OPERATION, _AN_INPUT = 6e-5, 1.5e-5, 3e-9  # seconds, roughly. The last is for each operation.

_Result = TypeVar("_Result")
Inputs = Callable[[int], Enclosure]  # the input of that number, which is made when it is asked for


class _Run(Columns):
    """One way through the function. `here` marks the inputs that take it."""

    def __init__(self, inputs: Array) -> None:
        super().__init__(inputs.shape[1])
        self._inputs, self.here = inputs, np.ones(self.size, bool)
        self.elsewhere: list[Array] = []

    def input(self, i: int) -> Enclosure:
        return self.symbol(self.exactly(self._inputs[i]))

    def _relation(self, relation: Relation) -> tuple[Any, Any]:
        """Where it surely holds, and where it surely fails."""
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
    function: Callable[[_Run], _Result], inputs: Array, keep: Callable[[Any, _Run, _Result], None]
) -> str:
    """`keep` receives the places of some inputs, a run on them and its result. It returns any obstacle."""
    waiting: list[Any] = [slice(start, start + _CHUNK) for start in range(0, inputs.shape[1], _CHUNK)]
    operations, obstacle = 0, ""
    while waiting:
        run = _Run(inputs[:, (places := waiting.pop())])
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


def truths(condition: Callable[[Inputs], Clauses], inputs: Array) -> Truths:
    """`inputs` has a row of whole numbers for each input of the condition."""
    found = np.full(inputs.shape[1], UNKNOWN, np.int8)

    def keep(places: Any, _: _Run, answers: tuple[Array, Array]) -> None:
        true, false = (answer.view(np.int8) for answer in answers)
        found[places] += (TRUE - UNKNOWN) * true + (FALSE - UNKNOWN) * false

    return Truths(found, _run_all(lambda run: run.truths(condition(run.input)), inputs, keep))


def values(function: Callable[[Inputs], Any], inputs: Array) -> Values:
    """As `truths`, for a function that gives a number."""
    ends, scale = np.full((2, inputs.shape[1]), math.nan), np.zeros(inputs.shape[1])

    def keep(places: Any, run: _Run, column: Column) -> None:
        here = run.here & ~run.broken
        ends[:, places] = np.where(here, run.flat(Column(column.ends)), ends[:, places])
        if column.scale is not None:
            scale[places] = np.where(here, column.scale, scale[places])

    return Values(ends, scale, _run_all(lambda run: run.item(value(function(run.input))), inputs, keep))
