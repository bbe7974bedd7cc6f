"""Lemma 8, which is Riou and Honda's Lemma 13: the Dirichlet mass of one closed convex set."""

import cvartheory as ct
from cvartheory.cases.law_fields import Support
from cvartheory.cases.level_fields import Threshold
from cvartheory.verify.baudry2021._families import extended
from cvartheory.verify.baudry2021._paper import MAIN, about


@about("The mass of a closed convex set", MAIN, "Lemma 8", share=0.25)
@ct.claim(
    "lemma-8",
    statement=r"P(w \in S) \le C_1\,n^{M/2}\,\exp\left(-n \min_{q \in S} \mathrm{KL}(p,q)\right)",
    over=extended(ct.cases.crossing(), support=Support(most=12), c=Threshold("below")),
)
def convex_set(case: ct.cases.Crossing) -> ct.Comparison:
    """It is checked at C₁ = 1, on two sets a case: {C_α ≤ c}, and the half-space of the laws whose mean is at
    most c. Every half-space of the simplex has that form for some support."""

    def bounded(one: ct.cases.Crossing) -> ct.Comparison:
        return one.complement <= one.n ** (one.M / 2) * ct.exp(-one.n * one.kinf_below)

    return bounded(case) & bounded(case.replace(alpha=1))
