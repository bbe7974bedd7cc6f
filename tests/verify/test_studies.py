"""The checks that cannot refute must still be able to fail, and their helpers must be right."""

from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from cvartheory.claims.evidence import Trial
from cvartheory.verify.baudry2021 import brown_ucb, lemma_9, levy_distance, pre_convergence, theorem_1

TRIAL = Trial(seed=0, full=False)


def test_a_divergence_that_is_too_small_raises_an_alarm():
    assert not theorem_1.change_of_measure(TRIAL, kl_factor=0.1).passed


def test_a_deviation_bound_that_is_too_small_raises_an_alarm():
    assert not lemma_9.on_continuous_laws("lower", lambda *at: lemma_9.lower_bound(*at) / 3, TRIAL).passed


def test_a_pre_convergence_term_matches_beta_tails():
    zeros = np.arange(13)
    below = stats.beta.cdf(0.55, 13 - zeros, zeros + 1)
    expected = stats.binom.pmf(zeros, 12, 0.3) @ (below / (1 - below))
    assert pre_convergence.term([0, 1], [0.3, 0.7], 1.0, 0.15, 12) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("horizon", [3, 50, 4001, 200_000])
def test_the_formula_for_brown_ucbs_pulls_matches_the_policy(horizon):
    case = ct.cases.Case({"share": Fraction(3, 10), "alpha": Fraction(1, 2), "epsilon": 0, "T": horizon})
    arms = [ct.Discrete([0.3], [1]), ct.Discrete([0], [1])]
    assert brown_ucb.pulls(case) == int(
        ct.simulate(arms, "u-ucb", 0.5, horizon, runs=1, upper=1).pulls[0, -1, 1]
    )


@pytest.mark.parametrize("c", ["1/4", "1", "5/4"])
@pytest.mark.parametrize("alpha", ["1/5", "1/2", "4/5", "1"])
def test_the_downward_divergence_matches_a_conic_program(alpha, c):
    x, p, c, alpha = np.array([0, 1, 3, 4]), np.array([1, 4, 9, 6]) / 20, Fraction(c), Fraction(alpha)
    q = cp.Variable(4)
    inside = [np.maximum(y - x, 0) @ q >= float(alpha * (y - c)) for y in x]
    expected = cp.Problem(cp.Minimize(cp.sum(cp.rel_entr(p, q))), [cp.sum(q) == 1, *inside]).solve()
    family = ct.cases.law().family
    case = family.case(family.parse({"support": x, "probs": p, "c": c, "alpha": alpha}))
    assert float(case.kinf_below) == pytest.approx(expected, rel=1e-5, abs=1e-7)


def test_the_levy_distance_is_the_smaller_of_a_shift_and_its_mass():
    f, g = [ct.Enclosure(0), ct.Enclosure(1)], [ct.Enclosure(0.5), ct.Enclosure(1)]
    assert levy_distance.shortfall([ct.Enclosure(0), ct.Enclosure(0.2)], f, g) == 0.2
    assert levy_distance.shortfall([ct.Enclosure(0), ct.Enclosure(9)], f, g) == 0.5
