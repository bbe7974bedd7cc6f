"""The test of asymptotic optimality that Theorems 2 and 3 share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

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
    arms: Sequence[Any]
    alpha: float
    upper: float | None = None
    quick_runs: int = 100  # more where the pulls vary most, so that the interval is narrow enough to pass

    def runs(self, trial: Trial) -> int:
        return 1000 if trial.full else self.quick_runs


class Ratio(NamedTuple):
    """The mean of N·Kinf/log T at each checkpoint, and the radius of its interval."""

    mean: np.ndarray
    radius: np.ndarray

    @property
    def meets_criterion(self) -> bool:
        return bool(abs(self.mean[-1] - 1) + self.radius[-1] <= MARGIN)

    @property
    def is_past_margin(self) -> bool:
        return bool(self.mean[-1] - self.radius[-1] > 1 + MARGIN)


@dataclass(frozen=True)
class Measured:
    """An instance's runs, and the Kinf of each suboptimal arm."""

    instance: Instance
    result: ct.SimulationResult
    kinfs: dict[int, float]

    def ratio(self, k: int, risk: float) -> Ratio:
        from scipy import stats

        ratios = self.result.pulls[:, :, k] * self.kinfs[k] / np.log(self.result.times)
        return Ratio(ratios.mean(axis=0), stats.t.isf(risk / 2, len(ratios) - 1) * stats.sem(ratios))

    def forecast_ratios(self, horizons: Sequence[float]) -> dict[int, list[float]]:
        """The forecast of each arm's ratio, which is NaN where there is none."""
        one, policy = self.instance, self.result.policy
        if not policy.endswith("cvts"):
            return {k: [math.nan] * len(horizons) for k in self.kinfs}
        forecast = ct.forecast_pulls(one.arms, policy, one.alpha, horizons[0], upper=one.upper)
        pulls = np.array([forecast.at(horizon).pulls / math.log(horizon) for horizon in horizons])
        return {k: (pulls[:, k] * kinf).tolist() for k, kinf in self.kinfs.items()}

    def with_kinfs_times(self, factor: float) -> "Measured":
        return replace(self, kinfs={k: factor * kinf for k, kinf in self.kinfs.items()})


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
    result = ct.simulate(
        instance.arms,
        policy,
        instance.alpha,
        horizon,
        upper=instance.upper,
        runs=runs,
        seed=seed,
        checkpoints=times,
        method=method,
    )
    truth = truth or instance
    best = max(ct.cvar(arm, truth.alpha) for arm in truth.arms)
    kinfs = {
        k: ct.kinf(arm, best, truth.alpha, upper=truth.upper).value
        for k, arm in enumerate(truth.arms)
        if result.gaps[k] > 0
    }
    return Measured(instance, result, kinfs)


def ratio_chart(measured: Measured, risk: float) -> Chart:
    x, series = np.log10(measured.result.times).tolist(), []
    dashed, fine = [], np.linspace(x[0], x[-1], 200)
    forecasts = measured.forecast_ratios([round(10**power) for power in fine])
    for colour, k in enumerate(measured.kinfs):
        mean, radius = measured.ratio(k, risk)
        low, high = (mean - radius).tolist(), (mean + radius).tolist()
        series.append(Series(f"arm {k + 1}", x, mean.tolist(), low=low, high=high, colour=colour))
        label = "" if colour else "forecast"
        dashed.append(Series(label, fine.tolist(), forecasts[k], "dashed", colour=colour))
    caption = (
        f"{measured.instance.name}, α = {measured.instance.alpha:g}. Solid lines are the mean pulls of "
        f"{len(measured.result.pulls):,} runs, with intervals. Dashed lines are our heuristic forecast, "
        "where it has one. The level 1 is the limit, at which N(T)/log T is 1/Kinf."
    )
    if measured.result.policy == "b-cvts":
        caption += " Runs of B-CVTS to such horizons are an approximation."
    return Chart(caption, "log₁₀ T", "N(T)·Kinf / log T", series + dashed, level=1.0)


def _regret_chart(everything: list[Measured]) -> Chart:
    series = []
    for colour, measured in enumerate(everything):
        result, label = measured.result, f"α = {measured.instance.alpha:g}"
        x, slope = np.log10(result.times).tolist(), sum(result.gaps[k] / v for k, v in measured.kinfs.items())
        low, high = np.quantile(result.regret, [0.05, 0.95], axis=0).tolist()
        series.append(
            Series(label, x, result.regret.mean(axis=0).tolist(), low=low, high=high, colour=colour)
        )
        series.append(Series("", x, (slope * np.log(result.times)).tolist(), "dashed", colour=colour))
    caption = "Mean regret with the 5–95% band of the runs. Dashed lines are the lower bound Σ Δ·log T/Kinf."
    return Chart(caption, "log₁₀ T", "regret", series)


def _passes(runs: list[Measured], risk: float) -> list[bool]:
    """For each suboptimal arm, whether it meets the criterion."""
    return [measured.ratio(k, risk).meets_criterion for measured in runs for k in measured.kinfs]


def _arms_table(everything: list[Measured], risk: float) -> Table:
    rows = []
    for measured in everything:
        for k, kinf in measured.kinfs.items():
            instance, ratio = measured.instance, measured.ratio(k, risk)
            found = f"{ratio.mean[-1]:.3f} ± {ratio.radius[-1]:.3f}"
            within = "yes" if ratio.meets_criterion else "no"
            setting = [instance.name, f"{instance.alpha:g}", f"{len(measured.result.pulls):,}"]
            rows.append([*setting, str(k + 1), f"{kinf:.4g}", found, within])
    header = ["instance", "α", "runs", "arm", "Kinf", "N(T)·Kinf/log T", "within the margin"]
    return Table(f"Runs to T = {everything[0].result.times[-1]:g}.", header, rows)


class _Control(NamedTuple):
    name: str
    passes: list[bool]
    rejected: bool


def _controls(everything: list[Measured], rival: Measured, risk: float) -> list[_Control]:
    controls = []
    for factor in (0.75, 1.25):
        passes = _passes([measured.with_kinfs_times(factor) for measured in everything], risk)
        controls.append(_Control(f"The same runs with Kinf × {factor}", passes, rejected=not all(passes)))
    # The rival has few runs, so a wide interval must not pass for a failure: one must lie past the margin.
    past = any(rival.ratio(k, risk).is_past_margin for k in rival.kinfs)
    return [*controls, _Control(rival.instance.name, _passes([rival], risk), rejected=past)]


def optimality(everything: list[Measured], rival: Measured, trial: Trial) -> Evidence:
    """Apply the criterion, and see that it fails a wrong Kinf and the `rival`, which is not optimal."""
    risk = trial.risk / sum(len(measured.kinfs) for measured in everything)
    passes, controls = _passes(everything, risk), _controls(everything, rival, risk)
    rejected = sum(control.rejected for control in controls)
    result = everything[0].result
    summary = (
        f"At T = {result.times[-1]:g}, {sum(passes)} of {len(passes)} arms meet the criterion, "
        f"and {rejected} of {len(controls)} controls fail it as they must. "
    )
    if result.error_bound is None:
        summary += "The runs are an approximation: after a direct start, the best arm’s index is its CVaR."
    else:
        summary += f"Each run is within {result.error_bound:g} of the true law in total variation."
    rows = [[control.name, f"{sum(control.passes)} of {len(control.passes)}"] for control in controls]
    controls_table = Table("Controls, which must fail.", ["control", "arms within the margin"], rows)
    return Evidence(
        passed=all(passes) and rejected == len(controls),
        summary=summary,
        cases=sum(len(measured.result.pulls) for measured in everything),
        tables=[_arms_table(everything, risk), controls_table],
        charts=[*(ratio_chart(measured, risk) for measured in everything), _regret_chart(everything)],
    )
