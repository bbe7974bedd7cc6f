"""Theorem 1: the lower bound on the pulls."""

import math
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import cvartheory as ct
from cvartheory.audit import Chart, Evidence, Series, Table, Trial

from ._formulas import kl, levels
from ._paper import OPEN_UNIT, POINTS, REPAIRS, STEPS, THEOREMS

SUPPORT = [0, 0.5, 1]
ARMS = [ct.Discrete(SUPPORT, [0.05, 0.45, 0.5]), ct.Discrete(SUPPORT, [0.35, 0.35, 0.3])]
PAST = 0.05  # how far the alternative's CVaR lies above the best one


def change_of_measure(trial: Trial, kl_factor: float = 1.0) -> Evidence:
    """`kl_factor` scales the divergence, to show that a false version raises an alarm."""
    from scipy.special import rel_entr

    settings, times = (
        list(product(("m-cvts", "b-cvts", "u-ucb", "cvar-ucb"), (0.2, 1.0))),
        [10, 30, 100, 300, 1000],
    )
    runs, risk = 20_000 if trial.full else 2000, trial.risk / (2 * len(settings) * len(times))

    def shares(arms: list[Any], policy: str, alpha: float, seed: int) -> list[list[float]]:
        """At each time, the mean of Z = N/T between the ends of its interval."""
        result = ct.simulate(arms, policy, alpha, times[-1], runs=runs, seed=seed, checkpoints=times)
        z = result.pulls[:, :, 1].T / result.times[:, None]
        intervals = [ct.audit.mean_interval(row, risk) for row in z]
        return [[low, float(row.mean()), high] for row, (low, high) in zip(z, intervals, strict=True)]

    def binary_kl(x: float, y: float) -> float:
        return float(rel_entr(x, y) + rel_entr(1 - x, 1 - y))

    rows, series, alarms = [], [], 0
    for policy, alpha in settings:
        other = ct.kinf(ARMS[1], ct.cvar(ARMS[0], alpha) + PAST, alpha)
        divergence, ratios = kl_factor * other.value, []
        here = shares(ARMS, policy, alpha, trial.seed)
        there = shares([ARMS[0], other.minimizer], policy, alpha, trial.seed + 1)
        for horizon, z, moved in zip(times, here, there, strict=True):
            left = horizon * divergence * np.array(z)
            right = [
                binary_kl(z[2], max(moved[0], z[2])),
                binary_kl(z[1], moved[1]),
                binary_kl(z[0], max(moved[2], z[0])),
            ]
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


finite_time_step = ct.audit.study(
    "theorem-1",
    title="The change of measure, which is one step toward Theorem 1",
    group=STEPS,
    source="The proof of Theorem 1, Appendix D.1",
    hypotheses="Any policy runs for T rounds on two models that differ only in arm k. E and E′ are the two "
    "means.",
    statement=r"E[N_k(T)]\,\mathrm{KL}(\nu_k,\nu'_k) \ge \mathrm{kl}(E Z, E' Z), \quad Z = N_k(T)/T",
    method="The arms have the masses (0.05, 0.45, 0.5) and (0.35, 0.35, 0.3) on (0, ½, 1). The alternative "
    f"is Kinf’s minimiser at {PAST} above the best CVaR. An alarm is a setting whose two intervals lie the "
    "wrong way round. The theorem prints a lim where its proof gives a liminf.",
)(change_of_measure)


@ct.claim(
    "theorem-1-any-class",
    statement=r"\lim_{T \to \infty} \frac{E[N_k(T)]}{\log T} \ge \frac{1}{K_{\inf}(\nu_k,c^*)}, \quad "
    r"K_{\inf}(\nu,c) = \inf \{\mathrm{KL}(\nu,\nu') : \nu' \in \mathcal F_k,\ C_\alpha(\nu') \ge c\}",
    over=ct.cases.numbers(p=OPEN_UNIT, q=OPEN_UNIT, r=OPEN_UNIT, alpha=ct.cases.interval(0, 1, "(]")),
    expect="refuted",
    title="The lower bound on the pulls, for any classes of laws",
    group=THEOREMS,
    source="Theorem 1, Section 3.1",
    hypotheses="Each arm k has a law in some class Fₖ. The policy’s regret is o(T^β) for every β > 0 in "
    "every such model, and arm k is suboptimal.",
    share=0.3,
    fault="misprint",
    repair="theorem-1-repaired",
    effect="None for the paper’s two classes. Its proof gives the theorem with > in the definition of Kinf, "
    "and the repair shows that this is the same number there.",
)
def any_class(case: ct.cases.Case) -> ct.Comparison:
    """The classes are F₁ = {Bernoulli(p)} and F₂ = {Bernoulli(q), Bernoulli(r)}, and the policy always pulls
    arm 1. The check keeps the cases in which that policy has no regret in either model. Its N₂(T) is then
    exactly 0."""
    best, worse, rival = (
        ct.cases.build([0, 1], probs=[1 - x, x], alpha=case.alpha) for x in (case.p, case.q, case.r)
    )
    ct.assume((worse.cvar < best.cvar) & (rival.cvar <= best.cvar))
    kinf = kl(worse.probs, rival.probs) if rival.cvar >= best.cvar else ct.Enclosure(math.inf)
    return ct.Enclosure(0) >= 1 / kinf


@ct.claim(
    "theorem-1-repaired",
    statement=r"\inf \{\mathrm{KL}(p,q) : C_\alpha(q) > c\} = K_{\inf}(p,c)",
    over=ct.cases.law(above_cvar=True, max_points=8, eta=OPEN_UNIT),
    title="Theorem 1 needs > in Kinf, which changes nothing on a finite support or under a bound",
    group=REPAIRS,
    hypotheses=f"{POINTS} c lies between the CVaR of p and x_M.",
    share=0.1,
    proof=Path("theorem-1-repaired.md"),
)
def strictly_above(case: ct.cases.Law) -> ct.Comparison:
    """The check moves a share η of the closest law’s mass to the last point."""
    moved = [(1 - case.eta) * q for q in case.minimizer]
    moved[-1] += case.eta
    gain = ct.maximum(*levels(case, moved)) - case.c
    return (gain > 0) & (kl(case.probs, moved) <= case.kinf - ct.log(1 - case.eta))
