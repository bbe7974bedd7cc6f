"""The steps of our proofs of Theorems 2 and 3 that are sums over all the samples of one arm."""

from collections.abc import Callable
from pathlib import Path

import cvartheory as ct

from ._formulas import moved_up
from ._paper import OPEN_UNIT, OUR_PROOFS

BEST_ARMS = ct.cases.law(support="unit", level="below", max_points=3, n=range(1, 61)).filter(
    lambda case: case.M == 2 or case.n <= 9
)
BEST_ARM = (
    "The arm’s M points lie in [0, 1], and the last is 1. c is ε under its CVaR, and ρ = (αε)². pₙ is the "
    "chance that its index under {} reaches c after n rewards. The search takes n ≤ 9 on three points."
)


def _mean_of(
    case: ct.cases.Law, added: list[int], quantity: Callable[[ct.cases.Crossing], ct.Enclosure]
) -> ct.Enclosure:
    """The expectation of a quantity of the arm's index, which has these counts beside the rewards."""

    def of_the_index(sample: ct.Sample) -> ct.Enclosure:
        beta = [count + more for count, more in zip(sample.counts, added, strict=True)]
        return quantity(ct.cases.build(case.support, beta=beta, alpha=case.alpha, c=case.c))

    return ct.samples(case.law, case.n).expectation(of_the_index)


def _on_the_bound(case: ct.cases.Law) -> list[int]:
    return [0] * (int(case.M) - 1) + [1]


def _on_each_point(case: ct.cases.Law) -> list[int]:
    return [1] * int(case.M)


def _miss(index: ct.cases.Crossing) -> ct.Enclosure:
    return index.complement


def _odds(index: ct.cases.Crossing) -> ct.Enclosure:
    return index.complement / index.probability


def _rho(case: ct.cases.Law) -> ct.Enclosure:
    return (case.alpha * (case.cvar - case.c)) ** 2


@ct.claim(
    "theorem-3-dkw",
    statement=r"P\left(K_{\inf}(\hat F,c) < K_{\inf}(F_\delta,c)\right) \le e^{-2 n \delta^2}",
    over=ct.cases.law(above_cvar=True, max_points=3, n=range(2, 61), delta=OPEN_UNIT).filter(
        lambda case: 2 * case.n * case.delta**2 >= ct.log(2)
    ),
    title="Theorem 3, Step 2: a sample’s Kinf is seldom much under the true one",
    group=OUR_PROOFS,
    hypotheses="F̂ is the empirical law of n draws from F, and F_δ is F with its lowest mass δ moved to the "
    "last point. The right side is at most ½, as Massart’s one-sided form of the DKW inequality needs.",
    share=0.05,
    proof=Path("theorem-3-step.md"),
)
def kinf_of_a_sample(case: ct.cases.Law) -> ct.Comparison:
    least = case.replace(probs=moved_up(case.probs, case.delta)).kinf
    chance = ct.samples(case.law, case.n).probability(lambda s: ct.kinf(s, case.c, case.alpha).value < least)
    return chance <= ct.exp(-2 * case.n * case.delta**2)


@ct.claim(
    "theorem-3-moment",
    statement=r"E\,e^{n K(\hat G, m)} \le n + 1",
    over=ct.cases.law(max_points=3, alpha=None, n=range(1, 61)),
    title="Theorem 3, Step 4: the exponential moment of Kinf at the true mean",
    group=OUR_PROOFS,
    hypotheses="Ĝ is the empirical law of n draws from a law with the mean m, and K is the Kinf of a mean "
    "under the last point.",
    share=0.05,
    proof=Path("theorem-3-step.md"),
)
def moment(case: ct.cases.Law) -> ct.Comparison:
    law = case.law
    found = ct.samples(law, case.n).expectation(lambda s: ct.exp(s.n * ct.kinf(s, law.mean, 1).value))
    return found <= case.n + 1


@ct.claim(
    "theorem-3-low-index",
    statement=r"E[1 - p_n] \le 2\,e^{-n\rho/2}",
    over=BEST_ARMS,
    title="Theorem 3, Step 5: the best arm’s index is seldom low",
    group=OUR_PROOFS,
    hypotheses=BEST_ARM.format("B-CVTS"),
    share=0.05,
    proof=Path("theorem-3-step.md"),
)
def low_index_of_b_cvts(case: ct.cases.Law) -> ct.Comparison:
    return _mean_of(case, _on_the_bound(case), _miss) <= 2 * ct.exp(-case.n * _rho(case) / 2)


@ct.claim(
    "theorem-3-odds",
    statement=r"E\left[\frac{1}{p_n} - 1\right] \le 3.6\,(n+1)^2\,e^{-2n\rho} + 2\,e^{1 - n\rho/2}",
    over=BEST_ARMS,
    title="Theorem 3, Step 6: the terms of the second sum",
    group=OUR_PROOFS,
    hypotheses=BEST_ARM.format("B-CVTS"),
    share=0.05,
    proof=Path("theorem-3-step.md"),
)
def odds_of_b_cvts(case: ct.cases.Law) -> ct.Comparison:
    n, rho = case.n, _rho(case)
    bound = 3.6 * (n + 1) ** 2 * ct.exp(-2 * n * rho) + 2 * ct.exp(1 - n * rho / 2)
    return _mean_of(case, _on_the_bound(case), _odds) <= bound


@ct.claim(
    "theorem-2-low-index",
    statement=r"E[1 - p_n] \le (4/3)^{M-1}\,e^{-n\rho/8}",
    over=BEST_ARMS,
    title="Theorem 2, Step 5: the best arm’s index is seldom low",
    group=OUR_PROOFS,
    hypotheses=BEST_ARM.format("M-CVTS"),
    share=0.05,
    proof=Path("theorem-2-step.md"),
)
def low_index_of_m_cvts(case: ct.cases.Law) -> ct.Comparison:
    prior = (ct.Enclosure(4) / 3) ** (case.M - 1)
    return _mean_of(case, _on_each_point(case), _miss) <= prior * ct.exp(-case.n * _rho(case) / 8)


@ct.claim(
    "theorem-2-odds",
    statement=r"E\left[\frac{1}{p_n} - 1\right] \le \rho^{-(M-1)/2}\bigl(3.6\,(n+1)^2\,e^{-2n\rho} "
    r"+ (4/3)^{M-1}\,e^{1 - n\rho/8}\bigr)",
    over=BEST_ARMS,
    title="Theorem 2, Step 6: the terms of the second sum",
    group=OUR_PROOFS,
    hypotheses=BEST_ARM.format("M-CVTS"),
    share=0.05,
    proof=Path("theorem-2-step.md"),
)
def odds_of_m_cvts(case: ct.cases.Law) -> ct.Comparison:
    n, rho, prior = case.n, _rho(case), (ct.Enclosure(4) / 3) ** (case.M - 1)
    terms = 3.6 * (n + 1) ** 2 * ct.exp(-2 * n * rho) + prior * ct.exp(1 - n * rho / 8)
    return _mean_of(case, _on_each_point(case), _odds) <= terms / rho ** ((case.M - 1) / 2)
