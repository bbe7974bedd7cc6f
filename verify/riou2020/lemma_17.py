"""Lemma 17: a randomly weighted mean is not too unlikely to reach the sample's own."""

import cvartheory as ct

from ._shared import LEMMAS


@ct.claim(
    "riou-lemma-17",
    statement=r"P\left(L \cdot X \ge \bar X\right) \ge \frac{1 - \bar X}{25 n^2}",
    over=ct.cases.numbers(X=ct.cases.vector((0, 1), range(2, 41))),
    title="Lower bound at the empirical mean",
    group=LEMMAS,
    source="Lemma 17, Appendix G.2",
    hypotheses="X₁, …, Xₙ lie in [0, 1] with n ≥ 2, X̄ is their mean, and X₀ = 1. L is uniform on the "
    "simplex of n + 1 weights.",
    share=0.5,
)
def at_the_mean(case: ct.cases.Case) -> ct.Comparison:
    n = len(case.X)
    mean = sum(case.X) / n
    return ct.cases.build([1, *case.X], beta=[1] * (n + 1), alpha=1, c=mean).probability >= (1 - mean) / (
        25 * n**2
    )
