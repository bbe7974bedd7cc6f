"""The statement that a claim's function makes, with its ranges and hypotheses."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, product
from random import Random
from typing import NamedTuple

from cvartheory._limits import limit
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import flattened
from cvartheory.claims.family import Family
from cvartheory.claims.loops import with_symbolic_sums
from cvartheory.claims.stated import point_in
from cvartheory.formulas.logic import UNDEFINED, Path, merged
from cvartheory.formulas.statement import Formula, formula_of
from cvartheory.formulas.tracing import Constants, paths_of
from cvartheory.formulas.values import agrees
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.statement import Part, Statement
from cvartheory.kernel.terms import variable
from cvartheory.kernel.work import Undecided, check_limits

_DIFFERS = "at {} the claim's function does not give what its traced formula gives"
_FLOATS = " (in Python's own sum, 1/k is a float; use ct.sum)"
_CORNERS, _DRAWS = 16, 24
_INSTANCES, _INSTANCES_TRIED = 3, 100
_A_POINT = 3000  # operations, past which a sum up to a variable is not added up for a comparison


class Traced(NamedTuple):
    """`fixed` has the inputs that were numbers, and `constants` names the variables that are no inputs."""

    part: Part
    fixed: Values
    paths: list[Path]
    constants: tuple[str, ...] = ()


def sample_points(family: Family) -> list[Values]:
    """A few cases, always the same: the middle of a box, its corners and some at random."""
    rng = Random(0)
    drawn = filter(None, (family.draw(rng.randint) for _ in range(_DRAWS)))
    return [family.typical(), *islice(family.corners(), _CORNERS), *drawn]


def traced(claim: Definition, fixed: Values) -> Traced:
    """With some integers fixed, and symbols for the other inputs. It raises Undecided if that fails."""
    if claim.text and not fixed:
        return Traced(claim.text.part, {}, [])
    if (family := claim.family) is None or (ranges := family.bounds()) is None:
        raise Undecided("its inputs are not those of a family in ct.cases")
    values, constants = {name: variable(name) for name in ranges} | fixed, Constants(ranges)
    try:
        paths = [*paths_of(partial(family.run, claim.function, values), constants)]
    except Undecided:
        integers = [name for name, bounds in ranges.items() if bounds.whole]
        if fixed or (function := with_symbolic_sums(claim.function, integers)) is None:
            raise
        paths = [*paths_of(partial(family.run, function, values), constants)]
    hypotheses, conclusion = merged(paths)
    used = {name for term in (*hypotheses, conclusion) for name in term.variables()}
    unknown = {name: side for name, side in constants.sides.items() if name in used}
    points = {name: Side(Rational(n), Rational(n), whole=True) for name, n in fixed.items()}
    variables = {name: points.get(name, ranges[name].side) for name in family.inputs_read(fixed)}
    return Traced(Part(variables | unknown, tuple(hypotheses), conclusion), fixed, paths, tuple(unknown))


def check_agreement(claim: Definition, trace: Traced, points: Iterable[Values]) -> None:
    """Raise Undecided if the function is seen to differ from the trace at one of these points."""
    family = claim.family
    assert family is not None
    terms = (*trace.part.hypotheses, trace.part.conclusion)
    has_sums = any(part.operation == "sum" for term in terms for part in term.parts())
    for point in (one | trace.fixed for one in points if trace.paths):
        run, is_alike = partial(family.run, claim.function, point), True
        with limit(operations=_A_POINT if has_sums else float("inf")):
            is_alike = agrees(trace.paths, run, point_in(trace.part, point))
        check_limits(0)
        if not is_alike:
            raise Undecided(_DIFFERS.format(show(to_json(family.packed(point)), 24)) + _FLOATS * has_sums)


def _checked(claim: Definition, fixed: Values, points: list[Values]) -> Traced:
    check_agreement(claim, trace := traced(claim, fixed), points)
    if trace.part.conclusion is UNDEFINED:
        raise Undecided("it returns no comparison")
    return trace


def _least_integers(family: Family) -> Iterator[Values]:
    firsts = {}
    for name, (low, high, _, whole) in (family.bounds() or {}).items():
        if whole:
            first = int(low or 0)
            firsts[name] = range(first, first + 10 if high is None else min(int(high) + 1, first + 10))
    points = sorted(islice(product(*firsts.values()), 10_000), key=sum)[:_INSTANCES_TRIED] if firsts else []
    return (dict(zip(firsts, point, strict=True)) for point in points)


def statement_at(claim: Definition, case: Values) -> Statement:
    """The claim's statement, or if it counts with its integers, the part of it that has this case."""
    if (family := (claim := flattened(claim)).family) is None:
        return Statement((traced(claim, {}).part,))
    points = [case := family.spread(case), *sample_points(family)]
    try:
        return Statement((_checked(claim, {}, points).part,))
    except Undecided:
        if not (fixed := {name: case[name] for name, one in (family.bounds() or {}).items() if one.whole}):
            raise
    return Statement((_checked(claim, fixed, points).part,))


def formula(claim: Definition, case: Values | None = None) -> Formula:
    """A claim that counts with its integers, as in range(case.n), has a formula for each of their values.

    The first few of those are given. With a counterexample, it is the one formula that applies to that case.
    The claim is traced each time, since a constant that its function reads may have changed.
    """
    flat = flattened(claim)
    points = sample_points(flat.family) if flat.family else []
    try:
        statement = (
            Statement((_checked(flat, {}, points).part,)) if case is None else statement_at(claim, case)
        )
        return formula_of(statement, claim.exists)
    except Undecided as error:
        missing = str(error)
    parts: list[Part] = []
    for fixed in _least_integers(flat.family) if flat.family and case is None else ():
        with suppress(Undecided):
            parts.append(_checked(flat, fixed, points).part)
        if len(parts) == _INSTANCES:
            break
    return formula_of(Statement(tuple(parts)), claim.exists, missing) if parts else Formula(missing=missing)
