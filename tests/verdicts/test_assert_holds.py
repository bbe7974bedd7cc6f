"""False claims that no case of the search shows, and true ones that look like them."""

import math

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.claims.text_claim import text_claim


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        ("sin(x) < 1", ["0 <= x <= 3"], "inconclusive.*touch near x = 1.570796"),
        ("x^2 != 2", [], "inconclusive.*touch near x = -?1.414213"),
        ("y*sin(x) < 1", ["0 <= x <= 3", "0 <= y <= 1"], "inconclusive.*touch near x = 1.570796.*y = 1,"),
        ("sqrt(abs(x^2 - 2)) > 0", ["0 <= x <= 3"], "inconclusive.*touch near x = 1.414213"),
        ("log(x) <= 300*y^0.001", ["1 <= x <= y"], "refuted"),
        ("sum(1/k for k from 1 to n) <= 20", ["1 <= n"], "refuted"),
        ("(7*x - 3)^2 + (y - x^2)^2 > 0", [], "refuted.*x = 3/7, y = 9/49"),
        ("exp(-10^12*(x - 0.3137)^2) <= 0.5", ["0 <= x <= 1"], "refuted"),
        ("log(x) <= 360*x^0.001", ["x >= 1"], "refuted"),
        ("log(x) <= 360000*x^0.000001", ["x >= 1"], "inconclusive.*on the way to x = ∞"),
        ("log(log(log(x))) <= 50", ["x >= 100"], "inconclusive.*on the way to x = ∞"),
    ],
)
def test_a_false_claim_does_not_pass(text, given, words):
    with pytest.raises(AssertionError, match=words):
        ct.assert_holds(text_claim(text, given, ["n"] if "1 <= n" in given else []))


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("sin(x) < 1 + 1e-30", ["0 <= x <= 3"]),
        ("x + y < sqrt(2)", ["x^2 + y^2 < 1"]),
        ("cos(x) + cos(sqrt(2)*x) < 2", ["x >= 1"]),
    ],
)
def test_a_true_strict_inequality_passes(text, given):
    assert ct.assert_holds(text_claim(text, given)) is None


def test_sides_that_touch_only_outside_the_hypotheses_are_no_fault():
    @ct.claim("apart", over=ct.cases.numbers(p=ct.cases.interval(0, 1, "()"), q=(0, 1)), share=0.3)
    def apart(case):
        ct.assume(case.p != case.q)
        return (
            ct.samples(ct.Discrete([0, 1], [1 - case.p, case.p]), 1).expectation(lambda s: s.mean - case.q)
            ** 2
            > 0
        )

    assert ct.assert_holds(apart) is None


def test_a_case_that_needs_more_than_the_printed_constant_fails_it():
    @ct.claim("log", over=ct.cases.numbers(n=ct.cases.integers(1)), constant="C")
    def log(case, C=30):
        return ct.log(case.n) <= C

    with pytest.raises(AssertionError, match="refuted"):
        ct.assert_holds(log)


@pytest.mark.parametrize(
    ("text", "given", "verdict"),
    [
        ("p*q >= 4", ["p >= 0", "q >= 0", "1/p + 1/q = 1"], "proved"),
        ("p*q >= 4", ["1/p + 1/q = 1"], "refuted"),
        ("x <= 4", ["sqrt(x) <= 2"], "proved"),
        ("x > 0", ["log(x) <= 0"], "refuted"),  # log 0 is −∞
        ("x > 0", ["gamma(x) > 1", "-3 <= x <= 3"], "refuted"),  # though log Γ has no value there
        ("x > 0", ["x^n > 1", "-3 <= x <= 3", "1 <= n <= 3"], "refuted"),
    ],
)
def test_a_point_where_a_hypothesis_has_no_value_does_not_meet_it(text, given, verdict):
    assert ct.prove(text, given=given).verdict == verdict


def test_only_a_hypothesis_may_have_no_value():
    def assumed(case):
        ct.assume(1 / case.x > 1)
        return case.x < 1

    def concluded(case):
        ct.assume(case.x < 1)
        return 1 / case.x < math.inf

    over = ct.cases.numbers(x=(0, 3))
    assert ct.prove(ct.claim("assumed", over=over)(assumed)).verdict == "proved"
    with pytest.raises(AssertionError, match=r"failed to run.*ZeroDivisionError"):
        ct.assert_holds(ct.claim("concluded", over=over)(concluded))


@pytest.mark.parametrize("routine", [np.linalg.det, np.linalg.eigvalsh, np.isfinite])
def test_a_routine_that_needs_floats_gets_advice(routine):
    claim = ct.claim("matrix", over=ct.cases.numbers(x=(0, 3)))(
        lambda c: routine(np.array([[c.x, 1], [1, c.x]])) > 0
    )
    with pytest.raises(AssertionError, match="takes only floats") as error:
        ct.assert_holds(claim)
    assert "UFunc" not in str(error.value)
