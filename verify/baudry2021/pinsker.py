"""Appendix D.2: Kinf against the gap, by Pinsker's inequality."""

import cvartheory as ct
from cvartheory.verify.baudry2021._paper import APPENDIX, OURS, about

ON_THE_UNIT_INTERVAL = ct.cases.law(above_cvar=True, support="unit")


@about("Kinf is at least quadratic in the gap", APPENDIX, "Appendix D.2")
@ct.claim("pinsker", statement=r"K_{\inf}(\nu,c) \ge (\alpha\Delta)^2/2", over=ON_THE_UNIT_INTERVAL)
def as_printed(case: ct.cases.Law) -> ct.Comparison:
    """The law is on [0, 1], and Δ is c less its CVaR."""
    return case.kinf >= (case.alpha * (case.c - case.cvar)) ** 2 / 2


@about(
    "The quadratic bound on Kinf, with the best constant",
    OURS,
    proof="αΔ is at most the largest gap between the two CDFs, by cvar-lipschitz. That is at most their "
    "distance in total variation, whose square is at most KL/2 by Pinsker’s inequality.",
)
@ct.claim("pinsker-sharp", statement=r"K_{\inf}(\nu,c) \ge 2(\alpha\Delta)^2", over=ON_THE_UNIT_INTERVAL)
def sharp(case: ct.cases.Law) -> ct.Comparison:
    return case.kinf >= 2 * (case.alpha * (case.c - case.cvar)) ** 2
