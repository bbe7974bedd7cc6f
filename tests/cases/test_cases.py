"""The fast quantities that steer the search against the proven ones, and `replace`."""

import math
from fractions import Fraction
from random import Random

import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.enclosure import value
from cvartheory.claims.claim import definition_of
from cvartheory.divergence import rational
from cvartheory.kernel.numbers import Ball
from cvartheory.kernel.work import Undecided
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS
from cvartheory.tails import exact, result

FAMILIES = {"crossing": ct.cases.crossing(), "law": ct.cases.law(), "deviation": ct.cases.deviation()}
PROVEN = Evaluation(seconds=math.inf)


def escapes(name, quantity, count=150):
    """The seeded cases on which the fast enclosure does not contain the one proven at 4,096 bits."""
    family, rng, found = FAMILIES[name].family, Random(0), []
    while count:
        values = family.draw(rng.randint)
        if (
            values is None
            or family.distances(values) is None
            or family.size(values)[1] > (12 if name == "deviation" else 40)
            or len(values["support"]) > 12
        ):
            continue
        try:
            fast = Evaluation().run(getattr, family.case(values), quantity)
        except Undecided:
            continue
        proven = Evaluation(4096, math.inf).run(getattr, family.case(values), quantity)
        pairs = zip(fast, proven, strict=True) if isinstance(fast, tuple) else [(fast, proven)]
        for wide, narrow in ((value(a), value(b)) for a, b in pairs):
            inside = Evaluation(4096).run(
                rounding, lambda a, b: a == b or Ball(a).contains(Ball(b).mid()), wide, narrow
            )
            found += [] if inside else [values]
        count -= 1
    return found


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("crossing", "probability"),
        ("crossing", "complement"),
        ("crossing", "kinf"),
        ("law", "kinf"),
        ("law", "set_divergences"),
        ("deviation", "upper_tail"),
        ("deviation", "lower_tail"),
    ],
)
def test_fast_enclosures_hold_the_proven_ones(name, quantity):
    assert escapes(name, quantity) == []


def test_they_would_not_without_their_margins(monkeypatch):
    monkeypatch.setattr(rational, "divergence_error", lambda points: 0.0)
    monkeypatch.setattr(exact, "exact_result", lambda log_value, n: result.exact_result(log_value, 0))
    assert escapes("law", "kinf", 30) and escapes("crossing", "probability", 30)


def reference(name):
    return FAMILIES[name].family.case(FAMILIES[name].family.typical())


@pytest.mark.parametrize(
    ("name", "inputs", "cause"),
    [
        ("law", {"support": [1, 0, 2]}, "increasing order"),
        ("law", {"support": [0, 1]}, "each of the 2 points"),
        ("law", {"support": 1}, "list of numbers"),
        ("law", {"probs": [0.5, 0.5, 0.5]}, "sum of 1"),
        ("law", {"probs": [2, -1, 0]}, "sum of 1"),
        ("law", {"alpha": 2}, r"\(0, 1\]"),
        ("law", {"alpha": [1]}, "one number"),
        ("law", {"alpah": 1}, "'alpah' is not one"),
        ("law", {"cvar": 1}, "'cvar' is not one"),
        ("law", {"c": ct.sqrt(2)}, "rational"),
        ("crossing", {"probs": [1, 0, 0]}, "'probs' is not one"),
        ("crossing", {"n": 20}, "'n' is not one"),
        ("crossing", {"beta": [1, 0.5, 1]}, "whole numbers"),
        ("crossing", {"beta": [1, -1, 1]}, "whole numbers"),
        ("deviation", {"n": 0}, "positive whole"),
        ("deviation", {"epsilon": -1}, "not be negative"),
    ],
)
def test_replace_refuses_inputs_with_no_meaning(name, inputs, cause):
    with pytest.raises(ValueError, match=cause):
        reference(name).replace(**inputs)


def test_replace_may_merge_points_and_empty_them():
    case = reference("crossing")
    two = case.replace(support=[0, 1], beta=[7, 3])
    for same in (case.replace(support=[0, 0, 1]), case.replace(support=[-5, 0, 1], beta=[0, 7, 3])):
        assert PROVEN.run(lambda same=same: same.probability == two.probability) and same.cvar == two.cvar
        assert PROVEN.run(lambda same=same: abs(same.kinf - two.kinf) < Fraction(1, 10**60))


def test_the_minimizer_is_that_of_the_public_kinf():
    expected = ct.kinf(ct.Discrete([0, 0.5, 1], [0.3, 0.4, 0.3]), 0.4, 0.5).minimizer.probs
    assert [*map(float, reference("law").minimizer)] == pytest.approx(expected)


def test_the_search_reaches_the_corners():
    claim = ct.claim("any", statement="", over=ct.cases.crossing())(lambda case: case.alpha <= 1)
    cases = [
        outcome.inputs for outcome in explore(definition_of(claim), EFFORTS["quick"], 0, True).seen.values()
    ]
    widths, sizes = (
        [float(c["support"][-1] - c["support"][0]) for c in cases],
        [sum(c["beta"]) for c in cases],
    )
    assert min(sizes) == 2 and max(sizes) > 2000
    assert max(len(case["support"]) for case in cases) >= 24
    assert min(float(case["alpha"]) for case in cases) < 0.002 and any(case["alpha"] == 1 for case in cases)
    assert min(widths) < 1e-4 and max(widths) > 1e6 and any(case["support"][-1] < 0 for case in cases)
    assert any(case["c"] in case["support"][1:] for case in cases)
    assert any(max(case["beta"]) > 500 * min(case["beta"]) for case in cases)


@pytest.mark.parametrize(
    ("over", "distances"),
    [
        (ct.cases.crossing(), 5),
        (ct.cases.pair(), 6),
        (ct.cases.deviation(), 5),
        (ct.cases.numbers(x=(0, 1), y=(-9, 9)), 6),
    ],
)
def test_the_search_goes_to_every_scale(over, distances):
    claim = ct.claim("any", statement="", over=over)(lambda case: ct.pi > 3)
    nearest = explore(definition_of(claim), EFFORTS["quick"], 0, True).nearest
    assert len(nearest) == distances and max(nearest.values()) < 1e-100


def test_a_built_law_with_irrational_inputs_encloses_the_floats():
    points, probs = [ct.sqrt(2), 0, ct.exp(-1)], [1 / ct.pi, 0.25, 0.75 - 1 / ct.pi]
    level = {"alpha": 1 / ct.sqrt(3), "c": ct.log(2)}
    law, crossing = PROVEN.run(
        lambda: (
            ct.cases.build(points, probs=probs, **level),
            ct.cases.build(points, beta=[2, 3, 4], **level),
        )
    )
    x, p, alpha, c = [*map(float, points)], [*map(float, probs)], *map(float, level.values())
    expected = [
        ct.cvar(ct.Discrete(x, p), alpha),
        ct.kinf(ct.Discrete(x, p), c, alpha).value,
        ct.crossing_probability(x, [2, 3, 4], c, alpha).value,
    ]
    found = PROVEN.run(lambda: [law.cvar, law.kinf, crossing.probability])
    assert [*map(float, found)] == pytest.approx(expected) and all(value(one).rad() < 1e-70 for one in found)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"probs": [0.5, 0.6]}, "sum of 1"),
        ({"probs": [2, -1]}, "sum of 1"),
        ({"probs": [1]}, "one length"),
        ({"beta": [1, ct.pi]}, "whole"),
        ({"beta": [1, 0.5]}, "whole"),
        ({"beta": [1, 1], "alpha": 2}, "alpha"),
        ({}, "either"),
    ],
)
def test_a_built_law_is_checked(inputs, cause):
    with pytest.raises(ValueError, match=cause):
        ct.cases.build([0, 1], **{"alpha": 1} | inputs)
