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
    sharper="pinsker-sharp",
    hypotheses=HYPOTHESES,
)
def as_printed(case: ct.cases.Law) -> ct.Comparison:
    return case.kinf >= (case.alpha * (case.c - case.cvar)) ** 2 / 2


@ct.claim(
    "pinsker-sharp",
    statement=r"K_{\inf}(\nu,c) \ge 2(\alpha\Delta)^2",
    over=ON_THE_UNIT_INTERVAL,
    title="The quadratic bound on Kinf, with the best constant",
    group=OURS,
    hypotheses=HYPOTHESES,
    proof=Path("pinsker-sharp.md"),
)
def sharp(case: ct.cases.Law) -> ct.Comparison:
    return case.kinf >= 2 * (case.alpha * (case.c - case.cvar)) ** 2
