import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cvartheory as ct

COINS = [ct.Discrete([0, 1], [0.3, 0.7]), ct.Discrete([0, 1], [0.6, 0.4])]
POLICIES = ["m-cvts", "b-cvts", "u-ucb", "cvar-ucb"]


@pytest.mark.parametrize("policy", POLICIES)
def test_shapes_and_sums(policy):
    result = ct.simulate(COINS, policy, 0.5, 1e3, runs=4, seed=0, checkpoints=[100, 1])
    assert result.times.tolist() == [1, 100, 1000]
    assert (result.pulls.sum(axis=2) == result.times).all()
    assert result.gaps == pytest.approx([0, 0.4])
    assert result.regret == pytest.approx(0.4 * result.pulls[:, :, 1])
    assert result.error_bound == 0
    assert "standard error" in repr(result)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_run_depends_on_its_seed_and_number_alone(policy):
    arms = COINS if policy == "m-cvts" else [stats.beta(2, 3), ct.GaussianMixture([0.4], 0.2), [0.1, 0.9]]

    def final(**options):
        return ct.simulate(arms, policy, 0.5, 700, **{"runs": 9, "seed": 5} | options).pulls[:5, -1]

    with ThreadPoolExecutor(3) as pool:
        for options in ({"runs": 5}, {"workers": 1}, {"executor": pool}, {"checkpoints": [333]}):
            assert (final(**options) == final()).all()
    assert (final(seed=6) != final()).any()
    assert (final(seed=np.random.default_rng(1)) == final(seed=np.random.default_rng(1))).all()


@pytest.mark.parametrize("policy", POLICIES)
def test_equal_constant_arms_take_turns(policy):
    result = ct.simulate([[0.3]] * 3, policy, 0.37, 3001, runs=1, seed=0)
    assert result.pulls[0, -1].tolist() == [1001, 1000, 1000]


def test_a_data_frame_gives_one_arm_a_column():
    table = pd.DataFrame({"a": [0, 1, 1], "b": [0, 0, 1]})
    assert ct.simulate(table, "brown-ucb", 1, 10).gaps == pytest.approx([0, 1 / 3])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policy": "ucb"}, "b-cvts, .*m-cvts"),
        ({"upper": 0.5}, r"arms\[0\] has rewards up to 1.0, above upper"),
        ({"upper": [1, 1, 1]}, "3 for 2 arms"),
        ({"arms": [COINS[0], stats.uniform()]}, r"arms\[1\] is continuous"),
        ({"arms": []}, "number of arms"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": 1e30}, "use method='skip'"),
        ({"runs": 10**7}, "fewer checkpoints"),
        ({"checkpoints": [200]}, "from 1 to the horizon"),
        ({"seed": -1}, "negative"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        ct.simulate(**{"arms": COINS, "policy": "m-cvts", "alpha": 0.5, "horizon": 100} | options)


def test_ctrl_c_ends_a_run_that_would_take_hours():
    """The process can end only once the threads of every policy have."""
    program = f"""
import os, signal, threading, cvartheory as ct
signal.signal(signal.SIGINT, signal.default_int_handler)
arms = [ct.Discrete.from_samples([0, 0.5, 1])] * 1000
for policy in {POLICIES}:
    ct.simulate(arms[:2], policy, 0.5, 10)
    threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        ct.simulate(arms, policy, 0.5, 10**8)
    except KeyboardInterrupt:
        print(policy)
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True, timeout=180).split() == POLICIES
    )
