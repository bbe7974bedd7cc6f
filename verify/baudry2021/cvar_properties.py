"""Identities and bounds on the CVaR itself."""

import math
from itertools import accumulate

import cvartheory as ct
from cvartheory.cases.law_fields import Support
from cvartheory.engine.fields import Whole
from cvartheory.verify.baudry2021._families import one_law
from cvartheory.verify.baudry2021._formulas import cdf_distance, dot, levels, other_cvar
from cvartheory.verify.baudry2021._paper import APPENDIX, about


@about("The formulas for a discrete CVaR agree", APPENDIX, "Appendix E.1", share=0.5)
@ct.claim(
    "cvar-formulas",
    statement=r"C_\alpha(p) = \max_m \left(x_m - \frac{1}{\alpha}\sum_{i<m} p_i (x_m-x_i)\right) "
    r"= x_k - \frac{1}{\alpha}\sum_{i<k} p_i (x_k-x_i)",
    over=one_law(),
)
def formulas(case: ct.cases.Law) -> ct.Comparison:
    """The left side integrates the quantile function, and k is the first index at which the mass reaches α.
    At α = 1 the CVaR must also be the mean."""
    found = levels(case)
    k = next(i for i, held in enumerate(accumulate(case.probs)) if held >= case.alpha)
    is_mean = case.replace(alpha=1).cvar == dot(case.support, case.probs)
    return (case.cvar == ct.maximum(*found)) & (case.cvar == found[k]) & is_mean


@about("The reward and the loss versions mirror each other", APPENDIX, "Appendix F.2", share=0.4)
@ct.claim(
    "cvar-symmetry",
    statement=r"C_\alpha(X) = B - \min_y \left(y + \frac{1}{\alpha} E (B-X-y)^+\right)",
    over=one_law(support=Support("positive", 10)),
)
def symmetry(case: ct.cases.Law) -> ct.Comparison:
    """The minimum is the loss CVaR of B − X, where B is the last point."""
    losses = [case.support[-1] - x for x in case.support]
    excesses = (
        y + dot(case.probs, [ct.maximum(loss - y, 0) for loss in losses]) / case.alpha for y in losses
    )
    return case.cvar == case.support[-1] - ct.minimum(*excesses)


@about("The CVaR is Lipschitz in the CDF", APPENDIX, "Appendix D.2", share=0.5)
@ct.claim(
    "cvar-lipschitz",
    statement=r"|C_\alpha(F) - C_\alpha(G)| \le \frac{\|F-G\|_\infty}{\alpha}",
    over=ct.cases.pair(support="unit"),
)
def lipschitz(case: ct.cases.Law) -> ct.Comparison:
    """Both laws are on [0, 1]."""
    return abs(case.cvar - other_cvar(case)) <= cdf_distance(case) / case.alpha


@about("Rounding down to a grid lowers the CVaR by at most one step", APPENDIX, "Appendix C.2.1", share=0.5)
@ct.claim(
    "cvar-quantisation",
    statement=r"0 \le C_\alpha(X) - C_\alpha(\lfloor mX \rfloor / m) \le \frac{1}{m}",
    over=one_law(m=Whole(1, 10_000)),
)
def quantisation(case: ct.cases.Law) -> ct.Comparison:
    loss = case.cvar - case.replace(support=[math.floor(case.m * x) / case.m for x in case.support]).cvar
    return (loss <= 1 / case.m) & (loss >= 0)
