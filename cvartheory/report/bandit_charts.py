"""The paper's kinds of figure: CVaR against α, regret, regret against the lower bound, and distributions."""

from collections.abc import Mapping

import numpy as np

from cvartheory._checks import Array
from cvartheory.distributions.risk import Law, cvar
from cvartheory.engine.evidence import Chart, Series

NAMES = {"u-ucb": "U-UCB", "cvar-ucb": "CVaR-UCB", "b-cvts": "B-CVTS", "m-cvts": "M-CVTS"}
_MOST_ARMS = 14


def _shown(caption: str, arms: Mapping[str, object]) -> str:
    return caption + f" Only the first {_MOST_ARMS} arms are shown." * (len(arms) > _MOST_ARMS)


def cvar_chart(arms: Mapping[str, Law], unit: str = "") -> Chart:
    levels = np.linspace(0, 1, 41)[1:].tolist()
    series = [
        Series(name, levels, [cvar(law, a) for a in levels]) for name, law in [*arms.items()][:_MOST_ARMS]
    ]
    return Chart(_shown("Each arm’s CVaR against the risk level.", arms), "α", f"CVaR{unit}", series)


def distribution_chart(samples: Mapping[str, Array], label: str) -> Chart:
    edges = np.histogram_bin_edges([end(v) for v in samples.values() for end in (np.min, np.max)], 30)
    centres = ((edges[1:] + edges[:-1]) / 2).tolist()
    series = [
        Series(name, centres, (np.histogram(values, edges)[0] / len(values)).tolist(), "steps")
        for name, values in [*samples.items()][:_MOST_ARMS]
    ]
    return Chart(_shown("Each arm’s samples, in 30 bins.", samples), label, "share of the samples", series)


def _curve(policy: str, times: Array, regret: Array) -> Series:
    low, high = np.quantile(regret, [0.05, 0.95], axis=0).tolist()
    colour = [*NAMES].index(policy)
    return Series(NAMES[policy], times.tolist(), regret.mean(axis=0).tolist(), "line", low, high, colour)


def regret_chart(times: Array, regrets: Mapping[str, Array], setting: str, unit: str = "") -> Chart:
    """`regrets` has an array [run, checkpoint] for each policy."""
    series = [_curve(policy, times, regret) for policy, regret in regrets.items()]
    caption = f"{setting}: mean regret, with the 5–95% band of the runs."
    return Chart(caption, "T", f"regret{unit}", series, log_x=bool(times[-1] > 1e8))


def bound_chart(times: Array, regrets: Mapping[str, Array], slope: float, setting: str) -> Chart:
    """The lower bound is slope·log T."""
    series = [_curve(policy, times, regret) for policy, regret in regrets.items()]
    series.append(Series("lower bound", times.tolist(), (slope * np.log(times)).tolist(), "dashed", colour=4))
    caption = (
        f"{setting}: regret against the lower bound Σ Δ·log T/Kinf. The bound is asymptotic, so a policy can "
        "lie under it at a finite horizon."
    )
    return Chart(caption, "T", "regret", series, log_x=True)
