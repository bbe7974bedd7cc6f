"""Appendix F.2: the pulls of Brown-UCB, whose index is the empirical CVaR + (U/α)·√(f(t)/(2n))."""

import math
from bisect import bisect_left
from pathlib import Path

import cvartheory as ct
from cvartheory.audit import Evidence, Table, Trial

from ._formulas import Number
from ._paper import REPAIRS, STEPS

HYPOTHESES = (
    "The rewards lie in [0, U], the arm’s CVaR is Δ under the best, and f(t) = (2 + ε)·log t with ε > 0. "
    "β = 1 − 1/√2. Brown-UCB is the experiments’ U-UCB, with ε added."
)
METHOD = "The search takes two arms with sure rewards Δ = share·U apart, whose pulls are known exactly."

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


def bound(horizon: Number, alpha: Number, gap: Number, epsilon: Number) -> ct.Enclosure:
    """The proof's four terms. The sum of t^(−1 − ε) is at most 1 + 1/ε."""
    rate = alpha / 5 * ((1 - ct.sqrt(0.5)) * gap) ** 2
    return 3 + 1 / epsilon + (2 + epsilon) * ct.log(horizon) / (alpha * gap) ** 2 + 3 / rate


def on_random_arms(trial: Trial) -> Evidence:
    """Brown-UCB is U-UCB that is told the bound U·√(1 + ε/2)."""
    top, epsilon, alphas, horizon, runs = 50, 1, (0.5, 1.0), 1000, 20_000 if trial.full else 2000
    arms, told = [ct.Discrete([0, top], [p, 1 - p]) for p in (0.05, 0.45)], top * math.sqrt(1 + epsilon / 2)
    rows, under, above = [], 0, 0
    for alpha in alphas:
        result = ct.simulate(
            arms, "u-ucb", alpha, horizon, upper=told, runs=runs, seed=trial.seed, checkpoints=1
        )
        z = result.pulls[:, -1, 1] / horizon
        low, high = (horizon * end for end in ct.audit.mean_interval(z, trial.risk / len(alphas)))
        mended, printed = (float(bound(horizon, alpha, result.gaps[1] / unit, epsilon)) for unit in (top, 1))
        under, above = under + (high < mended), above + (low > printed)
        found = f"{z.mean() * horizon:.0f} [{low:.0f}, {high:.0f}]"
        rows.append([f"{alpha:g}", found, f"{mended:.0f}", f"{printed:.1f}"])
    caption = (
        f"Two arms that give 0 with the chances 0.05 and 0.45, and otherwise U = {top}: {runs:,} runs to "
        f"T = {horizon:,}, with ε = {epsilon}."
    )
    summary = (
        f"On random arms, {under} of {len(alphas)} intervals lie wholly under the bound. As a control, "
        f"{above} of {len(alphas)} lie wholly above the bound without U²."
    )
    table = Table(caption, ["α", "E[N] [interval]", "bound", "bound without U²"], rows)
    return Evidence(under == above == len(alphas), summary, len(rows), [table])


@ct.claim(
    "brown-ucb",
    statement=r"E[N_k(T)] \le \frac{(2+\epsilon)\log T}{\alpha^2\Delta^2} + 3 + \frac{1}{\epsilon} "
    r"+ \frac{15}{\alpha\beta^2\Delta^2}",
    over=CASES,
    expect="refuted",
    title="The pulls of Brown-UCB, for rewards in [0, U]",
    group=STEPS,
    source="Appendix F.2",
    printed="For rewards in [0, U], the mean number of pulls is at most (2 + ε)·log T/(α²Δ²) + O(1).",
    hypotheses=HYPOTHESES,
    method=METHOD,
    share=0.3,
    fault="wrong constant",
    repair="brown-ucb-repaired",
    effect="None. It concerns a rival policy, and no theorem uses it.",
)
def as_printed(case: ct.cases.Case) -> ct.Comparison:
    """A factor U² is lost, as the proof takes U = 1 from its second display on. The counterexample is to the
    bound with its O(1) written out from the proof, but no O(1) would do. On two arms
    with sure rewards, the worse is pulled until its bonus (U/α)·√(f(T)/(2N)) falls to Δ
    plus the other’s bonus, which tends to 0. So N(T)/log T tends to (2 + ε)·U²/(2α²Δ²). For U > √2 that is
    above the printed leading term."""
    return pulls(case) <= bound(case.T, case.alpha, case.share * case.U, case.epsilon)


@ct.claim(
    "brown-ucb-repaired",
    statement=r"E[N_k(T)] \le \frac{(2+\epsilon)\,U^2 \log T}{\alpha^2\Delta^2} + 3 + \frac{1}{\epsilon} "
    r"+ \frac{15\,U^2}{\alpha\beta^2\Delta^2}",
    over=CASES,
    title="The pulls of Brown-UCB, with the factor U²",
    group=REPAIRS,
    hypotheses=HYPOTHESES,
    method=METHOD,
    share=0.3,
    study=on_random_arms,
    proof=Path("brown-ucb-repaired.md"),
)
def repaired(case: ct.cases.Case) -> ct.Comparison:
    return pulls(case) <= bound(case.T, case.alpha, case.share, case.epsilon)
