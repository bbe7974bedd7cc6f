"""The fast quantities that steer the search against the rigorous ones that certify it."""

from random import Random

import pytest

import cvartheory as ct
from cvartheory.engine.search import EFFORTS, explore, size


@pytest.mark.parametrize(
    ("family", "names"),
    [
        (ct.cases.crossing(), ["probability", "complement", "kinf"]),
        (ct.cases.law(), ["kinf"]),
        (ct.cases.deviation(), ["upper_tail", "lower_tail"]),
    ],
)
def test_fast_enclosures_hold_the_rigorous_ones(family, names):
    rng, checked = Random(0), 0
    while checked < 80:
        values = family._draw(rng.randint)
        if values is None or size(values) > 60 or len(values["support"]) > 10:
            continue
        checked += 1
        for name in names:
            fast, proven = (getattr(family._kind(values, rigorous), name) for rigorous in (False, True))
            assert fast._iv.a <= proven._iv.b and proven._iv.a <= fast._iv.b, (name, values)


def test_the_search_reaches_the_corners():
    claim = ct.claim("any", statement="", over=ct.cases.crossing())(lambda case: case.alpha <= 1)
    cases = [outcome.inputs for outcome in explore(claim, EFFORTS["quick"], 0, True).seen.values()]
    widths = [case["support"][-1] - case["support"][0] for case in cases]
    assert min(map(size, cases)) == 2 and max(map(size, cases)) > 2000
    assert max(len(case["support"]) for case in cases) >= 24
    assert min(case["alpha"] for case in cases) < 0.002 and any(case["alpha"] == 1 for case in cases)
    assert min(widths) < 1e-4 and max(widths) > 1e6 and any(case["support"][-1] < 0 for case in cases)
    assert any(case["c"] in case["support"][1:] for case in cases)
    assert any(max(case["beta"]) > 500 * min(case["beta"]) for case in cases)
