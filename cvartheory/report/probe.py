"""`probe` and what it returns: arrays, a figure and a CSV."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cvartheory._checks import Array
from cvartheory._display import Result, from_log
from cvartheory._errors import BadInput
from cvartheory.arithmetic.rationals import show
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.evidence import Chart, Series
from cvartheory.search.sweep import Grid, Logs, sweep_grid
from cvartheory.storage.atomic import write_atomically
from cvartheory.storage.csv_text import csv_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = (".png", ".pdf", ".svg")


def _spread(values: Array) -> bool:
    """Whether an axis reads best on a log scale."""
    return bool(len(values) > 2 and values[0] > 0 and np.median(values) < 0.3 * values[-1])


def _ratio(grid: Grid) -> Logs:
    with np.errstate(invalid="ignore"):
        signs = np.where(grid.left.signs * grid.right.signs < 0, -1.0, 1.0)
        return Logs(signs, grid.left.logs - grid.right.logs)


def _values(numbers: Logs) -> Array:
    with np.errstate(over="ignore"):
        return numbers.signs * np.exp(numbers.logs)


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
    """

    id: str
    _grid: Grid

    @property
    def axes(self) -> dict[str, Array]:
        return self._grid.axes

    @property
    def status(self) -> Array:
        return self._grid.status

    @property
    def truth(self) -> Array:
        return _values(self._grid.left)

    @property
    def bound(self) -> Array:
        return _values(self._grid.right)

    @property
    def ratio(self) -> Array:
        return _values(_ratio(self._grid))

    @property
    def log10_truth(self) -> Array:
        return self._grid.left.logs / math.log(10)

    @property
    def log10_bound(self) -> Array:
        return self._grid.right.logs / math.log(10)

    @property
    def log10_ratio(self) -> Array:
        return _ratio(self._grid).logs / math.log(10)

    def _curves(self, figure: "Figure") -> None:
        from cvartheory.report.figures import draw_on

        ((name, x),) = self.axes.items()
        if (self._grid.left.signs < 0).any() or (self._grid.right.signs < 0).any():
            scale, level = "", 1.0
            truth, bound, ratio = self.truth, self.bound, self.ratio
        else:
            scale, level = "log₁₀ of ", 0.0
            truth, bound, ratio = self.log10_truth, self.log10_bound, self.log10_ratio
        top, bottom = np.ravel(figure.subplots(2, sharex=True))
        sides = [Series("true value", [*x], [*truth]), Series("bound", [*x], [*bound], style="dashed")]
        draw_on(top, Chart("", x_label="", y_label=f"{scale}the value", series=sides, log_x=_spread(x)))
        top.legend(frameon=False)
        ratios = [Series("", [*x], [*ratio], colour=2)]
        y_label = f"{scale}true/bound"
        draw_on(
            bottom, Chart("", x_label=name, y_label=y_label, series=ratios, log_x=_spread(x), level=level)
        )

    def _maps(self, figure: "Figure") -> None:
        from cvartheory.report.figures import literal

        (across, x), (up, y) = self.axes.items()
        figure.set_size_inches(12, 3.9)
        maps = {
            "|true value|": self.log10_truth,
            "|bound|": self.log10_bound,
            "|true/bound|": self.log10_ratio,
        }
        for axes, title in zip(figure.subplots(1, 3), maps, strict=True):
            axes.set(xscale="log" if _spread(x) else "linear", yscale="log" if _spread(y) else "linear")
            logs = np.ma.masked_invalid(maps[title].T)
            mesh = axes.pcolormesh(_edges(x), _edges(y), logs, cmap="cividis")
            figure.colorbar(mesh, label=f"log₁₀ {title}")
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
        figure.suptitle(f"{literal(self.id)}\n{literal(show(self._grid.instance), 80)}", fontsize=9)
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
        rows = [("claim", self.id), ("instance", show(self._grid.instance))]
        rows += [(name, f"{len(x)} values from {x[0]:g} to {x[-1]:g}") for name, x in self.axes.items()]
        words, counts = np.unique(self.status, return_counts=True)
        return [*rows, ("cases", ", ".join(f"{n} {word}" for word, n in zip(words, counts, strict=True)))]


def _edges(centres: Array) -> Array:
    """The edges of cells around the swept values, on the scale of their axis."""
    if _spread(centres):
        return np.exp(_edges_between(np.log(centres)))
    return _edges_between(centres)


def _edges_between(x: Array) -> Array:
    padded = np.pad(x, 1, "reflect", reflect_type="odd") if len(x) > 1 else x + np.array([-1, 0, 1])
    return (padded[1:] + padded[:-1]) / 2


def _text(numbers: Logs, place: tuple[int, ...], digits: int) -> str:
    if math.isnan(numbers.logs[place]):
        return ""
    size = from_log(float(numbers.logs[place]), digits)
    return f"-{size}" if numbers.signs[place] < 0 else size


def table(result: ProbeResult, digits: int) -> list[list[str]]:
    grid = result._grid  # noqa: SLF001
    columns = (grid.left, grid.right, _ratio(grid))
    rows = [[*grid.axes, "truth", "bound", "ratio", "status"]]
    for place in np.ndindex(grid.status.shape):
        point = [f"{axis[i]:.12g}" for axis, i in zip(grid.axes.values(), place, strict=True)]
        rows.append([*point, *(_text(column, place, digits) for column in columns), str(grid.status[place])])
    return rows


def probe(claim: Claim | str, /, sweep: Mapping[str, Any] | None = None, **instance: object) -> ProbeResult:
    """Compare a bound with the true value while one or two of the claim's inputs vary.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, or the id of one that ships with the package.
    sweep : dict, optional
        The values to try for one or two inputs, such as ``{"n": [10, 100]}``. The default varies n, if the
        claim has one. For a crossing probability, "n" scales the counts `beta` and keeps their proportions as
        nearly as integers can. "scale" multiplies the support, c and epsilon.
    **instance
        The inputs that stay fixed, such as ``support``, ``beta``, ``alpha`` and ``c``. A float means the
        decimal that you typed. The defaults are the points (0, ½, 1) with masses in the proportions 3 : 4 :
        3, alpha = ½ and c = 0.4.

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
    definition = definition_of(as_claim(claim))
    return ProbeResult(definition.id, sweep_grid(definition, instance, sweep))
