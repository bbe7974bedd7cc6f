"""E[N(T)] for M-CVTS on two arms whose rewards are 0 or 1, by a recursion over their counts.

An arm's index is (1 − w/α)⁺, where w ~ Beta(zeros + 1, ones + 1) is the weight of the reward 0.
"""

from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

import cvartheory as ct
from cvartheory.audit import Chart, Evidence, Series, Table, Trial

from ._paper import OUR_PROOFS
from ._pulls_chain import pulls_by_a_chain

ZEROS, ALPHA = (0.1, 0.35), 0.5  # each arm's chance of the reward 0


class _Weight(NamedTuple):
    """The law of w after n rewards, with a row for each number of zeros and a column for each node."""

    density: np.ndarray  # times the weight of the node
    above: np.ndarray  # the chance that w is above the node
    above_alpha: np.ndarray


def _weights(alpha: float, horizon: int) -> list[_Weight]:
    """Gauss's rule on [0, α] has enough nodes to integrate each density times each tail with no error."""
    from scipy.special import roots_legendre

    nodes, widths = roots_legendre(horizon // 2 + 1)
    u = np.append(alpha * (nodes + 1) / 2, alpha)
    found, binomial = [], np.ones((1, len(u)))
    for n in range(horizon):
        density = (n + 1) * binomial[:, :-1] * widths * alpha / 2
        binomial = _after_a_reward(binomial, u)
        above = np.cumsum(binomial, axis=0)[:-1]
        found.append(_Weight(density, above[:, :-1].copy(), above[:, -1]))
    return found


def _after_a_reward(mass: np.ndarray, zero: float | np.ndarray) -> np.ndarray:
    """The rows count the zeros."""
    moved = np.zeros((len(mass) + 1, mass.shape[1]))
    moved[:-1] = mass * (1 - zero)
    moved[1:] += mass * zero
    return moved


def expected_pulls(zeros: tuple[float, float], alpha: float, horizon: int) -> np.ndarray:
    """The second arm's mean number of pulls after each round. No state is left out, and nothing is sampled.

    `states[n]` is the joint law of the two arms' zeros, on the event that the second arm has n pulls.
    """
    weights, states, means = _weights(alpha, horizon), [np.ones((1, 1))], []
    for t in range(horizon):
        following = [np.zeros((t - n + 2, n + 1)) for n in range(t + 2)]
        for n, mass in enumerate(states):
            first, second = weights[t - n], weights[n]
            chance = first.above @ second.density.T
            if n < t - n:  # two indices of 0 are a tie, which goes to the less pulled, and then to the first
                chance += np.outer(first.above_alpha, second.above_alpha)
            pulled = mass * chance
            following[n] += _after_a_reward(mass - pulled, zeros[0])
            following[n + 1] += _after_a_reward(pulled.T, zeros[1]).T
        states = following
        means.append(sum(n * mass.sum() for n, mass in enumerate(states)))
    return np.array(means)


def decomposition(zeros: tuple[float, float], horizon: int) -> float:
    """The bound of Step 1 in the proof of Theorem 3, at the best of nine levels between the two CVaRs.

    An index reaches such a level where w is at most a number between the two chances, if both are under α.
    """
    from scipy import stats

    n, seen = np.tril_indices(horizon)
    best, worse = (stats.binom.pmf(seen, n, zero) for zero in zeros)

    def bound(w: float) -> float:
        reaches = stats.beta.cdf(w, seen + 1, n - seen + 1)
        return worse @ np.minimum(1, horizon * reaches) + best @ (1 / np.maximum(reaches, 1e-300) - 1)

    return min(map(bound, np.linspace(*zeros, 11)[1:-1]))


def _agrees(means: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return (low <= means) & (means <= high)


@ct.audit.study(
    "theorem-2-expectation",
    title="The mean number of pulls under M-CVTS, with no sampling, on one instance",
    group=OUR_PROOFS,
    hypotheses=f"Two arms give the reward 0 with the chances {ZEROS[0]} and {ZEROS[1]}, and otherwise 1. "
    f"α = {ALPHA}, and N(T) counts the pulls of the second.",
    statement=r"E[N(T)] = \sum_n n\,P(N(T) = n)",
    proof=Path("theorem-2-expectation.md"),
    method="A recursion follows the chance of every vector of counts, in floats. At the first horizons, "
    "ct.chain gives a proven enclosure by other formulas. Criterion: both must lie in each interval of the "
    "simulator, agree to 10⁻⁹, and lie under the bound of Step 1 in the proof of theorem-3. As a control, "
    "the recursion at α = 1 must miss an interval.",
)
def against_the_simulator(trial: Trial) -> Evidence:
    """This check of the simulator has no sampling error on the side of the truth. At so short a horizon the
    mean is still well under log T/Kinf, which is only its limiting rate. The bound of Step 1 says something
    only where it is under T."""
    horizon, runs = (320, 200_000) if trial.full else (160, 20_000)
    times = np.array([t for t in (5, 10, 20, 40, 80, 160, 320) if t <= horizon])
    arms = [ct.Discrete([0, 1], [zero, 1 - zero]) for zero in ZEROS]
    result = ct.simulate(arms, "m-cvts", ALPHA, horizon, runs=runs, seed=trial.seed, checkpoints=times)
    pulls = result.pulls[:, :, 1]
    intervals = [ct.audit.mean_interval(shares, trial.risk / len(times)) for shares in (pulls / times).T]
    low, high = np.transpose(intervals) * times

    means = expected_pulls(ZEROS, ALPHA, horizon)
    at_times, bounds = means[times - 1], [decomposition(ZEROS, t) for t in times]
    agree, under = _agrees(at_times, low, high), at_times <= bounds
    proven = [pulls_by_a_chain(ZEROS, ALPHA, int(t)) for t in times[: 3 if trial.full else 2]]
    for i, mean in enumerate(map(float, proven)):
        agree[i] &= low[i] <= mean <= high[i] and abs(mean - at_times[i]) < 1e-9
    rejected = not _agrees(expected_pulls(ZEROS, 1, times[2])[times[:3] - 1], low[:3], high[:3]).all()

    kinf, rounds = ct.kinf(arms[1], ct.cvar(arms[0], ALPHA), ALPHA).value, np.arange(1.0, horizon + 1)
    simulated = pulls.mean(axis=0).tolist()
    series = [
        Series("recursion", rounds.tolist(), means.tolist()),
        Series("simulated mean", times.tolist(), simulated, "points", low.tolist(), high.tolist()),
        Series("log T/Kinf", rounds.tolist(), (np.log(rounds) / kinf).tolist(), "dashed"),
    ]
    caption = (
        f"The worse arm’s mean number of pulls. The bars are the intervals of {runs:,} simulated runs. These "
        "horizons are too short for a forecast."
    )
    rows = [
        [str(t), f"{mean:.6f}", f"{found:.3f} [{a:.3f}, {b:.3f}]", f"{np.log(t) / kinf:.2f}", f"{bound:.1f}"]
        for t, mean, found, a, b, bound in zip(times, at_times, simulated, low, high, bounds, strict=True)
    ]
    for row, enclosure in zip_longest(rows, proven):
        row.insert(1, "" if enclosure is None else f"{enclosure:.9f}")
    header = ["T", "ct.chain", "recursion", "simulated [interval]", "log T/Kinf", "bound of Step 1"]
    summary = (
        f"The recursion lies in {agree.sum()} of {len(times)} intervals and under {under.sum()} of "
        f"{len(times)} bounds, and the control is {'rejected' if rejected else 'not rejected'}."
    )
    return Evidence(
        passed=bool(agree.all() and under.all() and rejected),
        summary=summary,
        cases=runs,
        tables=[Table("E[N(T)].", header, rows)],
        charts=[Chart(caption, "T", "E[N(T)]", series, log_x=True)],
    )
