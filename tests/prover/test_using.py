"""Proofs that build on proofs. No lemma is taken on trust, nor used outside its hypotheses."""

import copy
import json
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

import cvartheory as ct
from benchmarks.lemmas import lemma
from cvartheory.kernel import check, files
from cvartheory.kernel.goals import Sign, Task
from cvartheory.kernel.terms import variable
from cvartheory.kernel.work import Undecided
from cvartheory.prover.tactics import reasoning
from tests.kernel.claims import statement_of
from tests.prover.test_counting import is_valid

COSH, TWO = "cosh(x) <= exp(x^2/2)", "cosh(a)*cosh(b)*cosh(c) <= exp((a^2 + b^2 + c^2)/2)"
ROOT = "(a + b)^d <= a^d + b^d for a > 0, b > 0, 0 < d <= 1"


@cache
def chain():
    return ct.prove(TWO, using=[COSH])


@pytest.mark.parametrize(
    ("text", "using"),
    [
        ("(x + y + z)^d <= x^d + y^d + z^d | x > 0, y > 0, z > 0, 0 < d <= 1", [ROOT]),
        ("a*x + b*y <= 1 | a^2 + b^2 = 1, x^2 + y^2 = 1", ["2*u*v <= u^2 + v^2"]),
        (
            "sum(exp(-i*(p^2 + q^4)) for i from 1 to n) <= 1/(p^2 + q^4) | p > 0, n >= 1",
            ["sum(exp(-c*i) for i from 1 to n) <= 1/c for integer n, given c > 0, n >= 0"],
        ),
        ("(x + y + z)^d <= x^d + y^d + z^d | x > 0, y > 0, z > 0, 0 < d <= 1", ["(x + y)^d <= x^d + y^d"]),
    ],
    ids=["twice", "added up", "about a sum", "under the claim's hypotheses"],
)
def test_a_lemma_is_used_by_substitution(text, using):
    inequality, given, integers = lemma(text)
    result = ct.prove(inequality, given=given, integers=integers, using=using)
    assert result.verdict == "proved" and len(result.lemmas) == 1 and "Use the lemma" in result.outline
    assert is_valid(result.certificate)


def test_a_lemma_may_be_given_in_any_form(tmp_path):
    proved = ct.prove(COSH)
    proved.save(path := tmp_path / "cosh.json")
    claim = ct.claim("cosh", over=ct.cases.numbers(x=(-float("inf"), float("inf"))))(
        lambda case: ct.cosh(case.x) <= ct.exp(case.x**2 / 2)
    )
    for one in (proved, proved.certificate, path, str(path), claim):
        assert ct.prove(TWO, using=[one]).lemmas == chain().lemmas == [f"{COSH} for real x"]


def test_a_certificate_holds_its_whole_chain():
    four = TWO.replace("cosh(c)", "cosh(c)*cosh(d)").replace("c^2", "c^2 + d^2")
    result = ct.prove(four, using=[chain()])
    assert [one["formula"] for one in result.certificate["lemmas"]] == [f"{COSH} for real x", chain().formula]
    assert repr(files.theorem_in(result.certificate)) == result.formula


def with_lemmas(change):
    content = copy.deepcopy(chain().certificate)
    content["lemmas"] = change(content["lemmas"][0])
    return content


def made_false(entry):
    text = json.dumps(entry).replace('"2"', '"3"')
    return [{name: value for name, value in json.loads(text).items() if name != "formula"}]


@pytest.mark.parametrize(
    "change",
    [
        lambda entry: [],
        lambda entry: [entry | {"steps": []}],
        lambda entry: [entry | {"formula": "1 > 0"}],
        lambda entry: [entry | {"steps": [["goals"], ["use", entry["key"], "0", "#0"], ["signs"]]}],
        made_false,
    ],
    ids=["missing", "unproved", "misnamed", "circular", "false"],
)
def test_a_damaged_lemma_is_rejected(change):
    content = with_lemmas(change)
    assert is_valid(chain().certificate) and not is_valid(content)
    with pytest.raises(ValueError, match=r"no valid proof: .*lemma"):
        ct.prove("x^2 >= 0", using=[content])


@pytest.mark.parametrize("lemmas", [{}, [3], [{"key": 1}], [{"key": "a"}]])
def test_malformed_lemmas_are_refused(lemmas):
    with pytest.raises(ValueError, match=r"lemmas|format"):
        files.theorem_in(chain().certificate | {"lemmas": lemmas})


def test_only_a_theorem_serves_as_a_lemma():
    statement = statement_of("x >= 0", "x")
    fake = SimpleNamespace(tasks=[Task((Sign(variable("x")),), statement.parts[0].variables)])
    steps = [["goals"], ["use", "fake", "0", "#1"], ["combine", "1", "0", "1"], ["signs"]]
    with pytest.raises(Undecided, match="out of range"):
        check(statement, steps, {"fake": fake})


@pytest.mark.parametrize(
    ("claim", "using", "words"),
    [
        ("x^3 >= 0", "x^3 >= 0", "not used, since it fails at x = "),
        ("x^3 >= 0", "x^3 >= 0 for x >= 0", "It fails at"),
        ("x*(x - 1) >= 0", "n*(n - 1) >= 0 for integer n", "It fails at"),
        ("x^3 >= 0", SimpleNamespace(proof=None, formula="x > 0", verdict="refuted"), "since it is refuted"),
    ],
)
def test_a_lemma_proves_nothing_false(claim, using, words):
    result = ct.prove(claim, using=[using])
    assert result.verdict == "refuted" and words in result.reason


@pytest.mark.parametrize(
    ("using", "error"),
    [([3], TypeError), (["x >"], ValueError), (["none.json"], OSError), (["x > 0"] * 51, ValueError)],
)
def test_a_bad_lemma_is_an_error(using, error):
    with pytest.raises(error):
        ct.prove("x^2 >= 0", using=using)


@pytest.mark.parametrize(
    "text",
    [
        "log(binomial(n, k)) <= k*log(n) | 1 <= k <= n",
        "sum(1/i^2 for i from k + 1 to n) <= 1/k - 1/n | 1 <= k <= n",
    ],
)
def test_the_goals_that_are_left_finish_the_proof(text, monkeypatch):
    """The first attempt is starved of work."""
    inequality, given, integers = lemma(text)
    with monkeypatch.context() as patch:
        patch.setattr(reasoning, "_MOST_OPERATIONS", 1)
        patch.setattr("cvartheory.prover.tactics.dividing._NARROWEST", -2)
        patch.setattr("cvartheory.verdicts.proving.proved_parts", lambda _: ())
        patch.setattr("cvartheory.verdicts.proving._searched", lambda *_: None)
        goals = (stuck := ct.prove(inequality, given=given, integers=integers)).goals
    assert stuck.verdict == "inconclusive" and goals and all(goal in repr(stuck) for goal in goals)
    result = ct.prove(inequality, given=given, integers=integers, using=goals)
    assert result.verdict == "proved" and "not used" not in result.reason and result.lemmas


def test_a_false_side_condition_is_no_goal():
    result = ct.prove("sum(x^k for k from 0 to inf) <= 1/(1 - x)", 3, given=["-1 < x < 1"])
    assert result.verdict == "inconclusive" and not result.goals


def test_the_commands(cli):
    Path("mine.py").write_text(
        "import math, cvartheory as ct\n"
        "@ct.claim('cosh', over=ct.cases.numbers(x=(-math.inf, math.inf)))\n"
        "def cosh(case): return ct.cosh(case.x) <= ct.exp(case.x**2 / 2)\n"
    )
    assert "lemma" in cli("prove", TWO, "--claims", "mine.py", "--using", "cosh", "--out", "q").stdout
    cli("prove", COSH, "--out", "p")
    (saved,) = Path("p").iterdir()
    [found] = json.loads(cli("prove", TWO, "--using", str(saved), "--out", "q", "--json").stdout)
    assert found["lemmas"] == chain().lemmas
    assert "lemmas are proved too" in cli("check", found["certificate"]).stdout
