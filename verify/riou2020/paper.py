"""The paper as a whole."""

import cvartheory as ct

from ._shared import LEMMAS, READINGS, REPAIRS, STEPS

PAPER = ct.audit.Paper(
    "Thompson Sampling for bounded rewards",
    "Charles Riou and Junya Honda, “Bandit Algorithms Based on Thompson Sampling for Bounded Reward "
    "Distributions”, ALT 2020",
    version="We read Appendices E to G of the version in PMLR 117, and not the proofs of the regret bounds.",
    subject="The paper’s algorithms choose among bounded random rewards by their means. Its lemmas bound "
    "the chance that random weights on a sample fall in a given set.",
    cited=("Markov’s inequality",),
    groups=(LEMMAS, STEPS, READINGS, REPAIRS),
    advice=(
        "Cite Lemma 13 without its constant and its power of N, as riou-lemma-13-repaired. That is true for "
        "every convex set, and it implies the printed form with some constant. So any use that needs "
        "only some constant stands.",
    ),
    notation=(
        "The Dirichlet law Dir(α) draws random weights L₀, …, L_M with a sum of 1. Its mean is P_α = α/N, "
        "where N is the sum of the parameters α. KL is the Kullback–Leibler divergence, and P* is the point "
        "of a set S whose KL from P_α is least.",
        "F̂ is the empirical law of n observations X₁, …, Xₙ in [0, 1]. Kinf(F̂, μ) is the least KL from it "
        "to a law on [0, 1] whose mean is at least μ.",
    ),
)
