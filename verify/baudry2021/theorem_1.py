"""Theorem 1: the lower bound on the pulls, through its finite-time step."""

from itertools import product
from typing import Any

import numpy as np

import cvartheory as ct
from cvartheory.engine.evidence import Chart, Evidence, Series, Table, Trial
from cvartheory.verify.baudry2021._paper import MAIN, sampled

SUPPORT = [0, 0.5, 1]
ARMS = [ct.Discrete(SUPPORT, [0.05, 0.45, 0.5]), ct.Discrete(SUPPORT, [0.35, 0.35, 0.3])]
PAST = 0.05  # how far the alternative's CVaR lies above the best one


def change_of_measure(trial: Trial, kl_factor: float = 1.0) -> Evidence:
    """`kl_factor` scales the divergence, to show that a false version raises an alarm."""
    from scipy.special import rel_entr

    from cvartheory.bandits.simulate import POLICIES
    from cvartheory.tails.result import bounded_mean_interval

    settings, times = list(product(POLICIES, (0.2, 1.0))), [10, 30, 100, 300, 1000]
    runs, risk = 20_000 if trial.full else 2000, trial.risk / (2 * len(settings) * len(times))

    def shares(arms: list[Any], policy: str, alpha: float, seed: int) -> list[list[float]]:
        """At each time, the mean of Z = N/T between the ends of its interval."""
        result = ct.simulate(arms, policy, alpha, times[-1], runs=runs, seed=seed, checkpoints=times)
        z = result.pulls[:, :, 1].T / result.times[:, None]
        intervals = [bounded_mean_interval(row.mean(), row.var(ddof=1), runs, risk) for row in z]
        return [[low, float(row.mean()), high] for row, (low, high) in zip(z, intervals, strict=True)]

    def kl(x: float, y: float) -> float:
        return float(rel_entr(x, y) + rel_entr(1 - x, 1 - y))

    rows, series, alarms = [], [], 0
    for policy, alpha in settings:
        other = ct.kinf(ARMS[1], ct.cvar(ARMS[0], alpha) + PAST, alpha)
        divergence, ratios = kl_factor * other.value, []
        here = shares(ARMS, policy, alpha, trial.seed)
        there = shares([ARMS[0], other.minimizer], policy, alpha, trial.seed + 1)
        for horizon, z, moved in zip(times, here, there, strict=True):
            left = horizon * divergence * np.array(z)
            right = [kl(z[2], max(moved[0], z[2])), kl(z[1], moved[1]), kl(z[0], max(moved[2], z[0]))]
            alarms += bool(left[2] < right[0])
            ratios.append(right[1] / left[1])
        texts = [f"{side[1]:.3g} [{side[0]:.3g}, {side[2]:.3g}]" for side in (left, right)]
        rows.append([policy, f"{alpha:g}", *texts])
        series.append(Series(f"{policy}, α = {alpha:g}", [*times], ratios))
    caption = f"At T = {times[-1]:,}, from {runs:,} runs of each model."
    table = Table(caption, ["policy", "α", "E[N]·KL [interval]", "kl(E Z, E′ Z) [interval]"], rows)
    caption = "The estimated right side over the left. The table has the intervals."
    chart = Chart(caption, "T", "ratio", series, log_x=True, level=1.0)
    cases = len(settings) * len(times)
    summary = f"Sampling raised {alarms or 'no'} alarms in {cases} settings."
    return Evidence(not alarms, summary, cases, [table], [chart])


finite_time_step = sampled(
    "theorem-1",
    "The change of measure behind the lower bound",
    MAIN,
    "Theorem 1 and Appendix D.1",
    statement=r"E[N_k(T)]\,\mathrm{KL}(\nu_k,\nu'_k) \ge \mathrm{kl}(E Z, E' Z), \quad Z = N_k(T)/T",
    method="The arms have the masses (0.05, 0.45, 0.5) and (0.35, 0.35, 0.3) on (0, ½, 1). The alternative "
    f"is Kinf’s minimiser at {PAST} above the best CVaR. An alarm is a setting whose two intervals lie the "
    "wrong way round. The theorem prints a lim where its proof gives a liminf.",
)(change_of_measure)
