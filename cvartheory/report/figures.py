"""Charts as matplotlib figures. Series differ by marker or dash as well as by colour."""

import io
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from cvartheory.claims.evidence import Chart, Series
from cvartheory.report.svg import compact

# Okabe and Ito's palette, which survives the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MARKERS = "ox^sDvP"
DASHES = ("--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)))


def literal(text: str, most: int = 60) -> str:
    """Text that matplotlib will not read as maths, nor hide from a legend."""
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    short = line if len(line) <= most else f"{line[: most - 1]}…"
    escaped = short.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_figure() -> Figure:
    return Figure(figsize=(6.0, 3.9), layout="constrained")


def _plot(axes: Any, series: Series, number: int, dashed: int) -> None:
    index = number if series.colour is None else series.colour
    colour, marker = COLOURS[index % 7], MARKERS[(index + index // 7) % 7]
    label = literal(series.label) or None
    x, y = series.x, np.array(series.y)
    if series.style == "points" and series.low and series.high:
        bars = np.maximum([y - series.low, series.high - y], 0)
        axes.errorbar(x, y, bars, fmt=marker, color=colour, ms=5, capsize=2, label=label)
    elif series.style == "points":
        edge = 0.9 if marker == "x" else 0.0  # a cross has nothing but its edge
        axes.plot(x, y, marker, color=colour, ms=3.5, alpha=0.7, mew=edge, label=label)
    elif series.style == "dashed":
        axes.plot(x, y, linestyle=DASHES[dashed % 4 if label else 0], color=colour, label=label)
    else:
        steps = "steps-mid" if series.style == "steps" else "default"
        apart = 0.15 if sum(map(math.isfinite, y)) > 1 else None  # matplotlib cannot space one mark
        axes.plot(x, y, color=colour, marker=marker, ms=4, markevery=apart, drawstyle=steps, label=label)
        if series.low and series.high:
            axes.fill_between(x, series.low, series.high, color=colour, alpha=0.18, linewidth=0)


def _power_of_ten(number: float, _: object) -> str:
    if 1e-3 <= number < 1e4:
        return f"{number:g}"
    digits, power = f"{number:e}".split("e")
    return f"{float(digits):g}·10{str(int(power)).translate(_RAISED)}".removeprefix("1·")


def _plain_ticks(axis: Axis) -> None:
    """Minor ticks, and labels in matplotlib's own TeX, would take half of the time of a figure."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(_power_of_ten)


def draw_on(axes: Axes, chart: Chart) -> None:
    for number, series in enumerate(chart.series):
        _plot(axes, series, number, sum(earlier.style == "dashed" for earlier in chart.series[:number]))
    if chart.level is not None:
        axes.axhline(chart.level, color="0.3", linewidth=0.8)
    axes.set(xlabel=literal(chart.x_label), ylabel=literal(chart.y_label))
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _plain_ticks(axis)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def draw(chart: Chart) -> Figure:
    figure = new_figure()
    draw_on(figure.add_subplot(), chart)
    labels = [series.label for series in chart.series if series.label]
    if 0 < len(labels) <= 14:
        columns = max(1, min(4, 80 // (max(map(len, labels)) + 6)))
        figure.legend(loc="outside upper center", ncols=columns, frameon=False, fontsize=9)
    return figure


def render(build: Callable[[], Figure], kind: str) -> bytes:
    """A figure as "svg", "png" or "pdf". It gives the same bytes whatever the user's matplotlibrc says."""
    buffer = io.BytesIO()
    undated: dict[str, Any] = {
        "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
        "pdf": {"CreationDate": None},
    }
    with (
        style.context(["default", {"svg.hashsalt": "cvartheory", "svg.fonttype": "none"}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        build().savefig(buffer, format=kind, dpi=160, metadata=undated.get(kind))
    return compact(buffer.getvalue().decode()).encode() if kind == "svg" else buffer.getvalue()
