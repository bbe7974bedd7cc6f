"""A claim as a program on rows of genes. It grows by one way at a time, as cases come to need that way."""

from collections import Counter
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.clauses import negation
from cvartheory.arithmetic.enclosure import clauses_of, value
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.relation import Relation
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.genome import Genome, Plan
from cvartheory.formulas.values import Unmet
from cvartheory.interface.checks import Array
from cvartheory.kernel.work import check_limits
from cvartheory.programs.code import Code
from cvartheory.programs.machine import OUTSIDE, STUCK
from cvartheory.programs.recording import Recorder
from cvartheory.programs.tree import Tree

_HOT = 5  # cases that must have missed a way before it is recorded
_A_RUN = 40  # operations, that a run costs beside its own


def _each(function: Any, values: Values) -> Values:
    return {name: tuple(map(function, x)) if type(x) is tuple else function(x) for name, x in values.items()}


class _Shape(NamedTuple):
    """The cases whose lists have certain lengths."""

    tree: Tree
    symbols: Values
    registers: Values


class Compiled:
    """It records at most so many `operations`. It raises Undecided if the family has no genes."""

    def __init__(self, claim: Definition, family: Family, operations: float) -> None:
        self.claim, self.family, self.left = claim, family, operations
        self.genome, self.code = Genome(), Code()
        self.marks = self._planned(Recorder(), None).marks
        self._columns = [column for column, _ in self.genome.lengths.values()]
        self._shapes: dict[tuple[float, ...], _Shape] = {}
        self._misses: Counter[int] = Counter()
        self._given_up = {STUCK}

    def _key(self, row: list[float]) -> tuple[float, ...]:
        return tuple([row[column] for column in self._columns])

    def _known(self, row: list[float]) -> _Shape:
        return self._shapes[self._key(row)]

    def _planned(self, recorder: Recorder, row: list[float] | None) -> Plan:
        Evaluation(tracer=recorder).run(self.family.place, plan := Plan(self.genome, recorder, row))
        return plan

    def _shape_of(self, row: list[float]) -> _Shape | None:
        """None if there is no room for one more."""
        if (key := self._key(row)) not in self._shapes and self.left > 0:
            plan = self._planned(recorder := Recorder(), row)
            conditions = clauses_of(True) if not plan.required else sum(map(clauses_of, plan.required), ())
            registers = _each(recorder.of, plan.values)
            inputs = [i for x in registers.values() for i in (x if type(x) is tuple else [x])]
            marks = [recorder.of(mark.number) for mark in plan.marks]
            tree = Tree(self.code, recorder, inputs, marks, recorder.test(conditions))
            self._shapes[key] = _Shape(tree, _each(value, plan.values), registers)
            self.left -= recorder.length + _A_RUN
        return self._shapes.get(key)

    def values(self, row: list[float]) -> Values:
        """The exact case that a row stands for."""
        shape = self._known(row)
        found = _each(shape.tree.inputs(row).__getitem__, shape.registers)
        wholes = {name: found[name] for name, field in self.family.fields.items() if field.own_range().whole}
        return found | _each(int, wholes)

    def _conclusion(self, shape: _Shape) -> int | None:
        try:
            result = self.family.run(self.claim.function, shape.symbols)
        except Unmet:
            return None
        return shape.tree.recorder.test(negation(result) if self.claim.exists else result)

    def _record(self, row: list[float]) -> None:
        """Whatever goes wrong here, a plain run of the claim will show if it is real."""
        shape = self._known(row)
        (recorder := shape.tree.recorder).begin(row)
        with suppress(Exception, SystemExit):
            conclusion = (evaluation := Evaluation(tracer=recorder)).run(self._conclusion, shape)
            if not evaluation.doubt:
                shape.tree.graft(conclusion)
        self.left -= recorder.length + _A_RUN

    def _in_floats(self, rows: Array) -> tuple[Array, Array]:
        examples, kinds = np.zeros(1, int), np.zeros(len(rows), int)
        if self._columns:
            keys = rows[:, self._columns] @ 256.0 ** np.arange(len(self._columns))
            _, examples, kinds = np.unique(keys, return_index=True, return_inverse=True)
        shapes = map(self._shape_of, rows[examples].tolist())
        starts = [
            (x.tree.entry, x.tree.inside, len(x.tree.recorder.steps)) if x else (STUCK, 0, 0) for x in shapes
        ]
        at, inside, lengths = np.array(starts).T[:, kinds].copy()
        check_limits(len(rows))
        out = self.code.run(rows, at, lengths, 1 + len(self.marks))
        at[(at > STUCK) & (at <= inside)] = OUTSIDE
        return at, out

    def _missed(self, stop: int, row: list[float], count: int = 1) -> bool:
        """Note that so many cases stopped here. It tells whether the program now goes on."""
        if stop in self._given_up or not self.code.is_stuck(stop):
            return False
        self._misses[stop] += count
        if self._misses[stop] < _HOT or self.left <= 0:
            return False
        self._given_up.add(stop)
        self._record(row)
        return True

    def cost(self, row: list[float]) -> int:
        """The operations of a run in balls, roughly."""
        return len(self._known(row).tree.recorder.steps) // 2

    def in_balls(self, row: list[float]) -> tuple[int, Relation | None]:
        """As `Tree.in_balls`. The quantities that have twins need rationals."""
        stop, relation = self._known(row).tree.in_balls(row, exactly=bool(self.code.twins))
        return self.in_balls(row) if stop > STUCK and self._missed(stop, row) else (stop, relation)

    def run(self, rows: Array, eager: bool = False) -> tuple[Array, Array]:
        """The row of the code at which each case stops in floats, and what the machine puts out.

        If `eager`, any way that is missing is recorded at once.
        """
        at, out = self._in_floats(rows)
        again = np.flatnonzero(at > STUCK)
        while len(again):
            stops, examples, counts = np.unique(at[again], return_index=True, return_counts=True)
            grown = [
                stop
                for stop, example, count in zip(stops.tolist(), again[examples], counts.tolist(), strict=True)
                if self.code.is_stuck(stop)
                and self._missed(stop, rows[example].tolist(), _HOT if eager else count)
            ]
            if len(again := again[np.isin(at[again], grown)] if grown else again[:0]):
                at[again], out[again] = self._in_floats(rows[again])
        return at, out
