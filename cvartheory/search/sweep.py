"""A claim's two sides over a grid of cases."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import Json, to_json
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Status, evaluate

MAX_CELLS = 100_000
WORDS = {
    Status.HOLDS: "holds",
    Status.TIED: "equal",
    Status.VIOLATED: "violated",
    Status.UNDECIDED: "undecided",
    Status.DOUBTED: "undecided",
}
OUTSIDE = "outside the hypotheses"


class Logs(NamedTuple):
    """Numbers by their signs and the natural logs of their sizes, since floats might not hold them."""

    signs: Array
    logs: Array


@dataclass(frozen=True, eq=False)
class Grid:
    instance: Json  # the inputs that stay fixed
    axes: dict[str, Array]
    left: Logs
    right: Logs
    status: Array


def _family(claim: Definition) -> Family:
    if claim.family is None or claim.exists:
        raise BadInput(f"{claim.id} is no bound over a family of ct.cases, so it has nothing to sweep")
    return claim.family


def whole_axes(claim: Definition) -> set[str]:
    """The parameters of a sweep that take whole numbers."""
    return {name for name, field in _family(claim).axes().items() if isinstance(field, Whole)}


def _axes(family: Family, sweep: Mapping[str, Any] | None) -> dict[str, list[Exact]]:
    fields = family.axes()
    if sweep is None:  # the size of a case comes first
        size, _ = family.size(family.typical()) or ("", 0)
        for name in sorted(fields, key=lambda name: name != size):
            if grid := fields[name].grid():
                return {name: grid}
        raise BadInput(f"this claim has no default sweep; name one of {', '.join(fields)}")
    if not isinstance(sweep, Mapping) or not 1 <= len(sweep) <= 2:
        raise BadInput(f"sweep must map one or two of {', '.join(fields)} to their values")
    for name in sweep:
        _checks.choice("parameter to sweep", name, fields)
    cells = math.prod(len(_checks.vector(name, values)) for name, values in sweep.items())
    _checks.within("the number of cases in the sweep", cells, MAX_CELLS, "use a coarser grid")
    return {name: sorted({fields[name].parse(name, value) for value in sweep[name]}) for name in sweep}


def sweep_grid(claim: Definition, given: Mapping[str, object], sweep: Mapping[str, Any] | None) -> Grid:
    """From the standard example with the given inputs, which must meet the hypotheses somewhere."""
    family = _family(claim)
    for name in given:
        _checks.choice("input", name, family.fields)
    instance, axes = family.parse(family.typical() | dict(given)), _axes(family, sweep)
    shape = tuple(map(len, axes.values()))
    left, right = (Logs(np.full(shape, np.nan), np.full(shape, np.nan)) for _ in range(2))
    status, problem = np.full(shape, OUTSIDE, dtype=object), None
    for place, point in zip(np.ndindex(shape), product(*axes.values()), strict=True):
        values = family.moved(instance, dict(zip(axes, point, strict=True)))
        if problem := family.problem(values):
            continue
        outcome = evaluate(claim, values)
        if outcome.status == Status.ERROR:
            raise BadInput(outcome.message)
        status[place], problem = WORDS.get(outcome.status, OUTSIDE), outcome.message
        if outcome.relation:
            left.signs[place], left.logs[place] = magnitude(face(outcome.relation.left))
            right.signs[place], right.logs[place] = magnitude(face(outcome.relation.right))
    if np.isnan([left.logs, right.logs]).all():
        raise BadInput(f"no case of the sweep can be evaluated: {problem}")
    fixed = to_json({name: value for name, value in instance.items() if name not in axes})
    floats = {name: np.array([*map(float, values)]) for name, values in axes.items()}
    return Grid(instance=fixed, axes=floats, left=left, right=right, status=status)
