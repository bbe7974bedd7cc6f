"""Lemma 9: Brown's inequalities for the empirical CVaR."""

from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import cvartheory as ct
from cvartheory.audit import Evidence, Table, Trial

from ._formulas import Number
from ._paper import LEMMAS, OURS

HYPOTHESES = "The n draws are independent, from a law on [0, B] whose CVaR is c. ε > 0, and α is in (0, 1]."


def upper_bound(n: Number, share: Number, alpha: Number) -> ct.Enclosure:
    """`share` is ε/B."""
    return 3 * ct.exp(-ct.Enclosure(alpha) / 5 * share**2 * n)


def lower_bound(n: Number, share: Number, alpha: Number) -> ct.Enclosure:
    return ct.exp(-2 * (ct.Enclosure(alpha) * share) ** 2 * n)


def on_continuous_laws(side: str, bound: Callable[..., ct.Enclosure], trial: Trial) -> Evidence:
    """An alarm is a Clopper–Pearson interval that lies wholly above the bound."""
    from scipy import stats

    laws = {
        "uniform": stats.uniform(),
        "Beta(0.1, 0.1)": stats.beta(0.1, 0.1),
        "modes at 0 and 1": ct.GaussianMixture([0, 1], 0.1, [0.1, 0.9], tails="resample"),
    }
    settings = list(product(laws, (5, 30, 150), (0.1, 0.5, 1.0), (0.05, 0.2)))
    draws = 100_000 if trial.full else 10_000
    confidence = 1 - trial.risk / len(settings)
    rows, alarms = [], 0
    for i, (name, n, alpha, epsilon) in enumerate(settings):
        found = ct.deviation_probability(
            laws[name],
            n,
            epsilon,
            alpha,
            side=side,
            seed=trial.seed + i,
            method="plain",
            draws=draws,
            confidence=confidence,
        )
        low, high = found.interval
        limit = float(bound(n, epsilon, alpha))
        if low > limit:
            alarms += 1
        cells = [
            name,
            str(n),
            f"{alpha:g}",
            f"{epsilon:g}",
            f"{found.value:.3g} [{low:.3g}, {high:.3g}]",
            f"{limit:.3g}",
        ]
        rows.append((low / limit, cells))
    table = Table(
        f"The five closest sampled settings, from {draws:,} samples each.",
        ["law", "n", "α", "ε", "probability [interval]", "bound"],
        [cells for _, cells in sorted(rows, reverse=True)[:5]],
    )
    summary = f"Sampling on continuous laws raised {alarms or 'no'} alarms in {len(settings)} settings."
    return Evidence(not alarms, summary, len(settings), [table])


@ct.claim(
    "lemma-9-upper",
    statement=r"P(\hat c_n \ge c + \epsilon) \le 3 "
    r"\exp\left(-\frac{\alpha}{5}\,\frac{\epsilon^2}{B^2}\,n\right)",
    over=ct.cases.deviation(),
    title="Brown’s inequality, upper tail",
    group=LEMMAS,
    source="Lemma 9, Appendix F.2",
    hypotheses=HYPOTHESES,
    study=partial(on_continuous_laws, "upper", upper_bound),
)
def upper(case: ct.cases.Deviation) -> ct.Comparison:
    """ĉₙ is the empirical CVaR of n draws from a law on [0, B] whose CVaR is c."""
    return case.upper_tail <= upper_bound(case.n, case.epsilon / case.B, case.alpha)


@ct.claim(
    "lemma-9-lower",
    statement=r"P(\hat c_n \le c - \epsilon) \le \exp\left(-2\,\frac{\alpha^2 \epsilon^2}{B^2}\,n\right)",
    over=ct.cases.deviation(),
    title="Brown’s inequality, lower tail",
    group=LEMMAS,
    source="Lemma 9, Appendix F.2",
    hypotheses=HYPOTHESES,
    study=partial(on_continuous_laws, "lower", lower_bound),
)
def lower(case: ct.cases.Deviation) -> ct.Comparison:
    """ĉₙ is the empirical CVaR of n draws from a law on [0, B] whose CVaR is c."""
    return case.lower_tail <= lower_bound(case.n, case.epsilon / case.B, case.alpha)


@ct.claim(
    "lemma-9-lower-linear",
    statement=r"P(\hat c_n \le c - \epsilon) \le "
    r"\exp\left(-\frac{\alpha}{2}\,\frac{\epsilon^2}{B^2}\,n\right)",
    over=ct.cases.deviation(),
    title="The lower tail of the empirical CVaR, with an exponent that is linear in α",
    group=OURS,
    hypotheses=f"{HYPOTHESES} ĉₙ is their empirical CVaR.",
    share=0.3,
    proof=Path("lemma-9-lower-linear.md"),
)
def lower_linear(case: ct.cases.Deviation) -> ct.Comparison:
    """For α under ¼ this is smaller than lemma-9-lower. It makes a bonus of the order 1/√α a valid one, which
    bears on tamkin-remark."""
    return case.lower_tail <= ct.exp(-case.alpha / 2 * (case.epsilon / case.B) ** 2 * case.n)
