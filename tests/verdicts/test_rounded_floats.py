"""Floats that Python rounds to a short one before the claim sees them."""

import functools
import importlib
import math
from fractions import Fraction
from math import exp

import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from cvartheory.verdicts.verdict import judge

TINY, QUARTER, TABLE = math.exp(-1000), 0.25, {"tiny": 0.5**2000}


class Settings:
    above_1 = 1 + 1e-20


def claim_of(function):
    return ct.claim("floats", over=ct.cases.numbers(x=(1, 2)), share=0.02)(function)


def decay(t):
    return math.exp(-t)


@functools.cache
def level(t):
    return math.tanh(t)


def with_a_local(case):
    eps = 1e-20
    return (1 + eps) * case.x <= case.x


def with_a_default(case, eps=1e-20):
    return (1 + eps) * case.x <= case.x


def with_no_source():
    names = {"math": math}
    exec("def claim(c): return math.exp(-1000) * c.x <= 0", names)
    return names["claim"]


ROUNDED = {
    "math": lambda c: math.exp(-1000) * c.x <= 0,
    "true": lambda c: math.exp(-1000) * c.x > 0,
    "imported": lambda c: exp(-1000) * c.x <= 0,
    "numpy": lambda c: np.exp(-1000) * c.x <= 0,
    "literal": lambda c: 1e-400 * c.x <= 0,
    "fraction": lambda c: float(Fraction(1, 10**400)) * c.x <= 0,
    "global": lambda c: TINY * c.x <= 0,
    "table": lambda c: TABLE["tiny"] * c.x <= 0,
    "class": lambda c: Settings.above_1 * c.x <= c.x,
    "int": lambda c: int(0.3 / 0.1) * c.x <= 2 * c.x,
    "ceil": lambda c: math.ceil(0.07 * 100) * c.x <= 7 * c.x,
    "at a step": lambda c: int(1000 ** (1 / 3)) * c.x >= 10 * c.x,
    "branch": lambda c: c.x <= (0 if 0.1 + 0.2 <= 0.3 else 5),
    "local": with_a_local,
    "default": with_a_default,
}
PERHAPS_ROUNDED = {
    "helper": lambda c: decay(1000) * c.x <= 0,
    "true": lambda c: level(50) * c.x < c.x,
    "level": lambda c: level(50) * c.x >= c.x,
    "scipy": lambda c: stats.norm.sf(40) * c.x <= 0,
    "absorbed": lambda c: sum([1.0, 1e-20]) * c.x <= c.x,
    "our own": lambda c: ct.cvar([1, 1e-20], 1) * c.x > c.x / 2,
    "no source": with_no_source(),
}
EXACT = {
    "half": lambda c: 1 / 2 * c.x <= 1,
    "root": lambda c: math.sqrt(4) * c.x <= 4.0,
    "global": lambda c: QUARTER * c.x <= 10**-1 * 5,
    "loop": lambda c: sum(k / 2 * c.x for k in range(3)) <= 3,
    "integers": lambda c: math.comb(4, 2) * c.x < math.inf,
    "logarithm": lambda c: int(math.log2(8)) * c.x <= 6,
    "tiny": lambda c: 1e-20 * c.x <= 1.0,
    "vast": lambda c: c.x <= 2 + 3**9000 // 3**8999,
    "shadowed": lambda c: (lambda TINY: TINY * c.x)(2) <= 4,
}


@pytest.mark.parametrize("name", ROUNDED)
def test_a_float_that_is_known_to_be_rounded_is_an_error_with_advice(name):
    assert "Python rounds" in ct.prove(claim_of(ROUNDED[name])).reason
    with pytest.raises(AssertionError, match=r"Python rounds .* before the claim sees it.* ct.exp"):
        ct.assert_holds(claim_of(ROUNDED[name]))


@pytest.mark.parametrize("name", PERHAPS_ROUNDED)
def test_a_float_that_may_be_rounded_settles_nothing(name):
    claim = claim_of(PERHAPS_ROUNDED[name])
    assert ct.prove(claim).verdict == judge(claim, "quick", 0, thorough=False).verdict == "inconclusive"


@pytest.mark.parametrize("name", EXACT)
def test_an_exact_float_is_still_proved(name):
    assert ct.prove(claim_of(EXACT[name])).verdict == "proved"


def test_a_wide_violation_still_counts():
    assert ct.prove(claim_of(lambda c: decay(0) * c.x <= 1.5)).verdict == "refuted"


def test_a_constant_is_followed_into_the_users_module(tmp_path, monkeypatch):
    (tmp_path / "tiny_constants.py").write_text("import math\nEPS = math.exp(-1000)\n")
    monkeypatch.syspath_prepend(tmp_path)
    constants = importlib.import_module("tiny_constants")
    assert "Python rounds math.exp(-1000)" in ct.prove(claim_of(lambda c: constants.EPS * c.x <= 0)).reason


def test_a_fraction_keeps_its_digits_under_a_power():
    over = ct.cases.numbers(n=range(1, 10))
    above = ct.claim("power", over=over)(lambda case: (1 + Fraction(1, 10**20)) ** case.n <= 1)
    thirds = ct.claim("power", over=over)(lambda case: Fraction(1, 3) ** case.n * 3**case.n == 1)
    assert (ct.prove(above).verdict, ct.prove(thirds).verdict) == ("refuted", "proved")


def test_is_on_a_comparison_is_an_error_even_if_that_has_another_use():
    def claim(case):
        positive = case.x > 0
        return (0 if positive is True else 3) * positive >= case.x

    assert "write bool(x > 0)" in ct.prove(claim_of(claim)).reason
