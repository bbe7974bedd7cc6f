"""Sums over samples as a search computes them, each beside NumPy code that is written for the one event."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp, rel_entr

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.interface.checks import Array

POINTS, MASSES, P = np.array([0, 0.37, 1]), np.array([0.6, 0.3, 0.1]), 0.3


class Pair(NamedTuple):
    """Both return the same number."""

    ours: Callable[[], ct.Enclosure]
    plain: Callable[[], float]

    def in_a_search(self) -> float:
        return float(Evaluation().run(self.ours))


def coin() -> ct.Discrete:
    p = ct.Enclosure(P)
    return ct.Discrete([0, 1], [1 - p, p])


def three_points() -> ct.Discrete:
    return ct.Discrete([*map(ct.Enclosure, POINTS)], [*map(ct.Enclosure, MASSES)])


def _log_chances(counts: Array, masses: Array, n: int) -> Array:
    return gammaln(n + 1) - gammaln(counts + 1).sum(axis=0) + np.log(masses) @ counts


def _three_counts(n: int) -> Array:
    low, high = np.triu_indices(n + 1)
    return np.array([low, high - low, n - high])


def hoeffding(n: int) -> ct.Enclosure:
    law = coin()
    return ct.samples(law, n).probability(lambda s: s.mean - law.mean >= 0.0505)


def plain_hoeffding(n: int) -> float:
    k = np.arange(n + 1)
    logs = _log_chances(np.array([n - k, k]), np.array([1 - P, P]), n)
    return np.exp(logsumexp(logs[k / n - P >= 0.0505]))


def bernstein(n: int) -> ct.Enclosure:
    law = three_points()
    return ct.samples(law, n).probability(lambda s: law.mean - s.mean > ct.sqrt(6 * s.variance / n))


def plain_bernstein(n: int) -> float:
    counts = _three_counts(n)
    mean = POINTS @ counts / n
    variance = (counts * (POINTS[:, None] - mean) ** 2).sum(axis=0) / n
    event = POINTS @ MASSES - mean > np.sqrt(6 * variance / n)
    return np.exp(logsumexp(_log_chances(counts, MASSES, n)[event]))


def moment(n: int) -> ct.Enclosure:
    law = three_points()
    return ct.samples(law, n).expectation(lambda s: ct.exp(n * ct.kl(s.probs, law.probs)))


def plain_moment(n: int) -> float:
    counts = _three_counts(n)
    divergence = rel_entr(counts / n, MASSES[:, None]).sum(axis=0)
    return np.exp(logsumexp(_log_chances(counts, MASSES, n) + n * divergence))


def peeling(n: int) -> ct.Enclosure:
    law = coin()
    return ct.samples(law, n).ever(lambda s: s.n * ct.kl(s.probs, law.probs) >= 5)


def plain_peeling(n: int) -> float:
    going, met = np.ones(1), 0.0
    for size in range(1, n + 1):
        going = np.convolve(going, [1 - P, P])
        share = np.arange(size + 1) / size
        event = size * (rel_entr(share, P) + rel_entr(1 - share, 1 - P)) >= 5
        met += going[event].sum()
        going[event] = 0
    return met


PAIRS = {
    name: Pair(partial(ours, n), partial(plain, n))
    for name, ours, plain, n in (
        ("Hoeffding’s event, two points, n = 1,000", hoeffding, plain_hoeffding, 1000),
        ("an empirical Bernstein event, three points, n = 100", bernstein, plain_bernstein, 100),
        ("E exp(n·KL), three points, n = 100", moment, plain_moment, 100),
        ("ever s·KL ≥ 5, two points, n = 300", peeling, plain_peeling, 300),
    )
}
