import json
import re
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
    for n in (1, 2):
        done = cli("verify", "lemma-5", "stirling-product", "--seed", 3, "--workers", n, "--out", n)
        assert done.returncode == 0 and "refuted" in done.stdout and "Checking claims" in done.stderr
    for name in ("index.html", "report.md", "results.json", "certificates/lemma-5.json"):
        assert Path("1", name).read_bytes() == Path("2", name).read_bytes()
    results = json.loads(Path("1/results.json").read_text())
    assert (results["format"], results["seed"], results["effort"]) == (1, 3, "quick")
    assert results["claims"][0]["certificate"] == "certificates/lemma-5.json"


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


@pytest.mark.parametrize("imported", ["from ._shared import UNIT", "from _shared import UNIT"])
def test_a_paper_is_a_folder(cli, imported):
    Path("draft").mkdir()
    Path("draft/_shared.py").write_text("import cvartheory as ct\nUNIT = ct.cases.numbers(x=(0, 1))")
    Path("draft/paper.py").write_text(
        "import cvartheory as ct\nPAPER = ct.audit.Paper('<b>Squares</b>', 'A draft')"
    )
    for number, about in (
        (10, "expect='refuted', fault='misprint', repair='2', source='Lemma 10'"),
        (2, "proof='Easy.'"),
    ):
        claim = f"ct.claim('{number}', statement='', over=UNIT, {about})(lambda case: {number} * case.x <= 2)"
        Path(f"draft/lemma_{number}.py").write_text(f"import cvartheory as ct\n{imported}\n{claim}")
    done = cli("verify", "--claims", "draft", "--out", "out", "--workers", 1)
    assert done.returncode == 0 and [line.split()[:2] for line in done.stdout.splitlines()] == [
        ["2", "proved"],
        ["10", "refuted"],
    ]
    assert "<h1>A check of &lt;b&gt;Squares" in Path("out/index.html").read_text()
    assert cli("check", "out/certificates/10.json", "--claims", "draft").returncode == 0


def test_a_built_in_paper_uses_only_public_names():
    for paper in (Path(__file__).parents[2] / "verify").glob("*/"):
        for text in (path.read_text() for path in paper.glob("*.py")):
            assert set(re.findall(r"(?:from|import) cvartheory(\S*)", text)) <= {"", ".audit"}
            assert not re.search(r"\w\._[a-z]", text)


def test_an_id_chooses_its_paper_and_two_papers_do_not_mix(cli):
    assert "riou-lemma-12" in cli("prove", "riou-lemma-12", "--seconds", 2).stdout
    for arguments in (["lemma-1", "riou-lemma-12"], ["riou-lemma-12", "--paper", "baudry2021"]):
        done = cli("verify", *arguments)
        assert done.returncode == 2 and "riou-lemma-12 is a claim of riou2020" in done.stderr
