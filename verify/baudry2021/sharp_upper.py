"""The best upper bound whose factor depends on the sample size alone, and our wrong guess that it is 1."""

import functools
from itertools import pairwise
from pathlib import Path

import cvartheory as ct
from cvartheory.audit import Chart, Series, Trial

from . import lemma_1
from ._against_n import against_n
from ._formulas import observed
from ._paper import ANY_SCALE, COUNTS, OURS


@ct.claim(
    "conjecture-sharp-upper",
    statement=r"P_\beta \le e^{-n K_{\inf}(p,c)}, \quad c > C_\alpha(p)",
    over=ct.cases.crossing(above_cvar=True),
    title="Our guess that Lemma 1 needs no factor at all, which was wrong",
    expect="refuted",
    repair="lemma-3-sharp",
    effect="None. The guess was ours, and the paper never makes it.",
    group=OURS,
    hypotheses=f"{COUNTS} c is above the CVaR of p. {ANY_SCALE}",
    constant="C",
)
def no_factor(case: ct.cases.Crossing, C: float = 1) -> ct.Comparison:
    """Our guess was wrong. It fails where the points crowd toward c over many scales. C is a factor on the
    right side."""
    return case.probability <= C * ct.exp(-case.n * case.kinf)


@functools.cache
def ramanujan(n: int) -> ct.Enclosure:
    """Q(n) = Σₖ n!/((n − k)!·nᵏ) for k from 1, rounded up by less than 10⁻³⁵⁰."""
    total, term, k = 0, 2**1200, 0
    while term:  # each term is rounded down by at most k units, and so is each that is left out
        total, k = total + term, k + 1
        term = term * (n - k) // n
    return ct.Enclosure(total + n * n) / 2**1200


def ratio(case: ct.cases.Crossing) -> ct.Enclosure:
    """P/exp(−N·Kinf), where Kinf is that of the N = n − 1 observations without the added point."""
    return case.probability / ct.exp(-(case.n - 1) * observed(case).kinf)


def extremal(size: int, alpha: ct.Enclosure, top: ct.Enclosure) -> ct.cases.Crossing:
    """x₁ = −1, c = 0, and x_{j+1} in proportion to exp(N·kl(j/N, α)), up to B = `top`."""
    points = [
        (j / (size * alpha)) ** j * ((size - j) / (size * (1 - alpha))) ** (size - j)
        for j in range(1, size + 1)
    ]
    return ct.cases.build(
        [-1, *(top * x / points[-1] for x in points)], beta=[1] * (size + 1), alpha=alpha, c=0
    )


def approach(trial: Trial) -> Chart:
    powers, series = [1.5, 2, 2.5, 3, 4, 5, 6], []
    for colour, size in enumerate((2, 4, 8, 16)):
        alphas = [1 / ct.Enclosure(round(10**power)) for power in powers]
        ratios = [float(ratio(extremal(size, alpha, alpha))) for alpha in alphas]
        series.append(Series(f"N = {size}", powers, ratios, colour=colour))
        series.append(Series("", powers, [float(ramanujan(size))] * len(powers), "dashed", colour=colour))
    caption = (
        "The ratio P/exp(−N·Kinf) on the extremal family with B = α. It rises toward Q(N), which is dashed."
    )
    return Chart(caption, "log₁₀(1/α)", "P / exp(−N·Kinf)", series)


def plot(trial: Trial) -> Chart:
    bounds = {"lemma-3-sharp": best_factor, "lemma-1-sharp": lemma_1.sum_of_chernoff_bounds}
    return against_n(trial, bounds, estimates=False)


@ct.claim(
    "lemma-3-sharp",
    statement=r"P_\beta \le Q(N)\,e^{-N K_{\inf}(\hat F,c)}, \quad Q(N) = \sum_{j=1}^N \binom{N}{j} "
    r"\left(\frac{j}{N}\right)^j \left(1-\frac{j}{N}\right)^{N-j}",
    over=ct.cases.crossing(),
    title="The upper bound with the best factor that depends on N alone",
    group=OURS,
    hypotheses="F̂ is the empirical law of N ≥ 1 observations that are at most B, and B is added as one more "
    "point. The weights are uniform on the simplex, α is in (0, 1], c is any level, and Kinf is over laws "
    "bounded by B. For counts β with the sum n, take N = n − 1, B = x_M, and for F̂ the law of β with one "
    "count less on x_M.",
    exhibit=plot,
    proof=Path("lemma-3-sharp.md"),
)
def best_factor(case: ct.cases.Crossing) -> ct.Comparison:
    """Q is Ramanujan’s function: Q(1) = 1, Q(2) = 3/2, and Q(N) grows like √(πN/2). At α = 1 only the term j
    = N is needed, and the factor is 1. That case is known (Baudry, Saux and Maillard, NeurIPS 2021). On few
    points lemma-1-sharp is the better bound, since its factor is at most M − 1 whatever N is."""
    return case.probability <= ramanujan(int(case.n) - 1) * ct.exp(-(case.n - 1) * observed(case).kinf)


@ct.claim(
    "lemma-3-sharp-attained",
    statement=r"\frac{P}{e^{-N K_{\inf}(\hat F,c)}} \ge Q(N)\,\frac{((1-\alpha)(1-\delta))^{N}}{1+B}",
    over=ct.cases.numbers(N=range(2, 13), alpha=(1e-12, 0.01), B=(1e-12, 1)),
    title="No smaller factor that depends on N alone will do",
    group=OURS,
    hypotheses="x₁ = −1, c = 0, and x_{j+1} = ε·exp(N·kl(j/N, α)) for j from 1 to N, with ε such that "
    "x_{N+1} = B. α < 1/N, and δ is the largest ratio of a positive point to the next.",
    share=0.05,
    exhibit=approach,
    proof=Path("lemma-3-sharp-attained.md"),
)
def attained(case: ct.cases.Case) -> ct.Comparison:
    """Q(N) is approached only as α tends to 0, and on N + 1 distinct points."""
    size = int(case.N)
    family = extremal(size, case.alpha, case.B)
    delta = ct.maximum(*(a / b for a, b in pairwise(family.support[1:])))
    return ratio(family) >= ramanujan(size) * ((1 - case.alpha) * (1 - delta)) ** size / (1 + case.B)
