"""Lemma 14: a lower bound on the tail of a Dirichlet mean."""

import cvartheory as ct

from ._shared import COUNTS, OPEN_UNIT, READINGS


@ct.claim(
    "riou-lemma-14",
    statement=r"P(u \cdot L \ge \mu) \ge (2\pi N)^{-M/2}\,e^{-(M+1)/12}\,e^{-N\,\mathrm{KL}(P_\alpha,P^*)}\,"
    r"\frac{P_{\alpha,M}}{P^*_M}",
    over=ct.cases.numbers(alpha=ct.cases.vector(range(1, 201), range(2, 9)), mu=OPEN_UNIT),
    title="Lower bound on the tail of a Dirichlet mean, for every N",
    group=READINGS,
    source="Lemma 14, Appendix F.2",
    printed="The bound holds for a sample that is large enough, and every count but the last may be 0.",
    hypotheses=f"{COUNTS} uᵢ = i/M, and μ lies between u·P_α and 1.",
    share=0.5,
)
def lower_bound(case: ct.cases.Case) -> ct.Comparison:
    m = len(case.alpha) - 1
    law = ct.cases.build([ct.Enclosure(i) / m for i in range(m + 1)], beta=case.alpha, alpha=1, c=case.mu)
    ct.assume(law.cvar <= case.mu)
    factor = (2 * ct.pi * law.n) ** (-m / 2) * ct.exp(-law.M / 12) * law.probs[-1] / law.minimizer[-1]
    return law.probability >= factor * ct.exp(-law.n * law.kinf)
