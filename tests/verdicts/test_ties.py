"""Sides that agree as far as they were computed are no evidence until they have had a closer look."""

import json
import math
from random import Random

import mpmath
import pytest
from hypothesis import strategies as st

import cvartheory as ct
from cvartheory import erf, exp, log, sqrt
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status, settle
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

numbers, integers = ct.cases.numbers, ct.cases.integers
SQUARE = numbers(x=(1, 2), y=(1, 2))


def claim_of(function, over):
    return ct.claim("mine", over=over, share=0.25)(function)


def finding(function, over):
    return judge(claim_of(function, over), "quick", 0, thorough=False)


@pytest.mark.parametrize(
    ("function", "over"),
    [
        (lambda c: exp((c.x + c.y) / 2) < (exp(c.x) + exp(c.y)) / 2, SQUARE),
        (lambda c: exp((c.x + c.y) / 2) < (exp(c.x) + exp(c.y)) / 2 < 9, SQUARE),
        (lambda c: c.x <= (0 if log(c.x + 1) == log(c.y + 1) else 2), SQUARE),
        (lambda c: 1 - 2 * exp(-c.n) >= 1 - exp(-c.n), numbers(n=integers(3000))),
        (lambda c: 1 - 2 * exp(-c.n) == 1 - exp(-c.n), numbers(n=integers(200))),
        (lambda c: 1 + 1 / 3**c.n <= 1, numbers(n=integers(10**9))),
        (lambda c: erf(c.x) == 1, numbers(x=(14, 20))),
        (lambda c: ct.normal_tail(-c.x) >= 1, numbers(x=(1000, 2000))),
        (lambda c: ct.tanh(c.x) >= 1, numbers(x=(10**4, math.inf))),
        (lambda c: log(1 + exp(c.n)) <= c.n, numbers(n=range(5000, 50_000))),
        (lambda c: ct.pi + (c.n > 10**5) * exp(-c.n) <= ct.pi, numbers(n=integers(1))),
        (lambda n: 1 + exp(-n) <= 1, st.integers(10**4, 10**5)),
        (lambda c: exp(2 * c.x) <= exp(c.x) ** 2 - 1, numbers(x=(10**4, 10**5))),
        (lambda c: ct.gamma(c.x + 1) == c.x * ct.gamma(c.x) + 1, numbers(x=(1000, 2000))),
    ],
    ids=range(14),
)
def test_a_false_claim_whose_cases_tie_is_refuted(function, over):
    found = finding(function, over)
    assert found.verdict == "refuted", found.reason
    data = json.dumps(found.certificate).encode()
    sides = certificate.check(data, lambda: {"mine": claim_of(function, over)}).outcome.sides()
    assert sides.left != sides.right or sides.difference is not None


@pytest.mark.parametrize(
    ("function", "over", "reason"),
    [
        (lambda c: 2 * sqrt(exp(c.x) * exp(c.y)) < exp(c.x) + exp(c.y), SQUARE, "seem to be equal"),
        (lambda c: 2 * sqrt(exp(c.x) * exp(c.y)) < exp(c.x) + exp(c.y) < 99, SQUARE, "not proven equal"),
        (lambda c: log(1 + exp(c.n)) <= c.n, numbers(n=integers(10**6)), "too small beside another"),
        (lambda c: ct.Enclosure(1) <= math.tanh(c.x), numbers(x=(20, 30)), "float"),
        (lambda c: exp(c.x + 1) <= exp(1) * exp(c.x) - 1, numbers(x=(10**5, 10**6)), "too small"),
        (lambda c: exp(c.x) * exp(-c.x) + c.x * exp(-(10**6)) <= 1, numbers(x=(0, 1)), "too small"),
    ],
    ids=range(6),
)
def test_ties_that_cannot_be_resolved_support_nothing_false(function, over, reason):
    found = finding(function, over)
    assert found.verdict == "inconclusive" and reason in found.reason


@pytest.mark.parametrize(
    ("function", "over"),
    [
        (lambda c: ct.sin(c.x) ** 2 + ct.cos(c.x) ** 2 == 1, SQUARE),
        (lambda c: exp(c.x) * exp(c.y) <= exp(c.x + c.y), SQUARE),
        (lambda c: (1 - exp(-c.n)) ** 2 == 1 - 2 * exp(-c.n) + exp(-2 * c.n), numbers(n=integers(10**6))),
        (lambda c: log(1 + exp(c.n)) == c.n + log(1 + exp(-c.n)), numbers(n=integers(3000))),
        (lambda c: erf(c.x) + ct.erfc(c.x) == 1, numbers(x=(14, 2000))),
    ],
    ids=range(5),
)
def test_an_identity_stays_supported_and_its_ties_are_counted(function, over):
    found = finding(function, over)
    ties, digits = found.region["ties"], found.region["tie_digits"]
    assert found.verdict == "supported" and ties > found.cases / 2 and digits > 60
    assert f"in {ties:,} of them" in found.reason and f"{digits} digits" in found.reason


@pytest.mark.parametrize(
    "function", [lambda c: ct.cosh(c.x) ** 2 - ct.sinh(c.x) ** 2 == 1, lambda c: ct.tanh(c.x) < 1]
)
def test_algebra_decides_cases_that_no_precision_does(function):
    assert finding(function, numbers(x=(0, math.inf))).verdict == "supported"


def test_a_constant_from_outside_the_claim_is_computed_again():
    half_pi, nearly_one = ct.pi / 2, 1 + exp(-200)
    assert finding(lambda c: ct.atan(c.x) >= half_pi, numbers(x=(10**80, 10**90))).verdict == "refuted"
    found = finding(lambda c: nearly_one * c.x <= c.x, SQUARE)
    assert found.certificate["formula"].startswith("(1 + exp(-200))*x <= x")


def test_the_difference_that_is_shown_has_its_digits():
    claim = claim_of(lambda c: ct.sin(c.x) >= c.x, numbers(x=(0, 1)))
    assert (
        settle(definition_of(claim), definition_of(claim).family.parse({"x": "1e-100"})).sides().difference
        == "-1.66667e-301"
    )


def test_a_float_is_never_passed_over_in_silence():
    with pytest.warns(UserWarning, match="turned an enclosure into a float"):
        ct.assert_holds(claim_of(lambda c: c.x <= math.exp(c.x), SQUARE))
    assert "2.718281828459045" in finding(lambda c: c.x <= math.e, SQUARE).reason


def slight(rng, f, tiny, depth):
    """A random expression near 1, in the functions of `f`."""
    if not depth:
        return 1 + rng.choice((0, 1, -1, 2)) * tiny ** rng.choice((1, 1, 2))
    a, b = slight(rng, f, tiny, depth - 1), slight(rng, f, tiny, depth - 1)
    forms = (
        a * b,
        a / b,
        (a + b) / 2,
        f.sqrt(a),
        f.exp(a - 1),
        1 + f.log(a),
        -((-a) ** 3),
        a**-2,
        abs(2 - a),
    )
    return rng.choice(forms)


@pytest.mark.parametrize("seed", range(3))
def test_the_sign_of_a_slight_difference_is_that_of_mpmath(seed):
    decided = 0
    for one in range(25 * seed, 25 * seed + 25):

        def sides(f, n, one=one):
            rng = Random(one)
            return [slight(rng, f, f.exp(-n), 2) for _ in range(2)]

        with mpmath.workprec(40_000):
            left, right = sides(mpmath, 3000)
            gap = 0 if abs(left - right) < mpmath.ldexp(1, -39_000) else left - right
        claim = claim_of(
            lambda c, sides=sides: (pair := sides(ct, c.n))[0] <= pair[1], numbers(n=integers(1))
        )
        status = settle(definition_of(claim), {"n": 3000}).status
        assert status in (Status.TIED, Status.VIOLATED if gap > 0 else Status.HOLDS), one
        decided += status != Status.TIED
    assert decided >= 20
