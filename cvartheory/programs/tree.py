"""The ways through a claim that have been recorded, as rows for the machine and as operations on balls."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from cvartheory.arithmetic.relation import Relation
from cvartheory.kernel.numbers import Ball, Finite
from cvartheory.programs import machine
from cvartheory.programs.code import Code
from cvartheory.programs.recording import GENE, Recorder, Step, Turn, exact_gene

BITS = 768  # enough for the square of the least distance that is searched


@lru_cache(4096)
def _ball_of(gene: float) -> Finite:
    """With BITS bits. A whole number stays one, since it may count."""
    return number if (number := exact_gene(gene)).q == 1 else Ball(number)


@dataclass
class Fork:
    """Some steps and a branch. A way leads to another fork, or to the row at which a run ends."""

    steps: dict[int, Step]
    test: int
    row: int
    ways: dict[bool, "Fork | int"] = field(default_factory=dict)

    def way(self, truth: float) -> "Fork | int":
        """A run stops at the branch if its truth is not known, and just after it if the way is not."""
        return self.row if truth == 0.5 else self.ways.get(bool(truth), self.row + (1 if truth else 2))

    @cached_property
    def calls(self) -> list[tuple[int, Callable[..., Any], Callable[[list[Any]], Any]]]:
        """For each operation: its register, itself, and what fetches its arguments."""
        return [
            (i, operation, operator.itemgetter(*given if given[1:] else [slice(given[0], given[0] + 1)]))
            for i, (operation, given, _) in self.steps.items()
            if given
        ]


class Tree:
    """For the cases of one shape. The recorder has made `inputs` from their genes.

    A case that fails the test `required` lies outside the family. Only the machine computes the `marks`. It
    puts before them a weighted sum of the inputs, which tells cases apart.
    """

    def __init__(
        self, code: Code, recorder: Recorder, inputs: list[int], marks: list[int], required: int
    ) -> None:
        self.code, self.recorder, self.entry = code, recorder, len(code)
        self._genes = [(i, step.leaf) for i, step in enumerate(recorder.steps) if step.operation == GENE]
        self._leaves: list[Any] = []
        code.compute(recorder.steps, recorder.needed([0, *inputs, *marks, required]))
        for weight, register in enumerate(inputs, 2):
            code.add(machine.MARK, 0, register, 0, weight)
        for place, register in enumerate(marks, 1):
            code.add(machine.MARK, 0, register, place, 1)
        self.inside = code.branch(required)  # a case that does not pass this row is none of the family
        self._root = Fork(self._steps(recorder.needed([0, *inputs])), 0, self.inside)
        self._link(self._root, False, machine.OUTSIDE, machine.OUTSIDE)

    def _steps(self, registers: list[int]) -> dict[int, Step]:
        return {i: self.recorder.steps[i] for i in registers}

    def _link(self, fork: Fork, answer: bool, way: Fork | int, row: int) -> None:
        fork.ways[answer] = way
        self.code.link(fork.row, answer, row)

    def _grown(self, fork: Fork, answer: bool, registers: list[int], test: int) -> None:
        first = len(self.code)
        self.code.compute(self.recorder.steps, registers)
        self._link(fork, answer, Fork(self._steps(registers), test, self.code.branch(test)), first)

    def graft(self, conclusion: int | None) -> None:
        """Add the recorder's latest run, which gave the test of a conclusion or failed a hypothesis."""
        recorder, fork, answer = self.recorder, self._root, True
        known, met = {*fork.steps}, list[int]()
        last = [] if conclusion is None else [Turn(recorder.met, conclusion, True)]
        for turn in recorder.turns + last:
            met += turn.met
            if answer not in fork.ways:
                self._grown(fork, answer, recorder.needed(met, known), turn.test)
                met = []
            way = fork.ways[answer]
            if not isinstance(way, Fork) or recorder.look(way.test) != recorder.look(turn.test):
                return  # the claim has changed since an earlier run
            fork, answer = way, turn.answer
            known |= fork.steps.keys()
        ends = {True: machine.HOLDS, False: machine.VIOLATED} if last else {answer: machine.SKIPPED}
        for answer, end in ends.items():
            if answer not in fork.ways:
                self._link(fork, answer, end, end)

    def _registers(self, genes: Sequence[float], read: Callable[[float], Finite]) -> list[Any]:
        if len(self._leaves) < len(self.recorder.steps):
            self._leaves = [step.leaf for step in self.recorder.steps]
        registers = self._leaves.copy()
        for i, column in self._genes:
            registers[i] = read(genes[column])
        return registers

    def inputs(self, genes: Sequence[float], exactly: bool = True) -> list[Any]:
        """The registers, as far as the inputs of a case."""
        registers = self._registers(genes, exact_gene if exactly else _ball_of)
        for i, operation, fetch in self._root.calls:
            registers[i] = operation(*fetch(registers))
        return registers

    def in_balls(self, genes: Sequence[float], exactly: bool) -> tuple[int, Relation | None]:
        """The row at which a case of the family stops, and its last relation. It runs inside `rounding`."""
        registers, relation = self.inputs(genes, exactly), None
        way = self._root.way(1)
        while isinstance(way, Fork):
            for i, operation, fetch in way.calls:
                registers[i] = operation(*fetch(registers))
            truth, relation = registers[way.test]
            way = way.way(truth)
        return way, relation
