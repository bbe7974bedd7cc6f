"""The plot of a crossing probability, its estimates and its bounds against n."""

import cvartheory as ct
from cvartheory.audit import Chart, Series, Trial

SIZES = [10, 20, 30, 40, 60, 80, 100, 130, 160, 200, 250, 300]
DRAWS = 100_000


def against_n(trial: Trial, bounds: dict[str, ct.Claim], estimates: bool = True) -> Chart:
    """Each bound is the right side of its claim, on the standard example."""
    lines = [
        Series(label, [*SIZES], ct.probe(claim, {"n": SIZES}).bound.tolist(), "dashed")
        for label, claim in bounds.items()
    ]

    def series(label: str, method: str, step: slice) -> Series:
        problems = [([0, 0.5, 1], [3 * n // 10, 4 * n // 10, 3 * n // 10], 0.4, 0.5) for n in SIZES[step]]
        results = [ct.crossing_probability(*p, method=method, draws=DRAWS, seed=trial.seed) for p in problems]
        seen = [(float(n), r) for n, r in zip(SIZES[step], results, strict=True) if r.value > 0]
        x, y = [n for n, _ in seen], [r.value for _, r in seen]
        if method == "exact":
            return Series(label, x, y)
        return Series(
            label, x, y, "points", [r.interval.low for _, r in seen], [r.interval.high for _, r in seen]
        )

    sampled = [
        series(*one)
        for one in (
            ("plain Monte Carlo", "plain", slice(None)),
            ("tilted sampler", "tilted", slice(1, None, 2)),
        )
        if estimates
    ]
    caption = (
        "The chance that the CVaR at α = ½ reaches c = 0.4, when the points (0, ½, 1) get Dirichlet weights "
        "whose n counts are in the proportions 3 : 4 : 3."
    )
    caption += estimates * (
        f" Estimates use {DRAWS:,} draws and show 99% intervals. Plain Monte Carlo stops where it sees no "
        f"crossing."
    )
    return Chart(
        caption,
        "n",
        "probability",
        [series("true probability", "exact", slice(None)), *sampled, *lines],
        log_y=True,
    )
