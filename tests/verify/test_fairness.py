"""The figures and the arguments that the entries give in words, about what does and does not fail."""

import math
from fractions import Fraction
from itertools import product

import pytest

import cvartheory as ct
from cvartheory.verify.baudry2021 import lemma_2


def counted(*beta):
    return ct.cases.build(range(len(beta)), beta=beta, alpha=1, c=0)


def second_over_third(*beta):
    case = counted(*beta)
    return float(lemma_2.second_bound(case, case.kinf) / lemma_2.third_bound(case, 2.13))


def test_no_large_n_rescues_the_last_step_of_lemma_2():
    assert all(0.3 < second_over_third(n // 2, n - n // 2) < 0.36 for n in range(2, 200))
    for points in (2, 3, 5):
        limit = (2.13 / (2 * math.pi)) ** (points / 2)
        assert 0.999 * limit < second_over_third(*[1000] * points) < limit


def test_the_last_step_of_lemma_2_holds_for_very_unequal_counts():
    assert lemma_2.last_step(counted(1, 999))


@pytest.mark.parametrize("alpha", [Fraction(1, 4), 1])
def test_the_proof_of_theorem_3_may_use_lemma_2_with_empty_bins_and_the_added_point(alpha):
    points, masses = [0, 1, 2], [Fraction(1, 10), Fraction(3, 10), Fraction(6, 10)]
    level = ct.cases.build(points, probs=masses, alpha=alpha).cvar
    for counts in product((0, 1, 4), repeat=3):
        terms = (mass**count / math.factorial(count) for mass, count in zip(masses, counts, strict=True))
        case = ct.cases.build(points, beta=[*counts[:2], counts[2] + 1], alpha=alpha, c=level)
        assert case.probability >= math.factorial(sum(counts)) * math.prod(terms)


def test_theorem_1_asks_for_nearly_twice_log_t_over_alpha_times_the_squared_gap():
    alpha = gap = 0.001
    kinf = ct.kinf(ct.Discrete([0, 1], [alpha, 1 - alpha]), gap, alpha).value
    assert 1.99 < alpha * gap**2 / kinf < 2
