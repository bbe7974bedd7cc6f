"""Identities and bounds on the CVaR itself."""

import math
from itertools import accumulate

import cvartheory as ct

from ._formulas import cdf_distance, dot, levels, other_cvar
from ._paper import POINTS, STEPS


@ct.claim(
    "cvar-formulas",
    statement=r"C_\alpha(p) = \max_m \left(x_m - \frac{1}{\alpha}\sum_{i<m} p_i (x_m-x_i)\right) "
    r"= x_k - \frac{1}{\alpha}\sum_{i<k} p_i (x_k-x_i)",
    over=ct.cases.law(without=["c"]),
    title="The formulas for a discrete CVaR agree",
    group=STEPS,
    source="Appendix E.1",
    hypotheses="p is a law on any increasing real points, and α is in (0, 1].",
    share=0.5,
)
def formulas(case: ct.cases.Law) -> ct.Comparison:
    """The left side integrates the quantile function, and k is the first index at which the mass reaches α.
    At α = 1 the CVaR must also be the mean."""
    found = levels(case)
    k = next(i for i, held in enumerate(accumulate(case.probs)) if held >= case.alpha)
    is_mean = case.replace(alpha=1).cvar == dot(case.support, case.probs)
    return (case.cvar == ct.maximum(*found)) & (case.cvar == found[k]) & is_mean


@ct.claim(
    "cvar-symmetry",
    statement=r"C_\alpha(X) = B - \min_y \left(y + \frac{1}{\alpha} E (B-X-y)^+\right)",
    over=ct.cases.law(support="positive", max_points=10, without=["c"]),
    title="The reward and the loss versions mirror each other",
    group=STEPS,
    source="Appendix F.2",
    hypotheses=POINTS,
    share=0.4,
)
def symmetry(case: ct.cases.Law) -> ct.Comparison:
    """The minimum is the loss CVaR of B − X, where B is the last point."""
    losses = [case.support[-1] - x for x in case.support]
    excesses = (
        y + dot(case.probs, [ct.maximum(loss - y, 0) for loss in losses]) / case.alpha for y in losses
    )
    return case.cvar == case.support[-1] - ct.minimum(*excesses)


@ct.claim(
    "cvar-lipschitz",
    statement=r"|C_\alpha(F) - C_\alpha(G)| \le \frac{\|F-G\|_\infty}{\alpha}",
    over=ct.cases.pair(support="unit"),
    title="The CVaR is Lipschitz in the CDF",
    group=STEPS,
    source="Appendix D.2",
    hypotheses="F and G are the CDFs of two laws on [0, 1], and α is in (0, 1].",
    share=0.5,
)
def lipschitz(case: ct.cases.Law) -> ct.Comparison:
    """Both laws are on [0, 1]."""
    return abs(case.cvar - other_cvar(case)) <= cdf_distance(case) / case.alpha


@ct.claim(
    "cvar-quantisation",
    statement=r"0 \le C_\alpha(X) - C_\alpha(\lfloor mX \rfloor / m) \le \frac{1}{m}",
    over=ct.cases.law(without=["c"], m=range(1, 10_001)),
    title="Rounding down to a grid lowers the CVaR by at most one step",
    group=STEPS,
    source="Appendix C.2.1",
    hypotheses="X has any discrete law, m is a positive integer, and α is in (0, 1].",
    share=0.5,
)
def quantisation(case: ct.cases.Law) -> ct.Comparison:
    loss = case.cvar - case.replace(support=[math.floor(case.m * x) / case.m for x in case.support]).cvar
    return (loss <= 1 / case.m) & (loss >= 0)
