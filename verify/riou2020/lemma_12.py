"""Lemma 12: Stirling's formula for the normaliser of a Dirichlet law."""

import cvartheory as ct

from ._shared import LEMMAS


@ct.claim(
    "riou-lemma-12",
    statement=r"e^{-(M+1)/12} \le (2\pi N)^{M/2}\,\frac{\Gamma(N)}{N^{N-1}} \prod_{i=0}^M "
    r"\frac{\alpha_i^{\alpha_i-1} \sqrt{\alpha_i/N}}{\Gamma(\alpha_i)} \le e^{1/12}",
    over=ct.cases.numbers(alpha=ct.cases.vector((1, 10**6), range(1, 13))),
    title="Stirling’s bounds on the normaliser",
    group=LEMMAS,
    source="Lemma 12, Appendix E",
    hypotheses="α₀, …, α_M are real numbers of at least 1, with the sum N.",
    share=0.5,
)
def stirling(case: ct.cases.Case) -> ct.Comparison:
    """The factors that the paper’s two bounds share are moved to the middle."""
    total, points = sum(case.alpha), ct.Enclosure(len(case.alpha))
    terms = sum((a - 1) * ct.log(a) - ct.lgamma(a) + ct.log(a / total) / 2 for a in case.alpha)
    middle = ct.exp(
        (points - 1) / 2 * ct.log(2 * ct.pi * total) + ct.lgamma(total) - (total - 1) * ct.log(total) + terms
    )
    return (middle >= ct.exp(-points / 12)) & (middle <= ct.exp(ct.Enclosure(1) / 12))
