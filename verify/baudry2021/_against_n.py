"""The plot of a crossing probability, its estimates and its bounds against n."""

import cvartheory as ct
from cvartheory.audit import Chart, Series, Trial

SIZES = [10, 20, 30, 40, 60, 80, 100, 130, 160, 200, 250, 300]


def _draws(trial: Trial) -> int:
    return 100_000 if trial.full else 10_000


def _probabilities(label: str, method: str, sizes: list[int], trial: Trial) -> Series:
    """A sampled estimate of 0 is left out."""
    seen = {}
    for n in sizes:
        beta = [3 * n // 10, 4 * n // 10, 3 * n // 10]
        result = ct.crossing_probability(
            [0, 0.5, 1], beta, 0.4, 0.5, method=method, draws=_draws(trial), seed=trial.seed
        )
        if result.value > 0:
            seen[float(n)] = result
    x, y = list(seen), [result.value for result in seen.values()]
    if method == "exact":
        return Series(label, x, y)
    intervals = [result.interval for result in seen.values()]
    return Series(
        label, x, y, style="points", low=[i.low for i in intervals], high=[i.high for i in intervals]
    )


def against_n(trial: Trial, bounds: dict[str, ct.Claim], estimates: bool = True) -> Chart:
    """Each bound is the right side of its claim, on the case that `probe` starts from."""
    series = [_probabilities("true probability", "exact", SIZES, trial)]
    caption = (
        "The chance that the CVaR at α = ½ reaches c = 0.4, when the points (0, ½, 1) get Dirichlet weights "
        "whose n counts are in the proportions 3 : 4 : 3."
    )
    if estimates:
        series.append(_probabilities("plain Monte Carlo", "plain", SIZES, trial))
        series.append(_probabilities("tilted sampler", "tilted", SIZES[1::2], trial))
        caption += (
            f" Estimates use {_draws(trial):,} draws and show 99% intervals. Plain Monte Carlo stops where "
            "it sees no crossing."
        )
    for label, claim in bounds.items():
        series.append(Series(label, [*SIZES], ct.probe(claim, {"n": SIZES}).bound.tolist(), style="dashed"))
    return Chart(caption, "n", "probability", series, log_y=True)
