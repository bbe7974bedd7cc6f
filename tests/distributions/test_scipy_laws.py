"""Every law of scipy.stats against QUADPACK or a plain sum, and laws whose mass fills little of their
support."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from scipy.stats._distr_params import distcont, distdiscrete

import cvartheory as ct

PLACES = [(0, 1), (0.1, 1e-9), (-3e6, 1e7)]
SLOW = {"geninvgauss", "ksone", "kstwo", "levy_stable", "studentized_range"}  # each takes seconds a call
NO_LOWER_MEAN = {"cauchy", "levy_l", "skewcauchy"}
NO_UPPER_MEAN = {"alpha", "cauchy", "foldcauchy", "halfcauchy", "kappa3", "landau", "levy", "skewcauchy"}
NORMAL = stats.norm.pdf(stats.norm.ppf(0.05)) / 0.05
new_scipy = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this SciPy has no random variables")


def by_quadpack(law, alpha, loss):
    quantile, (low, high) = law.ppf(1 - alpha if loss else alpha), law.support()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ends = (quantile, high) if loss else (low, quantile)
        excess = integrate.quad(
            lambda x: (x - quantile) * np.nan_to_num(law.pdf(x)), *ends, epsabs=1e-11, epsrel=1e-10
        )[0]
    return quantile + excess / alpha


@pytest.mark.parametrize(("name", "shapes"), [law for law in distcont if law[0] not in {*SLOW, "vonmises"}])
def test_a_continuous_law(name, shapes):
    family = getattr(stats, name)
    for alpha, loss, infinite in ((0.1, False, NO_LOWER_MEAN), (0.6, True, NO_UPPER_MEAN)):
        if name in infinite:
            with pytest.raises(ValueError, match="no finite CVaR"):
                ct.cvar(family(*shapes), alpha, loss=loss)
            continue
        expected = by_quadpack(family(*shapes), alpha, loss)
        for loc, scale in PLACES[loss : 2 + loss]:
            found = ct.cvar(family(*shapes, loc=loc, scale=scale), alpha, loss=loss)
            assert (found - loc) / scale == pytest.approx(expected, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize(("name", "shapes"), [law for law in distdiscrete if isinstance(law[0], str)])
def test_a_discrete_law(name, shapes):
    family, points = getattr(stats, name), np.arange(-300, 3000)
    masses = family(*shapes).pmf(points)
    for loc, alpha, loss in ((0, 0.1, False), (0.1, 0.3, True), (-7.3, 1, False)):
        y = family(*shapes).ppf(1 - alpha if loss else min(alpha, 0.999))
        past = np.maximum(points - y, 0) if loss else np.minimum(points - y, 0)
        expected = points @ masses if alpha == 1 else y + past @ masses / alpha
        assert ct.cvar(family(*shapes, loc=loc), alpha, loss=loss) == pytest.approx(expected + loc, abs=1e-9)


class Ramp(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x


class OneAtATime(stats.rv_continuous):
    def _pdf(self, x):
        return math.exp(-((x - 5) ** 2) / 2) / math.sqrt(2 * math.pi)


@pytest.mark.parametrize(
    ("law", "alpha", "expected"),
    [
        (stats.truncnorm(-1e20, 1e20), 0.05, -NORMAL),
        (stats.truncnorm(0, 1e16), 1, math.sqrt(2 / math.pi)),
        (ct.GaussianMixture([10], 1, low=-1e16, high=1e16), 0.05, 10 - NORMAL),
        (ct.GaussianMixture([10, 1e15], 1, low=-1e300, high=1e300, tails="resample"), 0.025, 10 - NORMAL),
        (stats.loguniform(1e-9, 1e9), 0.1, 1e-9 * (10**1.8 - 1) / math.log(10**1.8)),
        (stats.lognorm(10), 1, math.exp(50)),
        (stats.t(1.01), 0.5, -2 * 1.01 / 0.01 * stats.t.pdf(0, 1.01)),
        (stats.pareto(0.5), 0.5, 2),
        (stats.norm(), 1e-300, -stats.norm.pdf(stats.norm.ppf(1e-300)) / 1e-300),
        (stats.beta(0.01, 1), 0.1, 1e-100 / 101),
        (stats.binom(4, 0.5, loc=0.1), 1, 2.1),
        (stats.binom(10**9, 0.5), 1, 5e8),
        (Ramp(a=0, b=1), 0.25, 1 / 3),
        (OneAtATime(), 0.05, 5 - NORMAL),
    ],
    ids=range(14),
)
def test_accuracy_follows_the_mass(law, alpha, expected):
    assert ct.cvar(law, alpha) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("mean", [10**8, 10**9])
def test_rounding_in_the_masses_is_no_missing_tail(mean):
    for loss in (False, True):
        assert ct.cvar(stats.poisson(mean), 1, loss=loss) == pytest.approx(mean, rel=1e-11)


class FarAtom(stats.rv_discrete):
    def _pmf(self, k):
        return np.select([k == 0, k == 1e12], [1 - 1e-7, 1e-7])

    def _ppf(self, q):
        return np.where(q <= 1 - 1e-7, 0, 1e12)


class FarAtomWithCdf(FarAtom):
    def _cdf(self, k):
        return np.where(k < 1e12, 1 - 1e-7, 1)


@pytest.mark.parametrize("family", [FarAtom, FarAtomWithCdf])
def test_a_missing_tail_is_not_taken_for_rounding(family, monkeypatch):
    monkeypatch.setattr("cvartheory.distributions.scipy_laws.MAX_POINTS", 1000)
    with pytest.raises(ct.SolverError, match="too many to sum"):
        ct.cvar(family(a=0), 1)


def test_masses_that_do_not_sum_to_one_are_named():
    class Halved(type(stats.poisson)):
        def _pmf(self, k, mu):
            return super()._pmf(k, mu) / 2

    with pytest.raises(ct.SolverError, match=r"masses of .* sum to 0\.5"):
        ct.cvar(Halved(name="halved")(3), 1)


def test_a_median_that_scipy_cannot_compute_is_named():
    class Lost(type(stats.poisson)):
        def _ppf(self, q, mu):
            return np.nan * q

    with pytest.raises(ct.SolverError, match="median of lost"):
        ct.cvar(Lost(name="lost")(3), 0.5)


def test_coarse_rounding_in_the_masses_leaves_a_tail_computable():
    # The normal approximation is off by about 1 here, where the standard deviation is 1e5.
    normal = 1e10 - 1e5 * stats.norm.pdf(stats.norm.ppf(0.1)) / 0.1
    assert ct.cvar(stats.poisson(1e10), 0.1) == pytest.approx(normal, abs=5)


@pytest.mark.parametrize(("mean", "alpha"), [(1e-13, 1e-12), (1e-20, 1e-15)])
def test_a_tiny_mass_beside_a_large_one_is_kept(mean, alpha):
    # Every positive value lies within the top alpha, so they contribute the whole mean.
    assert ct.cvar(stats.poisson(mean), alpha, loss=True) == pytest.approx(mean / alpha, rel=1e-9, abs=0)


def test_a_rare_atom_is_kept():
    assert ct.cvar(stats.binom(4, 0.001, loc=0.1), 1e-12, loss=True) == pytest.approx(4.1)


@pytest.mark.parametrize("law", [Ramp(a=0, b=2), stats.vonmises(1), stats.zipf(1.5)], ids=range(3))
def test_what_cannot_be_integrated_raises(law, monkeypatch):
    monkeypatch.setattr("cvartheory.distributions.scipy_laws.MAX_POINTS", 10**6)
    with pytest.raises(ct.SolverError):
        ct.cvar(law, 1)


@new_scipy
def test_random_variables():
    far = stats.Mixture([stats.Normal(), stats.Normal(mu=1e6, sigma=1e-3)], weights=[0.5, 0.5])
    assert ct.cvar(stats.Uniform(a=1, b=3), 0.5) == pytest.approx(1.5)
    assert ct.cvar(stats.truncate(stats.Normal(), 0, 40), 1) == pytest.approx(math.sqrt(2 / math.pi))
    assert ct.cvar(far, 0.025) == pytest.approx(-NORMAL) and ct.cvar(far, 1) == pytest.approx(5e5)
    assert ct.cvar(stats.Binomial(n=2, p=0.5), 0.5) == pytest.approx(0.5)
    arms = [stats.Uniform(a=1, b=3), stats.Binomial(n=2, p=0.5)]
    assert ct.simulate(arms, "b-cvts", 0.5, 200, runs=2, seed=0).pulls[:, -1, 0].min() > 150


@new_scipy
@pytest.mark.filterwarnings("error")
def test_truncated_random_variables():
    normal = stats.truncate(stats.Normal(), 0, 2)
    assert ct.cvar(normal, 0.3) == pytest.approx(0.1814296, abs=1e-7)
    assert ct.cvar(1 - normal, 0.3, loss=True) == pytest.approx(1 - 0.1814296, abs=1e-7)
    assert ct.kinf(normal, 0.5, 0.3).value == pytest.approx(ct.kinf(stats.truncnorm(0, 2), 0.5, 0.3).value)
    cauchy = stats.truncate(stats.make_distribution(stats.cauchy)(), -1, 1)
    assert ct.cvar(cauchy, 0.5) == pytest.approx(-2 * math.log(2) / math.pi, rel=1e-12)


@pytest.mark.filterwarnings("error")
def test_a_density_that_ends_inside_its_support_raises_no_warning():
    law = stats.pearson3(-1.5)
    assert ct.cvar(law, 0.3) == pytest.approx(by_quadpack(law, 0.3, loss=False), rel=1e-9)


def test_kinf_ignores_a_bound_that_no_mass_comes_near():
    expected = ct.kinf(stats.truncnorm(-9, 9), 0, 0.5).value
    for law in (stats.truncnorm(-1e20, 1e20), ct.GaussianMixture([0], 1, low=-1e16, high=1e20)):
        assert ct.kinf(law, 0, 0.5).value == pytest.approx(expected, rel=1e-9)
    assert ct.kinf(Ramp(a=0, b=1), 0.6, 0.5).value == pytest.approx(ct.kinf(stats.beta(2, 1), 0.6, 0.5).value)


@pytest.mark.parametrize("law", [stats.truncnorm(0, 1e20), [0, 1, 0.5]])
def test_kinf_of_the_mean_falls_like_one_over_a_huge_bound(law):
    assert ct.kinf(law, 1, 1, upper=1e20).value == pytest.approx(
        (1 - ct.cvar(law, 1)) / 1e20, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("policy", ["b-cvts", "cvar-ucb"])
def test_a_huge_range_does_not_blur_the_rewards(policy):
    def pulls(end):
        arms = [stats.truncnorm(-end, end, loc=mean, scale=0.1) for mean in (1, 0)]
        return ct.simulate(arms, policy, 0.1, 300, runs=3, seed=0).pulls[:, -1, 0].mean()

    assert pulls(1e20) == pytest.approx(pulls(1e3), abs=10) and pulls(1e20) > 250


def test_gaps_deviations_and_draws_follow_the_mass():
    gaps = ct.simulate([stats.truncnorm(0, 1e20), stats.uniform()], "b-cvts", 1, 20).gaps
    assert gaps == pytest.approx([0, math.sqrt(2 / math.pi) - 0.5])
    # Each interval misses with chance 1e-7.
    sure = {"side": "upper", "method": "plain", "draws": 4000, "confidence": 1 - 1e-7, "seed": 0}
    for law, epsilon, expected in (
        (stats.truncnorm(-1e20, 1e20), 1, stats.norm.sf(1)),
        (Ramp(a=0, b=1), 0.1, 1 - (23 / 30) ** 2),
    ):
        low, high = ct.deviation_probability(law, 1, epsilon, 1, **sure).interval
        assert low < expected < high
    rare = ct.Discrete([-1e20, 0, 1], [1e-40, 0.5, 0.5])
    assert ct.deviation_probability(rare, 10, 0.1, 1, side="upper").value == pytest.approx(386 / 1024)


def test_pandas_objects_as_people_have_them():
    law = ct.Discrete([0, 1, 2], pd.Series([0.1, 0.2, 0.7], dtype="Float32"))
    assert ct.cvar(law, 1) == pytest.approx(1.6)
    frame = pd.DataFrame({"a": [0, 1, 1], "b": [0.5, None, None]})
    assert ct.simulate(frame, "u-ucb", 1, 10, runs=1).gaps == pytest.approx([0, 1 / 6])
    with pytest.warns(UserWarning, match="inside column 'b'"):
        ct.simulate(frame[::-1], "u-ucb", 1, 10, runs=1)
