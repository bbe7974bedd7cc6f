"""Appendix F.2: the pulls of Brown-UCB, whose index is the empirical CVaR + (U/α)·√(f(t)/(2n))."""

import math
from bisect import bisect_left
from itertools import product
from pathlib import Path

import cvartheory as ct
from cvartheory.audit import Evidence, Table, Trial

from ._formulas import Number
from ._paper import READINGS, REPAIRS

HYPOTHESES = (
    "The rewards lie in [0, U], the arm’s CVaR is Δ under the best, and f(t) = (2 + ε)·log t with ε > 0."
)

CASES = ct.cases.numbers(
    U=(0.01, 1000), share=(0.001, 1), alpha=(0.001, 1), epsilon=(0.001, 1), T=range(3, 10**12)
)


def pulls(case: ct.cases.Case) -> ct.Enclosure:
    """N(T) for two arms with sure rewards, Δ = share·U apart.

    The worse arm gets a pull number j + 1 exactly if it would lead in the last round with j pulls.
    """
    t = int(case.T) - 1
    lead = case.share * case.alpha / ct.sqrt((2 + case.epsilon) * ct.log(t) / 2)

    def trails(j: int) -> bool:
        return j > 0 and bool(1 / ct.sqrt(j) - 1 / ct.sqrt(t - j) < lead)

    return ct.Enclosure(bisect_left(range(min(t // 2 + 1, math.ceil(1 / lead**2) + 1)), True, key=trails))


def bound(horizon: Number, alpha: Number, gap: Number, epsilon: Number, early: Number) -> ct.Enclosure:
    """The proof's four terms. `early` bounds the sum of t^(−1 − ε) up to the horizon."""
    rate = alpha / 5 * ((1 - ct.sqrt(0.5)) * gap) ** 2
    return 2 + early + (2 + epsilon) * ct.log(horizon) / (alpha * gap) ** 2 + 3 / rate


def on_random_arms(trial: Trial) -> Evidence:
    """U-UCB is the case ε = 0. An alarm is an interval for E[N] that lies wholly above the bound."""
    settings, horizon, runs = list(product((1, 50), (0.5, 1.0))), 50_000, 1000 if trial.full else 200
    rows, alarms = [], 0
    for top, alpha in settings:
        arms = [ct.Discrete([0, top], [p, 1 - p]) for p in (0.05, 0.45)]
        result = ct.simulate(arms, "u-ucb", alpha, horizon, runs=runs, seed=trial.seed, checkpoints=1)
        z = result.pulls[:, -1, 1] / horizon
        low, high = ct.audit.mean_interval(z, trial.risk / len(settings))
        limit = float(bound(horizon, alpha, gap=result.gaps[1] / top, epsilon=0, early=1 + ct.log(horizon)))
        if low * horizon > limit:
            alarms += 1
        found = f"{z.mean() * horizon:.0f} [{low * horizon:.0f}, {high * horizon:.0f}]"
        rows.append([str(top), f"{alpha:g}", found, f"{limit:.0f}"])
    caption = (
        f"Two arms on (0, U) that give 0 with the chances 0.05 and 0.45: {runs:,} runs to T = {horizon:,}."
    )
    summary = f"Sampling on random arms raised {alarms or 'no'} alarms in {len(settings)} settings."
    return Evidence(
        not alarms, summary, len(rows), [Table(caption, ["U", "α", "E[N] [interval]", "bound"], rows)]
    )


@ct.claim(
    "brown-ucb",
    statement=r"E[N_k(T)] \le \frac{(2+\epsilon)\log T}{\alpha^2\Delta^2} + 3 + \frac{1}{\epsilon} "
    r"+ \frac{15}{\alpha\beta^2\Delta^2}",
    over=CASES,
    expect="refuted",
    title="The pulls of Brown-UCB, for rewards in [0, U]",
    group=READINGS,
    source="Appendix F.2, with its O(1) written out",
    hypotheses=HYPOTHESES,
    share=0.3,
    repair="brown-ucb-repaired",
    effect="None. It concerns a rival policy, and the paper prints O(1), which no finite case refutes.",
)
def as_printed(case: ct.cases.Case) -> ct.Comparison:
    """The paper’s O(1) is written out from its proof, with β = 1 − 1/√2. The cases are two arms with sure
    rewards Δ = share·U apart, on which the pulls are known exactly. There N(T)/log T tends to
    (2 + ε)·U²/(2α²Δ²), which shows that the proof takes U = 1 from its second display on."""
    return pulls(case) <= bound(case.T, case.alpha, case.share * case.U, case.epsilon, 1 + 1 / case.epsilon)


@ct.claim(
    "brown-ucb-repaired",
    statement=r"E[N_k(T)] \le \frac{(2+\epsilon)\,U^2 \log T}{\alpha^2\Delta^2} + 3 + \frac{1}{\epsilon} "
    r"+ \frac{15\,U^2}{\alpha\beta^2\Delta^2}",
    over=CASES,
    title="The pulls of Brown-UCB, with the factor U²",
    group=REPAIRS,
    hypotheses=HYPOTHESES,
    share=0.3,
    study=on_random_arms,
    proof=Path("brown-ucb-repaired.md"),
)
def repaired(case: ct.cases.Case) -> ct.Comparison:
    return pulls(case) <= bound(case.T, case.alpha, case.share, case.epsilon, 1 + 1 / case.epsilon)
