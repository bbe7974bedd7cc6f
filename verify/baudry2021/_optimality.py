"""The test of asymptotic optimality that Theorems 2 and 3 share."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import cvartheory as ct
from cvartheory.audit import Chart, Evidence, Series, Table, Trial

# Fixed before any run was looked at. The ratio nears 1 only like 1 − O(log log T/log T), which the margin
# allows for. It is narrow enough to reject a Kinf that is 25% off.
MARGIN = 0.15
HORIZON = 1e100
CRITERION = (
    "Criterion: for every suboptimal arm, the interval for the mean of N(T)·Kinf/log T at the horizon must "
    f"lie within 1 ± {MARGIN}. The intervals are Student’s, so their level is approximate."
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
        return ratios.mean(axis=0), stats.t.isf(risk / 2, len(ratios) - 1) * stats.sem(ratios)


def measure(
    instance: Instance,
    policy: str,
    runs: int,
    seed: int,
    truth: Instance | None = None,
    horizon: float = HORIZON,
) -> Measured:
    """The policy is told `instance`. The Kinfs are those of `truth`, if that is another."""
    times = np.round(np.geomspace(100, horizon, 25)[:-1])
    method = "skip" if policy.endswith("cvts") else "direct"
    options: dict[str, Any] = {"runs": runs, "seed": seed, "checkpoints": times, "method": method}
    result = ct.simulate(instance.arms, policy, instance.alpha, horizon, upper=instance.upper, **options)
    truth = truth or instance
    best = max(ct.cvar(arm, truth.alpha) for arm in truth.arms)
    kinfs = {
        k: ct.kinf(arm, best, truth.alpha, upper=truth.upper).value
        for k, arm in enumerate(truth.arms)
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


def _verdicts(measured: Measured, risk: float) -> dict[int, tuple[bool, str]]:
    """For each suboptimal arm, whether it meets the criterion, and its ratio at the horizon."""
    last = {k: [values[-1] for values in measured.ratio(k, risk)] for k in measured.kinfs}
    return {
        k: (bool(abs(mean - 1) + radius <= MARGIN), f"{mean:.3f} ± {radius:.3f}")
        for k, (mean, radius) in last.items()
    }


def optimality(everything: list[Measured], rival: Measured, trial: Trial) -> Evidence:
    """Apply the criterion, and see that it fails a wrong Kinf and the `rival`, which is not optimal."""
    risk = trial.risk / sum(len(measured.kinfs) for measured in everything)
    rows, passes = [], []
    for measured in everything:
        for k, (passed, ratio) in _verdicts(measured, risk).items():
            cells = [f"{measured.instance.alpha:g}", str(k + 1), f"{measured.kinfs[k]:.4g}", ratio]
            rows.append([measured.instance.name, *cells, "yes" if passed else "no"])
            passes.append(passed)

    controls = {
        f"The same runs with Kinf × {factor}": [
            replace(one, kinfs={k: factor * kinf for k, kinf in one.kinfs.items()}) for one in everything
        ]
        for factor in (0.75, 1.25)
    } | {rival.instance.name: [rival]}
    met = {
        name: [passed for one in runs for passed, _ in _verdicts(one, risk).values()]
        for name, runs in controls.items()
    }
    # The rival has few runs, so a wide interval must not pass for a failure: one must lie past the margin.
    past = any(
        mean[-1] - radius[-1] > 1 + MARGIN for mean, radius in (rival.ratio(k, risk) for k in rival.kinfs)
    )
    rejected = sum(not all(arms) and (past or name != rival.instance.name) for name, arms in met.items())

    result = everything[0].result
    tables = [
        Table(
            f"{len(result.pulls):,} runs of each instance to T = {result.times[-1]:g}.",
            ["instance", "α", "arm", "Kinf", "N(T)·Kinf/log T", "within the margin"],
            rows,
        ),
        Table(
            "Controls, which must fail.",
            ["control", "arms within the margin"],
            [[name, f"{sum(arms)} of {len(arms)}"] for name, arms in met.items()],
        ),
    ]
    summary = (
        f"At T = {result.times[-1]:g}, {sum(passes)} of {len(passes)} arms meet the criterion, "
        f"and {rejected} of {len(met)} controls fail it as they must. "
    )
    if result.error_bound is None:
        summary += "The runs are an approximation: after a direct start, the best arm’s index is its CVaR."
    else:
        summary += f"Each run is within {result.error_bound:g} of the true law in total variation."
    charts = [*(_ratio_chart(measured, risk) for measured in everything), _regret_chart(everything)]
    return Evidence(
        all(passes) and rejected == len(met), summary, len(everything) * len(result.pulls), tables, charts
    )
