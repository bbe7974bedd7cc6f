"""Claims about samples, from the search to the certificate."""

import json
import math
from dataclasses import replace

import pytest

import cvartheory as ct
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.claims.claim import definition_of
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS
from cvartheory.verdicts import certificate
from cvartheory.verdicts.conclusion import conclude
from cvartheory.verdicts.verdict import judge
from manual import gallery
from tests.mutation.variants import MUTANTS

GALLERY = {
    claim.id: claim for file in sorted(gallery.FOLDER.glob("*.py")) for claim in gallery.claims_of(file)
}
REACH = {"hoeffding": {2: 1000, 3: 1000}, "kinf-deviation": {2: 100, 3: 100}, "peeling-from-2": {2: 300}}
COIN = ct.Discrete([0, 1], [0.7, 0.3])


@pytest.mark.parametrize("id", GALLERY)
def test_the_gallery_has_its_verdicts(id):
    claim = GALLERY[id]
    share = 1 if claim.expect == "refuted" else 0.4 if id in REACH else 0.1
    search = explore(replace(definition_of(claim), share=share), EFFORTS["quick"], 0, thorough=False)
    found = conclude(search, 0)
    assert found.verdict == claim.expect
    if found.certificate:
        assert certificate.check(json.dumps(found.certificate).encode(), lambda: GALLERY).valid
        assert id != "peeling" or found.certificate["case"]["n"] == 1
    for points, n in REACH.get(id, {}).items():
        cases = [one.inputs for one in search.decided if len(one.inputs.get("support", "01")) == points]
        assert sum(case["n"] >= 0.9 * n for case in cases) >= 8


@pytest.mark.parametrize("id", [id for id in MUTANTS if id.startswith("large-n-")][4:])
def test_a_variant_that_fails_only_at_a_large_n_is_refuted_there(id):
    assert judge(MUTANTS[id], "quick", 0, thorough=False).counterexample.case["n"] > 80


def test_bisection_finds_the_edge_of_a_step():
    """The bound fails only within 10⁻⁷ of t = 1/3."""

    @ct.claim("mine", over=ct.cases.numbers(t=(0.2, 0.45)), share=0.05)
    def claim(case):
        return ct.samples(COIN, 3).probability(lambda s: s.mean >= case.t) * case.t <= 0.657 * 0.3333332

    found = parse_exact("t", judge(claim, "quick", 0, thorough=False).counterexample.case["t"])
    assert 0.3333332 < float(found) < 0.3333334


def judged(function, **ranges):
    return judge(
        ct.claim("mine", over=ct.cases.numbers(**ranges), share=0.05)(function), "quick", 0, thorough=False
    )


def test_a_sum_that_is_too_long_leaves_its_case_open():
    def claim(case, bound):
        return ct.samples(range(8), case.n).probability(lambda s: s.mean > 5) <= bound

    assert judged(lambda case: claim(case, 0.1), n=range(1, 500)).verdict == "refuted"
    found = judged(lambda case: claim(case, 1), n=range(100, 500))
    assert found.verdict == "inconclusive" and "n up to 25" in found.reason


def test_a_slow_event_is_passed_over_and_the_verdict_says_so():
    def claim(case):
        try:
            return ct.samples(COIN, case.n).probability(lambda s: int(s.counts[0]) > 3) <= 1 + case.x
        except BaseException:
            return case.x < 0

    found = judged(claim, n=range(1, 1000), x=(0, 1))
    assert found.verdict == "supported" and "passed over" in found.reason


def test_a_float_in_an_event_keeps_a_violation_from_counting():
    found = judged(
        lambda c: ct.samples(COIN, c.n).probability(lambda s: math.exp(s.mean) > 1) <= 0.5, n=range(1, 9)
    )
    assert found.verdict == "inconclusive" and "float" in found.reason


def test_only_fixed_samples_are_proved():
    def claim(case):
        return ct.samples(COIN, case.n).probability(lambda s: s.mean >= case.t) <= 0.7

    ranges = {"n": range(1, 9), "t": (0.4, 1)}
    found = ct.prove(ct.claim("mine", over=ct.cases.numbers(**ranges), share=0.05)(claim))
    assert found.verdict != "proved" and "no rule for samples" in found.reason
    fixed = ct.claim("mine", over=ct.cases.numbers(n=range(1, 9)))(
        lambda case: ct.samples(COIN, case.n).probability(lambda s: s.mean >= 0.4) <= 0.7
    )
    assert ct.prove(fixed).verdict == "proved"
