import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest

import cvartheory as ct


def test_a_sweep_gives_the_exact_probability_and_the_formula():
    found = ct.probe("lemma-1", sweep={"n": [10, 100], "c": np.array([0.1, 0.4, 0.6])})
    kinf = ct.kinf(ct.Discrete([0, 0.5, 1], [0.3, 0.4, 0.3]), 0.6, 0.5).value
    assert found.truth[1, 2] == pytest.approx(
        ct.crossing_probability([0, 0.5, 1], [30, 40, 30], 0.6, 0.5).value
    )
    assert found.bound[1, 2] == pytest.approx(3 * 100**1.5 * math.exp(-100 * kinf))
    assert found.ratio[1, 2] == pytest.approx(found.truth[1, 2] / found.bound[1, 2])
    assert found.status[0].tolist() == ["outside the hypotheses", "holds", "holds"]
    assert np.isnan(found.truth[:, 0]).all()


def test_numbers_below_the_smallest_float_survive(tmp_path):
    found = ct.probe("lemma-2b", sweep={"n": [10_000]})
    found.save(tmp_path / "deep.csv")
    (row,) = csv.DictReader((tmp_path / "deep.csv").read_text().splitlines())
    assert found.truth[0] == 0 and int(row["truth"].split("e")[1]) == math.floor(found.log10_truth[0]) < -600


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")])
@pytest.mark.parametrize("second", [(), ("--sweep", "alpha=1/2,1")])
def test_the_command_writes_a_picture_and_a_table(cli, suffix, mark, second):
    instance = ("--support", "0,1", "--beta", "1,1", "--alpha", 1, "--sweep", "scale=1:1000:4:log", *second)
    assert cli("probe", "lemma-5", *instance, "--out", f"p.{suffix}").returncode == 0
    assert mark in Path(f"p.{suffix}").read_bytes()[:400]
    assert Path("p.csv").read_text().splitlines()[-1].endswith(",0.5,5,0.1,violated")


def test_worst_finds_a_case_that_probe_can_replay(cli):
    worst = json.loads(cli("probe", "posterior-bias-cvar", "--worst", "--json").stdout)
    again = ct.probe(worst["id"], sweep={"scale": [1]}, **worst["case"])
    assert again.log10_ratio[0] == pytest.approx(worst["log10_ratio"]) and again.ratio[0] > 0.2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("theorem-2",), "nothing to sweep"),
        (("lemma-1", "--sweep", "k=1:2"), "choose from alpha, c, n, scale"),
        (("lemma-1", "--sweep", "n"), "NAME=VALUE"),
        (("lemma-1", "--sweep", "c=0:1:5:log"), "positive ends"),
        (("lemma-1", "--sweep", "c=0:1:1000000000"), "limit"),
        (("lemma-1", "--c", "0.1"), "c must lie above the CVaR"),
        (("lemma-1", "--probs", "0.5,0.5"), "unknown input 'probs'"),
        (("lemma-1", "--out", "p.txt"), ".png"),
    ],
)
def test_bad_input(refused, words, cause):
    assert cause in refused("probe", *words)


def test_a_sweep_with_one_case_inside_the_hypotheses_is_drawn(tmp_path):
    ct.probe("x^2 <= 1", {"x": [0.5, 2, 3]}, given=["x < 1"]).save(path := tmp_path / "one.png")
    assert path.stat().st_size > 1000
