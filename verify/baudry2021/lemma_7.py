"""Lemma 7: the CVaRs of two laws in a small L∞ ball."""

import cvartheory as ct
from cvartheory.verify.baudry2021._formulas import other_cvar
from cvartheory.verify.baudry2021._paper import MAIN, MISSING_ASSUMPTION, REPAIR, about

BOUND = r"|C_\alpha(p) - C_\alpha(q)| \le \frac{M\,\|p-q\|_\infty}{\alpha}"


def within(case: ct.cases.Law, length: ct.Enclosure) -> ct.Comparison:
    distance = ct.maximum(*(abs(p - q) for p, q in zip(case.probs, case.other, strict=True)))
    return abs(case.cvar - other_cvar(case)) <= case.M * distance * length / case.alpha


@about("Close laws have close CVaRs, on a support from 0 up", MAIN, "Lemma 7")
@ct.claim("lemma-7", statement=rf"{BOUND}\,x_M, \quad x_1 \ge 0", over=ct.cases.pair(support="positive"))
def positive(case: ct.cases.Law) -> ct.Comparison:
    """A case calls q “other”."""
    return within(case, case.support[-1])


@about(
    "Close laws have close CVaRs, on any real support",
    MAIN,
    "Lemma 7, as Theorem 2 uses it",
    fault=MISSING_ASSUMPTION,
    repair="lemma-7-repaired",
    effect="None. Theorem 2 needs only some constant, and the range of the support is one.",
)
@ct.claim("lemma-7-any-sign", statement=rf"{BOUND}\,x_M", over=ct.cases.pair(), expect="refuted")
def any_sign(case: ct.cases.Law) -> ct.Comparison:
    """Theorem 2 allows negative rewards. The proof bounds (x − xᵢ)⁺ by the last point, which needs xᵢ ≥ 0."""
    return within(case, case.support[-1])


@about(
    "Lemma 7 with the range of the support",
    REPAIR,
    proof="Shifting the support shifts both CVaRs alike. Shift it to start at 0, and apply Lemma 7.",
)
@ct.claim("lemma-7-repaired", statement=rf"{BOUND}\,(x_M - x_1)", over=ct.cases.pair())
def repaired(case: ct.cases.Law) -> ct.Comparison:
    return within(case, case.support[-1] - case.support[0])
