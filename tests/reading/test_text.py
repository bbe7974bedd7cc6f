"""An inequality as text."""

import contextlib
import json
import re
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import cvartheory as ct
from cvartheory.formulas.statement import text_of_term
from cvartheory.formulas.values import evaluated
from cvartheory.verdicts import certificate
from tests.reading.texts import read


@pytest.mark.parametrize(
    ("text", "given", "integers", "verdict"),
    [
        ("log(1+x) <= x", ["x > -1"], [], "proved"),
        ("(1-p)^n <= exp(-n*p)", ["0 <= p <= 1", "n >= 1"], ["n"], "proved"),
        ("e^x ≥ 1 + x", [], [], "proved"),
        ("e**2 <= e", ["0 <= e <= 1"], [], "proved"),
        ("n^2 >= n", [], ["n"], "proved"),
        ("n^2 >= n", [], [], "refuted"),
        ("n > -10^9", ["n <= 0"], ["n"], "refuted"),
        ("n^2 >= 4", ["n > 1"], ["n"], "proved"),
        ("n^2 > 4", ["n >= 1.5"], ["n"], "refuted"),
        ("0.1 + 0.2 = 0.3", [], [], "proved"),
        ("pi > 22/7", [], [], "refuted"),
        ("x <= 0.33333333333333333333", ["0 <= x <= 1/3"], [], "refuted"),
        ("x < 1", ["x <= 1 and x < 1"], [], "proved"),
        ("x < 1", ["1 >= x"], [], "refuted"),
        ("x < 1.5707964", ["x <= pi/2"], [], "proved"),
        ("x < 1.5707963", ["x <= pi/2"], [], "refuted"),
        ("x^2 == 1", ["x = 1"], [], "proved"),
        ("x = 0 or 1/x >= 1", ["0 <= x <= 1"], [], "proved"),
        ("0 <= x <= 1/2", ["0 <= x <= 1"], [], "refuted"),
        ("x <= 1", ["x > 2", "x < 1"], [], "inconclusive"),
        ("n > 9", ["1 < n < 2"], ["n"], "inconclusive"),
        ("log(x) <= x - 1", [], [], "inconclusive"),
    ],
)
def test_a_verdict_and_its_certificate_need_nothing_but_the_text(text, given, integers, verdict):
    result = ct.prove(text, given=given, integers=integers)
    assert result.verdict == verdict, result
    assert verdict == "inconclusive" or certificate.check(json.dumps(result.certificate).encode(), dict).valid


def random_text(rng, depth):
    if not depth:
        return rng.choice(("x", "y", "2", "0.1", "3e-2"))
    a, b = random_text(rng, depth - 1), random_text(rng, rng.randrange(depth))
    return rng.choice(
        (f"{a}+{b}", f"{a} - {b}", f"{a}*{b}", f"{a}/{b}", f"-{a}", f"({a})", f"({a})^2", f"x^-2*{a}")
    )


def test_precedence_is_pythons_in_reading_and_in_printing():
    rng, point = Random(0), {"x": Fraction(3, 7), "y": Fraction(-5, 11)}
    for text in ["2^3^2", "-2^2", "2^-1^2", *(random_text(rng, 4) for _ in range(300))]:
        with contextlib.suppress(ZeroDivisionError):
            python = re.sub(r"\d[\d.]*(e-\d)?", lambda digits: f"F('{digits[0]}')", text).replace("^", "**")
            true, term = eval(python, {"F": Fraction}, point), read(f"{text} < 0")
            for one in (term, read(text_of_term(term))):
                assert evaluated(one.arguments[0], {x: ct.Enclosure(v) for x, v in point.items()}) == true, (
                    text
                )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3 <= 1", '"2 ▶3 <= 1" at character 3: an operator or a comma is missing'),
        ("x <=", "at character 5: the text ends too soon"),
        ("(x <= 1", "a bracket is not closed"),
        ("1 + |x > 0", "at character 5: the bars make no pairs"),
        ("1 < foo(x)", "foo is no function"),
        ("log(x, 2) < 1", "wrong number of arguments"),
        ("exp < 1", "exp is a function"),
        ("(x < 1) + 1 < 2", "must be a number"),
        ("log(1 + x)", "must be a comparison"),
        ("x.real < 1", "at character 2"),
        ("__import__('pathlib').Path('ran').touch() < 1", "at character 1"),
        ("x < 1e9999", "at most three digits"),
        ("(" * 500 + "x" + ")" * 500 + " < 1", "nested too deeply"),
        ("-" * 900 + "x < 1", "nested too deeply"),
        ("x^" * 900 + "x < 1", "nested too deeply"),
        ("x + " * 900 + "x < 1", "too long"),
    ],
    ids=range(16),
)
def test_bad_text_is_refused_at_its_place(refused, text, message):
    assert message in refused("prove", text) and not [*Path().iterdir()]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["x < 1", "--integers", "m"], "integers names 'm'"),
        (["x < 1", "x > 0"], "--given before each hypothesis"),
        (["x < 1", "--gven", "x > 0"], "no such option: --gven"),
        (["x < 1", "--given", "x"], "must be a comparison"),
        (["lemma-1", "--given", "x > 0"], "belong to an inequality"),
    ],
)
def test_bad_arguments(refused, words, message):
    assert message in refused("prove", *words)


def test_the_command_prints_what_it_read_and_check_needs_no_other_file(cli):
    done = cli("prove", "-n*k<=0", "--given", "0<n", "--given", "k>=1", "--integers", "n,k", "--out", "p")
    formula = "-n*k <= 0 for integer k, integer n, given 0 < n and k >= 1"
    assert done.returncode == 0 and formula in done.stdout
    [path] = Path("p").iterdir()
    assert (checked := cli("check", path)).returncode == 0 and formula in checked.stdout

    proof = json.loads(path.read_text())
    for edit in ({"text": proof["text"] | {"inequality": "-n*k<=1"}}, {"claim": "lemma-1"}):
        path.write_text(json.dumps(proof | edit))
        assert cli("check", path).returncode == 1
    assert cli("prove", "x^2 >= x", "--out", "p").returncode == 1 and len([*Path("p").iterdir()]) == 2
