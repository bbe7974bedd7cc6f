"""The quantities that run on integers over one denominator, against plain fractions."""

from fractions import Fraction
from itertools import accumulate
from random import Random

import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.denominators import ratios, scaled
from cvartheory.arithmetic.rationals import fraction, key
from cvartheory.distributions.rational import rational_cvar
from cvartheory.divergence.rational import kinf, minimizer
from cvartheory.kernel.numbers import Ball, Rational


def problems(count):
    family, rng = ct.cases.law(above_cvar=True, max_points=8).family, Random(0)
    drawn = (family.draw(rng.randint) for _ in range(count))
    return [(v["support"], v["probs"], v["c"], v["alpha"]) for v in drawn if v and family.distances(v)]


def test_a_scaled_list_keeps_its_numbers_when_tuples_come_and_go():
    rng = Random(0)
    for _ in range(500):
        numbers = tuple(Rational(rng.randint(-99, 99), rng.randint(1, 99)) for _ in range(3))
        tops, unit = scaled(numbers).minus(Rational(2, 7))
        assert [Fraction(top, unit) for top in tops] == [fraction(x) - Fraction(2, 7) for x in numbers]


def test_equal_cases_have_one_key_however_they_were_made():
    assert key({"p": ratios([2, 6], 8)}) == key({"p": (Rational(1, 4), Rational(3, 4))})
    assert key({"p": ratios([2, 6], 8)}) != key({"p": ratios([2, 6], 16)})


def test_the_cvar_is_the_mean_of_the_lowest_quantiles():
    for support, probs, _, alpha in problems(200):
        held = [min(fraction(mass), fraction(alpha)) for mass in accumulate(probs, initial=0)]
        plain = sum(fraction(x) * (b - a) for x, a, b in zip(support, held, held[1:], strict=False))
        assert fraction(rational_cvar(support, probs, alpha)) == plain / fraction(alpha)


@pytest.mark.parametrize("seconds", [0, 0.01])
def test_a_search_gets_the_kinf_and_the_closest_law_of_a_proof(seconds):
    for problem in problems(80):
        searched, proven = (Evaluation(1024, allowed) for allowed in (seconds, float("inf")))
        assert Ball(searched.run(kinf, *problem)).overlaps(Ball(proven.run(kinf, *problem)))
        for a, b in zip(searched.run(minimizer, *problem), proven.run(minimizer, *problem), strict=True):
            assert Ball(a).overlaps(Ball(b))
