"""`cvar` and `simulate`, on a user's table."""

import json
import math
from pathlib import Path

import pytest

import cvartheory as ct

TABLE = "safe,risky\n0.5,0\n0.5,1\n0.4,1\n,1\n"
SIMULATE = ("simulate", "t.csv", "--alpha", "0.5", "--horizon", "300", "--runs", "20", "--out", "out")


@pytest.fixture(autouse=True)
def table(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)


def test_cvar_prints_each_column(cli):
    rewards = json.loads(cli("cvar", "t.csv", "--alpha", "1/2", "--json").stdout)
    losses = json.loads(cli("cvar", "t.csv", "--alpha", "1/2", "--loss", "--json").stdout)
    assert rewards == pytest.approx({"safe": 13 / 30, "risky": 0.5})
    assert losses == pytest.approx({"safe": 0.5, "risky": 1})


def test_simulate_gives_the_numbers_of_the_python_functions(cli):
    found = json.loads(cli(*SIMULATE, "--upper", "2", "--seed", "3", "--json").stdout)
    arms = [[0.5, 0.5, 0.4], [0, 1, 1, 1]]
    kinf = ct.kinf(arms[0], 0.5, 0.5, upper=2).value
    assert [arm["kinf"] for arm in found["arms"]] == [kinf, 0]
    assert found["lower_bound"] == pytest.approx((0.5 - 13 / 30) * math.log(300) / kinf)
    regrets = {one["policy"]: one["regret"] for one in found["policies"]}
    assert len(regrets) == 4
    for policy in ("b-cvts", "u-ucb", "cvar-ucb"):
        assert (
            regrets[policy]
            == ct.simulate(arms, policy, 0.5, 300, runs=20, seed=3, upper=2).regret[:, -1].mean()
        )
    assert json.loads(Path("out/results.json").read_text()) == found
    assert Path("out/index.html").read_text().count("<img") == 4 and not Path("out/saved").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("cvar", "none.csv", "--alpha", "0.5"), "none.csv: No such file"),
        (("cvar", ".", "--alpha", "0.5"), "directory"),
        (("cvar", "t.csv", "--alpha", "5"), "alpha"),
        (("cvar", "t.csv", "--alpha", "0.5", "--columns", "other"), "'safe', 'risky'"),
        ((*SIMULATE, "--upper", "0.9"), "'risky' has a reward of 1"),
        ((*SIMULATE, "--policies", "greedy"), "greedy"),
        ((*SIMULATE, "--horizon", "1e12"), "skip"),
        ((*SIMULATE, "--out", "t.csv"), "needs a folder"),
    ],
)
def test_bad_input_is_refused(refused, words, cause):
    assert cause in refused(*words)


def test_a_cvar_in_percent_says_so(cli, refused):
    Path("r.csv").write_text("ret,price\n-1.5%,1\n0.5%,2\n2%,3\n1%,4.5\n")
    assert "-0.5%" in cli("cvar", "r.csv", "--alpha", "1/2").stdout
    assert "different units" in cli("simulate", "r.csv", "--alpha", "1/2").stderr


def test_kinf_takes_a_file(cli, refused):
    found = json.loads(cli("kinf", "t.csv", "--alpha", "1/2", "--upper", 2, "--json").stdout)
    assert (
        found["safe"]["value"]
        == ct.kinf([0.5, 0.5, 0.4], 0.5, 0.5, upper=2).value
        > found["risky"]["value"]
        == 0
    )
    assert "inf" in cli("kinf", "t.csv", "--alpha", "1/2", "--c", 0.6, "--columns", "safe").stdout
    assert "either a file" in refused("kinf", "--alpha", 1, "--support", "0,1")


def test_a_matplotlibrc_does_not_reach_the_report(cli):
    import matplotlib

    cli(*SIMULATE)
    usual = Path("out/index.html").read_bytes()
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9, "savefig.bbox": "tight"}):
        assert cli(*SIMULATE).returncode == 0
    assert Path("out/index.html").read_bytes() == usual


def test_results_are_on_disk_before_anything_is_drawn(cli, monkeypatch):
    monkeypatch.setattr("cvartheory.report.figures.draw", None)
    assert cli(*SIMULATE).returncode == 3 and json.loads(Path("out/results.json").read_text())["policies"]
