"""Bounds that fail only on laws with many points."""

import pytest

from cvartheory.claims.catalogue import as_claim
from cvartheory.verdicts.verdict import judge
from tests.mutation.variants import MUTANTS


@pytest.mark.parametrize("seed", [0, 1])
def test_a_bound_that_fails_only_on_a_dozen_points_is_refuted(seed):
    assert judge(MUTANTS["conjecture-with-a-root"], "quick", seed, thorough=False).verdict == "refuted"


def test_the_counterexample_to_the_conjecture_has_few_points():
    finding = judge(as_claim("conjecture-sharp-upper"), "quick", 0, thorough=False)
    assert len(finding.counterexample.case["support"]) <= 8
