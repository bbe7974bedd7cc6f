"""Faults on the boundary of the hypotheses, on an equation among them, and at the first few sizes."""

import json
import math
from fractions import Fraction

import pytest

import cvartheory as ct
from cvartheory.claims.text_claim import text_claim
from cvartheory.verdicts.certificate import check
from cvartheory.verdicts.verdict import judge
from tests.mutation.variants import MUTANTS

STEP = ["a <= h + v", "g - w <= b", "h + v <= g + w", "v >= 0", "w > 0"]


def searched(claim, seed=0):
    return judge(claim, "quick", seed, thorough=False)


def assert_refuted(claim, seed=0):
    finding = searched(claim, seed)
    assert finding.verdict == "refuted"
    assert check(json.dumps(finding.certificate).encode(), lambda: {claim.id: claim}).valid
    return finding.counterexample.case


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("id", ["tight-hypotheses", "second-size", "first-length", "at-a-step"])
def test_a_planted_fault_is_found_at_other_seeds(id, seed):
    assert_refuted(MUTANTS[id], seed)


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("a - b - 1.9999*w <= 0", STEP),
        ("a - b < 2*w", STEP),
        ("x + 2*y + 3*z <= 3.741", ["x^2 + y^2 + z^2 <= 1"]),
        ("a + b + c >= 3.78", ["a*b*c = 2", "a > 0", "b > 0", "c > 0"]),
        ("x*y*z <= 0.0329", ["x + y + z = 1", "x = 2*y", "x >= 0", "z >= 0"]),
        ("p + 3*q >= 7.465", ["1/p + 1/q = 1", "p > 1"]),
        ("x*y <= 0.499", ["x^2 + y^2 = 1"]),
        ("x/floor(x) <= 1.04999", ["x >= 20"]),
    ],
)
def test_a_fault_on_the_boundary_is_refuted(text, given):
    assert_refuted(text_claim(text, given))


def test_an_equation_is_solved_in_whole_numbers():
    case = assert_refuted(
        text_claim("m*k <= n^2/4 - 1", ["m + k = n", "m >= 50", "k >= 70"], ["m", "k", "n"])
    )
    assert case["m"] + case["k"] == case["n"] and abs(case["m"] - case["k"]) <= 1


def test_an_equation_is_solved_on_vectors():
    @ct.claim("mean", over=ct.cases.numbers(p=ct.cases.probabilities(3), x=ct.cases.vector((0, 1), 3)))
    def mean(case):
        ct.assume(sum(p * x for p, x in zip(case.p, case.x, strict=True)) == 0.317)
        return sum(p * x**2 for p, x in zip(case.p, case.x, strict=True)) <= 0.3169

    case = assert_refuted(mean)
    assert sum(Fraction(p) * Fraction(x) for p, x in zip(*case.values(), strict=True)) == Fraction("0.317")


def test_an_implication_is_followed_along_its_boundary():
    @ct.claim("implied", over=ct.cases.numbers(**dict.fromkeys("abghw", (-math.inf, math.inf))))
    def implied(c):
        return ~((c.a <= c.h) & (c.g - c.w <= c.b) & (c.h <= c.g + c.w) & (c.w > 0)) | (
            c.a - c.b <= 1.999 * c.w
        )

    assert_refuted(implied)


def test_a_fault_on_an_equation_with_no_rational_points_is_not_supported():
    finding = searched(text_claim("y >= 1 + 1.01*x", ["y = exp(x)"]))
    assert finding.verdict == "inconclusive" and "many digits" in finding.reason


@pytest.mark.parametrize(
    ("text", "given"),
    [("a - b <= 2*w", STEP), ("x^2 + y^2 - 1 <= 0", ["x^2 + y^2 = 1"]), ("y >= 1 + x", ["y = exp(x)"])],
)
def test_a_claim_that_is_tight_on_the_boundary_is_supported(text, given):
    assert searched(text_claim(text, given)).verdict == "supported"


def test_a_branch_that_was_taken_the_wrong_way_leaves_nothing_in_a_cache():
    known = {}

    def size(x):
        return known.setdefault(str(x), x if x > 0 else -x)

    @ct.claim("cached", over=ct.cases.numbers(x=(-1, 1), y=(-1, 1)), share=0.3)
    def cached(case):
        found = size(case.x)
        ct.assume(case.x + case.y == 0.25)
        return found + case.y**2 >= case.y**2

    assert searched(cached).verdict == "supported"
    assert all(value >= 0 for key, value in known.items() if "run" not in key)
    assert any(value < 0 for value in known.values())
