"""Laws on a claim's numbers, against the same laws in floats and in mpmath."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.claims.claim import definition_of
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS


@pytest.mark.parametrize("unit", [ct.Enclosure(1), ct.pi / 3], ids=["rational", "irrational"])
def test_enclosures_agree_with_floats(unit):
    rng = Random(0)
    for _ in range(40):
        points = [unit * k for k in rng.sample(range(-5, 9), rng.randint(2, 5))]
        weights = [rng.randint(0, 3) * unit for _ in points[1:]] + [ct.Enclosure(1)]
        law = ct.Discrete(points, [weight / sum(weights) for weight in weights])
        near = ct.Discrete([*map(float, law.support)], [*map(float, law.probs)])
        alpha, c, upper = (
            rng.choice((0.13, 0.61, 1)),
            Fraction(rng.randint(-500, 900) * 10 + 3, 1000),
            rng.choice((None, 10)),
        )
        ours, theirs = ct.kinf(law, c, alpha, upper=upper), ct.kinf(near, c, alpha, upper=upper)

        def numbers(law, found, alpha=alpha, c=c):
            yield from (law.mean, law.variance, law.cdf(c), law.expect(lambda x: ct.exp(x / 2)))
            yield from (ct.cvar(law, alpha), ct.cvar(law, alpha, loss=True), found.value)
            if found.y is not None:
                yield from (found.y, found.multiplier, found.minimizer.mean, found.minimizer.variance)

        assert [*map(float, numbers(law, ours))] == pytest.approx(
            [*numbers(near, theirs)], rel=1e-7, abs=1e-12
        )
        assert (ours.minimizer is None) == (theirs.minimizer is None)
        if ours.y is not None:
            assert (
                abs(ct.kl([*law.probs, 0][: len(ours.minimizer.probs)], ours.minimizer.probs) - ours.value)
                < 1e-40
            )


def test_a_law_of_floats_is_read_as_typed_and_keeps_its_floats():
    law = ct.Discrete([1, 0.5, 0, 1], [0.3, 0.2, 0.1, 0.4])
    assert (law.mean, type(law.mean), law.cdf(0.5)) == (0.8, float, pytest.approx(0.3))
    assert Evaluation().run(lambda: law.mean) == Fraction(4, 5) == ct.cvar(law, ct.Enclosure(1))
    assert Evaluation().run(lambda: type(ct.cvar(law, 0.5))) is float  # released claims pass it to NumPy
    many = ct.Discrete.from_samples(np.arange(1001))
    assert (many.mean, many.variance) == pytest.approx((500, 83_500))


def test_repeats_merge_and_a_point_with_no_mass_is_not_visited():
    law = ct.Discrete([2, ct.Enclosure(0), 2], [0.25, 0, 0.75])
    assert (law.support, law.probs, law.expect(lambda x: 1 / x)) == ((0, 2), (0, 1), 0.5)


def test_a_claim_about_a_law_of_its_own_is_proved():
    @ct.claim("mine", over=ct.cases.numbers(p=(0, 1)))
    def claim(case):
        return ct.Discrete([0, 1], [1 - case.p, case.p]).variance <= 0.3

    assert ct.prove(claim).verdict == "proved"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ct.Discrete([0, 1], [ct.Enclosure(0.5), 0.4]), ValueError, "sum to 1"),
        (lambda: ct.Discrete([0, 1], [ct.pi, 1 - ct.pi]), ValueError, "negative"),
        (lambda: ct.Discrete([0, ct.pi], [1]), ValueError, "one length"),
        (lambda: ct.cvar([0, 1], ct.pi), ValueError, r"\(0, 1\]"),
        (lambda: ct.kinf([0, ct.pi], 1, 1, upper=3), ValueError, "upper"),
        (lambda: ct.simulate([ct.Discrete([ct.pi], [1])] * 2, "u-ucb", 1, 9), TypeError, "law of enclosures"),
        (lambda: ct.cases.law(alpha=2), ValueError, r"\(0, 1\]"),
        (lambda: ct.cases.law(alpha=(0, 2)), ValueError, r"\(0, 1\]"),
        (lambda: ct.cases.law(n=(0, 2)), ValueError, "sample size"),
        (lambda: ct.cases.crossing(n=range(1, 9)), ValueError, "has a meaning"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize(
    ("options", "low", "high", "inputs"),
    [
        ({"alpha": 1}, 1, 1, "alpha c"),
        ({"alpha": (0.1, 0.5), "c": None}, 0.1, 0.5, "alpha"),
        ({"alpha": None}, 1, 1, ""),
    ],
)
def test_a_family_fixes_narrows_or_drops_alpha(options, low, high, inputs):
    claim = ct.claim("mine", over=ct.cases.law(**options), share=0.05)(lambda case: case.law.variance >= 0)
    cases = [one.inputs for one in explore(definition_of(claim), EFFORTS["quick"], 0, True).decided]
    assert {tuple(case) for case in cases} == {("support", "probs", *inputs.split())}
    levels = [float(case.get("alpha", 1)) for case in cases]
    assert (min(levels), max(levels)) == (low, high)
