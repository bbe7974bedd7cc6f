"""Lemma 5: the chance that a reweighted sample's CVaR is at least the sample's own."""

from itertools import accumulate

import cvartheory as ct
from cvartheory.verify.baudry2021._families import sample
from cvartheory.verify.baudry2021._paper import APPENDIX, MAIN, MISPRINT, OURS, REPAIR, about

EVENT = r"P\left(C_\alpha(\mathcal X,w) \ge C_\alpha(\mathcal X)\right)"


def probability(case: ct.cases.Crossing) -> ct.Enclosure:
    return case.replace(c=case.cvar).probability


def quantile(case: ct.cases.Crossing) -> ct.Enclosure:
    """The observation of rank ⌈nα⌉."""
    ranks = zip(case.support, accumulate(case.beta), strict=True)
    return next(x for x, rank in ranks if rank >= case.n * case.alpha)


@about(
    "Lower bound at the empirical CVaR",
    MAIN,
    "Lemma 5",
    fault=MISPRINT,
    repair="lemma-5-repaired",
    effect="None. The lost factor 1/B is a constant in a term that Theorem 3 needs only to be finite.",
)
@ct.claim(
    "lemma-5",
    statement=rf"{EVENT} \ge \frac{{x_{{\lceil n\alpha \rceil}} - x_1}}{{25 n^3}}",
    over=sample("positive", ties=False),
    expect="refuted",
)
def as_printed(case: ct.cases.Crossing) -> ct.Comparison:
    """The proof ends with a factor 1/B that the statement loses."""
    return probability(case) >= (quantile(case) - case.support[0]) / (25 * case.n**3)


@about(
    "Lemma 5 over B",
    REPAIR,
    proof="On [0, B] the right side is at most 1/25, and lemma-5-sharp gives at least 1/e.",
)
@ct.claim(
    "lemma-5-repaired",
    statement=rf"{EVENT} \ge \frac{{x_{{\lceil n\alpha \rceil}} - x_1}}{{25 n^3 B}}",
    over=sample("positive", ties=True),
)
def repaired(case: ct.cases.Crossing) -> ct.Comparison:
    """B is taken as the largest observation, which makes the bound strongest. Repeats are allowed."""
    return probability(case) >= (quantile(case) - case.support[0]) / (25 * case.n**3 * case.support[-1])


@about("The bound that ends the proof of Lemma 5", APPENDIX, "Appendix E.5")
@ct.claim(
    "lemma-5-sum",
    statement=rf"{EVENT} \ge \frac{{1}}{{25 n^3 B}} \sum_i (x_{{\lceil n\alpha \rceil}} - x_i)^+",
    over=sample("positive", ties=True),
)
def before_the_last_step(case: ct.cases.Crossing) -> ct.Comparison:
    y = quantile(case)
    shortfall = sum(count * (y - x) for x, count in zip(case.support, case.beta, strict=True) if x < y)
    return probability(case) >= shortfall / (25 * case.n**3 * case.support[-1])


@about(
    "Lemma 5 with a constant lower bound",
    OURS,
    proof="Let y be the observation of rank ⌈nα⌉. The event holds on the half-space Σ wᵢ(y − xᵢ)⁺ ≤ Σ (y − "
    "xᵢ)⁺/n, whose boundary passes through the centroid of the simplex. By Grünbaum’s inequality, such a "
    "half-space holds at least (d/(d + 1))^d of a convex body of dimension d = n − 1.",
)
@ct.claim(
    "lemma-5-sharp",
    statement=rf"{EVENT} \ge \left(1 - \frac{{1}}{{n}}\right)^{{n-1}}",
    over=sample("real", ties=True),
)
def sharp(case: ct.cases.Crossing) -> ct.Comparison:
    """The bound is always above 1/e. It is attained at α = 1 when all the observations but the largest are
    equal."""
    return probability(case) >= (1 - 1 / case.n) ** (case.n - 1)
