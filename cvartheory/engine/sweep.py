"""A claim's two sides over a grid of cases, and at the tightest case that the search finds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from cvartheory import _checks
from cvartheory._checks import Array
from cvartheory._display import Result, from_log
from cvartheory.arithmetic.rationals import Values, parse, parse_whole, show, to_json
from cvartheory.engine.claim import Claim
from cvartheory.engine.family import Family
from cvartheory.engine.fields import Between, Whole
from cvartheory.engine.outcome import Status, evaluate
from cvartheory.engine.search import EFFORTS, explore
from cvartheory.engine.tightness import resized
from cvartheory.engine.verdict import claim_seed

MAX_CELLS = 100_000
_WORDS = {
    Status.HOLDS: "holds",
    Status.TIED: "equal",
    Status.VIOLATED: "violated",
    Status.UNDECIDED: "undecided",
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
    if not isinstance(claim.over, Family) or claim._exists:
        raise ValueError(f"{claim.id} is no bound over a family of ct.cases, so it has nothing to sweep")
    return claim.over


def _instance(family: Family, given: Mapping[str, Any]) -> Values:
    """The reference instance with the given inputs. It must meet the hypotheses somewhere in the sweep."""
    for name in given:
        _checks.choice("input", name, family._fields)
    return family._parse(family._typical() | dict(given))


def _default_sweep(family: Family) -> dict[str, Any]:
    if "beta" in family._fields and not family._problem(resized(family._typical(), 100)):
        return {"n": np.unique(np.geomspace(10, 1000, 21).round())}
    for name, field in sorted(family._fields.items(), key=lambda item: item[0] != "n"):
        if isinstance(field, Whole):
            steps = np.geomspace(1, min(field.high - field.low + 1, 1000), 21).round()
            return {name: field.low - 1 + np.unique(steps)}
        if isinstance(field, Between):
            return {name: [field.low + (field.high - field.low) * i / 20 for i in range(1, 21)]}
    raise ValueError("this claim has no default sweep; name one, such as scale")


def _moved(values: Values, name: str, value: Fraction | int) -> Values:
    if name == "n" and "beta" in values:
        return resized(values, int(value))
    if name == "scale" and "support" in values:
        lengths = {key: values[key] * value for key in ("c", "epsilon") if key in values}
        return values | lengths | {"support": tuple(x * value for x in values["support"])}
    return values | {name: value}


def _axes(family: Family, instance: Values, sweep: Mapping[str, Any]) -> dict[str, list[Any]]:
    readers: dict[str, Callable[[str, Any], Any]] = {
        name: field.parse for name, field in family._fields.items() if not field.per_point
    }
    readers |= {"n": parse_whole} if "beta" in instance else {}
    readers |= {"scale": parse} if "support" in instance else {}
    if not isinstance(sweep, Mapping) or not 1 <= len(sweep) <= 2:
        raise ValueError(f"sweep must map one or two of {', '.join(readers)} to their values")
    for name in sweep:
        _checks.choice("parameter to sweep", name, readers)
    cells = math.prod(len(_checks.vector(name, values)) for name, values in sweep.items())
    _checks.within("the number of cases in the sweep", cells, MAX_CELLS, "use a coarser grid")
    axes = {name: sorted({readers[name](name, value) for value in sweep[name]}) for name in sweep}
    if "beta" in instance and "n" in axes and axes["n"][0] < len(instance["beta"]):
        raise ValueError(f"n must be at least the {len(instance['beta'])} points, got {axes['n'][0]}")
    return axes


def sweep_grid(claim: Claim, given: Mapping[str, Any], sweep: Mapping[str, Any] | None) -> Grid:
    family = _family(claim)
    instance = _instance(family, given)
    axes = _axes(family, instance, _default_sweep(family) if sweep is None else sweep)
    shape = tuple(map(len, axes.values()))
    signs, logs = np.full((2, 2, *shape), np.nan)
    status, problem = np.full(shape, OUTSIDE, dtype=object), None
    for place, point in zip(np.ndindex(shape), product(*axes.values()), strict=True):
        values = instance
        for name, value in sorted(zip(axes, point, strict=True), key=lambda item: item[0] == "scale"):
            values = _moved(values, name, value)
        if problem := family._problem(values):
            continue
        outcome = evaluate(claim, values)
        if outcome.status == Status.ERROR:
            raise ValueError(outcome.message)
        status[place], problem = _WORDS.get(outcome.status, OUTSIDE), outcome.message
        if outcome.relation:
            for i, side in enumerate((outcome.relation.left, outcome.relation.right)):
                signs[(i, *place)], logs[(i, *place)] = side._magnitude()
    if np.isnan(logs).all():
        raise ValueError(f"no case of the sweep can be evaluated: {problem}")
    fixed = {name: value for name, value in instance.items() if name not in axes}
    return Grid(
        to_json(fixed), {name: np.array(v, dtype=float) for name, v in axes.items()}, signs, logs, status
    )


@dataclass(frozen=True, repr=False)
class TightestCase(Result):
    """The case that came closest to failing, or failed by the most.

    Attributes
    ----------
    id : str
    case : dict
        Its inputs, with rationals as text. ``probe(id, **case)`` sweeps from there.
    truth, bound : str
        The left and the right side in decimal, since a float might not hold them.
    log10_ratio : float or None
        Of the side that should be smaller over the other. None unless they share a sign.
    status : {"holds", "equal", "violated"}
        By the search's own enclosures. ``cvartheory verify`` certifies a violation.
    cases : int
        How many were compared.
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
        raise ValueError(f"{claim.id} is no bound on single cases, so it has no tightest one")
    search = explore(claim, EFFORTS[effort], claim_seed(claim, seed), thorough=True)
    closest = search.closest
    if search.error or closest is None:
        raise ValueError(search.error or f"no case of {claim.id} could be decided")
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
