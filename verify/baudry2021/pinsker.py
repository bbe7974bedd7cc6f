"""Appendix D.2: Kinf against the gap, by Pinsker's inequality."""

from pathlib import Path

import cvartheory as ct

from ._paper import OURS, STEPS

HYPOTHESES = "ν is a law on [0, 1], α is in (0, 1], and Δ = c − C_α(ν) is positive."

ON_THE_UNIT_INTERVAL = ct.cases.law(above_cvar=True, support="unit")


@ct.claim(
    "pinsker",
    statement=r"K_{\inf}(\nu,c) \ge (\alpha\Delta)^2/2",
    over=ON_THE_UNIT_INTERVAL,
    title="Kinf is at least quadratic in the gap",
    group=STEPS,
    source="Appendix D.2",
    sharper="pinsker-linear",
    hypotheses=HYPOTHESES,
)
def as_printed(case: ct.cases.Law) -> ct.Comparison:
    return case.kinf >= (case.alpha * (case.c - case.cvar)) ** 2 / 2


@ct.claim(
    "pinsker-sharp",
    statement=r"K_{\inf}(\nu,c) \ge 2(\alpha\Delta)^2",
    over=ON_THE_UNIT_INTERVAL,
    title="Kinf is at least quadratic in αΔ, with 2 in place of ½",
    group=OURS,
    hypotheses=HYPOTHESES,
    proof=Path("pinsker-sharp.md"),
)
def sharp(case: ct.cases.Law) -> ct.Comparison:
    """No larger constant will do in front of (αΔ)². But the power of α is not the best: for α under ¼,
    pinsker-linear is larger."""
    return case.kinf >= 2 * (case.alpha * (case.c - case.cvar)) ** 2


@ct.claim(
    "pinsker-linear",
    statement=r"K_{\inf}(\nu,c) \ge \alpha\Delta^2/2",
    over=ON_THE_UNIT_INTERVAL,
    title="Kinf is at least linear in α",
    group=OURS,
    hypotheses=HYPOTHESES,
    proof=Path("pinsker-linear.md"),
)
def linear(case: ct.cases.Law) -> ct.Comparison:
    """Appendix D.2 leaves open whether its bound is tight for some laws, which would make a regret of the
    order log T/(α²Δ) optimal. It is not tight as α tends to 0. An optimal policy’s regret from an arm is at
    most about 2·log T/(αΔ)."""
    return case.kinf >= case.alpha * (case.c - case.cvar) ** 2 / 2
