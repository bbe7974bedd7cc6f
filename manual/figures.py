"""`python -m manual.figures` draws the pictures of the page on concepts."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import cvartheory as ct

SUPPORT, COUNTS, ALPHA, LEVEL = np.array([0, 0.5, 1]), np.array([3, 4, 3]), 0.5, 0.4
PROBS = COUNTS / COUNTS.sum()
LAW, BLUE, GREY = ct.Discrete(SUPPORT, PROBS), "#0072b2", "#c8c8c8"


def cvar(axes: Any) -> None:
    lowest = np.diff(np.minimum(PROBS.cumsum(), ALPHA), prepend=0)
    axes.bar(SUPPORT, lowest, 0.1, color=BLUE, label="the lowest half of the mass")
    axes.bar(SUPPORT, PROBS - lowest, 0.1, lowest, color=GREY, label="the rest")
    axes.axvline(value := ct.cvar(LAW, ALPHA), color="black", ls="--", label=f"its mean, the CVaR: {value:g}")
    axes.set(xlabel="reward", ylabel="probability", ylim=(0, 0.65))


def kinf(axes: Any) -> None:
    levels = np.linspace(0, 0.9, 91)
    axes.plot(levels, [ct.kinf(LAW, c, ALPHA).value for c in levels], color=BLUE)
    axes.axvline(ct.cvar(LAW, ALPHA), color="black", ls="--", label="the law’s own CVaR")
    value = ct.kinf(LAW, LEVEL, ALPHA).value
    axes.plot(LEVEL, value, "o", color="black", label=f"Kinf at c = {LEVEL}: {value:.3f}")
    axes.set(xlabel="level c", ylabel="Kinf")


def crossing(axes: Any) -> None:
    weights = np.random.default_rng(0).dirichlet(COUNTS, 100_000)
    cvars = np.diff(np.minimum(weights.cumsum(axis=1), ALPHA), prepend=0) @ SUPPORT / ALPHA
    exact = ct.crossing_probability(SUPPORT, COUNTS, LEVEL, ALPHA).value
    labels = ["below c", f"at least c = {LEVEL}: an exact chance of {exact:.4f}"]
    sides = [cvars[cvars < LEVEL], cvars[cvars >= LEVEL]]
    axes.hist(sides, np.arange(0, 36) / 50, stacked=True, color=[GREY, BLUE], label=labels)
    axes.set(xlabel="CVaR under random weights", ylabel="draws, of 100,000")


if __name__ == "__main__":
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "manual"})
    for draw in (cvar, kinf, crossing):
        figure = Figure((6, 3), layout="constrained")
        draw(axes := figure.subplots())
        axes.legend(frameon=False)
        path = Path(__file__).parent.parent / f"docs/figures/{draw.__name__}.svg"
        figure.savefig(path, metadata={"Date": None, "Creator": None})
