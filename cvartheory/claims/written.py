"""The formula that a claim's function computes, with its ranges and hypotheses."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice, product
from random import Random
from typing import NamedTuple

from cvartheory.arithmetic.balls import Undecided
from cvartheory.arithmetic.rationals import Values, show, to_json
from cvartheory.arithmetic.terms import Term, variable
from cvartheory.claims.family import Family
from cvartheory.claims.running import UsersFunction
from cvartheory.formulas.digests import digest
from cvartheory.formulas.logic import UNDEFINED, merged
from cvartheory.formulas.printing import Printed, constant, name, printed, side_by_side
from cvartheory.formulas.statement import Bounds, Formula, formula, given
from cvartheory.formulas.values import agrees
from cvartheory.formulas.writing import written_paths

DIFFERS = "at {} the claim's function does not give what its traced formula gives"
_CORNERS, _DRAWS = 16, 24
_INSTANCES, _INSTANCES_TRIED = 3, 100


class _Trace(NamedTuple):
    """`lost` says why there is no conclusion, if there is none. The hypotheses may then be incomplete."""

    hypotheses: list[Term]
    conclusion: Term = UNDEFINED
    labels: object = None
    lost: str = ""


def sample_points(family: Family) -> list[Values]:
    """A few cases of a box, always the same: its middle, its corners and some at random."""
    rng = Random(0)
    drawn = filter(None, (family.draw(rng.randint) for _ in range(_DRAWS)))
    return [family.typical(), *islice(family.corners(), _CORNERS), *drawn]


def _trace(family: Family, function: UsersFunction, fixed: Values, points: list[Values]) -> _Trace:
    symbols = {input: variable(input) for input in family.fields}
    try:
        paths, spellings = written_paths(partial(family.run, function, symbols | fixed))
    except Undecided as error:
        return _Trace([], lost=str(error))
    hypotheses, conclusion = merged(paths, spellings)
    labels = [path.labels() for path in paths]
    if lost := next((path.lost for path in paths if path.lost), ""):
        return _Trace(hypotheses, UNDEFINED, labels, lost)
    if len(fixed) < len(symbols):
        for point in (one | fixed for one in points):
            if not agrees(paths, partial(family.run, function, point), point):
                return _Trace([], lost=DIFFERS.format(show(to_json(point), 24)))
    if conclusion is UNDEFINED:
        return _Trace(hypotheses, UNDEFINED, labels, "it returns no comparison")
    return _Trace(hypotheses, conclusion, labels)


def _first_ten(bounds: Bounds) -> range:
    first = int(bounds.low or 0)
    return range(first, first + 10 if bounds.high is None else min(int(bounds.high) + 1, first + 10))


def _least_integers(ranges: dict[str, Bounds]) -> Iterator[Values]:
    firsts = {input: _first_ten(bounds) for input, bounds in ranges.items() if bounds.whole}
    points = sorted(islice(product(*firsts.values()), 10_000), key=sum)[:_INSTANCES_TRIED] if firsts else []
    return (dict(zip(firsts, point, strict=True)) for point in points)


def _instance(fixed: Values, trace: _Trace) -> Printed:
    equals = Printed(" = ", " = ")
    values = (side_by_side(name(input), equals, constant(n)) for input, n in fixed.items())
    at = side_by_side(*values, between=Printed(", ", r",\ "))
    opening, closing = Printed("; at ", r"; \quad \text{at } "), Printed(": ", r"\colon\ ")
    return side_by_side(opening, at, closing, printed(trace.conclusion), *given(trace.hypotheses))


def formula_of(
    family: Family | None, function: UsersFunction, exists: bool, case: Values | None = None
) -> Formula:
    """A claim that counts with its integers, as in range(case.n), has a formula for each of their values.

    `case` is a counterexample, to which the formula must apply.
    """
    if family is None or (ranges := family.bounds()) is None:
        return Formula(missing="its inputs are not single numbers from ct.cases.numbers")
    points = sample_points(family) + ([case] if case else [])
    trace = _trace(family, function, {}, points)
    identity = [{input: [*map(str, bounds)] for input, bounds in ranges.items()}, exists, trace.labels]
    if not trace.lost:
        return formula(printed(trace.conclusion), ranges, trace.hypotheses, digest(identity), exists)

    def traced(integers: Iterable[Values]) -> Iterator[tuple[Values, _Trace]]:
        traces = ((fixed, _trace(family, function, fixed, points)) for fixed in integers)
        return ((fixed, one) for fixed, one in traces if not one.lost)

    instances = [*islice(traced(_least_integers(ranges)), _INSTANCES)]
    if case and instances:
        own = {input: case[input] for input, bounds in ranges.items() if bounds.whole}
        if all(own != fixed for fixed, _ in instances):
            instances += traced([own])
    identity += [one.labels for _, one in instances]
    opening = Printed(
        "A formula that changes with the integers,", r"\text{A formula that changes with the integers,}"
    )
    head = formula(opening, ranges, trace.hypotheses, digest(identity), exists)
    if not instances:
        return Formula(scope=head.scope, missing=trace.lost)
    ending = Printed("; and so on", r"; \ \ldots")
    whole = side_by_side(Printed(head.text, head.latex), *(_instance(*one) for one in instances), ending)
    return Formula(whole.text, whole.latex, head.scope, head.digest, missing=trace.lost)
