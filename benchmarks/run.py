"""`make bench`: each piece of work beside its baseline, in one run, with compilation apart.

The two sides take turns, and each counts by its fastest turn.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np

import cvartheory as ct
from benchmarks import copies, enumerations, plain, walks

HORIZON = 10**4
MIXTURES = [ct.GaussianMixture(means, 0.1) for means in [(0.2, 0.5), (0, 1), (0.3, 0.6), (0.1, 0.65)]]
GRID = np.linspace(0, 1, 11)
POINTS = [ct.Discrete(GRID, probs) for probs in np.random.default_rng(0).dirichlet(np.ones(11), 5)]

Work = Callable[[], Any]


class Row(NamedTuple):
    """The ratio is the baseline's time over ours. One call of `ours` does the work `repeats` times."""

    name: str
    ours: Work
    baseline: Work
    repeats: int = 1
    baseline_repeats: int = 1


def arms_of(policy: str) -> list[Any]:
    return POINTS if policy == "m-cvts" else MIXTURES


def runs_of(policy: Any, alpha: float, horizon: float, runs: int, **options: Any) -> Work:
    options = {"runs": runs, "seed": 0, "upper": 1, "workers": 1} | options
    return partial(ct.simulate, arms_of(policy), policy, alpha, horizon, **options)


def plain_run(policy: str, alpha: float, **options: Any) -> Work:
    arms, seeds = arms_of(policy), count()

    def work() -> None:
        rng = np.random.default_rng(next(seeds))
        plain.POLICIES[policy](arms, plain.reward_tables(arms, HORIZON, rng), alpha, 1.0, rng, **options)

    return work


def fresh_programs(law: ct.Discrete, c: float, alpha: float) -> float:
    values = []
    for y in law.support[law.support > c]:
        q = cp.Variable(len(law.probs), nonneg=True)
        constraints = [cp.sum(q) == 1, y - np.maximum(y - law.support, 0) @ q / alpha >= c]
        values.append(cp.Problem(cp.Minimize(cp.sum(cp.rel_entr(law.probs, q))), constraints).solve())
    return min(values)


def plain_crossing(beta: Any, c: float, alpha: float) -> float:
    held = np.minimum(np.random.default_rng(0).dirichlet(beta, 10**6).cumsum(axis=1), alpha)
    return float(np.mean(np.diff(held, prepend=0) @ GRID >= c * alpha))


def repeated(work: Work, times: int) -> None:
    for _ in range(times):
        work()


def rows() -> Iterator[Row]:
    for policy in ("b-cvts", "m-cvts", "u-ucb", "cvar-ucb"):
        for alpha in (0.1, 0.5, 0.9, 1) if policy == "b-cvts" else (0.1, 0.5, 0.9):
            ours = runs_of(policy, alpha, HORIZON, 100)
            yield Row(f"{policy}, α = {alpha}", ours, plain_run(policy, alpha), repeats=100)
    own = runs_of(copies.u_ucb, 0.5, HORIZON, 20)
    yield Row("a user’s own u-ucb, α = 0.5", own, plain_run("u-ucb", 0.5), repeats=20)
    for policy in ("u-ucb", "cvar-ucb"):
        name = f"{policy}, α = 0.5, against a baseline that keeps the other arms’ CVaRs"
        yield Row(name, runs_of(policy, 0.5, HORIZON, 100), plain_run(policy, 0.5, cached=True), repeats=100)
    for policy in plain.POLICIES:
        short, long = (runs_of(policy, 0.5, horizon, 4) for horizon in (10**5, 10**6))
        yield Row(f"{policy}, T = 10⁵ against 10⁶", short, long)
    two, one = (runs_of("b-cvts", 0.5, HORIZON, 320, workers=workers) for workers in (2, 1))
    yield Row("two workers against one", two, one)

    law, c = POINTS[0], ct.cvar(POINTS[0], 0.5) + 0.1
    many = lambda: [ct.kinf(law, c, 0.5) for _ in range(2000)]  # noqa: E731
    yield Row("kinf on 11 points", many, partial(fresh_programs, law, c, 0.5), repeats=2000)
    samples = np.random.default_rng(0).random(10**6)
    short, long = (partial(ct.kinf, samples[:size], 0.35, 0.5, upper=1) for size in (10**5, 10**6))
    yield Row("kinf, 10⁵ samples against 10⁶", short, long)
    beta = np.array([910] + [909] * 10)
    exact = partial(ct.crossing_probability, GRID, beta, 0.24, 0.5)
    yield Row("exact crossing at n = 10⁴, against 10⁶ draws", exact, partial(plain_crossing, beta, 0.24, 0.5))
    skipping = runs_of("m-cvts", 0.5, 1e100, 10, method="skip")
    yield Row("m-cvts to 10¹⁰⁰, against plain NumPy to 10⁴", skipping, plain_run("m-cvts", 0.5), repeats=10)
    for name, pair in enumerations.PAIRS.items():
        assert np.isclose(pair.in_a_search(), pair.plain(), rtol=1e-9, atol=0)
        ours, baseline = (partial(repeated, work, 50) for work in (pair.in_a_search, pair.plain))
        yield Row(f"samples: {name}", ours, baseline, repeats=50, baseline_repeats=50)
    for name, (walk, by_hand) in walks.PAIRS.items():
        assert np.isclose(float(walk()), by_hand(), rtol=1e-9, atol=0)
        yield Row(f"chain: {name}", walk, by_hand)


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="Run the rows whose name holds this text.")
    only = parser.parse_args().only
    print("| work | ours, ms | baseline, ms | ratio |\n| --- | ---: | ---: | ---: |")
    for row in (row for row in rows() if only in row.name):
        row.ours()  # compiles
        turns = [[seconds(side) for side in (row.ours, row.baseline)] for _ in range(3)]
        ours, baseline = np.min(turns, axis=0) / (row.repeats, row.baseline_repeats)
        print(f"| {row.name} | {1e3 * ours:.4g} | {1e3 * baseline:.4g} | {baseline / ours:.4g} |", flush=True)


if __name__ == "__main__":
    main()
