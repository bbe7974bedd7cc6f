from random import Random

import cvartheory as ct
from cvartheory.arithmetic.rationals import to_json
from cvartheory.claims.outcome import Status
from cvartheory.search.shrink import shrink
from tests.search.searches import search_of, tried


def shrunk(search, **inputs):
    found = shrink(search.claim, search.claim.family, tried(search, **inputs), Random(0))
    assert search.attempt(found.inputs).status == Status.VIOLATED
    return found.inputs


def test_numbers_become_the_plainest_that_still_fail():
    search = search_of(lambda case: (case.n < 7) | (case.x < 0.4) | (case.x > 0.6), n=range(1000), x=(0, 1))
    assert to_json(shrunk(search, n=873, x="0.41739261")) == {"n": 7, "x": "1/2"}


def test_a_list_is_shortened_where_dropping_an_entry_alone_mends_it():
    search = search_of(lambda case: sum(case.x) <= 2.9, x=ct.cases.vector((0, 1), range(1, 30)))
    assert len(shrunk(search, x=["0.146"] * 20)["x"]) == 3


def test_a_list_is_shortened_where_only_a_climb_makes_it_fail_again():
    search = search_of(lambda c: (sum(c.x) - 0.7137) ** 2 >= 1e-8, x=ct.cases.vector((0, 1), range(1, 30)))
    assert len(shrunk(search, x=["0.0793"] * 9)["x"]) == 1


def test_the_other_inputs_follow_so_that_an_equation_still_holds():
    search = search_of(lambda c: ct.assume(c.x + 7 * c.y == 3) or c.x < 0.4, x=(0, 0.6), y=(0, 1))
    case = shrunk(search, x="0.439127", y="0.365839")
    assert max(number.q for number in case.values()) <= 14
