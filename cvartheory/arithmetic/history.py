"""How the constants that were computed outside any claim came about, such as C = ct.sqrt(2) atop a file."""

from __future__ import annotations

from collections import OrderedDict
from typing import TYPE_CHECKING, NamedTuple

from cvartheory.arithmetic.tracer import Tracer

if TYPE_CHECKING:
    from cvartheory.arithmetic.floats import Value
    from cvartheory.kernel.numbers import Operation

_KEPT = 20_000  # the latest operations
_LONGEST = 200  # operations behind one constant


class Step(NamedTuple):
    result: Value  # holding it keeps its id its own
    operation: Operation
    values: tuple[Value, ...]


class History(Tracer):
    def __init__(self) -> None:
        self._steps: OrderedDict[int, Step] = OrderedDict()

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        if not any(result is value for value in values):
            self._steps[id(result)] = Step(result, operation, values)
            if len(self._steps) > _KEPT:
                self._steps.popitem(last=False)

    def retell(self, value: Value, tracer: Tracer, told: set[int]) -> None:
        """Have a tracer note the steps that led to a value, unless they are many or were `told`."""
        steps: dict[int, Step] = {}
        waiting = [value]
        while waiting:
            key = id(waiting.pop())
            if key in self._steps and key not in told and key not in steps:
                steps[key] = self._steps[key]
                waiting += steps[key].values
            if len(steps) > _LONGEST:
                return
        told.update(steps)

        def tell(step: Step) -> None:
            for earlier in (steps.pop(id(one), None) for one in step.values):
                if earlier:
                    tell(earlier)
            tracer.note(*step)

        if steps:
            tell(steps.pop(id(value)))


HISTORY = History()
