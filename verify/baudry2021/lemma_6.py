"""Lemma 6: Kinf is continuous, and rises with c."""

from dataclasses import replace

import cvartheory as ct
from cvartheory.cases import SECOND_LAW
from cvartheory.cases.law_fields import Support
from cvartheory.verify.baudry2021._families import OPEN_UNIT, extended
from cvartheory.verify.baudry2021._formulas import levels
from cvartheory.verify.baudry2021._paper import MAIN, MISSING_ASSUMPTION, REPAIR, about


@about(
    "Kinf is continuous from the first point of the support up",
    MAIN,
    "Lemma 6",
    fault=MISSING_ASSUMPTION,
    repair="lemma-6-repaired",
    effect="None. Kinf jumps only where c is a point of the support with no mass below it, and the proofs "
    "can choose ε₁ so that no level is one.",
)
@ct.claim(
    "lemma-6",
    statement=r"K_{\inf}(p,c) = \lim_{c' \downarrow c} K_{\inf}(p,c'), \quad x_1 \le c < x_M",
    over=ct.cases.law(),
    expect="refuted",
)
def as_printed(case: ct.cases.Law) -> ct.Comparison:
    """Each Kₘ is continuous while c < xₘ, so the limit is the least Kₘ over the points above c. The proof
    supposes that a little mass moved to the top raises the CVaR. It does not if the lowest point keeps more
    than α."""
    return case.kinf == ct.minimum(*case.set_divergences)


@about(
    "Kinf is continuous in c above the CVaR",
    REPAIR,
    proof="Let q attain Kinf(p, c), in a set Sₘ with xₘ > c. The law λq + (1 − λ)·δ(xₘ) with λ = (xₘ − "
    "c′)/(xₘ − c) reaches c′, and its KL is larger by at most log(1/λ). That is largest for xₘ = y. "
    "Continuity from the left holds because KL is lower semicontinuous and the simplex is compact.",
)
@ct.claim(
    "lemma-6-repaired",
    statement=r"K_{\inf}(p,c') \le K_{\inf}(p,c) + \log\frac{y-c}{y-c'}, \quad C_\alpha(p) < c < c' < y",
    over=extended(ct.cases.law(above_cvar=True), eta=OPEN_UNIT),
)
def continuous_in_c(case: ct.cases.Law) -> ct.Comparison:
    """y is the first point above c, and c′ = c + η(y − c)."""
    y = next(x for x in case.support if x > case.c)
    return case.replace(c=case.c + case.eta * (y - case.c)).kinf <= case.kinf - ct.log(1 - case.eta)


@about(
    "Kinf is continuous in p while c is above the CVaR",
    REPAIR,
    proof="Each Kₘ is convex in p, as a maximum of linear functions. Take the m that attains Kinf(p, c). So "
    "Kinf is upper semicontinuous at p, and it is lower semicontinuous because KL is.",
)
@ct.claim(
    "lemma-6-repaired-in-p",
    statement=r"K_{\inf}((1-\eta)p + \eta q, c) \le (1-\eta)\,K_{\inf}(p,c) + \eta \max_m K_m(q)",
    over=extended(ct.cases.law(above_cvar=True), other=SECOND_LAW, eta=OPEN_UNIT),
)
def continuous_in_p(case: ct.cases.Law) -> ct.Comparison:
    """A case calls q “other”."""
    mixed = [p + case.eta * (q - p) for p, q in zip(case.probs, case.other, strict=True)]
    farthest = ct.maximum(*case.replace(probs=case.other).set_divergences)
    return case.replace(probs=mixed).kinf <= (1 - case.eta) * case.kinf + case.eta * farthest


@about("Kinf rises strictly in c above the CVaR", MAIN, "Lemma 6")
@ct.claim(
    "lemma-6-increasing",
    statement=r"K_{\inf}(p,c) < K_{\inf}(p,c'), \quad C_\alpha(p) < c < c' < x_M",
    over=extended(ct.cases.law(above_cvar=True), eta=replace(OPEN_UNIT, closest=1e-3)),
)
def increasing(case: ct.cases.Law) -> ct.Comparison:
    """c′ lies a share η of the way from c to the last point."""
    return case.kinf < case.replace(c=case.c + case.eta * (case.support[-1] - case.c)).kinf


@about("Kinf’s constraint binds", MAIN, "The proof of Lemma 6", share=0.15)
@ct.claim(
    "lemma-6-binding",
    statement=r"C_\alpha(p^*) = c, \quad c > C_\alpha(p)",
    over=extended(ct.cases.law(above_cvar=True), support=Support(most=8)),
)
def binding(case: ct.cases.Law) -> ct.Comparison:
    """Both sides are measured from the first point."""
    return ct.maximum(*levels(case, case.minimizer)) - case.support[0] == case.c - case.support[0]
