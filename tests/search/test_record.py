import cvartheory as ct
from cvartheory.claims.outcome import Status
from cvartheory.workers.limits import spend
from tests.search.searches import search_of, tried


def test_a_case_is_run_once_and_one_outside_the_region_never():
    runs = []
    search = search_of(lambda case: runs.append(1) or case.x <= 2, x=(0, 1))
    first, count = tried(search, x="0.5"), len(runs)
    assert tried(search, x="1/2") is first and tried(search, x="1e-200") is None
    assert len(runs) == count > 0 and search.decided == [first]


def test_each_order_of_magnitude_keeps_its_own_best_case():
    search = search_of(lambda case: case.x <= 2, x=(0, 1))
    worse, better, minute = (tried(search, x=x) for x in ("0.4", "0.41", "1e-50"))
    assert better in search.leaders and minute in search.leaders and worse not in search.leaders
    assert search.elites["interior"] is better is search.closest
    assert min(search.nearest.values()) == 1e-50


def test_equal_sides_take_no_niche_from_a_case_that_can_still_rise():
    search = search_of(lambda case: (1 if case.x > 0.405 else case.x) <= ct.Enclosure(1), x=(0, 1))
    rising, flat = tried(search, x="0.4"), tried(search, x="0.41")
    assert flat.score > rising.score and rising in search.leaders


def test_earlier_cases_hold_no_niche_inside_the_block_and_get_theirs_back():
    search = search_of(lambda case: case.x <= 2, x=(0, 1))
    better = tried(search, x="0.41")
    with search.with_new_elites():
        assert [tried(search, x="0.4")] == search.leaders
    assert search.leaders == [better]


def test_only_a_thorough_search_goes_on_after_a_violation_and_none_after_an_error():
    for thorough in (False, True):
        search = search_of(lambda case: case.x <= 0.5, thorough, x=(0, 1))
        assert tried(search, x=1).status == Status.VIOLATED
        assert (search.step(search.claim.family.parse({"x": 0})) is not None) == thorough
    search = search_of(lambda case: {}["oops"], x=(0, 1))
    assert tried(search, x=1).status == Status.ERROR and search.finished and "oops" in search.error


def test_a_costly_case_is_put_off_until_cheap_ones_have_paid_for_the_last():
    search = search_of(lambda case: spend(0.03 * int(case.n > 100)) or case.n >= 0, n=range(1000))
    assert [tried(search, n=n).status for n in (101, 102)] == [Status.HOLDS, Status.UNDECIDED]
    assert (search.put_off, len(search.seen)) == (1, 1)
    for n in range(20):
        tried(search, n=n)
    assert tried(search, n=102).status == Status.HOLDS
