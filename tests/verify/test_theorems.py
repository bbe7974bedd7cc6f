"""The lower bounds, the steps of our proofs of the theorems, and the mean pulls with no sampling."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.claims.evidence import Trial
from cvartheory.kernel.polynomials import Polynomials
from cvartheory.verdicts.verdict import judge
from cvartheory.verify.baudry2021 import expected_pulls, lemma_2, sharp_lower, theorem_sums
from cvartheory.verify.baudry2021._formulas import moved_up


def extremal(n):
    return ct.cases.build([0, 1], beta=[n - 1, 1], alpha=1, c=1 - Fraction(1, 10**9))


@pytest.mark.parametrize("n", [2, 3, 40])
def test_the_best_lower_factor_is_approached(n):
    case = extremal(n)
    assert sharp_lower.best_factor(case)
    assert case.probability < 1.00000001 * ct.exp(-n * case.kinf) * Fraction(n - 1, n) ** (n - 1) / n


def test_the_printed_third_bound_fails_at_39_and_not_at_40():
    assert not lemma_2.third(extremal(39)) and lemma_2.third(extremal(40))


def test_the_lowest_mass_moves_to_the_last_point():
    assert moved_up([*map(ct.Enclosure, (0.1, 0.3, 0.6))], ct.Enclosure(0.25)) == [0, 0.15, 0.85]


@pytest.mark.parametrize(
    "name", ["low_index_of_b_cvts", "odds_of_b_cvts", "low_index_of_m_cvts", "odds_of_m_cvts"]
)
def test_a_step_on_the_best_arm_fails_with_too_large_an_exponent(name, monkeypatch):
    rho = theorem_sums._rho
    monkeypatch.setattr(theorem_sums, "_rho", lambda case: 40 * rho(case))
    assert judge(getattr(theorem_sums, name), "quick", 0, thorough=False).verdict == "refuted"


def plain_pulls(zeros, alpha, horizon):
    """In rationals, with each chance of a pull as the integral of a polynomial."""
    (u,) = Polynomials.get(("u",)).gens()
    top = ct.Enclosure(alpha)._value

    def density(k, n):
        return (n + 1) * math.comb(n, k) * u**k * (1 - u) ** (n - k)

    def up_to_alpha(polynomial):
        return Fraction(str(polynomial.integral("u")(top)))

    states = {(0, 0, 0, 0): Fraction(1)}
    for _ in range(horizon):
        following = Counter()
        for (j, m, k, n), mass in states.items():
            first, second = density(j, m), density(k, n)
            tie = (1 - up_to_alpha(first)) * (1 - up_to_alpha(second))
            chance = up_to_alpha(second * (1 - first.integral("u"))) + (tie if n < m else 0)
            for zero in (0, 1):
                following[j + zero, m + 1, k, n] += mass * (1 - chance) * (zeros[0] if zero else 1 - zeros[0])
                following[j, m, k + zero, n + 1] += mass * chance * (zeros[1] if zero else 1 - zeros[1])
        states = following
    return sum(n * mass for (_, _, _, n), mass in states.items())


@pytest.mark.parametrize(("alpha", "horizon"), [("1/2", 1), ("1/2", 12), ("1/5", 9), ("1", 10)])
def test_the_recursion_in_floats_matches_rationals(alpha, horizon):
    zeros, alpha = (Fraction(1, 10), Fraction(7, 20)), Fraction(alpha)
    found = expected_pulls.expected_pulls(tuple(map(float, zeros)), float(alpha), horizon)[-1]
    assert found == pytest.approx(float(plain_pulls(zeros, alpha, horizon)), rel=1e-13)


def test_the_chain_gives_the_expected_pulls_exactly():
    zeros, alpha = (Fraction(1, 10), Fraction(7, 20)), Fraction(1, 5)
    assert expected_pulls.pulls_by_a_chain(zeros, alpha, 6) == plain_pulls(zeros, alpha, 6)


def test_a_simulator_with_a_wrong_arm_raises_an_alarm(monkeypatch):
    simulate = ct.simulate
    wrong = ct.Discrete([0, 1], [0.38, 0.62])  # for 0.35 and 0.65
    monkeypatch.setattr(ct, "simulate", lambda arms, *rest, **more: simulate([arms[0], wrong], *rest, **more))
    assert not expected_pulls.against_the_simulator(Trial(seed=0, full=False)).passed


def test_the_decomposition_at_one_round_is_a_chance_and_its_odds():
    levels = np.linspace(0.1, 0.35, 11)[1:-1]
    assert expected_pulls.decomposition((0.1, 0.35), 1) == pytest.approx(min(levels + 1 / levels - 1))
