"""`probe` and what it returns: arrays, a figure and a CSV."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import Json, Values, show, to_json
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.certificates import formula_as_read
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.evidence import Chart, Series
from cvartheory.claims.family import Family
from cvartheory.claims.fields import Whole
from cvartheory.claims.outcome import Status, evaluate
from cvartheory.claims.text_claim import is_inequality, with_names
from cvartheory.interface import checks
from cvartheory.interface.checks import Array
from cvartheory.interface.display import Result, formula_row, from_log
from cvartheory.interface.errors import BadInput
from cvartheory.storage.atomic import write_atomically
from cvartheory.storage.formats import csv_text
from cvartheory.verdicts.tightest import WORDS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = (".png", ".pdf", ".svg")
MAX_CELLS = 100_000
_OUTSIDE = "outside the hypotheses"


def _spread(values: Array) -> bool:
    """Whether an axis reads best on a log scale."""
    return bool(len(values) > 2 and values[0] > 0 and np.median(values) < 0.3 * values[-1])


@dataclass(frozen=True, repr=False, eq=False)
class ProbeResult(Result):
    """What `probe` returns. Each array has one axis for each input that was varied.

    Attributes
    ----------
    id : str
        The claim's id.
    axes : dict of numpy.ndarray
        The values of each input that was varied, in increasing order.
    truth, bound, ratio : numpy.ndarray
        The left side, the right side, and the first divided by the second. They are NaN where a case does not
        meet the claim's hypotheses.
    log10_truth, log10_bound, log10_ratio : numpy.ndarray
        The logarithms of their absolute values, which stay accurate for numbers too small for a float.
    status : numpy.ndarray of str
        For each case, one of "holds", "equal", "violated", "undecided" and "outside the hypotheses".
    formula : str
        An inequality in text, as it was read. It is empty for any other claim.
    """

    id: str
    axes: dict[str, Array]
    truth: Array
    bound: Array
    ratio: Array
    log10_truth: Array
    log10_bound: Array
    log10_ratio: Array
    status: Array
    formula: str
    _instance: Json  # the inputs that stay fixed

    def _curves(self, figure: "Figure") -> None:
        from cvartheory.report.figures import draw_on

        ((name, x),) = self.axes.items()
        if any((np.signbit(side) & ~np.isnan(side)).any() for side in (self.truth, self.bound)):
            scale, level, truth, bound, ratio = "", 1.0, self.truth, self.bound, self.ratio
        else:
            scale, level = "log₁₀ of ", 0.0
            truth, bound, ratio = self.log10_truth, self.log10_bound, self.log10_ratio
        top, bottom = np.ravel(figure.subplots(2, sharex=True))
        sides = [Series("true value", [*x], [*truth]), Series("bound", [*x], [*bound], style="dashed")]
        draw_on(top, Chart("", "", f"{scale}the value", sides, log_x=_spread(x)))
        top.legend(frameon=False)
        ratios = [Series("", [*x], [*ratio], colour=2)]
        draw_on(bottom, Chart("", name, f"{scale}true/bound", ratios, log_x=_spread(x), level=level))

    def _maps(self, figure: "Figure") -> None:
        from cvartheory.report.figures import literal

        (across, x), (up, y) = self.axes.items()
        figure.set_size_inches(12, 3.9)
        maps = {"true value": self.log10_truth, "bound": self.log10_bound, "true/bound": self.log10_ratio}
        for axes, (title, logs) in zip(figure.subplots(1, 3), maps.items(), strict=True):
            axes.set(xscale="log" if _spread(x) else "linear", yscale="log" if _spread(y) else "linear")
            mesh = axes.pcolormesh(_edges(x), _edges(y), np.ma.masked_invalid(logs.T), cmap="cividis")
            figure.colorbar(mesh, label=f"log₁₀ |{title}|")
            axes.set(xlabel=literal(across), ylabel=literal(up))
        columns, rows = np.nonzero(self.status == "violated")
        if len(rows):
            axes.plot(x[columns], y[rows], "x", color="#D55E00", ms=4, label="violated")
            figure.legend(loc="outside upper right", frameon=False)

    def figure(self) -> "Figure":
        """Draw a matplotlib figure, with curves if one input was varied and heat maps if two were."""
        from cvartheory.report.figures import literal, new_figure

        figure = new_figure()
        figure.set_figheight(5.2)
        (self._curves if len(self.axes) == 1 else self._maps)(figure)
        figure.suptitle(
            f"{literal(self.formula, 80) or literal(self.id)}\n{literal(show(self._instance), 80)}",
            fontsize=9,
        )
        return figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure to a .png, .pdf or .svg file, or the numbers to a .csv file."""
        from cvartheory.report.figures import render

        suffix = Path(path).suffix.lower()
        if suffix not in (*PICTURES, ".csv"):
            raise BadInput(f"path must end in {', '.join(PICTURES)} or .csv, got {str(path)!r}")
        content = csv_text(table(self, 10)) if suffix == ".csv" else render(self.figure, suffix[1:])
        write_atomically(Path(path), content)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("claim", self.id), *formula_row(self.formula), ("instance", show(self._instance))]
        rows += [(name, f"{len(x)} values from {x[0]:g} to {x[-1]:g}") for name, x in self.axes.items()]
        words, counts = np.unique(self.status, return_counts=True)
        return [*rows, ("cases", ", ".join(f"{n} {word}" for word, n in zip(words, counts, strict=True)))]


def _edges(centres: Array) -> Array:
    """The edges of cells around the swept values, on the scale of their axis."""
    x = np.log(centres) if _spread(centres) else centres
    padded = np.pad(x, 1, "reflect", reflect_type="odd") if len(x) > 1 else x + np.array([-1, 0, 1])
    edges = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if _spread(centres) else edges


def table(result: ProbeResult, digits: int) -> list[list[str]]:
    """A value that underflows keeps its sign, and its logarithm has its size."""
    names = ("truth", "bound", "ratio")
    rows = [[*result.axes, *names, "status"]]
    for place in np.ndindex(result.status.shape):
        row = [f"{axis[i]:.12g}" for axis, i in zip(result.axes.values(), place, strict=True)]
        for name in names:
            sign = math.copysign(1, getattr(result, name)[place])
            log10 = getattr(result, f"log10_{name}")[place]
            row.append("" if np.isnan(log10) else from_log(log10 * math.log(10), digits, sign))
        rows.append([*row, str(result.status[place])])
    return rows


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
        checks.choice("parameter to sweep", name, fields)
    cells = math.prod(len(checks.vector(name, values)) for name, values in sweep.items())
    checks.within("the number of cases in the sweep", cells, MAX_CELLS, "use a coarser grid")
    return {name: sorted({fields[name].parse(name, value) for value in sweep[name]}) for name in sweep}


def _swept(claim: Definition, instance: Values, axes: dict[str, list[Exact]]) -> tuple[Array, Array]:
    """Each case's status, and for both its sides the sign and the log of the size."""
    family, shape = _family(claim), tuple(map(len, axes.values()))
    status, sides, problem = np.full(shape, _OUTSIDE, dtype=object), np.full((*shape, 2, 2), np.nan), None
    for place, point in zip(np.ndindex(shape), product(*axes.values()), strict=True):
        values = family.moved(instance, dict(zip(axes, point, strict=True)))
        if problem := family.problem(values):
            continue
        outcome = evaluate(claim, values)
        if outcome.status == Status.ERROR:
            raise BadInput(outcome.message)
        status[place], problem = WORDS.get(outcome.status, _OUTSIDE), outcome.message
        if relation := outcome.relation:
            sides[place] = magnitude(face(relation.left)), magnitude(face(relation.right))
    if np.isnan(sides).all():
        raise BadInput(f"no case of the sweep can be evaluated: {problem}")
    return status, sides


def probe(claim: Claim | str, /, sweep: Mapping[str, Any] | None = None, **instance: object) -> ProbeResult:
    """Compare a bound with the true value while one or two of the claim's inputs vary.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, the id of one that ships with the package, or an inequality as text.
    sweep : dict, optional
        The values to try for one or two inputs, such as ``{"n": [10, 100]}``. The default varies n, if the
        claim has one. For a crossing probability, "n" scales the counts `beta` and keeps their proportions as
        nearly as integers can. "scale" multiplies the support, c and epsilon.
    **instance
        The inputs that stay fixed, such as ``support``, ``beta``, ``alpha`` and ``c``. A float means the
        decimal that you typed. The defaults are the points (0, ½, 1) with masses in the proportions 3 : 4 :
        3, alpha = ½ and c = 0.4. An inequality in text also takes ``given``, ``integers`` and ``macros``, as
        in `prove`.

    Returns
    -------
    ProbeResult
        Both sides of the inequality at each case, which it can also plot and save.

    Examples
    --------
    >>> import cvartheory as ct
    >>> result = ct.probe("lemma-1", sweep={"n": [10, 100]}, beta=[3, 4, 3])
    >>> round(float(result.truth[0]), 8)
    0.07973745
    >>> result.status.tolist()
    ['holds', 'holds']
    >>> figure = result.figure()
    """
    if isinstance(claim, str) and is_inequality(claim):
        given: Any = instance.pop("given", ()), instance.pop("integers", ()), instance.pop("macros", None)
        names = [*instance, *(sweep if isinstance(sweep, Mapping) else ())]
        claim, spelt = with_names(names, claim, *given)
        instance = {spelt[name]: value for name, value in instance.items()}
        sweep = {spelt[name]: x for name, x in sweep.items()} if isinstance(sweep, Mapping) else sweep
    definition = definition_of(as_claim(claim))
    family = _family(definition)
    for name in instance:
        checks.choice("input", name, family.fields)
    start, axes = family.parse(family.typical() | instance), _axes(family, sweep)
    status, sides = _swept(definition, start, axes)
    (left_sign, left), (right_sign, right) = np.moveaxis(sides, (-2, -1), (0, 1))
    with np.errstate(all="ignore"):
        logs = np.array([left, right, left - right])
        values = np.exp(logs) * [left_sign, right_sign, np.where(left_sign * right_sign < 0, -1, 1)]
    floats = {name: np.array([*map(float, places)]) for name, places in axes.items()}
    fixed = to_json({name: value for name, value in start.items() if name not in axes})
    numbers: Any = (*values, *logs / math.log(10), status, formula_as_read(definition), fixed)
    return ProbeResult(definition.id, floats, *numbers)
