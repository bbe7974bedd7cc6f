"""The paper as a whole."""

from pathlib import Path

import cvartheory as ct

from ._paper import LEMMAS, OUR_NUMBERS, OUR_PROOFS, OUR_STEPS, OURS, READINGS, REPAIRS, STEPS, THEOREMS

PAPER = ct.audit.Paper(
    "Thompson Sampling for CVaR bandits",
    "Dorian Baudry, Romain Gautron, Emilie Kaufmann and Odalric-Ambrym Maillard, "
    "“Optimal Thompson Sampling strategies for support-aware CVaR bandits”, ICML 2021",
    version="We read the authors’ LaTeX source, and have not compared it with the version in PMLR 139. "
    "Lemmas are numbered in the order in which they appear. Our written proofs are the work of a "
    "language model. The kernel has checked their steps about plain numbers, and no machine has "
    "checked the rest.",
    subject="The paper’s algorithms choose among random rewards by their CVaR, which is the mean of the "
    "lowest fraction α. Its proofs bound the chance that the CVaR reaches a level c when a sample of size "
    "n is reweighted at random.",
    groups=(LEMMAS, THEOREMS, STEPS, READINGS, REPAIRS, OURS, OUR_STEPS, OUR_PROOFS, OUR_NUMBERS),
    advice=(
        "No repair changes a rate, and both main theorems stand.",
        "For counts on M points, crossing-lower and crossing-upper are at most a factor 6.86(M − 1) apart, "
        "whatever n is. For a sample whose points may all differ, lemma-3-sharp has a factor of about "
        "√(πn/2).",
        "The pulls come near their limit log T/Kinf very slowly. The entry forecast-of-pulls says when they "
        "do on the paper’s own instances.",
        "The paper says that a regret bound of Tamkin and others contradicts Theorem 1. A bound with the "
        "power of α that it describes need not, as tamkin-remark shows. We have not opened their paper.",
    ),
    figure=("crossing-upper", "forecast-of-pulls"),
    notation=(
        "The conditional value at risk (CVaR) at the level α, written C_α, is the mean of the lowest α of a "
        "law’s mass. A support is a set of M points x₁ < … < x_M. The vector β counts how often each point "
        "was seen in n observations, and p = β/n holds the frequencies.",
        "The crossing probability P is the chance that the CVaR reaches a level c when the points get random "
        "weights w from the Dirichlet law Dir(β). Kinf(p, c) is the least Kullback–Leibler divergence (KL) "
        "from p to a law on the same points whose CVaR reaches c. Those laws form a union of convex sets Sₘ, "
        "one for each point xₘ above c, and Kₘ is the least KL from p to Sₘ.",
        "M-CVTS and B-CVTS are the paper’s two forms of Thompson Sampling, for arms on known points and for "
        "arms with a known bound B. N(T) is the number of pulls of a suboptimal arm in T rounds. An "
        "arm’s index is the CVaR under its random weights, and both policies pull the arm whose index is "
        "highest.",
    ),
    cited=(
        "Abel’s binomial identity",
        "Agrawal and Goyal’s decomposition",
        "Brunn–Minkowski inequality",
        "Chernoff’s bound",
        "data-processing inequality",
        "DKW inequality",
        "Grünbaum’s inequality",
        "Hoeffding’s inequality",
        "Honda and Takemura’s dual",
        "inequality of the arithmetic and geometric means",
        "Jensen’s inequality",
        "log-sum inequality",
        "lower semicontinuity of KL",
        "maximum-entropy theorem",
        "Pinsker’s inequality",
        "Prékopa’s theorem",
        "the dual form",
        "the paper’s Theorem 1",
        "the paper’s proof",
    ),
    steps=Path("steps.toml"),
)
