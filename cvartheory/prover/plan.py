"""The statement of a claim that a proof is to be about, with the steps that lead to its goals."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.floats import Doubtful
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import LONGEST
from cvartheory.claims.narrowing import with_ranges
from cvartheory.claims.reals import Between
from cvartheory.claims.running import floats_of
from cvartheory.claims.written import Traced, traced
from cvartheory.formulas.logic import CONDITIONS, FALSE, UNDEFINED
from cvartheory.formulas.statement import text_of_term
from cvartheory.formulas.tracing import Constants
from cvartheory.formulas.values import evaluated
from cvartheory.interface.errors import BadType
from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import Box, Side
from cvartheory.kernel.meaning import Goals, Path
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.printing import number
from cvartheory.kernel.rules import Step
from cvartheory.kernel.rules.openings import each, with_constants
from cvartheory.kernel.statement import LIST, LOWER, Part, Statement, free_variables
from cvartheory.kernel.terms import Term
from cvartheory.kernel.theorem import FAILURES
from cvartheory.kernel.work import BadInput, Undecided, check_limits
from cvartheory.workers.limits import limit

_FEW = 300  # integers that are taken one at a time even where they could be a variable
COUNTING = {"floor", "ceil", "mod", "factorial"}  # with these, so are any that have an end
_A_CONSTANT = 50_000  # operations that the kernel may take on one
_NO_NUMBERS = (*CONDITIONS, "if", LIST, LOWER, "samples", "frequencies")  # only their parts can be constants


class Cell(NamedTuple):
    """A part of the box, with its goals. `steps` lead there from the cell before."""

    box: Box
    steps: list[Step]
    goals: Goals


def has_box(claim: Definition) -> bool:
    return claim.family is not None and not claim.exists and claim.family.bounds() is not None


def box_of(claim: Definition) -> Box:
    """The whole region of a claim. It raises if that is no box."""
    family = claim.family
    if family is None or not has_box(claim):
        raise Undecided(
            "only a claim over ct.cases.numbers can be proved, whose inputs are single numbers, or vectors "
            f"of at most {LONGEST} real numbers"
        )
    for one in family.fields.values():
        if isinstance(one, Between) and one.floats:
            raise Undecided(
                f"the end {float(one.floats[0])} is a float of unknown origin; give it as text if it is "
                "exact, or widen the range and add a filter such as case.x <= ct.pi / 2"
            )
    return {name: bounds.side for name, bounds in (family.bounds() or {}).items()}


def _parts(part: Part) -> list[Term]:
    return [one for term in (*part.hypotheses, part.conclusion) for one in term.parts()]


def _refuse_floats(claim: Definition, trace: Traced) -> None:
    if floats := [one.arguments[0].leaf for one in _parts(trace.part) if one.operation == "float"]:
        raise Undecided(f"the float {number(floats[0])} is of unknown origin; give it as text if it is exact")
    if deciding := [name for path in trace.paths for name in path.floats]:
        raise Undecided(f"a branch rests on the float {min(deciding)}, of unknown origin")
    try:
        unsure = floats_of(claim.function, claim.family.conditions if claim.family else ()).unsure
    except BadType as error:
        raise Undecided(str(error)) from None
    if unsure:
        raise Undecided(
            f"the claim computes {unsure[0]} in floats, which have no proven error; use the functions of ct"
        )


def _kernel_computes(constant: Term) -> bool:
    with limit(operations=_A_CONSTANT), suppress(*FAILURES):
        rounding((path := Path({}, {}, [])).number, constant)
        return not path.goals
    check_limits(0)
    return False


def _beyond_the_kernel(part: Part) -> Iterator[Term]:
    """The largest fixed numbers in it that the kernel cannot compute, as it can no integral."""
    waiting, seen = [*part.hypotheses, part.conclusion], set[Term]()
    while waiting:
        if (term := waiting.pop()) in seen or not term.arguments:
            continue
        seen.add(term)
        if term.operation in _NO_NUMBERS or free_variables(term):
            waiting += term.arguments
        elif not _kernel_computes(term):
            yield term


class Plan:
    """If `listed`, the integers are taken one at a time. `parts` are those of the cells that were reached.

    `trusted` gives the formula of each constant whose enclosure is computed outside the kernel. There
    are none unless `encloses` is true.
    """

    def __init__(self, claim: Definition, listed: bool | None = None, encloses: bool = True) -> None:
        self.claim, self.box, self._encloses = claim, box_of(claim), encloses
        self.parts: list[Part] = []
        self.trusted: dict[str, str] = {}
        self._integers = [name for name, side in self.box.items() if side.whole]
        self._traces: dict[tuple[int, ...], Traced] = {}
        self.retraces = False  # each cell has a statement of its own
        self.listed = self._is_better_listed() if listed is None else listed

    def _trace(self, fixed: Values) -> Traced:
        if (key := tuple(map(int, fixed.values()))) not in self._traces:
            _refuse_floats(self.claim, trace := traced(self.claim, fixed, with_errors=True))
            constants, names = Constants(trace.part.variables), dict[Term, Term]()
            for term in _beyond_the_kernel(trace.part) if self._encloses else ():
                with suppress(ZeroDivisionError, BadInput):  # it stays, as a part with no value
                    found = value(Evaluation(seconds=math.inf).run(evaluated, term, {}))
                    if type(found) is not Doubtful:
                        names[term] = constants.name(found, names.values())
                        self.trusted[names[term].leaf] = text_of_term(term)
            *hypotheses, conclusion = (
                substituted(x, names) for x in (*trace.part.hypotheses, trace.part.conclusion)
            )
            part = Part({**trace.part.variables, **constants.sides}, tuple(hypotheses), conclusion)
            self._traces[key] = trace._replace(part=part, constants=(*trace.constants, *constants.sides))
        return self._traces[key]

    def _has_one_formula(self, listed: bool) -> bool:
        """Whether the claim can be traced with its integers as variables, and the kernel can take that."""
        try:
            trace = self._trace({})
            part, _ = self._opened(trace.part)
            for end in (0, -1) if listed else (0,):
                ends = {name: self.box[name].finite_ends()[end] for name in self._integers if listed}
                corner = {name: Side(n, n, whole=True) for name, n in ends.items()}
                _goals(part._replace(variables={**part.variables, **corner}), trace)
        except Undecided:
            return False
        return part.conclusion is not UNDEFINED

    def _opened(self, part: Part) -> tuple[Part, list[Step]]:
        """The hypotheses of a text give its variables their ranges."""
        return with_ranges(part) if self.claim.text and not self.retraces else (part, [])

    def _is_better_listed(self) -> bool:
        sides = [self.box[name] for name in self._integers]
        bounded = all(side.bounded for side in sides)
        if bounded and math.prod(int(side.width()) + 1 for side in sides) <= _FEW:
            return True
        if not self._has_one_formula(listed=False):
            return True
        parts = _parts(self._trace({}).part)
        limits = [limit for one in parts if one.operation == "sum" for limit in one.arguments[2:]]
        return bounded and any(map(Term.variables, [*limits, *(x for x in parts if x.operation in COUNTING)]))

    def encloses_a_sum(self) -> bool:
        with suppress(Undecided):
            self._trace({})
        return any("sum(" in text for text in self.trusted.values())

    def trace_at(self, point: Values) -> Traced:
        """The one that covers a point."""
        return self._trace({name: point[name] for name in self._integers if self.retraces})

    def _cells(self, part: Part, trace: Traced, steps: list[Step], names: list[str]) -> Iterator[Cell]:
        if not names:
            goals = _goals(part, trace)
            fixed = {name: Side(Rational(n), Rational(n), whole=True) for name, n in trace.fixed.items()}
            yield Cell(self.box | fixed | goals.box, [*steps, ("goals", *trace.constants)], goals)
            return
        steps = [*steps, ("each", names[-1])]
        for one in each(part, names[-1]):
            yield from self._cells(one, trace, steps, names[:-1])
            steps = []

    def _in_turn(self) -> Iterator[Traced]:
        """The traces that make up the statement. One that no case meets is left out."""
        names = self._integers if self.listed else []
        if not all(self.box[name].bounded for name in names):
            least = {name: min(self.box[name].finite_ends(), default=0) for name in names}
            self._trace(least)  # it may raise with a better reason
            raise Undecided(
                "the claim needs its integers one at a time, and they have no end (if it has a loop, "
                "write that with ct.sum)"
            )
        self.retraces = bool(names) and not self._has_one_formula(listed=True)
        if not self.retraces:
            yield self._trace({})
            return
        sizes = [int(self.box[name].width()) + 1 for name in names]
        for count in range(math.prod(sizes)):
            fixed = {}
            for name, size in zip(names, sizes, strict=True):
                count, offset = divmod(count, size)
                fixed[name] = int(self.box[name].finite_ends()[0]) + offset
            if FALSE not in (trace := self._trace(fixed)).part.hypotheses:
                yield trace

    def statement(self) -> Statement:
        return Statement(tuple(trace.part for trace in self._in_turn()))

    def cells(self) -> Iterator[Cell]:
        for trace in self._in_turn():
            self.parts.append(trace.part)
            part, first = self._opened(trace.part)
            yield from self._cells(
                part, trace, first, self._integers if self.listed and not trace.fixed else []
            )


def _goals(part: Part, trace: Traced) -> Goals:
    try:
        return Evaluation().run(rounding, with_constants, part, trace.constants)
    except Undecided:
        raise
    except FAILURES:
        raise Undecided("the kernel cannot take its formula") from None
