"""Appendices B and C: the smaller displayed steps in the proofs of Theorems 2 and 3."""

import math
from pathlib import Path

import cvartheory as ct

from ._formulas import kl, quantile
from ._paper import ANY_SCALE, COUNTS, OPEN_UNIT, POINTS, READINGS, STEPS

ROUNDED = ct.cases.crossing(above_cvar=True, support="unit", max_points=10, m=range(1, 1001))
ROUNDING = (
    "The points lie in [0, 1], w ~ Dir(β), and c is above their CVaR. "
    "X̃ rounds each point down to a multiple of 1/m."
)


@ct.claim(
    "polynomial-factor",
    statement=r"u\,e^{1-u} \le 1",
    over=ct.cases.numbers(u=(0, math.inf)),
    title="A polynomial factor costs only a little of the exponent",
    group=STEPS,
    source="The proof of Theorem 2, Appendix B.1",
    printed="For b > ε > 0 there is a constant C′ with t·exp(−b·t) ≤ C′·exp(−(b − ε)·t) for all t > 0.",
    hypotheses="u = ε·t ≥ 0, and we take C′ = 1/(e·ε).",
    share=0.2,
)
def polynomial_factor(case: ct.cases.Case) -> ct.Comparison:
    return case.u * ct.exp(1 - case.u) <= 1


@ct.claim(
    "pulls-with-a-wrong-law",
    statement=r"\frac{2M}{\epsilon} + \frac{2M}{e^{\epsilon^2/2} - 1} \le K M \left(\frac{2M}{\epsilon} "
    r"+ \frac{2}{\epsilon^2}\right)",
    over=ct.cases.numbers(epsilon=ct.cases.interval(0, 1, "(]"), M=ct.cases.integers(2)),
    title="Few pulls are made while an arm’s empirical law is far from the truth",
    group=STEPS,
    source="The proof of Theorem 2, Appendix B.2",
    printed="The mean number of such pulls is at most K·M·(2M/ε + 2/ε²), by a bound of Riou and Honda.",
    hypotheses="There are K ≥ 2 arms on M points, and ε is in (0, 1]. The check takes K = 2, the hardest "
    "case.",
    share=0.2,
)
def wrong_law(case: ct.cases.Case) -> ct.Comparison:
    """The left side is our bound on that number of pulls. After 2M/ε of them the prior moves no frequency by
    ε/2, and Hoeffding’s inequality leaves the pull number n a chance of at most 2M·exp(−nε²/2)."""
    early = 2 * case.M / case.epsilon
    return early + 2 * case.M / (ct.exp(case.epsilon**2 / 2) - 1) <= 2 * case.M * (
        early + 2 / case.epsilon**2
    )


@ct.claim(
    "geometric-sums",
    statement=r"\sum_{m=1}^T r^m \le \frac{r}{1-r}, \quad \sum_{m=1}^T m\,r^m \le \frac{r}{(1-r)^2}",
    over=ct.cases.numbers(r=OPEN_UNIT, T=range(1, 31)),
    title="The two geometric sums",
    group=STEPS,
    source="The proof of Theorem 2, Appendices B.2 and B.2.3",
    hypotheses="r is in (0, 1). It is a probability in the first sum, and exp(−δ₁) in the second.",
    share=0.1,
)
def geometric_sums(case: ct.cases.Case) -> ct.Comparison:
    r, powers = case.r, range(1, int(case.T) + 1)
    return ((1 - r) * sum(r**m for m in powers) <= r) & ((1 - r) ** 2 * sum(m * r**m for m in powers) <= r)


@ct.claim(
    "likelihood-ratio",
    statement=r"\prod_i \left(\frac{q_i}{p_i}\right)^{\beta_i} = e^{-n\,\mathrm{KL}(p,q)} \le e^{-n "
    r"K_{\inf}(p,c)}",
    over=ct.cases.crossing(level="reached", max_points=10),
    title="The likelihood ratio of a law that reaches c",
    group=STEPS,
    source="The proofs of Theorems 2 and 3, Appendices B.2.3 and C.2.3",
    printed="Both proofs write a product of ratios of masses as the exponential of a KL, and then bound the "
    "KL to the best arm’s law from below by Kinf.",
    hypotheses=f"{COUNTS} q has positive masses and a CVaR of at least c.",
    method=ANY_SCALE,
    share=0.15,
)
def likelihood_ratio(case: ct.cases.Crossing) -> ct.Comparison:
    """In the cases below, q is called “other”. The proofs take the best arm’s law for q. To reach this
    product from the chance of the counts β − 1, the proof of Theorem 2 divides by Π qᵢ. That theorem allows a
    mass of 0, so its proof has a gap here, which the written proof of theorem-2 closes. The proof of Theorem
    3 starts from the chance of the observed counts themselves, and divides by no mass of the arm."""
    ratio = math.prod((q / p) ** count for p, q, count in zip(case.probs, case.other, case.beta, strict=True))
    divergence = kl(case.probs, case.other)
    return (ct.exp(-case.n * divergence) == ratio) & (case.kinf <= divergence)


@ct.claim(
    "count-vectors",
    statement=r"\binom{n+M-1}{M-1}\,\frac{n!}{(n+M-1)!} \le \frac{n^M}{n^{M-1}}",
    over=ct.cases.numbers(n=ct.cases.integers(1), M=ct.cases.integers(2)),
    title="The number of vectors of counts, times their common factor",
    group=STEPS,
    source="The proof of Theorem 2, Appendix B.2.3",
    printed="The sum over the vectors of counts, with its factor n!/(n + M − 1)!, is replaced by n^M/n^(M − "
    "1) times one term.",
    hypotheses="n ≥ 1 observations fall on M ≥ 2 points.",
    share=0.1,
)
def count_vectors(case: ct.cases.Case) -> ct.Comparison:
    n, points = case.n, case.M
    return ct.binomial(n + points - 1, points - 1) * ct.factorial(n) / ct.factorial(n + points - 1) <= n


@ct.claim(
    "quantile-above-cvar",
    statement=r"Y_{\lceil n\alpha \rceil} \ge C_\alpha(\mathcal X)",
    over=ct.cases.crossing(support="positive", without=["c"]),
    title="The empirical quantile is at least the empirical CVaR",
    group=STEPS,
    source="The proof of Theorem 3, Appendix C.2.2",
    hypotheses=f"{POINTS} Y₁ ≤ … ≤ Yₙ are n observations on them.",
    share=0.1,
)
def quantile_above_cvar(case: ct.cases.Crossing) -> ct.Comparison:
    return quantile(case) >= case.cvar


def rounded_down(case: ct.cases.Crossing, level: ct.Enclosure) -> ct.Enclosure:
    return case.replace(support=[math.floor(case.m * x) / case.m for x in case.support], c=level).probability


@ct.claim(
    "rounding-with-a-lower-level",
    statement=r"P(C_\alpha(\mathcal X,w) \ge c) \ge P(C_\alpha(\tilde{\mathcal X},w) \ge c - 1/m)",
    over=ROUNDED,
    expect="refuted",
    title="Rounding the points down and lowering the level makes a crossing rarer",
    group=READINGS,
    source="The proof of Theorem 3, Appendix C.2.3",
    printed="The sum Ā₃ is at most the same sum with the observations rounded down, and with the level in "
    "its denominator lowered by one step of the grid.",
    hypotheses=ROUNDING,
    share=0.1,
    repair="rounding",
    effect="None. Keep the level at c* − ε₁, which rounding allows, and take 1/m < ε₁. The rounded best arm "
    "has a CVaR of at least c* − 1/m, which is then still above the level. The proof goes on with that in "
    "place of c*.",
)
def with_a_lower_level(case: ct.cases.Crossing) -> ct.Comparison:
    """The paper prints an inequality between two sums. This is what it would need of each term. The
    counterexample is to our reading, and does not show that the sums are in the wrong order."""
    return case.probability >= rounded_down(case, case.c - 1 / case.m)


@ct.claim(
    "rounding",
    statement=r"P(C_\alpha(\mathcal X,w) \ge c) \ge P(C_\alpha(\tilde{\mathcal X},w) \ge c)",
    over=ROUNDED,
    title="Rounding the points down makes a crossing rarer",
    group=STEPS,
    source="The proof of Theorem 3, Appendix C.2.1",
    printed="Under uniform weights, the chance that the CVaR is at most c* − ε₁ does not fall when the "
    "observations are rounded down.",
    hypotheses=ROUNDING,
    share=0.15,
    proof=Path("rounding.md"),
)
def rounding(case: ct.cases.Crossing) -> ct.Comparison:
    return case.probability >= rounded_down(case, case.c)


@ct.audit.study(
    "mixture-order",
    statement=r"C_1(\mu_2) > C_1(\mu_1), \quad C_{0.5}(\mu_1) > C_{0.5}(\mu_2), \quad "
    r"\mathrm{argmax}_k C_{0.1}(\mu_k) = 3, \quad \mathrm{argmax}_k C_1(\mu_k) = 2",
    title="The order of the four Gaussian mixtures changes with α",
    group=STEPS,
    source="Appendix G.1.2",
    printed="The text says in words which of the four arms is the better at several values of α.",
    hypotheses="Each arm mixes two Gaussians equally, with the standard deviation 0.1, and is confined to "
    "[0, 1].",
    method="The CVaRs are computed in floats, both with draws clipped to [0, 1] and with draws repeated "
    "until inside.",
)
def mixture_order(trial: ct.audit.Trial) -> ct.audit.Evidence:
    rows, passes = [], []
    for tails in ("clip", "resample"):
        arms = [
            ct.GaussianMixture(means, 0.1, tails=tails)
            for means in ((0.2, 0.5), (0, 1), (0.3, 0.6), (0.1, 0.65))
        ]
        low, half, mean = cvars = [[ct.cvar(arm, alpha) for arm in arms] for alpha in (0.1, 0.5, 1)]
        passes += [mean[1] > mean[0], half[0] > half[1], max(low) == low[2], max(mean) == mean[1]]
        rows += [
            [tails, str(alpha), *(f"{v:.3f}" for v in row)]
            for alpha, row in zip((0.1, 0.5, 1), cvars, strict=True)
        ]
    table = ct.audit.Table("The CVaR of each arm.", ["tails", "α", "μ₁", "μ₂", "μ₃", "μ₄"], rows)
    return ct.audit.Evidence(
        all(passes), f"{sum(passes)} of {len(passes)} comparisons hold.", len(passes), [table]
    )
