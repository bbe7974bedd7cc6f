"""The statement that a claim's function makes, with its ranges and hypotheses."""

import operator
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from itertools import chain, islice, product
from random import Random
from typing import NamedTuple

from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.entries import flattened
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Field
from cvartheory.claims.loops import with_symbolic_sums
from cvartheory.claims.stated import point_in
from cvartheory.formulas.lists import quantity, symbol_list
from cvartheory.formulas.logic import UNDEFINED, Path, merged
from cvartheory.formulas.statement import Formula, formula_of
from cvartheory.formulas.tracing import Constants, paths_of
from cvartheory.formulas.values import agrees
from cvartheory.kernel.boxes import Side
from cvartheory.kernel.numbers import Rational
from cvartheory.kernel.statement import BINDERS, Part, Statement
from cvartheory.kernel.terms import variable
from cvartheory.kernel.work import Undecided, check_limits
from cvartheory.workers.limits import limit

_DIFFERS = "at {} the claim's function does not give what its traced formula gives"
_FLOATS = " (in Python's own sum, 1/k is a float; use ct.sum)"
_CORNERS, _DRAWS, _WITH_LISTS = 16, 24, 3  # points at which a function is compared with its formula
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


def traced(claim: Definition, fixed: Values, with_errors: bool = False) -> Traced:
    """With some integers fixed, and symbols for the other inputs. It raises Undecided if that fails.

    The length of a list x is fixed under the name "len(x)".
    """
    if claim.text and not fixed:
        return Traced(claim.text.part, {}, [])
    if (family := claim.family) is None:
        raise Undecided("its inputs are not those of a family in ct.cases")
    ranges = {name: field.own_range() for name, field in family.fields.items()}
    lengths = {name: fixed.get(f"len({name})") for name, field in family.fields.items() if field.per_point}
    values = {name: fixed.get(name, variable(name)) for name in ranges}
    values |= {name: symbol_list(variable(name), length) for name, length in lengths.items()}
    stated = [partial(_field_holds, name, field, lengths.get(name)) for name, field in family.fields.items()]
    run, constants = replace(family, conditions=(*stated, *family.conditions)).run, Constants(ranges)
    try:
        paths = [*paths_of(partial(run, claim.function, values), constants)]
    except Undecided:
        integers = [name for name, bounds in ranges.items() if bounds.whole]
        if fixed or (function := with_symbolic_sums(claim.function, integers)) is None:
            raise
        paths = [*paths_of(partial(run, function, values), constants)]
    hypotheses, conclusion = merged(paths, with_errors)
    used = {name for term in (*hypotheses, conclusion) for name in term.variables()}
    unknown = {name: side for name, side in constants.sides.items() if name in used}
    points = {name: Side(Rational(n), Rational(n), whole=True) for name, n in fixed.items()}
    variables = {name: points.get(name, ranges[name].side) for name in family.inputs_read(fixed)}
    part = Part(variables | unknown, tuple(hypotheses), conclusion, frozenset(lengths))
    return Traced(part, fixed, paths, tuple(unknown))


def _field_holds(name: str, field: Field, length: int | None, case: Case) -> object:
    own = [] if length is None else [quantity("len", getattr(case, name)) == length]
    return (
        reduce(operator.and_, conditions) if (conditions := [*own, *field.conditions(name, case)]) else True
    )


def _shape(values: Values) -> Values:
    return {f"len({name})": len(given) for name, given in values.items() if type(given) is tuple}


def check_agreement(claim: Definition, trace: Traced, points: Iterable[Values]) -> None:
    """Raise Undecided if the function is seen to differ from the trace at one of these points."""
    family = claim.family
    assert family is not None
    terms = (*trace.part.hypotheses, trace.part.conclusion)
    has_sums = any(part.operation in BINDERS for term in terms for part in term.parts())
    integers = {name: n for name, n in trace.fixed.items() if name in family.fields}
    alike = [one | integers for one in points if (_shape(one) | integers).items() >= trace.fixed.items()]
    for point in alike[: _WITH_LISTS if trace.part.lists else None] if trace.paths else ():
        run, is_alike = partial(family.run, claim.function, point), True
        with limit(operations=_A_POINT if has_sums else float("inf")):
            is_alike = agrees(trace.paths, run, point_in(trace.part, point))
        check_limits(0)
        if not is_alike:
            advice = _FLOATS if has_sums and not trace.part.lists else ""
            raise Undecided(_DIFFERS.format(show(to_json(family.packed(point)), 24)) + advice)


def _checked(claim: Definition, fixed: Values, points: list[Values]) -> Traced:
    check_agreement(claim, trace := traced(claim, fixed), points)
    if trace.part.conclusion is UNDEFINED:
        raise Undecided("it returns no comparison")
    return trace


def _least_integers(family: Family) -> Iterator[Values]:
    firsts = {}
    for name, field in family.fields.items():
        low, high, _, whole = field.own_range()
        if whole and not field.per_point:
            first = int(low or 0)
            firsts[name] = range(first, first + 10 if high is None else min(int(high) + 1, first + 10))
    points = sorted(islice(product(*firsts.values()), 10_000), key=sum)[:_INSTANCES_TRIED] if firsts else []
    return (dict(zip(firsts, point, strict=True)) for point in points)


def statement_at(claim: Definition, case: Values) -> Statement:
    """The claim's statement, or if it counts with its lengths or integers, the part that has this case."""
    if (family := (claim := flattened(claim)).family) is None:
        return Statement((traced(claim, {}).part,))
    points = [case := family.spread(case), *sample_points(family)]
    integers = {name: case[name] for name in next(_least_integers(family), ())}
    *first, last = {str(one): one for one in ({}, _shape(case), _shape(case) | integers)}.values()
    for fixed in first:
        with suppress(Undecided):
            return Statement((_checked(claim, fixed, points).part,))
    return Statement((_checked(claim, last, points).part,))


def _instances(claim: Definition, points: list[Values]) -> list[Part]:
    """The first few parts of a statement that has one for each length of its lists, or for each integer."""
    assert claim.family is not None
    least = min(map(_shape, points), key=lambda shape: sum(shape.values()))
    tried = [least] if least else []
    parts: list[Part] = []
    for fixed in chain(
        tried, (least | one for one in islice(_least_integers(claim.family), 3 if least else None))
    ):
        with suppress(Undecided):
            parts.append(_checked(claim, fixed, points).part)
        if len(parts) == (1 if least else _INSTANCES):
            break
    return parts


def formula(claim: Definition, case: Values | None = None) -> Formula:
    """A claim that counts, as range(case.n) does, has a formula for each value. The first few are given.

    With a counterexample, it is the one formula that applies to that case. The claim is traced each time,
    since a constant that its function reads may have changed.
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
    parts = _instances(flat, points) if flat.family and case is None else []
    return formula_of(Statement(tuple(parts)), claim.exists, missing) if parts else Formula(missing=missing)
