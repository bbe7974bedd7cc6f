"""How far B-CVTS's approximation at long horizons lies from its direct runs, on the paper's mixtures."""

import math

import numpy as np
from scipy import stats

import cvartheory as ct
from benchmarks.run import MIXTURES

SETTINGS = {"arms 1 and 2": (MIXTURES[:2], 0.5), "all four arms": (MIXTURES, 0.1)}
DIRECT_RUNS = {10**6: 80, 10**7: 10}


def main() -> None:
    """The two methods share a seed, and so the rounds before any is skipped. Their runs are compared in
    pairs."""
    print("| arms | α | T | pairs of runs | direct regret | skipped less direct, 95% interval |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, (arms, alpha) in SETTINGS.items():
        for horizon, runs in DIRECT_RUNS.items():
            direct, skipped = (
                ct.simulate(arms, "b-cvts", alpha, horizon, runs=runs, seed=0, upper=1, method=method).regret[
                    :, -1
                ]
                for method in ("direct", "skip")
            )
            gaps = skipped - direct
            half = stats.t.isf(0.025, runs - 1) * np.std(gaps, ddof=1) / math.sqrt(runs)
            print(
                f"| {name} | {alpha} | {horizon:.0e} | {runs} | {direct.mean():.2f} | {gaps.mean():+.2f} ± "
                f"{half:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
