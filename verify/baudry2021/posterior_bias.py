"""Appendix B.2.2: the posterior's mean β/Σβ against the empirical law of the counts β − 1."""

import cvartheory as ct

from ._paper import POINTS, STEPS

OBSERVED = ct.cases.crossing(support="positive", without=["c"]).filter(lambda case: case.n > case.M)


@ct.claim(
    "posterior-bias",
    statement=r"\left|\frac{n_k}{n} - \frac{n_k+1}{n+M}\right| \le \frac{M}{n+M}",
    over=OBSERVED,
    title="The prior moves each frequency a little",
    group=STEPS,
    source="Appendix B.2.2",
    hypotheses="n ≥ 1 observations fall on M points, and n_k of them on the point k.",
    share=0.5,
)
def frequencies(case: ct.cases.Crossing) -> ct.Comparison:
    """A case’s β is the counts plus 1."""
    biases = (abs((count - 1) / (case.n - case.M) - count / case.n) for count in case.beta)
    return ct.maximum(*biases) <= case.M / case.n


@ct.claim(
    "posterior-bias-cvar",
    statement=r"\left|C_\alpha\left(\frac{\beta}{n+M}\right) - C_\alpha\left(\frac{\beta-1}{n}\right)\right| "
    r"\le \frac{M^2 x_M}{\alpha(n+M)}",
    over=OBSERVED,
    title="The prior moves the CVaR a little",
    group=STEPS,
    source="Appendix B.2.2",
    hypotheses=f"{POINTS} β − 1 counts n ≥ 1 observations on them.",
    share=0.5,
)
def cvars(case: ct.cases.Crossing) -> ct.Comparison:
    """The support starts at 0 or above, as Lemma 7 needs."""
    empirical = case.replace(beta=[count - 1 for count in case.beta])
    return abs(case.cvar - empirical.cvar) <= case.M**2 * case.support[-1] / (case.alpha * case.n)
