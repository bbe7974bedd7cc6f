"""The climb along slopes, and the shortening of long counterexamples."""

from itertools import pairwise
from random import Random

import pytest

import cvartheory as ct
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import definition_of
from cvartheory.search.climbing import Climb
from cvartheory.search.record import EFFORTS, Search
from cvartheory.search.shrink import shrink
from cvartheory.verdicts.verdict import judge
from tests.mutation.variants import MUTANTS


def search_of(over, function):
    return Search(definition_of(ct.claim("climbed", over=over)(function)), EFFORTS["quick"], thorough=True)


def test_a_climb_follows_a_narrow_ridge_to_its_known_top():
    def ridge(case):
        x = [ct.log(entry) for entry in case.x]
        return ct.exp(-100 * sum((b - a - 1) ** 2 for a, b in pairwise(x)) - x[0] ** 2) <= 2

    search = search_of(ct.cases.numbers(x=ct.cases.vector((0, 10**9), 10)), ridge)
    family = search.claim.family
    top = Climb(search.attempt, family, search.attempt(family.parse({"x": [50] * 10}))).uphill(800).best
    assert [float(x) for x in top.inputs["x"]] == pytest.approx([2.718281828**i for i in range(10)], rel=0.01)


def test_a_list_is_shortened_where_dropping_an_entry_alone_mends_it():
    search = search_of(ct.cases.numbers(x=ct.cases.vector((0, 1), range(1, 30))), lambda c: sum(c.x) <= 2.9)
    family = search.claim.family
    found = search.attempt(family.parse({"x": ["0.146"] * 20}))
    assert len(shrink(search.claim, family, found, Random(0)).inputs["x"]) == 3


@pytest.mark.parametrize("seed", [0, 1])
def test_a_bound_that_fails_only_on_a_dozen_points_is_refuted(seed):
    assert judge(MUTANTS["conjecture-with-a-root"], "quick", seed, thorough=False).verdict == "refuted"


def test_the_counterexample_to_the_conjecture_has_few_points():
    finding = judge(as_claim("conjecture-sharp-upper"), "quick", 0, thorough=False)
    assert len(finding.counterexample.case["support"]) <= 8
