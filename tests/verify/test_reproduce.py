"""The file's false-alarm rate is below 1e-4."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.verify.baudry2021.experiments import cells, instances, report
from cvartheory.verify.baudry2021.experiments.cells import Cell, published
from cvartheory.verify.baudry2021.experiments.settings import SETTINGS, YIELD_TABLE


@pytest.mark.parametrize(("paper", "reach"), [("100.0 (9)", 20.05), ("100", 20.5)])
def test_the_rule_allows_for_both_errors_and_the_rounding(paper, reach):
    cell = Cell(
        row="row",
        column="column",
        paper=paper,
        paper_runs=25,
        value=0,
        standard_error=3,
        deviation=20,
        runs=9,
    )
    for sign in (1, -1):
        assert replace(cell, value=100 + sign * (reach - 0.01)).verdict == "agrees"
        assert replace(cell, value=100 + sign * (reach + 0.01)).verdict == "differs"


@pytest.mark.parametrize(
    ("error", "shown"), [(0.00053, "49.0812 ± 0.0005"), (0.3, "49.08 ± 0.30"), (3, "49.1 ± 3.0")]
)
def test_a_small_standard_error_is_never_shown_as_zero(error, shown):
    cell = Cell(
        row="row",
        column="column",
        paper="49.1",
        paper_runs=25,
        value=49.08123,
        standard_error=error,
        deviation=1,
        runs=9,
    )
    assert shown in report.tables_of("mixture-5", [cell])[0].rows[0]


def test_each_published_row_is_run():
    assert [*SETTINGS] == [*published()]
    for name in set(SETTINGS) - {YIELD_TABLE}:
        assert [row for s in SETTINGS[name] if not s.variant for row in s.rows] == [
            *published()[name]["rows"]
        ]


def test_experiment_5_has_the_cvars_that_the_paper_prints():
    cvars = [ct.cvar(arm, 0.01) for arm in instances.six_mixtures().values()]
    assert cvars == pytest.approx([0.18, 0.13, 0.15, 0.10, 0.13, 0.08], abs=0.0051)


def test_the_bootstrap_leaves_out_the_noise_of_the_runs():
    rng = np.random.default_rng(0)
    groups = rng.normal(0, 2, (20_000, 1)) + rng.normal(0, 3, (20_000, 3))
    assert cells.variance_between(groups) == pytest.approx(4, abs=0.4)


def test_the_error_of_a_mean_yield_is_the_textbook_one():
    for cell in cells.yield_cells(0)[3::4]:
        values = instances.yields()[cell.row]
        assert len(values) == 20_000 and cell.value == pytest.approx(values.mean())
        assert cell.standard_error == pytest.approx(values.std() / len(values) ** 0.5, rel=0.25)


def test_a_cell_is_judged_against_the_published_number(cli, monkeypatch):
    monkeypatch.setitem(published()["mixture-2"]["rows"], "α = 0.1", ["373.7", "1000", "4.1"])
    tables = json.loads(cli("reproduce", "mixture-2", "multinomial-4", "--runs", "30", "--json").stdout)[
        "tables"
    ]
    assert [cell["verdict"] for cell in tables["mixture-2"][:2]] == ["agrees", "differs"]
    assert {cell["verdict"] for cell in tables["multinomial-4"]} == {"other arms"}
    text = Path("reports/latest/tables/report.md").read_text()
    assert "Some cells differ" in text and "cannot be rerun" in text


def test_dssat_errors_hold_the_uncertainty_of_the_yields(cli):
    found = json.loads(cli("reproduce", "dssat-4-arms", "--runs", "20", "--json").stdout)["tables"]
    cell = found["dssat-4-arms"][0]
    assert cell["standard_error"] > 3 * cell["deviation"] / 20**0.5


@pytest.mark.parametrize(
    ("words", "cause"), [("table-9", "mixture-1"), ("--runs 1", "at least 2"), ("--runs x", "paper")]
)
def test_bad_input_is_refused(refused, words, cause):
    assert cause in refused("reproduce", *words.split())
