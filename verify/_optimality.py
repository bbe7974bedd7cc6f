"""The test of asymptotic optimality that Theorems 2 and 3 share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import cvartheory as ct
from cvartheory.claims.evidence import Chart, Evidence, Series, Table, Trial

# Fixed before any run was looked at. The ratio nears 1 only like 1 − O(log log T/log T), which the margin
# allows for. It is narrow enough to reject a Kinf that is 25% off.
MARGIN = 0.15
CRITERION = (
    f"Criterion: for every suboptimal arm, the interval for the mean of N(T)·Kinf/log T at the horizon must "
    f"lie "
    f"within 1 ± {MARGIN}. The intervals are Student’s, so their level is approximate."
)


@dataclass(frozen=True)
class Instance:
    name: str
    arms: list[Any]
    alpha: float
    upper: float | None = None


@dataclass(frozen=True)
class Measured:
    """An instance's runs, and the Kinf of each suboptimal arm."""

    instance: Instance
    result: Any
    kinfs: dict[int, float]

    def ratio(self, k: int, risk: float) -> tuple[Any, Any]:
        """The mean of N·Kinf/log T at each checkpoint, and the radius of its interval."""
        from scipy import stats

        ratios = self.result.pulls[:, :, k] * self.kinfs[k] / np.log(self.result.times)
        runs = len(ratios)
        return ratios.mean(axis=0), stats.t.isf(risk / 2, runs - 1) * ratios.std(axis=0, ddof=1) / math.sqrt(
            runs
        )


def measure(instance: Instance, policy: str, horizon: float, runs: int, seed: int, method: str) -> Measured:
    times = np.unique(np.round(np.geomspace(100, horizon, 25)[:-1]))
    options: dict[str, Any] = {"runs": runs, "seed": seed, "checkpoints": times, "method": method}
    result = ct.simulate(instance.arms, policy, instance.alpha, horizon, upper=instance.upper, **options)
    best = max(ct.cvar(arm, instance.alpha) for arm in instance.arms)
    kinfs = {
        k: ct.kinf(arm, best, instance.alpha, upper=instance.upper).value
        for k, arm in enumerate(instance.arms)
        if result.gaps[k] > 0
    }
    return Measured(instance, result, kinfs)


def _ratio_chart(measured: Measured, risk: float) -> Chart:
    x, series = np.log10(measured.result.times).tolist(), []
    for k in measured.kinfs:
        mean, radius = measured.ratio(k, risk)
        series.append(
            Series(
                f"arm {k + 1}", x, mean.tolist(), "line", (mean - radius).tolist(), (mean + radius).tolist()
            )
        )
    caption = (
        f"{measured.instance.name}, α = {measured.instance.alpha:g}. Bands are the criterion’s intervals."
    )
    return Chart(caption, "log₁₀ T", "N(T)·Kinf / log T", series, level=1.0)


def _regret_chart(everything: list[Measured]) -> Chart:
    series = []
    for colour, measured in enumerate(everything):
        result, label = measured.result, f"α = {measured.instance.alpha:g}"
        x, slope = np.log10(result.times).tolist(), sum(result.gaps[k] / v for k, v in measured.kinfs.items())
        low, high = np.quantile(result.regret, [0.05, 0.95], axis=0).tolist()
        series.append(Series(label, x, result.regret.mean(axis=0).tolist(), "line", low, high, colour))
        series.append(Series("", x, (slope * np.log(result.times)).tolist(), "dashed", colour=colour))
    caption = "Mean regret with the 5–95% band of the runs. Dashed lines are the lower bound Σ Δ·log T/Kinf."
    return Chart(caption, "log₁₀ T", "regret", series)


def optimality(everything: list[Measured], trial: Trial) -> Evidence:
    """Apply the criterion."""
    risk = trial.risk / sum(len(measured.kinfs) for measured in everything)
    rows, passes = [], []
    for measured in everything:
        for k, kinf in measured.kinfs.items():
            mean, radius = (values[-1] for values in measured.ratio(k, risk))
            passes.append(bool(abs(mean - 1) + radius <= MARGIN))
            cells = [f"{measured.instance.alpha:g}", str(k + 1), f"{kinf:.4g}", f"{mean:.3f} ± {radius:.3f}"]
            rows.append([measured.instance.name, *cells, "yes" if passes[-1] else "no"])
    result = everything[0].result
    caption = f"{len(result.pulls):,} runs of each instance to T = {result.times[-1]:g}."
    table = Table(caption, ["instance", "α", "arm", "Kinf", "N(T)·Kinf/log T", "within the margin"], rows)
    summary = f"At T = {result.times[-1]:g}, {sum(passes)} of {len(passes)} arms meet the criterion."
    if result.error_bound is None:
        summary += (
            " The runs are an approximation: after a direct start, the best arm’s index is held at its CVaR."
        )
    elif result.error_bound:
        summary += f" Each run is within {result.error_bound:g} of the true law in total variation."
    charts = [*(_ratio_chart(measured, risk) for measured in everything), _regret_chart(everything)]
    return Evidence(all(passes), summary, len(everything) * len(result.pulls), [table], charts)
