"""Lemma 15 and Corollary 16: upper bounds on both tails of a randomly weighted mean."""

from collections.abc import Sequence

import cvartheory as ct

from ._shared import LEMMAS, OPEN_UNIT, STEPS

SAMPLES = ct.cases.numbers(X=ct.cases.vector((0, 1), range(1, 31)), xi=range(2), mu=OPEN_UNIT, eta=OPEN_UNIT)
HYPOTHESES = (
    "X₁, …, Xₙ lie in [0, 1], and X₀ = ξ is 0 or 1. L is uniform on the simplex of n + 1 weights. "
    "μ and η are in (0, 1)."
)


def bound(sample: Sequence[ct.Enclosure], level: ct.Enclosure, eta: ct.Enclosure) -> ct.Enclosure:
    kinf = ct.cases.build([*sample, 1], beta=[1] * len(sample) + [0], alpha=1, c=level).kinf
    return ct.exp(-len(sample) * (kinf - eta * level / (1 - level))) / eta


def weighted(sample: Sequence[ct.Enclosure], level: ct.Enclosure) -> ct.Enclosure:
    return ct.cases.build(sample, beta=[1] * len(sample), alpha=1, c=level).probability


@ct.claim(
    "riou-lemma-15",
    statement=r"P(L \cdot X \ge \mu) \le \frac{1}{\eta} \exp\left(-n\left(K_{\inf}(\hat F,\mu) - "
    r"\frac{\eta\mu}{1-\mu}\right)\right)",
    over=SAMPLES,
    title="Upper tail of a randomly weighted mean",
    group=LEMMAS,
    source="Lemma 15, Appendix G.1",
    hypotheses=HYPOTHESES,
    share=0.5,
)
def upper_tail(case: ct.cases.Case) -> ct.Comparison:
    return weighted([case.xi, *case.X], case.mu) <= bound(case.X, case.mu, case.eta)


@ct.claim(
    "riou-corollary-16",
    statement=r"P(L \cdot X \le \mu) \le \frac{1}{\eta} \exp\left(-n\left(K_{\inf}(\tilde F,1-\mu) - "
    r"\frac{\eta(1-\mu)}{\mu}\right)\right)",
    over=SAMPLES,
    title="Lower tail of a randomly weighted mean",
    group=LEMMAS,
    source="Corollary 16, Appendix G.1",
    hypotheses=f"{HYPOTHESES} F̃ is the empirical law of 1 − X₁, …, 1 − Xₙ.",
    share=0.5,
)
def lower_tail(case: ct.cases.Case) -> ct.Comparison:
    return weighted([-case.xi, *(-x for x in case.X)], -case.mu) <= bound(
        [1 - x for x in case.X], 1 - case.mu, case.eta
    )


@ct.claim(
    "riou-lemma-15-slope",
    statement=r"\frac{\eta}{1-\mu}\,\frac{\mu - x}{1 - \frac{1-\eta}{1-\mu}(x - \mu)} \le "
    r"\frac{\eta\mu}{1-\mu}",
    over=ct.cases.numbers(x=(0, 1), mu=OPEN_UNIT, eta=OPEN_UNIT),
    title="Cutting the dual’s range short costs little",
    group=STEPS,
    source="The proof of Lemma 15, Appendix G.1",
    printed="The mean of the left side over the observations x is at most ημ/(1 − μ), because that side is "
    "largest at x = 0.",
    hypotheses="x is in [0, 1], and μ and η are in (0, 1).",
    share=0.3,
)
def slope(case: ct.cases.Case) -> ct.Comparison:
    x, mu, eta = case.x, case.mu, case.eta
    return eta * (mu - x) / ((1 - eta) * (1 - x) + eta * (1 - mu)) <= eta * mu / (1 - mu)
