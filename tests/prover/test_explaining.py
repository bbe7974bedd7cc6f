"""A proof can be read, and a failure helps."""

import json
from fractions import Fraction

import pytest

import cvartheory as ct
from benchmarks.lemmas import lemma
from cvartheory.kernel.rules import RULES
from cvartheory.prover.explaining import outline, phrases, sentences
from cvartheory.prover.tactics import reasoning
from tests.prover.tasks import run, term_of


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cosh(x) <= exp(x^2/2)", ["take logarithms", "The difference is 0 at x = 0", "(1.2) Show"]),
        ("x*log(x) >= -1/e | x > 0", ["as x → 0", "tends to ∞ as x → ∞", "its derivative in x is 0"]),
        ("x^3 <= y^3 | 0 <= x <= y", ["Write "]),
        ("abs(atan(x) - 0.91) < 0.455 | 0.5 <= x <= 4.5", ["This holds by intervals."]),
        (
            "sum(k for k from 1 to n) <= n^2 | n >= 1",
            ["Use induction on n", "Take the last term out of sum(k"],
        ),
        ("ceil(x) < x + 1", ["Replace ceil(x) by its argument + θ, with θ in [0, 1)"]),
    ],
)
def test_an_outline_tells_the_steps(text, words):
    result = lemma(text).prove(300)
    assert all(one in result.outline for one in words), result.outline
    assert result.outline.splitlines()[0] in repr(result)


def test_every_rule_has_its_words():
    assert {*sentences.SENTENCES, *outline._ROUTINE} == set(RULES)


@pytest.mark.parametrize(
    "text",
    ["x - (y - 2*x)", "-(x + y)*(-3)/(-y)", "x/(y*(-x)) - (-y)^2", "min(x, -y) + (-1)*x^(1/3)", "log(2)*x"],
)
def test_a_printed_term_has_the_value_of_the_term(text):
    shown = run(phrases.text, term_of(text))
    assert ct.prove(f"{shown} = {text}", given=["x > 0", "y > 0"]).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "trouble"),
    [
        ("cos(x) + cos(sqrt(2)*x) < 2 | x >= 1", "as x → ∞"),
        ("sin(1/x) + sin(sqrt(2)/x) < 2 | 0 < x <= 1", "as x → 0"),
        ("exp(cos(x) - x) >= 1 + cos(x) - x | 0 <= x <= 2", "near x = 0.73908"),
        ("kl(p, q) >= 2*(p - q)^2 + 4/9*(p - q)^4 | 0 < p < 1, 0 < q < 1", "along p = q"),
        ("sum((-1)^k/(k + 1) for k from 0 to n) <= 1 | n >= 0", "in sum((-1)^k"),
    ],
)
def test_a_failure_ends_early_and_says_where_and_what_is_proved(text, trouble, monkeypatch):
    monkeypatch.setattr(reasoning, "_MOST_OPERATIONS", 20_000)
    monkeypatch.setattr("cvartheory.prover.tactics.dividing._NARROWEST", -20)
    monkeypatch.setattr("cvartheory.prover.narrowing._SECONDS", 30)
    inequality, _, integers = one = lemma(text)
    result = one.prove(600)
    assert result.verdict == "inconclusive" and "time ran out" not in result.reason
    assert result.trouble.startswith(trouble) and result.trouble in result.reason
    assert result.open_boxes and 0 < result.open_share <= 1 and "It is proved for" in result.reason

    given = []
    for name, side in result.proved_box.items():
        low, high = map(Fraction, side[1:-1].split(", "))
        given.append(
            f"{low} {'<=' if side[0] == '[' else '<'} {name} {'<=' if side[-1] == ']' else '<'} {high}"
        )
    assert ct.prove(inequality, given=given, integers=integers).verdict == "proved"


def test_the_command_gives_the_outline(cli):
    arguments = "prove", "log(1+x) <= x", "--given", "x > -1", "--out", "p"
    [found] = json.loads(cli(*arguments, "--json").stdout)
    assert found["outline"].splitlines()[0] in cli(*arguments).stdout


def test_a_claim_of_another_kind_is_told_so():
    assert "ct.cases.numbers" in ct.prove("lemma-7").reason
