"""Each kind of move, on a score whose top is known."""

import math
from itertools import pairwise
from random import Random

import pytest

import cvartheory as ct
from cvartheory.claims.outcome import Status
from cvartheory.kernel.numbers import Rational
from cvartheory.search.climbing import Climb
from cvartheory.search.failing import Cases
from tests.search.searches import search_of, tried


def climb_from(search, **inputs):
    return Climb(search.attempt, search.claim.family, tried(search, **inputs))


def test_random_steps_reach_a_peak_and_keep_the_best_case():
    search = search_of(lambda case: case.x * (1 - case.x) ** 3 <= 1, x=(0, 1))
    climb = climb_from(search, x="0.99").at_random(300, Random(0))
    assert float(climb.best.inputs["x"]) == pytest.approx(0.25, abs=0.01)
    assert climb.best is search.closest and climb.gain > 10


def test_a_plateau_of_equal_sides_does_not_trap_a_climb():
    search = search_of(lambda case: (1 if case.x > 0.5 else case.x) <= ct.Enclosure(1), x=(0, 1))
    best = climb_from(search, x="0.1").at_random(300, Random(0)).best
    assert 0.45 < float(best.inputs["x"]) <= 0.5 and search.closest.score == 0


def test_a_climb_follows_a_narrow_ridge_to_its_known_top():
    def ridge(case):
        x = [ct.log(entry) for entry in case.x]
        return ct.exp(-100 * sum((b - a - 1) ** 2 for a, b in pairwise(x)) - x[0] ** 2) <= 2

    top = climb_from(search_of(ridge, x=ct.cases.vector((0, 10**9), 10)), x=[50] * 10).uphill(800).best
    assert [float(x) for x in top.inputs["x"]] == pytest.approx([math.e**i for i in range(10)], rel=0.01)


def test_a_climb_follows_a_sharp_crest():
    def crest(case):
        x, y = map(ct.log, case.x)
        return ct.exp(-20 * abs(y - x - 1) - (x - 2) ** 2) <= 2

    top = climb_from(search_of(crest, x=ct.cases.vector((0, 10**9), 2)), x=[2, 3]).uphill(200).best
    assert [float(x) for x in top.inputs["x"]] == pytest.approx([math.e**2, math.e**3], rel=0.02)


def test_the_other_inputs_climb_on_when_one_meets_a_hypothesis():
    def walled(case):
        ct.assume(case.x[0] <= 5)
        return case.x[0] * ct.exp(-((ct.log(case.x[1]) - 2) ** 2) - (ct.log(case.x[2]) - 3) ** 2) <= 10

    top = climb_from(search_of(walled, x=ct.cases.vector((0, 10**9), 3)), x=[2, 3, 4]).uphill(200).best
    assert [float(x) for x in top.inputs["x"]] == pytest.approx([5, math.e**2, math.e**3], rel=0.1)


def test_a_climb_on_the_slope_ends_at_its_steps_or_when_it_has_enough():
    def counted(steps, enough):
        search = search_of(lambda case: ct.sqrt(sum(case.x)) <= 3, x=ct.cases.vector((0, 10**30), 4))
        climb_from(search, x=["0.1", "0.2", "0.3", "0.4"]).uphill(steps, enough=enough)
        return len(search.seen), search.closest.score

    few, many, sated = counted(20, math.inf), counted(200, math.inf), counted(200, 0.01)
    assert few[0] <= 20 + 16 and few[1] < many[1] and 0.01 < sated[1] < many[1] and sated[0] < many[0]


def test_bisection_stops_just_before_a_step():
    search = search_of(lambda case: case.x / ct.floor(case.x) <= 2, x=(20, 100))
    edge = climb_from(search, x="20.9").to_an_edge().best
    assert 0 < 21 - edge.inputs["x"] < Rational(1, 10**6)


@pytest.mark.parametrize(
    ("given", "inside", "beyond", "ends"),
    [((0, 10**50), 400, [0, 10**50], (1000**0.5, 10**7)), (range(10**6), 400, [0, 99_999], (32, 3162))],
)
def test_a_push_finds_the_ends_of_the_region_that_fails(given, inside, beyond, ends):
    top = 10**14 if isinstance(given, tuple) else 10**7
    search = search_of(lambda case: (case.x**2 <= 1000) | (case.x**2 >= top), x=given)
    assert tried(search, x=inside).status == Status.VIOLATED
    assert all(tried(search, x=x).status == Status.HOLDS for x in beyond)
    cases = Cases(search)
    for side in (-1, 1):
        cases.push("x", side, Random(0))
    assert [*map(float, cases.span("x", cases.failing))] == pytest.approx(ends, rel=1e-5)
    assert len(search.seen) == 3  # the verdict's own search is left as it was
