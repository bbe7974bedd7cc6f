"""The steps of our proofs of Theorems 2 and 3 that speak of one sample, or of numbers alone."""

import math
from pathlib import Path

import cvartheory as ct

from ._formulas import moved_up, observed
from ._paper import COUNTS, OPEN_UNIT, OUR_PROOFS

MEANS = (
    "The Dirichlet weights are uniform on n values Y₁, …, Yₙ ≤ y and on the added value y, Ĝ is the law of "
    "the n values, and K is the Kinf of a mean under the bound y."
)


@ct.claim(
    "theorem-3-first-sum",
    statement=r"\sum_{n \ge 1} \min(1, e^{L - n b}) \le \frac{L + 1}{b}",
    over=ct.cases.numbers(L=(0, 1000), b=ct.cases.interval(0, 1000, "(]")),
    title="Theorem 3, Step 2: the first sum grows like log T/Kinf",
    group=OUR_PROOFS,
    hypotheses="L ≥ 0 is log T plus a constant, and b > 0 is a little under Kinf.",
    share=0.1,
    proof=Path("theorem-3-first-sum.md"),
)
def first_sum(case: ct.cases.Case) -> ct.Comparison:
    ones = math.floor(case.L / case.b)
    return ones + ct.exp(case.L - ones * case.b) / ct.expm1(case.b) <= (case.L + 1) / case.b


@ct.claim(
    "theorem-3-index",
    statement=r"P_\beta \ge P\left(\sum_i w_i\,(y - (y - x_i)^+/\alpha) \ge c\right)",
    over=ct.cases.crossing(max_points=10, share=OPEN_UNIT),
    title="Theorem 3, Step 3: an index is at least a weighted mean",
    group=OUR_PROOFS,
    hypotheses=f"{COUNTS} c < y < x_M, and a case gives y as a share of the way.",
    share=0.15,
    proof=Path("theorem-3-index.md"),
)
def index_above_a_mean(case: ct.cases.Crossing) -> ct.Comparison:
    y = case.c + case.share * (case.support[-1] - case.c)
    values = [y - ct.maximum(y - x, 0) / case.alpha for x in case.support]
    return case.probability >= case.replace(support=values, alpha=1).probability


@ct.claim(
    "theorem-3-inverse",
    statement=r"1/\tilde p_n \le 3.6\,(n+1)\,e^{n K(\hat G,c)}",
    over=ct.cases.crossing(alpha=1, max_points=10),
    title="Theorem 3, Step 4: the mean wait for a high index",
    group=OUR_PROOFS,
    hypotheses=f"{MEANS} p̃ₙ is the chance that the weighted mean reaches c < y.",
    share=0.15,
    proof=Path("theorem-3-step.md"),
)
def inverse(case: ct.cases.Crossing) -> ct.Comparison:
    """A case’s n counts the added value too."""
    return 1 / case.probability <= 3.6 * case.n * ct.exp((case.n - 1) * observed(case).kinf)


@ct.claim(
    "theorem-3-two-levels",
    statement=r"K(G,c+\epsilon) \ge K(G,c) + 2\,(\epsilon/R)^2",
    over=ct.cases.law(alpha=1, above_cvar=True, max_points=10, share=OPEN_UNIT),
    title="Theorem 3, Step 4: Kinf grows between two levels",
    group=OUR_PROOFS,
    hypotheses="G is a law on [y − R, y], c is above its mean, and K is the Kinf of a mean under the bound "
    "y. ε > 0 and c + ε < y, and a case gives ε as a share of y − c.",
    share=0.15,
    proof=Path("theorem-3-step.md"),
)
def two_levels(case: ct.cases.Law) -> ct.Comparison:
    epsilon, width = case.share * (case.support[-1] - case.c), case.support[-1] - case.support[0]
    return case.replace(c=case.c + epsilon).kinf >= case.kinf + 2 * (epsilon / width) ** 2


@ct.claim(
    "theorem-3-weights",
    statement=r"1 - P_\beta \le e^{-2 n (m - c)^2/R^2}",
    over=ct.cases.crossing(alpha=1, level="below", max_points=10),
    title="Theorem 3, Step 5: a weighted mean is seldom far under the plain one",
    group=OUR_PROOFS,
    hypotheses="α = 1. The n values have the mean m > c, and lie in an interval of the length R.",
    share=0.15,
    proof=Path("theorem-3-weights.md"),
)
def weights(case: ct.cases.Crossing) -> ct.Comparison:
    width = case.support[-1] - case.support[0]
    return case.complement <= ct.exp(-2 * case.n * ((case.cvar - case.c) / width) ** 2)


@ct.claim(
    "theorem-2-high-index",
    statement=r"P_\beta \le M\,e^{-n K_{\inf}(\hat F_d,c)}, \quad d = \frac{M}{n+M}",
    over=ct.cases.crossing(max_points=10).filter(lambda case: case.n > case.M),
    title="Theorem 2, Step 2: the added counts move little mass",
    group=OUR_PROOFS,
    hypotheses="β − 1 counts n ≥ 1 rewards on M points, and F̂_d is their empirical law with its lowest mass "
    "d moved to x_M.",
    share=0.15,
    proof=Path("theorem-2-high-index.md"),
)
def high_index(case: ct.cases.Crossing) -> ct.Comparison:
    """A case’s n counts the M added counts too."""
    n = case.n - case.M
    probs = moved_up([(count - 1) / n for count in case.beta], case.M / case.n)
    raised = ct.cases.build(case.support, probs=probs, alpha=case.alpha, c=case.c)
    return case.probability <= case.M * ct.exp(-n * raised.kinf)


@ct.claim(
    "theorem-2-prior",
    statement=r"P_\beta \ge \left(\frac{x_M - c}{x_M - x_1}\right)^{M-1} P_{\beta'}",
    over=ct.cases.crossing(alpha=1, max_points=10),
    title="Theorem 2, Step 3: the added counts cost a constant factor",
    group=OUR_PROOFS,
    hypotheses=f"{COUNTS} α = 1, and c is in [x₁, x_M). β′ has one count less than β on each point but the "
    "last, and a point with no count gets no weight.",
    share=0.15,
    proof=Path("theorem-2-step.md"),
)
def prior(case: ct.cases.Crossing) -> ct.Comparison:
    """The points are the values of Y."""
    fewer = case.replace(beta=[*(count - 1 for count in case.beta[:-1]), case.beta[-1]])
    share = (case.support[-1] - case.c) / (case.support[-1] - case.support[0])
    return case.probability >= share ** (case.M - 1) * fewer.probability
