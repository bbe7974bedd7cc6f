"""A claim's two sides over a grid of cases, and at the tightest case that the search finds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._display import Result, from_log
from cvartheory._errors import BadInput
from cvartheory.arithmetic.balls import magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import show, to_json
from cvartheory.engine.claim import Claim
from cvartheory.engine.family import Family
from cvartheory.engine.fields import Whole
from cvartheory.engine.outcome import Status, evaluate
from cvartheory.engine.revisiting import revisit
from cvartheory.engine.search import EFFORTS, explore
from cvartheory.engine.verdict import claim_seed

MAX_CELLS = 100_000
_WORDS = {
    Status.HOLDS: "holds",
    Status.TIED: "equal",
    Status.VIOLATED: "violated",
    Status.UNDECIDED: "undecided",
    Status.DOUBTED: "undecided",
}
OUTSIDE = "outside the hypotheses"


@dataclass(frozen=True, eq=False)
class Grid:
    """`signs` and `logs` hold the left side, then the right, since a float might not hold either."""

    instance: Any
    axes: dict[str, Array]
    signs: Array
    logs: Array
    status: Array


def _family(claim: Claim) -> Family:
    if claim._family is None or claim._exists:
        raise BadInput(f"{claim.id} is no bound over a family of ct.cases, so it has nothing to sweep")
    return claim._family


def whole_axes(claim: Claim) -> set[str]:
    """The parameters of a sweep that take whole numbers."""
    return {name for name, field in _family(claim).axes().items() if isinstance(field, Whole)}


def _axes(family: Family, sweep: Mapping[str, Any] | None) -> dict[str, list[Any]]:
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


def sweep_grid(claim: Claim, given: Mapping[str, Any], sweep: Mapping[str, Any] | None) -> Grid:
    """From the standard example with the given inputs, which must meet the hypotheses somewhere."""
    family = _family(claim)
    for name in given:
        _checks.choice("input", name, family.fields)
    instance, axes = family.parse(family.typical() | dict(given)), _axes(family, sweep)
    shape = tuple(map(len, axes.values()))
    signs, logs = np.full((2, 2, *shape), np.nan)
    status, problem = np.full(shape, OUTSIDE, dtype=object), None
    for place, point in zip(np.ndindex(shape), product(*axes.values()), strict=True):
        values = family.moved(instance, dict(zip(axes, point, strict=True)))
        if problem := family.problem(values):
            continue
        outcome = evaluate(claim, values)
        if outcome.status == Status.ERROR:
            raise BadInput(outcome.message)
        status[place], problem = _WORDS.get(outcome.status, OUTSIDE), outcome.message
        if outcome.relation:
            for i, side in enumerate((outcome.relation.left, outcome.relation.right)):
                signs[(i, *place)], logs[(i, *place)] = magnitude(face(side))
    if np.isnan(logs).all():
        raise BadInput(f"no case of the sweep can be evaluated: {problem}")
    fixed = to_json({name: value for name, value in instance.items() if name not in axes})
    return Grid(fixed, {name: np.array([*map(float, v)]) for name, v in axes.items()}, signs, logs, status)


@dataclass(frozen=True, repr=False)
class TightestCase(Result):
    """What `tightest` returns: the case that came closest to failing, or that failed by the most.

    Attributes
    ----------
    id : str
        The claim's id.
    case : dict
        The inputs, with fractions written as text. ``probe(id, **case)`` explores around them.
    truth, bound : str
        The left and the right side. They are decimal text, since they may be too small for a float.
    log10_ratio : float or None
        The logarithm to base 10 of the side that should be smaller, divided by the other. It is None unless
        the two sides have the same sign.
    status : str
        One of "holds", "equal" and "violated". A violation here has no certificate, and ``cvartheory verify``
        gives one.
    cases : int
        The number of cases that were compared.
    """

    id: str
    case: Any
    truth: str
    bound: str
    log10_ratio: float | None
    status: str
    cases: int

    def _rows(self) -> list[tuple[str, str]]:
        ratio = "none" if self.log10_ratio is None else from_log(self.log10_ratio * math.log(10))
        sides = [("true value", self.truth), ("bound", self.bound), ("ratio", f"{ratio} ({self.status})")]
        return [("claim", self.id), ("case", show(self.case)), *sides, ("searched", f"{self.cases:,} cases")]


def tightest_case(claim: Claim, effort: str, seed: int) -> TightestCase:
    """The same search as `verify` makes with this seed."""
    if claim.over is None or claim._exists:
        raise BadInput(f"{claim.id} is no bound on single cases, so it has no tightest one")
    search = explore(claim, EFFORTS[effort], claim_seed(claim, seed), thorough=True)
    revisit(search)
    closest = search.closest
    if search.error or closest is None:
        raise BadInput(search.error or f"no case of {claim.id} could be decided")
    sides = closest.sides()
    return TightestCase(
        claim.id,
        sides.case,
        sides.left,
        sides.right,
        sides.log10_ratio,
        _WORDS[closest.status],
        len(search.decided),
    )
