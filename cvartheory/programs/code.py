"""The rows that the machine runs, and one run of them on a batch of cases."""

import math
import operator
from array import array
from collections.abc import Iterable

import numpy as np

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import magnitude, rounding
from cvartheory.arithmetic.functions.entry import OnArrays
from cvartheory.interface.checks import Array
from cvartheory.kernel import functions
from cvartheory.kernel.numbers import Ball, Plain
from cvartheory.programs import machine, recording
from cvartheory.programs.recording import Step

_NUMBERS: dict[object, int] = {
    recording.RELATIONS["<="]: machine.AT_MOST,
    recording.RELATIONS["<"]: machine.LESS,
    recording.RELATIONS["=="]: machine.EQUAL,
    recording.both: machine.BOTH,
    recording.either: machine.EITHER,
    recording.factorial: machine.FACTORIAL,
    operations.add: machine.ADD,
    operations.subtract: machine.SUBTRACT,
    operations.multiply: machine.MULTIPLY,
    operations.divide: machine.DIVIDE,
    operations.power: machine.POWER,
    operations.relative_entropy: machine.ENTROPY,
    operations.maximum: machine.MAXIMUM,
    operations.minimum: machine.MINIMUM,
    operations.absolute: machine.ABSOLUTE,
    operations.sqrt: machine.SQRT,
    operations.exp: machine.EXP,
    operations.log: machine.LOG,
    operator.neg: machine.NEGATIVE,
    functions.FLOOR: machine.FLOOR,
    functions.CEIL: machine.CEIL,
    functions.LGAMMA: machine.LGAMMA,
    functions.ERFC: machine.ERFC,
    functions.SIN: machine.SIN,
    functions.COS: machine.COS,
    functions.ATAN: machine.ATAN,
}
_COLUMNS = 5
_REGISTERS = 40_000  # at a time, so that they stay in the processor's cache


def _in_floats(number: Plain) -> tuple[float, float, float]:
    if not (ball := Ball(number)).is_finite():
        return math.nan, math.nan, 0.0
    size = magnitude(ball.abs_upper()).log_size / math.log(2)
    scale = round(size) if 300 < abs(size) < math.inf else 0
    middle = float((ball := ball * Ball((1, -scale))).mid())
    return middle, 0.0 if ball == middle else float((ball - middle).abs_upper()) + 1e-300, scale


class Code:
    """Its first rows are those at which a run ends. `twins` are the quantities that have kernels."""

    def __init__(self) -> None:
        self._rows, self._lists, self._constants = array("q"), array("q", [0]), array("d")
        self.twins: list[OnArrays] = []
        self._widest = 0
        for end in range(machine.STUCK + 1):
            self.add(end)

    def __len__(self) -> int:
        return len(self._rows) // _COLUMNS

    def add(self, operation: int, target: int = 0, a: int = 0, b: int = 0, c: int = 0) -> None:
        self._rows.extend((operation, target, a, b, c))

    def _listed(self, registers: tuple[int, ...]) -> tuple[int, int]:
        self._lists.extend(registers)
        return len(self._lists) - len(registers), len(registers)

    def compute(self, steps: list[Step], registers: Iterable[int]) -> None:
        for i in registers:
            operation, arguments, leaf = steps[i]
            if (number := _NUMBERS.get(operation)) is not None:
                self.add(number, i, *arguments)
            elif operation == recording.GENE:
                self.add(machine.GENE, i, leaf)
            elif operation == recording.CONSTANT:
                self.add(machine.CONSTANT, i, len(self._constants) // 3)
                self._constants.extend(rounding(_in_floats, leaf))
            elif operation is recording.pick:
                self.add(machine.PICK, i, *self._listed(arguments[1:]), arguments[0])
            elif isinstance(operation, OnArrays):
                self.twins += [] if operation in self.twins else [operation]
                self._widest = max(self._widest, len(arguments))
                self.add(machine.TWIN, i, *self._listed(arguments), self.twins.index(operation))
            else:
                self.add(machine.OTHER, i)

    def branch(self, test: int) -> int:
        """It returns the row of the branch. Each way leads to a row of its own until it is linked."""
        row = len(self)
        self.add(machine.BRANCH, 0, test, row + 1, row + 2)
        self.add(machine.STUCK)
        self.add(machine.STUCK)
        return row

    def link(self, branch: int, answer: bool, row: int) -> None:
        self._rows[_COLUMNS * branch + (3 if answer else 4)] = row

    def is_stuck(self, row: int) -> bool:
        return self._rows[_COLUMNS * row] == machine.STUCK

    def _finish(self, genes: Array, firsts: Array, last: int, at: Array, out: Array) -> None:
        code = np.frombuffer(self._rows, np.int64).reshape(-1, _COLUMNS)
        program = code, np.frombuffer(self._lists, np.int64), np.frombuffer(self._constants).reshape(-1, 3)
        registers, ends = np.empty((last, machine.WIDTH)), np.empty((len(at), self._widest, 2))
        sizes, results = np.zeros(len(at), np.int64), np.empty((len(at), 3))
        while True:
            machine.advance(program, genes, registers, firsts, at, out, (ends, sizes, results))
            if sizes.max() < 0:
                return
            results.fill(math.nan)
            waiting = np.where(sizes > 0, code[at, 4], -1)
            for number, quantity in enumerate(self.twins):
                quantity.twin(ends, sizes * (waiting == number), results)

    def run(self, genes: Array, at: Array, lengths: Array, marks: int) -> Array:
        """Each case has `lengths` registers, and moves `at` to the row at which it stops.

        It returns the score, the depth and the marks of each.
        """
        out, ends, first = np.zeros((len(at), 2 + marks)), lengths.cumsum(), 0
        while first < len(at):
            start = ends[first] - lengths[first]
            some = slice(first, first := max(int(ends.searchsorted(start + _REGISTERS)), first + 1))
            self._finish(
                genes[some], (ends - lengths)[some] - start, ends[some][-1] - start, at[some], out[some]
            )
        return out


def load() -> None:
    """Have the machine compiled now."""
    Code().run(np.zeros((1, 1)), np.full(1, machine.STUCK), np.ones(1, int), marks=0)
