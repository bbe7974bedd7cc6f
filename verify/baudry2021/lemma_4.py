"""Lemma 4: the dual form of Kinf."""

import cvartheory as ct
from cvartheory.cases import quantities
from cvartheory.cases.law_fields import Probabilities, Support
from cvartheory.divergence.precise import largest_log_mean
from cvartheory.verify.baudry2021._families import extended
from cvartheory.verify.baudry2021._formulas import dot
from cvartheory.verify.baudry2021._paper import APPENDIX, MAIN, MISPRINT, REPAIR, about


@about(
    "The dual form of Kinf",
    MAIN,
    "Lemma 4",
    fault=MISPRINT,
    repair="lemma-4-repaired",
    effect="None. The proof derives the right form, and that is the one that Lemma 3 uses.",
)
@ct.claim(
    "lemma-4",
    statement=r"E\left[\frac{(y-c)\alpha}{(y-X)^+}\right] \ge 1 \quad \Rightarrow \quad "
    r"K_{\inf}(F,c) = \inf_{y} E\left[\frac{(y-X)^+}{(y-c)\alpha}\right]",
    over=extended(ct.cases.law(above_cvar=True), probs=Probabilities(zeros=False)),
    expect="refuted",
)
def as_printed(case: ct.cases.Law) -> ct.Comparison:
    """The two cases are swapped against the proof, the second lacks its logarithm, and the first has a
    misplaced parenthesis. The condition leaves y free, so the check takes laws with mass on every point: the
    condition then holds for every y above c, and the second case applies on any reading."""
    losses = (
        [ct.maximum(y - x, 0) / ((y - case.c) * case.alpha) for x in case.support]
        for y in case.support
        if y > case.c
    )
    return case.kinf == ct.minimum(*(dot(case.probs, loss) for loss in losses))


@about(
    "The dual form that the proof derives",
    REPAIR,
    share=0.12,
    proof="Fix y, and let z = 1 − (y − X)⁺/(α(y − c)). For any q with E_q z ≥ 0 and any t in [0, 1], "
    "Jensen’s inequality gives E log(1 − t·z) − KL(p, q) ≤ log E_q(1 − t·z) ≤ 0. At the best t, the law q = "
    "p/(1 − t·z), with any mass left over put on y, is feasible and gives equality. Take the least value "
    "over y.",
)
@ct.claim(
    "lemma-4-repaired",
    statement=r"\min_m \min_{q \in S_m} \mathrm{KL}(p,q) = \min_{y > c}\,\max_{0 \le t \le 1} "
    r"E \log\left(1 - t + \frac{t\,(y-X)^+}{\alpha (y-c)}\right)",
    over=extended(ct.cases.law(above_cvar=True), support=Support(most=12)),
)
def primal_is_dual(case: ct.cases.Law) -> ct.Comparison:
    """The left side comes from one conic program for each set, and the right side from the dual solver."""
    return quantities.kinf(*case._problem, rigorous=case._rigorous, primal=True) == case.kinf


@about("At α = 1, Kinf is Honda and Takemura’s", APPENDIX, "Appendix D.4", share=0.2)
@ct.claim(
    "lemma-4-mean",
    statement=r"K_{\inf}^{1}(p,c) = \max_{0 \le \lambda \le 1/(B-c)} E \log(1 - \lambda (X - c))",
    over=extended(ct.cases.law(support="unit"), support=Support("unit", 10)),
)
def mean_case(case: ct.cases.Law) -> ct.Comparison:
    support, probs, c, _ = case._problem
    return case.replace(alpha=1).kinf == largest_log_mean([(x - c) / (1 - c) for x in support], probs)[0]
