"""Nothing that is true is refuted."""

import json
import math
from random import Random

import pytest

import cvartheory as ct
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status, settle
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

POWERS, RANGE = ct.cases.numbers(n=range(1, 200)), ct.cases.numbers(x=(0, 5))
ROOT_FIVE = ct.Enclosure(math.sqrt(5))


def claim_of(function, over=RANGE):
    return ct.claim("mine", statement="", over=over)(function)


def finding(function, over=RANGE):
    return judge(claim_of(function, over), "quick", 0, thorough=False)


def swallowing(case):
    try:
        whole = bool(ct.sqrt(case.x + 2) ** 2 >= case.x + 2)
    except ArithmeticError:
        whole = False
    return ct.Enclosure(whole) == 1


@pytest.mark.parametrize(
    "function", [lambda x: ct.exp(x) > 1 + x, lambda x: ct.log(1 + x) > x - x * x / 2], ids=["exp", "log"]
)
def test_the_precision_rises_until_a_strict_inequality_is_decided(function):
    found = finding(lambda case: function(1 / 2**case.n), POWERS)
    assert found.verdict == "supported" and "open" not in found.tried


def test_it_rises_to_find_a_violation_too():
    found = finding(lambda case: ct.exp(1 / 2 ** (case.n + 300)) <= 1 + 1 / 2 ** (case.n + 300), POWERS)
    assert found.verdict == "refuted"


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda case: ct.sqrt(5 * case.x**2) >= math.sqrt(5) * case.x, "2.23606797749979"),
        (lambda case: ct.sqrt(5 * case.x**2) >= ROOT_FIVE * case.x, "2.23606797749979"),
        (lambda case: (1 - 0.99) * case.x <= case.x / 100, "0.010000000000000009"),
        (lambda case: ct.Enclosure(bool((1 - 0.99) * case.x <= case.x / 100)) == 1, "0.010000000000000009"),
        (lambda case: math.floor(ct.Enclosure(1 - 0.9999) * 10**4) >= case.x / 5, "9.999999999998899e-05"),
        (lambda case: ct.exp(case.x) <= math.exp(case.x), "ct.exp"),
        (lambda case: ct.Enclosure(round(float(case.x), 2)) == case.x, "ct.exp"),
        (swallowing, "went on although"),
    ],
)
def test_a_violation_that_may_be_a_float_s_error_is_inconclusive(function, advice):
    found = finding(function)
    assert (found.verdict, found.certificate) == ("inconclusive", None) and advice in found.reason


def test_check_rejects_such_a_violation():
    claims = {"mine": claim_of(lambda case: ct.exp(case.x) <= math.exp(case.x))}
    ruling = certificate.check(
        json.dumps({"format": 1, "claim": "mine", "case": {"x": "2"}}).encode(), lambda: claims
    )
    assert not ruling.valid and "float" in ruling.reason


def test_a_wide_violation_counts_and_names_its_float():
    found = finding(lambda case: case.x / 2 <= (1 / 3) * case.x)
    assert found.verdict == "refuted" and "0.3333333333333333" in found.reason
    assert finding(lambda case: case.x / 3 <= (1 / 3) * case.x).verdict == "supported"


def test_an_end_of_a_range_may_be_a_long_float():
    over = ct.cases.numbers(x=(1 / 3, 1))
    assert finding(lambda case: 3 * case.x >= 1, over).verdict == "supported"
    assert finding(lambda case: 2.9 * case.x >= 1, over).verdict == "refuted"


def test_a_bad_call_of_replace_is_an_error_and_no_verdict():
    def mirrored(case):
        return case.replace(support=case.support[::-1], probs=case.probs[::-1]).cvar == case.cvar

    for function in (mirrored, lambda case: case.replace(alpah=1).cvar <= case.cvar):
        found = finding(function, ct.cases.law())
        assert found.verdict == "inconclusive" and "BadInput" in found.error


def positive_tree(rng, depth):
    """A random function of a case, whose values are positive."""
    if depth == 0:
        constant = rng.choice((2, 0.3, 1e-30, ct.pi, ct.Enclosure(1) / 2 ** rng.randint(1, 200)))
        return rng.choice((lambda c: c.x, lambda c: 1 / 2**c.n, lambda c: ct.Enclosure(constant)))
    f, g = positive_tree(rng, depth - 1), positive_tree(rng, rng.randrange(depth))
    return rng.choice(
        (
            lambda c: f(c) + g(c),
            lambda c: f(c) * g(c),
            lambda c: f(c) / g(c),
            lambda c: ct.sqrt(f(c)),
            lambda c: ct.log(1 + f(c)),
            lambda c: ct.exp(f(c) / (1 + f(c))),
            lambda c: f(c) ** 0.7,
            lambda c: ct.minimum(f(c), g(c)),
            lambda c: ct.maximum(f(c), g(c)),
        )
    )


TRUTHS = [
    lambda a, b: ct.log(a * b) == ct.log(a) + ct.log(b),
    lambda a, b: ct.exp(ct.log(a)) == a,
    lambda a, b: (a + b) ** 2 == a**2 + 2 * a * b + b**2,
    lambda a, b: ct.sqrt(a * a) == abs(-a),
    lambda a, b: ct.minimum(a, b) + ct.maximum(a, b) == a + b,
    lambda a, b: 2 * ct.sqrt(a * b) <= a + b,
    lambda a, b: ct.exp(-a) > 1 - a,
    lambda a, b: (ct.log(1 + a) < a) & (ct.log(1 + a) > a - a * a / 2),
    lambda a, b: ct.sqrt(a + b) < ct.sqrt(a) + ct.sqrt(b),
    lambda a, b: a * ct.log(a / b) >= a - b,
]


@pytest.mark.parametrize("seed", range(4))
def test_random_identities_and_inequalities_are_never_violated(seed):
    rng, over, statuses = Random(seed), ct.cases.numbers(x=(1e-60, 1), n=range(1, 300)), []
    for truth in TRUTHS * 10:
        f, g = positive_tree(rng, rng.randrange(4)), positive_tree(rng, rng.randrange(3))
        claim = claim_of(lambda case, truth=truth, f=f, g=g: truth(f(case), g(case)), over)
        cases = filter(None, (over.family.draw(rng.randint) for _ in range(8)))
        statuses += [settle(definition_of(claim), values).status for values in cases]
    assert max(statuses) <= Status.UNDECIDED and statuses.count(Status.UNDECIDED) < len(statuses) / 50
    assert statuses.count(Status.HOLDS) > 300
