import math

import pytest
from hypothesis import strategies as st

import cvartheory as ct
from cvartheory.claims.evidence import Evidence
from cvartheory.verdicts.verdict import judge

UNIT = ct.cases.numbers(x=(0, 1))


def finding(function, over=UNIT, seed=0):
    return judge(ct.claim("mine", statement="", over=over)(function), "quick", seed, thorough=False)


def test_a_counterexample_is_shrunk():
    found = finding(lambda case: case.probability >= 0.6, ct.cases.crossing())
    assert found.verdict == "refuted"
    case = found.certificate["case"]
    assert case["beta"] == [1, 1] and {*case["support"], case["alpha"], case["c"]} <= {"0", "1/2", "1", "2"}


@pytest.mark.parametrize(
    "equality", [lambda c: c.x * 3 / 3 <= c.x, lambda c: ct.log(ct.exp(c.x + 1)) >= c.x + 1]
)
def test_equality_is_no_violation(equality):
    assert finding(equality).verdict == "supported"


def test_a_tie_does_not_support_a_strict_inequality():
    assert finding(lambda case: ct.log(ct.exp(case.x + 1)) > case.x + 1).verdict == "inconclusive"


def test_a_violation_by_rounding_is_not_a_refutation():
    found = finding(lambda case: ct.Enclosure(math.exp(-1000 * float(case.x))) >= ct.exp(-1000 * case.x))
    assert found.verdict == "inconclusive" and found.certificate is None


def test_no_case_meeting_the_hypotheses_is_inconclusive():
    found = finding(lambda case: case.x >= 0, UNIT.filter(lambda case: case.x > 2))
    assert (found.verdict, found.reason) == ("inconclusive", "No case met the hypotheses.")


@pytest.mark.parametrize(
    ("function", "cause"), [(lambda case: case.y >= 0, "has no 'y'"), (lambda case: True, "returned bool")]
)
def test_a_faulty_claim_is_reported_with_its_place_and_case(function, cause):
    found = finding(function)
    assert found.verdict == "inconclusive"
    assert f"{__file__}:{function.__code__.co_firstlineno}:" in found.error
    assert cause in found.error and "x = " in found.error


def test_any_strategy_of_numbers_works():
    found = finding(lambda pair: pair[0] * pair[1] <= 50, st.tuples(st.integers(0, 10), st.integers(0, 10)))
    assert found.verdict == "refuted" and 50 < math.prod(found.certificate["case"]) <= 60


def test_an_alarm_from_sampling_never_refutes():
    claim = ct.audit.study("sampled", statement="")(lambda trial: Evidence(False, "Alarm.", 1))
    assert judge(claim, "quick", 0).verdict == "inconclusive"


def test_the_seed_decides_the_cases():
    first, again, other = (finding(lambda c: c.x * (1 - c.x) <= 0.3, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
