"""The box of a claim, and the goals of all the paths through it."""

import functools
import hashlib
import json
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cvartheory._errors import BadType
from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.rationals import Values
from cvartheory.arithmetic.terms import variable
from cvartheory.claims.definition import Definition
from cvartheory.claims.reals import Between
from cvartheory.claims.running import floats_of
from cvartheory.formulas.paths import Branch, Path, explore
from cvartheory.prover.forms.boxes import ABOVE, BELOW, Box, Side
from cvartheory.prover.rules.entries import LONGEST
from cvartheory.prover.rules.goals import Goal
from cvartheory.prover.rules.loops import with_symbolic_sums
from cvartheory.prover.rules.tracer import Tracer


class Traced(NamedTuple):
    """`goals` are the claim's comparison, and that each argument lies in its operation's domain.

    `results` are those of the first kind. `determinate` are the goals that keep it from forms such as 0·∞.
    """

    paths: list[Path]
    goals: list[Goal]
    results: set[Goal]
    determinate: list[Goal]
    indices: Box
    counts: bool


class Summary:
    """What is kept of all the parts of a box: a hash of their formulas, and whether any has a hypothesis."""

    def __init__(self) -> None:
        self._hashed, self.assumes = hashlib.sha256(), False

    def add(self, traced: Traced) -> None:
        self._hashed.update(json.dumps([path.labels() for path in traced.paths]).encode())
        self.assumes = self.assumes or any(path.unmet for path in traced.paths)

    @property
    def digest(self) -> str:
        return self._hashed.hexdigest()


def _tracers(run: Callable[[], Clauses], make: Callable[[list[Branch]], Tracer]) -> list[Tracer]:
    tracers = []
    for tracer in explore(run, make):
        if tracer.path.lost:
            raise Undecided(tracer.path.lost)
        tracers.append(tracer)
    return tracers


def _refuse_rounding(claim: Definition) -> None:
    try:
        unsure = floats_of(claim.function, claim.family.conditions if claim.family else ()).unsure
    except BadType as error:
        raise Undecided(str(error)) from None
    if unsure:
        raise Undecided(
            f"the claim computes {unsure[0]} in floats, which have no proven error; use the functions of ct"
        )


def trace(claim: Definition, box: Box, fixed: Values, released: bool = False) -> Traced:
    """All that must be shown on a box, with some of its inputs fixed."""
    assert claim.family is not None
    values = {name: fixed[name] if name in fixed else variable(name) for name in box}
    make = functools.partial(Tracer, box, released, claim.total_hypotheses)
    try:
        tracers = _tracers(functools.partial(claim.family.run, claim.function, values), make)
    except Undecided:
        if fixed or (function := with_symbolic_sums(claim.function)) is None:
            raise
        tracers = _tracers(functools.partial(claim.family.run, function, values), make)
    _refuse_rounding(claim)
    return Traced(
        paths=[tracer.path for tracer in tracers],
        goals=list(dict.fromkeys(goal for tracer in tracers for goal in tracer.goals)),
        results={goal for tracer in tracers for goal in tracer.results},
        determinate=list(dict.fromkeys(goal for tracer in tracers for goal in tracer.determinate)),
        indices={name: side for tracer in tracers for name, side in tracer.indices.items()},
        counts=any(tracer.counts for tracer in tracers),
    )


def has_box(claim: Definition) -> bool:
    return claim.family is not None and not claim.exists and claim.family.bounds() is not None


def box_of(claim: Definition, released: bool = False) -> Box:
    """The whole region of a claim. It raises if that is no box.

    A proof of format 1 may have an end such as mpmath.pi/2, which it took as the decimal that mpmath prints.
    """
    family = claim.family
    if family is None or not has_box(claim):
        raise Undecided(
            "only a claim over ct.cases.numbers can be proved, whose inputs are single numbers, or vectors "
            f"of at most {LONGEST} real numbers"
        )
    for one in family.fields.values():
        if isinstance(one, Between) and one.floats and not released:
            raise Undecided(
                f"the end {float(one.floats[0])} is a float of unknown origin; give it as text if it is "
                "exact, or widen the range and add a filter such as case.x <= ct.pi / 2"
            )
    return {
        name: Side(BELOW if low is None else low, ABOVE if high is None else high, ends, whole)
        for name, (low, high, ends, whole) in (family.bounds() or {}).items()
    }


def cells(claim: Definition, box: Box, listed: bool, released: bool = False) -> Iterator[tuple[Box, Traced]]:
    """The box with its goals, or if `listed`, one part of it for each value of its integers."""
    names = [name for name, side in box.items() if side.whole and listed]
    if not all(box[name].bounded for name in names):
        raise Undecided(
            "the claim needs its integers one at a time, and they have no end (if it has a loop, "
            "write that with ct.sum)"
        )
    sizes = [int(box[name].width()) + 1 for name in names]
    for number in range(math.prod(sizes)):
        point = {}
        for name, size in zip(names, sizes, strict=True):
            number, offset = divmod(number, size)
            point[name] = box[name].low + offset
        cell = box | {name: Side(n, n, whole=True) for name, n in point.items()}
        traced = trace(claim, box, point, released)
        yield cell | traced.indices, traced
