"""Appendices B.2 and C.2: the sum that bounds the pulls before the best arm's posterior has settled."""

import math
from itertools import product

import cvartheory as ct
from cvartheory.audit import Chart, Evidence, Series, Table, Trial

from ._paper import STEPS

# The support, the masses, α, ε and the largest n. The last has ε = 0, where the sum diverges.
INSTANCES: list[tuple[list[float], list[float], float, float, int]] = [
    ([0, 1], [0.3, 0.7], 1.0, 0.15, 512),
    ([0, 1], [0.05, 0.95], 0.25, 0.3, 512),
    ([0, 0.5, 1], [0.1, 0.3, 0.6], 0.5, 0.25, 128),
    ([0, 1], [0.3, 0.7], 1.0, 0.0, 512),
]


def term(support: list[float], probs: list[float], alpha: float, epsilon: float, n: int) -> float:
    """E[P⁻/(1 − P⁻)] over the counts of n rewards, where P⁻ is the chance of an index under CVaR − ε."""
    import numpy as np
    from scipy.stats import multinomial

    level = ct.cases.build(support, probs=probs, alpha=alpha).cvar - epsilon
    heads = product(range(n + 1), repeat=len(support) - 1)
    counts = np.array([(*head, n - sum(head)) for head in heads if sum(head) <= n])

    def log_odds(beta: np.ndarray) -> float:
        case = ct.cases.build(support, beta=beta, alpha=alpha, c=level)
        return float(ct.log(case.complement / case.probability))

    return math.fsum(
        np.exp(multinomial.logpmf(counts, n, probs) + np.apply_along_axis(log_odds, 1, counts + 1))
    )


@ct.audit.study(
    "pre-convergence",
    title="The sum that bounds the pulls before the best arm has settled stays finite",
    group=STEPS,
    source="The proof of Theorem 2, Appendix B.2",
    printed="The sum is split into three parts, and each is bounded by a constant that is free of T.",
    hypotheses="The best arm has the CVaR c* and positive masses. w ~ Dir(β), where β − 1 counts n of its "
    "rewards. ε > 0.",
    statement=r"\sum_n E\left[\frac{P^-_n}{1 - P^-_n}\right] < \infty, "
    r"\quad P^-_n = P(C_\alpha(\mathcal X,w) \le c^* - \epsilon)",
    method="The terms are exact sums over all the counts. Criterion: the last doubling of n must divide the "
    "term by more than 4, so that it falls faster than 1/n². A control with ε = 0 must fail that.",
)
def stays_bounded(trial: Trial) -> Evidence:
    rows, series, passes = [], [], []
    for support, probs, alpha, epsilon, largest in INSTANCES:
        sizes = [2**k for k in range(largest.bit_length())]
        terms = [term(support, probs, alpha, epsilon, n) for n in sizes]
        fall = terms[-2] / terms[-1]
        passes.append((fall > 4) == (epsilon > 0))
        label = f"α = {alpha:g}, ε = {epsilon:g}"
        if epsilon == 0:
            label += " (control)"
        rows.append([f"{probs} on {support}", label, str(largest), f"{terms[-1]:.3g}", f"{fall:.3g}"])
        series.append(Series(label, [*sizes], terms))
    table = Table("The last term computed.", ["law", "setting", "n", "term", "fall since n/2"], rows)
    chart = Chart("The terms of the sum.", "n", "E[P⁻/(1 − P⁻)]", series, log_x=True, log_y=True)
    summary = (
        f"{sum(passes)} of {len(passes)} instances, the control among them, behave as the criterion asks."
    )
    return Evidence(all(passes), summary, len(passes), [table], [chart])


# The factors past the first 60 lose no more than the sum of their 2⁻ᵏ.
LAST_DISTANCE = math.prod(ct.Enclosure(2**k) / (2**k + 1) for k in range(60)) * (1 - ct.Enclosure(2) ** -59)


@ct.claim(
    "peeling-sequence",
    statement=r"\inf_k a_k \le d, \quad a_{k+1} = \frac{2^k}{2^k+1}\,a_k, \quad 0 < d \le a_0 = 1",
    over=ct.cases.numbers(d=(0, 1)).filter(lambda case: case.d > 0),
    expect="refuted",
    title="The peeling intervals cover every small distance",
    group=STEPS,
    source="The proof of Theorem 3, Appendix C.2.2",
    printed="The expectation is summed over the intervals between consecutive aₖ, where aₖ₊₁ = aₖ·2ᵏ/(2ᵏ + "
    "1). That sum is taken to bound it on the whole of (0, a₀].",
    hypotheses="d is in (0, a₀], in units of a₀.",
    fault="invalid step",
    repair="lemma-5-sharp",
    effect="None. The peeling serves only to bound 1/P, which lemma-5-sharp bounds by e outright. Brown’s "
    "inequality then makes the sum converge.",
)
def peeling(case: ct.cases.Case) -> ct.Comparison:
    """The proof sums over the intervals between the aₖ as if they filled (0, a₀]. But the aₖ stop near
    0.21·a₀, and no sequence that falls to 0 can keep the proof’s sum of aₖ/aₖ₊₁ − 1 finite. The left side is
    bounded from below, to within one part in 10¹⁷."""
    return LAST_DISTANCE <= case.d
