import json
from pathlib import Path

import pytest

from cvartheory.storage.saved import SavedWork

MINE = """
import math
import cvartheory as ct

def bonus(n):
    return 1 / n

@ct.policy("<b>mine")
def mine(rewards, t, horizon, alpha, upper, rng):
    return rewards[0] + bonus(len(rewards)) + rng.random() if len(rewards) else math.inf

twin = ct.policy("twin")(mine.kernel)
worst = ct.policy("worst")(lambda rewards, t, *_: -sum(rewards.tolist()) / (len(rewards) + 1e-9))
"""
COMMAND = [
    "simulate",
    "arms.csv",
    "--alpha",
    "0.5",
    "--horizon",
    "200",
    "--runs",
    "6",
    "--policy-file",
    "mine.py",
    "--out",
    "out",
    "--json",
]


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "arms.csv").write_text("a,b\n1,3\n2,4\n")
    (tmp_path / "mine.py").write_text(MINE)


def test_policies_come_from_a_file_and_the_table_says_which_cannot_be_told_apart(cli):
    done = cli(*COMMAND, "--policies", "<b>mine,twin,worst")
    assert (
        done.stderr.count("runs as Python") == done.stderr.count("note: policy 'worst' runs as Python") == 1
    )
    close = {one["policy"]: one["not_told_from"] for one in json.loads(done.stdout)["policies"]}
    assert close == {"<b>mine": ["twin"], "twin": ["<b>mine"], "worst": []}
    assert "<b>mine" not in Path("out/index.html").read_text()


def test_a_stopped_job_resumes_unless_the_function_was_edited(cli, monkeypatch):
    monkeypatch.setattr(SavedWork, "clear", lambda self: None)
    for text, pieces in ((MINE, 1), (MINE, 1), (MINE.replace("1 / n", "2 / n"), 2)):
        Path("mine.py").write_text(text)
        assert cli(*COMMAND, "--policies", "twin").returncode == 0
        assert len([*Path("out/saved").iterdir()]) == pieces


def test_a_file_with_no_policy_and_an_unknown_name_are_refused(refused):
    assert "twin" in refused(*COMMAND, "--policies", "other")
    Path("mine.py").write_text("")
    assert "no function under" in refused(*COMMAND)
