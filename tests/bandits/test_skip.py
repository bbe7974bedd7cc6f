"""Long horizons against direct runs. The file's false-alarm rate is below 1e-5."""

import math

import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from cvartheory.bandits.kernels import posterior
from cvartheory.bandits.kernels.arms import pack
from cvartheory.bandits.kernels.long_run import log_dip
from cvartheory.bandits.policies.m_cvts import _next_above

LEVEL = 1e-7
POINTS = [ct.Discrete([0, 0.5, 1], p) for p in ([0.1, 0.4, 0.5], [0.25, 0.35, 0.4], [0.4, 0, 0.6])]
CURVES = [ct.GaussianMixture([0.4, 0.7], 0.1), ct.GaussianMixture([0.2, 0.6], 0.1), stats.beta(2, 3)]
SURE = ct.Discrete([0.5], [1])


@pytest.mark.parametrize(
    ("policy", "arms", "alpha", "horizon", "runs"),
    [("m-cvts", POINTS, 0.5, 2e4, 1500), ("m-cvts", POINTS, 1, 2e4, 800), ("b-cvts", CURVES, 0.3, 2e5, 200)],
)
def test_skipping_gives_the_law_of_direct_runs(policy, arms, alpha, horizon, runs):
    """By the checkpoint, each policy has left its direct start."""
    options = {"upper": 1, "checkpoints": [5000 if policy == "m-cvts" else 25_000]}
    direct = ct.simulate(arms, policy, alpha, horizon, runs=runs, seed=1, **options).pulls
    skipped = ct.simulate(arms, policy, alpha, horizon, runs=2 * runs, seed=2, method="skip", **options).pulls
    for k in (1, 2):
        assert stats.ks_2samp(direct[:, 1, k], skipped[:, 1, k]).pvalue > LEVEL
        late = [pulls[:, 1, k] - pulls[:, 0, k] for pulls in (direct, skipped)]
        assert stats.ks_2samp(*late).pvalue > LEVEL and stats.mannwhitneyu(*late).pvalue > LEVEL


@pytest.mark.parametrize("alpha", [0.15, 0.5, 1.0])
def test_the_error_bound_covers_the_exact_chance_of_a_dip(alpha):
    arms, counts = pack(POINTS[:1], [1.0]), [31, 160, 209]
    state = posterior.new_posterior(arms)
    state.table[posterior.BETA] = counts
    theta = ct.cvar(POINTS[0], alpha) - 0.08
    exact = 1 - ct.crossing_probability([0, 0.5, 1], counts, theta, alpha).value
    assert exact < math.exp(log_dip(arms, state, 0, theta, alpha)) < 0.5


@pytest.mark.parametrize(("policy", "arms", "bound"), [("m-cvts", POINTS, 1e-4), ("b-cvts", CURVES, None)])
def test_a_googol_of_rounds(policy, arms, bound):
    options = {"runs": 3, "seed": 0, "upper": 1, "method": "skip"}
    result = ct.simulate(arms, policy, 0.5, 10**100, **options)
    assert result.error_bound == bound and result.times[-1] == 1e100
    assert np.allclose(result.pulls.sum(axis=2), result.times) and (np.diff(result.pulls, axis=1) >= 0).all()
    last = ct.simulate(arms, policy, 0.5, 1e100, checkpoints=1, workers=1, **options).pulls[:, -1]
    assert np.array_equal(last, result.pulls[:, -1])


def test_late_pulls_keep_their_rate_once_the_best_arm_is_not_drawn():
    """The mean of 60 runs has a standard error of 1.5%, and the allowance is over six of those."""
    pulls = ct.simulate(POINTS, "m-cvts", 0.5, 1e90, runs=60, seed=0, checkpoints=[1e30], method="skip").pulls
    kinf = ct.kinf(POINTS[2], ct.cvar(POINTS[0], 0.5), 0.5).value
    assert (pulls[:, 1, 2] - pulls[:, 0, 2]).mean() * kinf / math.log(1e60) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("policy", ["m-cvts", "b-cvts"])
def test_an_arm_that_cannot_reach_the_best_is_given_up(policy):
    arms = [ct.Discrete([0.4, 1], [0.1, 0.9]), ct.Discrete([0, 0.5], [0.5, 0.5])]
    pulls = ct.simulate(arms, policy, 0.5, 1e50, runs=20, seed=0, checkpoints=[1e4], method="skip").pulls
    assert np.array_equal(pulls[:, 0, 1], pulls[:, 1, 1]) and pulls[:, 1, 1].max() < 100


@pytest.mark.parametrize("policy", ["m-cvts", "b-cvts"])
@pytest.mark.parametrize(
    ("arms", "cause"),
    [
        ([POINTS[0], POINTS[0]], "ties with the best arm"),
        ([POINTS[0], ct.Discrete([0, 0.5, 1], [0.10001, 0.4, 0.49999])], "gap of only"),
        ([SURE, ct.Discrete([0, 0.5], [0.5, 0.5])], "upper bound at the best CVaR"),
    ],
)
def test_a_hard_instance_is_refused_far_out_and_played_nearby(policy, arms, cause):
    with pytest.raises(ValueError, match=cause):
        ct.simulate(arms, policy, 0.5, 1e30, method="skip")
    assert ct.simulate(arms, policy, 0.5, 3000, runs=2, seed=0, method="skip").pulls[:, -1].sum() == 6000


def test_a_ucb_cannot_skip():
    with pytest.raises(ValueError, match="b-cvts and m-cvts"):
        ct.simulate(POINTS, "u-ucb", 0.5, 1e30, method="skip")


def test_a_screen_that_a_burst_of_rewards_has_left_loose_is_set_again():
    state = posterior.new_posterior(pack([ct.Discrete([0, 0.5, 1], [0.3, 0.3, 0.4])], [1.0]))
    for _ in range(60):
        posterior.observe(state, 0, 0, 0.3, 0.1)
    posterior.set_screen(state, 0, 0.3, 0.1)
    while state.rate[0] < 1e-3:
        posterior.observe(state, 0, 2, 0.3, 0.1)
    loose, rng = state.rate[0], np.random.SeedSequence(0).generate_state(4, np.uint64)
    *_, proposals = _next_above(rng, state, 0, 0.3, 0.1, 0.0, 1e6 / loose)
    assert state.rate[0] < loose / 1000 and proposals < 10_000
