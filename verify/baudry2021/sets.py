"""The shape of the sets of laws whose CVaR lies above a level, or below it."""

import cvartheory as ct

from ._formulas import levels, other_cvar
from ._paper import ANY_SCALE, OPEN_UNIT, POINTS, STEPS


def mixed_cvar(case: ct.cases.Law, share: ct.Enclosure | float) -> ct.Enclosure:
    return case.replace(probs=[p + share * (q - p) for p, q in zip(case.probs, case.other, strict=True)]).cvar


@ct.claim(
    "sets-union",
    statement=r"1\{C_\alpha(p) \ge c\} = \max_m 1\left\{x_m - \frac{1}{\alpha}\sum_i p_i (x_m-x_i)^+ \ge "
    r"c\right\}",
    over=ct.cases.law(),
    title="S is the union of the sets Sₘ",
    group=STEPS,
    source="Section 3.3",
    hypotheses=f"{POINTS} p is a law on them.",
    method=ANY_SCALE,
    share=0.5,
)
def union(case: ct.cases.Law) -> ct.Comparison:
    return ct.Enclosure(bool(case.cvar >= case.c)) == any(level >= case.c for level in levels(case))


@ct.claim(
    "sets-nonconvex",
    statement=r"\exists\,p,q:\ C_\alpha\left(\frac{p+q}{2}\right) < \min(C_\alpha(p), C_\alpha(q))",
    over=ct.cases.pair(support="unit"),
    title="S is not convex",
    group=STEPS,
    source="Section 3.3",
    printed="S is a finite union of convex sets, but is not convex.",
    hypotheses="p and q are laws on the same points of [0, 1].",
    exists=True,
    share=0.3,
)
def not_convex(case: ct.cases.Law) -> ct.Comparison:
    """With c at the right side, S holds p and q but not their midpoint.

    In the cases below, “probs” is p and “other” is q.
    """
    return mixed_cvar(case, 0.5) < ct.minimum(case.cvar, other_cvar(case))


@ct.claim(
    "sets-convex",
    statement=r"C_\alpha((1-\eta)p + \eta q) \le \max(C_\alpha(p), C_\alpha(q))",
    over=ct.cases.pair(eta=OPEN_UNIT),
    title="The laws whose CVaR is at most c form a convex set",
    group=STEPS,
    source="Appendix B.2.1",
    printed="The set of the laws whose CVaR is at most c* − ε₁ is closed and convex.",
    hypotheses="p and q are laws on the same points, η is in (0, 1), and α is in (0, 1].",
    share=0.5,
)
def convex(case: ct.cases.Law) -> ct.Comparison:
    """In the cases below, “probs” is p and “other” is q."""
    return mixed_cvar(case, case.eta) <= ct.maximum(case.cvar, other_cvar(case))
