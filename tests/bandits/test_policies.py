"""The kernels against the plain algorithms. The file's false-alarm rate is below 1e-5."""

import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from benchmarks import plain
from cvartheory.bandits.kernels import brackets, posterior
from cvartheory.bandits.kernels.arms import TAPE, Arms, pack
from cvartheory.bandits.kernels.history import new_history, record, rewards_of
from cvartheory.bandits.policies import b_cvts, cvar_ucb, u_ucb
from cvartheory.bandits.problem import as_problem
from cvartheory.distributions.risk import as_law, sample_of

LEVEL = 1e-7
MIXTURES = [ct.GaussianMixture(means, 0.1) for means in [(0.2, 0.5), (0, 1), (0.3, 0.6)]]
POINTS = [
    ct.Discrete([0, 0.5, 1], [0.2, 0.5, 0.3]),
    ct.Discrete([0, 0.3, 0.6, 1], [0.3, 0.3, 0, 0.4]),
    ct.Discrete([0, 1], [0.5, 0.5]),
]


def plain_unfloored(arms, tape, alpha, upper, rng):
    def value(x):
        lowered = (np.arange(len(x)) + 1) / len(x) - np.sqrt(np.log(2 * len(tape[0]) ** 2) / (2 * len(x)))
        return x[0] + np.diff(x, append=upper) @ np.maximum(alpha - lowered, 0) / alpha

    return plain._ucb(tape, value, lambda n, t: 0.0, cached=True)


@pytest.mark.parametrize("policy", ["u-ucb", "cvar-ucb", "unfloored"])
@pytest.mark.parametrize("alpha", [0.02, 0.5, 0.9, 1.0])
@pytest.mark.parametrize("rewards", ["mixtures", "points", "drifting"])
def test_ucb_makes_the_same_pulls_on_the_same_rewards(policy, alpha, rewards):
    horizon = 3000
    tape = plain.reward_tables(POINTS if rewards == "points" else MIXTURES, horizon, np.random.default_rng(0))
    if rewards == "drifting":  # the quantile runs out of its window again and again
        tape = [np.sort(tape[0]), np.sort(tape[1])[::-1], tape[2]]
    arms = Arms(np.array([[TAPE, k, 0, 0, 1, 1] for k in range(3)], float), np.zeros((0, 5)), np.array(tape))
    pulls, rng = np.zeros((1, 3)), np.ones(4, np.uint64)
    rest = (np.array([float(horizon)]), pulls, np.zeros(1, np.uint8))
    if policy == "u-ucb":
        u_ucb.u_ucb(rng, arms, alpha, 0.0, *rest)
    else:
        cvar_ucb.cvar_ucb(rng, arms, alpha, policy == "cvar-ucb", *rest)
    assert pulls[0].tolist() == plain.POLICIES.get(policy, plain_unfloored)(None, tape, alpha, 1.0, None)


def plain_in_bulk(policy, arms, alpha, horizon, runs, rng):
    """The plain algorithm on discrete arms, vectorised over runs to get enough for a sharp test."""
    start = [np.ones(len(a.support)) if policy == "m-cvts" else 1.0 * (a.support == 1) for a in arms]
    betas, pulls = [np.tile(beta, (runs, 1)) for beta in start], np.zeros((runs, len(arms)))
    for _ in range(horizon):
        indices = []
        for arm, beta in zip(arms, betas, strict=True):
            w = rng.standard_gamma(beta)
            held = np.minimum(np.cumsum(w, axis=1) / w.sum(axis=1, keepdims=True), alpha) / alpha
            indices.append(np.round(np.diff(held, prepend=0) @ arm.support, 12))
        indices = np.column_stack(indices)
        chosen = np.where(indices == indices.max(axis=1, keepdims=True), pulls, np.inf).argmin(axis=1)
        for k, arm in enumerate(arms):
            rows = np.flatnonzero(chosen == k)
            betas[k][rows, rng.choice(len(arm.probs), len(rows), p=arm.probs)] += 1
            pulls[rows, k] += 1
    return pulls


def assert_same_law(ours, theirs):
    for a, b in zip(np.transpose(ours), np.transpose(theirs), strict=True):
        assert stats.ks_2samp(a, b).pvalue > LEVEL / 2
        assert stats.mannwhitneyu(a, b).pvalue > LEVEL / 2


@pytest.mark.parametrize("policy", ["m-cvts", "b-cvts"])
@pytest.mark.parametrize("alpha", [0.1, 0.5, 1])
def test_thompson_sampling_has_the_plain_law_on_points(policy, alpha):
    ours = ct.simulate(POINTS, policy, alpha, 500, runs=10_000, seed=1, upper=1, checkpoints=1).pulls[:, -1]
    assert_same_law(ours, plain_in_bulk(policy, POINTS, alpha, 500, 4000, np.random.default_rng(1)))


@pytest.mark.parametrize("policy", plain.POLICIES)
def test_each_kernel_has_the_law_of_the_benchmark(policy):
    arms, rng = POINTS if policy == "m-cvts" else MIXTURES, np.random.default_rng(2)
    ours = ct.simulate(arms, policy, 0.7, 150, runs=5000, seed=2, upper=1, checkpoints=1).pulls[:, -1]
    assert_same_law(ours, [plain.run(policy, arms, 0.7, 150, 1.0, rng) for _ in range(300)])


@pytest.mark.parametrize("alpha", [0.3, 1.0])
def test_a_screen_passes_indices_with_their_exact_chances(alpha):
    support, theta, draws = np.linspace(0, 1, 6), 0.25 if alpha < 1 else 0.6, 150_000
    state = posterior.new_posterior(pack([ct.Discrete(support, np.full(6, 1 / 6))], [1.0]))
    for i, part in enumerate([0, 0, 1, 2, 3, 4, 5] * 6):
        if i == 35:  # the last rewards arrive after the tilts were tuned
            posterior.set_screen(state, 0, theta, alpha)
        posterior.observe(state, 0, part, theta, alpha)
    rng = np.random.SeedSequence(0).generate_state(4, np.uint64)
    indices = np.array([posterior.propose(rng, state, 0, theta, alpha) for _ in range(draws)])
    for level in (theta, theta + 0.03):
        chance = ct.crossing_probability(support, [13, 7, 7, 7, 7, 7], level, alpha).value / state.rate[0]
        assert stats.binomtest(int((indices >= level).sum()), draws, chance).pvalue > LEVEL


def test_b_cvts_keeps_every_reward():
    problem, pulls = as_problem([stats.uniform()] * 3, 0.9, 1), np.zeros((1, 3))
    rng, arms = problem.start(0, 0, 20_000)
    history = b_cvts.b_cvts(rng, arms, 0.9, np.array([20_000.0]), pulls, np.zeros(1, np.uint8))
    assert pulls.sum() == 20_000
    for k, count in enumerate(pulls[0].astype(int)):
        assert sorted(rewards_of(history, k)) == sorted([*arms.tape[k, :count], 1])


@pytest.mark.parametrize("alpha", [0.2, 0.9, 1.0])
def test_a_bracket_closes_on_an_index_with_the_exact_law(alpha):
    rewards = sample_of(as_law("arm", ct.GaussianMixture([0, 0.8], 0.1)), np.random.default_rng(0), 330)
    history, rng = new_history(1, 400), np.random.SeedSequence(0).generate_state(4, np.uint64)
    state = brackets.new_brackets(1, 400, alpha)
    record(history, 0, 1.0)
    brackets.recut(history, state, 0, alpha)
    for x in rewards:
        brackets.observe(history, state, 0, x, alpha)
    level, above, draws = ct.cvar(rewards, alpha) * 1.03 + 1e-4, 0, 8000
    for _ in range(draws):
        brackets.open_bracket(rng, history, state, 0, alpha)
        while 0 < level - state.ends[0, brackets.LOWER] <= state.ends[0, brackets.WIDTH]:
            state = brackets.with_room(state)
            brackets.refine(rng, history, state, 0)
        above += state.ends[0, brackets.LOWER] >= level
    points, counts = np.unique([*rewards, 1], return_counts=True)
    assert (
        stats.binomtest(above, draws, ct.crossing_probability(points, counts, level, alpha).value).pvalue
        > LEVEL
    )
