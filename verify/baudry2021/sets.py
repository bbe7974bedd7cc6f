"""The shape of the sets of laws whose CVaR lies above a level, or below it."""

import cvartheory as ct
from cvartheory.verify.baudry2021._families import OPEN_UNIT, extended
from cvartheory.verify.baudry2021._formulas import levels, other_cvar
from cvartheory.verify.baudry2021._paper import APPENDIX, about


def mixed_cvar(case: ct.cases.Law, share: ct.Enclosure | float) -> ct.Enclosure:
    return case.replace(probs=[p + share * (q - p) for p, q in zip(case.probs, case.other, strict=True)]).cvar


@about("S is the union of the sets Sₘ", APPENDIX, "Section 3.3", share=0.5)
@ct.claim(
    "sets-union",
    statement=r"1\{C_\alpha(p) \ge c\} = \max_m 1\left\{x_m - \frac{1}{\alpha}\sum_i p_i (x_m-x_i)^+ \ge "
    r"c\right\}",
    over=ct.cases.law(),
)
def union(case: ct.cases.Law) -> ct.Comparison:
    return ct.Enclosure(bool(case.cvar >= case.c)) == any(level >= case.c for level in levels(case))


@about("S is not convex", APPENDIX, "Section 3.3", exists=True, share=0.3)
@ct.claim(
    "sets-nonconvex",
    statement=r"\exists\,p,q:\ C_\alpha\left(\frac{p+q}{2}\right) < \min(C_\alpha(p), C_\alpha(q))",
    over=ct.cases.pair(support="unit"),
)
def not_convex(case: ct.cases.Law) -> ct.Comparison:
    """With c at the right side, S holds p and q but not their midpoint. A case calls q “other”."""
    return mixed_cvar(case, 0.5) < ct.minimum(case.cvar, other_cvar(case))


@about("The laws whose CVaR is at most c form a convex set", APPENDIX, "Appendix B.2.1", share=0.5)
@ct.claim(
    "sets-convex",
    statement=r"C_\alpha((1-\eta)p + \eta q) \le \max(C_\alpha(p), C_\alpha(q))",
    over=extended(ct.cases.pair(), eta=OPEN_UNIT),
)
def convex(case: ct.cases.Law) -> ct.Comparison:
    """A case calls q “other”."""
    return mixed_cvar(case, case.eta) <= ct.maximum(case.cvar, other_cvar(case))
