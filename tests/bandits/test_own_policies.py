"""Policies under @ct.policy. The file's false-alarm rate is below 1e-6."""

import itertools
import math
import pickle
import runpy
import warnings
from pathlib import Path

import numpy as np
import pytest

import cvartheory as ct
from benchmarks.copies import COPIES
from cvartheory.bandits import memory
from cvartheory.bandits.problem import as_problem
from cvartheory.bandits.simulate import prepare
from tests.bandits.test_policies import MIXTURES, POINTS, assert_same_law

BONUS = 1.0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", COPIES)
def test_a_copy_has_the_law_of_the_built_in(name):
    runs = [
        ct.simulate(MIXTURES, policy, 0.7, 400, runs=600, seed=seed, upper=1, checkpoints=1).pulls[:, -1]
        for seed, policy in enumerate((name, COPIES[name]))
    ]
    assert_same_law(*runs)


def test_python_and_compiled_runs_are_the_same_and_see_what_is_promised():
    seen, copy = [], COPIES["b-cvts"]

    @ct.policy("spy")
    def spy(rewards, t, horizon, alpha, upper, rng):
        seen.append((rewards.tolist(), t, horizon, alpha, upper))
        return copy(rewards, t, horizon, alpha, upper, rng)

    arms, options = [[-0.7, 0.1, 0.3], [0.2, 3.3]], {"runs": 1, "seed": 1, "upper": [4, 5]}
    with pytest.warns(UserWarning, match="'spy' runs as Python.*numba cannot compile it: .+") as notes:
        slow = ct.simulate(arms, spy, 0.5, 200, **options)
    assert len(notes) == 1 and slow.policy == "spy"
    assert (
        slow.pulls == ct.simulate(arms, pickle.loads(pickle.dumps(copy)), 0.5, 200, **options).pulls
    ).all()
    assert seen[:2] == [([], 1, 200, 0.5, 4), ([], 1, 200, 0.5, 5)]
    assert all(
        rewards == sorted(rewards) and {*rewards} <= {*arms[int(upper) - 4]} for rewards, *_, upper in seen
    )


@pytest.mark.filterwarnings("ignore:policy")
@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (lambda r, t, h, a, u, g: math.nan if t == 3 and u == 2 else 0.0, r"arms\[1\] in round 3 .*NaN"),
        (lambda r, t, h, a, u, g: r[0], r"arms\[0\] in round 1 .*IndexError"),
        (lambda r, t, h, a, u, g: None, "round 1 .*one number"),
        (lambda r, t, h, a, u, g: np.copyto(r, 0) or 1, "read-only"),
    ],
)
def test_a_bad_index_is_reported_with_its_arm_and_round(index, cause):
    with pytest.raises(ValueError, match=cause):
        ct.simulate(POINTS[:2], ct.policy("bad")(index), 0.5, 10, runs=1, upper=[1, 2])


@pytest.mark.parametrize(
    "call",
    [
        lambda: ct.policy("b-cvts"),
        lambda: ct.policy("a,b"),
        lambda: ct.policy(max),
        lambda: ct.policy("short")(lambda rewards: 0),
        lambda: ct.simulate(POINTS, max, 0.5, 10),
    ],
)
def test_misuse_is_refused(call):
    with pytest.raises((ValueError, TypeError), match="policy"):
        call()


def test_a_change_to_the_function_or_to_a_constant_makes_saved_runs_stale(monkeypatch):
    def identity(index):
        return prepare(
            as_problem(POINTS, 0.5, 1), ct.policy("mine")(index), 10, runs=1, seed=0, checkpoints=1
        ).identity()

    first = identity(lambda r, t, h, a, u, g: BONUS + 1)
    assert (
        identity(lambda r, t, h, a, u, g: BONUS + 1) == first != identity(lambda r, t, h, a, u, g: BONUS + 2)
    )
    monkeypatch.setitem(globals(), "BONUS", 2.0)
    assert identity(lambda r, t, h, a, u, g: BONUS + 1) != first


def test_the_example_index_inverts_kinf():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/kl_ucb.py"))
    rewards = np.sort(np.random.default_rng(0).random(60).round(1) * 0.9)
    for alpha in (0.1, 0.5, 1.0):
        c = example["kl_ucb"](rewards, 20, 100, alpha, 1.0, None)
        assert 60 * ct.kinf(rewards, c, alpha, upper=1).value == pytest.approx(math.log(20), rel=1e-6)


@ct.policy("commit", chooses=True)
def commit(arms, t, horizon, alpha, rng):
    """It draws an arm for 30 rounds, and then keeps to the one whose first three rewards were best."""
    if not sum([len(arm.rewards) for arm in arms]) == arms[0].notes[0] == t - 1:
        return -1
    arms[0].notes[0] += 1
    if t <= 30:
        return rng.integers(0, len(arms))
    return np.argmax(np.array([arm.in_order[:3].sum() / arm.upper for arm in arms]))


def test_a_policy_that_chooses_sees_every_arm():
    seen = []

    @ct.policy("spy", chooses=True)
    def spy(arms, *others):
        seen.append([(arm.rewards.tolist(), arm.in_order.tolist()) for arm in arms])
        return commit(arms, *others)

    options = {"runs": 3, "seed": 1, "upper": 1, "workers": 1}
    with pytest.warns(UserWarning, match="runs as Python"):
        slow = ct.simulate(MIXTURES, spy, 0.5, 300, **options)
    with warnings.catch_warnings(action="error"):
        assert (ct.simulate(MIXTURES, commit, 0.5, 300, **options).pulls == slow.pulls).all()
    for before, after in itertools.pairwise(seen[:300]):
        for (_, earlier), (ranked, in_order) in zip(before, after, strict=True):
            assert ranked == sorted(in_order) and in_order[: len(earlier)] == earlier


@pytest.mark.filterwarnings("ignore:policy")
@pytest.mark.parametrize("choice", [-1, 2, 0.5])
def test_a_choice_that_is_no_arm_is_refused(choice):
    late = ct.policy("bad", chooses=True)(lambda arms, t, *_: choice if t == 14 else 0)
    with pytest.raises(ValueError, match=r"round 14 .*an integer from 0 to 1"):
        ct.simulate(POINTS[:2], late, 0.5, 20, runs=1)


@pytest.mark.filterwarnings("error")
def test_the_example_of_imed_chooses_by_kinf():
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/imed.py"))
    rewards = np.sort(np.random.default_rng(0).random(60).round(1) * 0.9)
    for alpha in (0.1, 0.5, 1.0):
        assert example["cvar"](rewards, alpha) == pytest.approx(ct.cvar(rewards, alpha))
        for c in np.linspace(0.01, 0.99, 8):
            truth = ct.kinf(rewards, c, alpha, upper=1).value
            assert example["kinf"](rewards, c, alpha, 1.0) == pytest.approx(truth, rel=1e-6, abs=1e-12)
    arms = [ct.Discrete([0, 1], [0.3, 0.7]), ct.Discrete([0.8, 1], [0.9, 0.1])]
    assert 1 < ct.simulate(arms, example["imed"], 0.5, 2000, runs=10, seed=0).pulls[:, -1, 0].mean() < 100


def test_a_run_that_cannot_fit_is_refused_before_it_begins(monkeypatch):
    monkeypatch.setattr(memory, "_limit", lambda: 10**9)
    with pytest.raises(ValueError, match=r"needs about 1.8 GB.*may use 1 GB"):
        ct.simulate(POINTS, "b-cvts", 0.5, 1e8)
    assert (
        prepare(as_problem(POINTS, 0.5, 1), "b-cvts", 3e7, runs=8, seed=0, checkpoints=1).local_workers(8)
        == 1
    )
