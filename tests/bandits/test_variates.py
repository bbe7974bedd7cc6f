"""Each test of a law has level 1e-7, so the file's false-alarm rate is below 1e-5."""

import numba
import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from cvartheory.bandits.kernels import arms, variates
from cvartheory.bandits.kernels.sorting import sort_ranks
from cvartheory.distributions.risk import as_law, sample_of

LEVEL = 1e-7
DRAWS = 1_000_000


@numba.njit
def repeat(function, rng, *arguments):
    return np.array([function(rng, *arguments) for _ in range(DRAWS)])


def draws(function, *arguments):
    return repeat(function, np.random.SeedSequence(0).generate_state(4, np.uint64), *arguments)


def assert_law(sample, law):
    """Chi-square on bins that reach into both tails."""
    tails = np.geomspace(5e-5, 0.01, 6)
    edges = np.unique(law.ppf(np.concatenate((tails, np.linspace(0.02, 0.98, 49), 1 - tails))))
    expected = np.diff([0, *law.cdf(edges), 1]) * len(sample)
    observed = np.bincount(np.searchsorted(edges, sample), minlength=len(expected))
    assert observed[expected == 0].sum() == 0
    assert stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue > LEVEL


def test_normal():
    assert_law(draws(variates.normal), stats.norm())


@pytest.mark.parametrize("shape", [1.0, 2.0, 17.0, 1e9])
def test_gamma(shape):
    assert_law(draws(variates.gamma, shape), stats.gamma(shape))


@pytest.mark.parametrize(
    ("n", "p"),
    [
        (5, 0.3),
        (20, 0.5),
        (101, 0.1),
        (900, 0.995),
        (5000, 0.9),
        (10**7, 0.2),
        (10**13, 0.7),
        (10**12, 4e-11),
    ],
)
def test_binomial(n, p):
    assert_law(draws(variates.huge_binomial, float(n), p), stats.binom(n, p))


def test_binomial_past_the_integers():
    assert_law(draws(variates.huge_binomial, 1e22, 0.25), stats.norm(0.25e22, (1e22 * 3 / 16) ** 0.5))
    assert np.abs(draws(variates.huge_binomial, 1e100, 0.25) / 0.25e100 - 1).max() < 1e-14


@pytest.mark.parametrize(
    "law",
    [
        ct.Discrete([0, 0.2, 0.5, 0.7, 1], [0.1, 0, 0.65, 0.05, 0.2]),
        ct.GaussianMixture([0.1, 0.8], [0.2, 0.1], [0.3, 0.7]),
        ct.GaussianMixture([-0.1, 0.8], [0.2, 0.1], [0.6, 0.4], tails="resample"),
    ],
)
def test_rewards_follow_the_law(law):
    grid = np.linspace(0, 0.99, 34)
    if isinstance(law, ct.Discrete):
        cdf = [law.probs[law.support <= u].sum() for u in grid]
    else:
        uncut = stats.norm.cdf(np.append(grid, 1)[:, None], law.means, law.sds) @ law.weights
        cdf = uncut[:-1] if law.tails == "clip" else (uncut[:-1] - uncut[0]) / (uncut[-1] - uncut[0])
    radius = np.sqrt(np.log(2 / LEVEL) / (2 * DRAWS))  # Dvoretzky–Kiefer–Wolfowitz
    for sample in (
        draws(arms.draw, arms.pack([as_law("law", law)], [1.0]), 0, 0),
        sample_of(as_law("law", law), np.random.default_rng(0), DRAWS),
    ):
        assert np.abs(np.sort(sample).searchsorted(grid, "right") / DRAWS - cdf).max() < radius


def test_sort_ranks_matches_a_full_sort():
    rng = np.random.default_rng(0)
    for size in rng.integers(1, 400, 300):
        values = rng.integers(0, rng.choice([2, 9, 10**6]), size).astype(float)
        first, last = np.sort(rng.integers(0, size + 1, 2))
        expected = np.sort(values)
        sort_ranks(values, first, last + 1)
        assert values[first : last + 1].tolist() == expected[first : last + 1].tolist()
        assert sorted(values[:first]) == expected[:first].tolist()
