import json
from pathlib import Path

import pytest

MINE = """\
import cvartheory as ct

UNIT = ct.cases.numbers(x=(0, 1))

@ct.claim("true", statement=r"x^2 \\le x", over=UNIT)
def true(case):
    return case.x**2 <= case.x

@ct.claim("broken", statement="", over=UNIT)
def broken(case):
    raise KeyError("oops")

@ct.claim("false", statement=r"x^2 \\ge x", over=UNIT, expect="refuted")
def false(case):
    return case.x**2 >= case.x
"""


def test_a_seed_gives_the_same_report_on_any_number_of_workers(cli):
    for workers in (1, 2):
        done = cli("verify", "lemma-5", "lemma-2c", "--seed", 3, "--workers", workers, "--out", workers)
        assert done.returncode == 0 and "refuted" in done.stdout and "Checking claims" in done.stderr
    for name in ("index.html", "report.md", "results.json", "certificates/lemma-2c.json"):
        assert Path("1", name).read_bytes() == Path("2", name).read_bytes()
    results = json.loads(Path("1/results.json").read_text())
    assert (results["format"], results["seed"], results["effort"]) == (1, 3, "quick")
    assert results["claims"][0]["certificate"] == "certificates/lemma-2c.json"


def test_a_broken_claim_does_not_stop_the_others(cli):
    Path("mine.py").write_text(MINE)
    done = cli("verify", "--claims", "mine.py", "--json")
    verdicts = {claim["id"]: claim["verdict"] for claim in json.loads(done.stdout)["claims"]}
    assert verdicts == {"true": "supported", "broken": "inconclusive", "false": "refuted"}
    assert done.returncode == 1 and "mine.py:11: KeyError" in done.stderr
    assert cli("verify", "true", "false", "--claims", "mine.py").returncode == 0


def test_a_file_that_fails_to_load_is_named_with_its_line(refused):
    Path("mine.py").write_text("x = 1\ny = (\n")
    assert "mine.py:2: SyntaxError" in refused("verify", "--claims", "mine.py")


def test_list(cli):
    assert "lemma-9-upper" in cli("list").stdout


@pytest.mark.parametrize("error", [TypeError, ValueError, KeyError])
def test_a_fault_of_ours_is_not_blamed_on_the_input(cli, monkeypatch, error):
    def broken(*arguments):
        raise error("oops")

    monkeypatch.setattr("cvartheory.tables.table.assign", broken)
    Path("a.csv").write_text("a\n1.5\n2\n")
    done = cli("cvar", "a.csv", "--alpha", 1)
    assert done.returncode == 3 and "Traceback" in done.stderr and "internal error" in done.stderr
