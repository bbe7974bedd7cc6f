"""Each sampled interval here misses with chance 1e-7, so the file's false-alarm rate is below 1e-5."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from scipy import stats

import cvartheory as ct
from cvartheory.arithmetic.balls import rounding
from cvartheory.arithmetic.rationals import exact, fraction
from cvartheory.distributions.rational import rational_cvar
from cvartheory.kernel.numbers import Ball
from cvartheory.tails import rational
from cvartheory.tails.exact import exact_crossing

SURE = {"confidence": 1 - 1e-7, "seed": 0}


def small_cases(count):
    rng = np.random.default_rng(0)
    for _ in range(count):
        size = rng.integers(2, 6)
        support = sorted(F(int(x), 4) for x in rng.choice(np.arange(-12, 12), size, replace=False))
        c = support[0] + (support[-1] - support[0]) * F(int(rng.integers(1, 8)), 8)
        yield support, rng.integers(1, 7, size).tolist(), c, F(int(rng.integers(1, 9)), 8)


def proven(support, beta, c, alpha, below=False):
    return rounding(rational.rational_crossing, [*map(exact, support)], beta, exact(c), exact(alpha), below)


def test_rational_value():
    assert fraction(proven([F(0), F(1, 2), F(1)], [3, 4, 3], F(2, 5), F(1, 2))) == F(1594749, 20000000)


def test_floats_and_intervals_match_rationals(monkeypatch):
    monkeypatch.setattr(rational, "_exact_work", lambda: math.inf)
    for support, beta, c, alpha in small_cases(100):
        truth = fraction(proven(support, beta, c, alpha))
        found = ct.crossing_probability(support, beta, c, alpha)
        assert found.interval.low <= truth <= found.interval.high <= truth * (1 + 1e-11)
        offsets = np.array([float(x - c) for x in support])
        assert exact_crossing(offsets, np.array(beta), alpha, below=True).value == pytest.approx(
            1 - truth, rel=1e-11
        )
        with monkeypatch.context() as patch:
            patch.setattr(rational, "_exact_work", lambda: 0)
            for below, expected in ((False, truth), (True, 1 - truth)):
                ball = proven(support, beta, c, alpha, below)
                assert abs(fraction(ball.mid().fmpq()) - expected) <= fraction(ball.rad().fmpq()) < 1e-70


@pytest.mark.parametrize(
    ("a", "b", "c", "alpha"), [(3000, 200, 0.7, 0.4), (900, 5, 0.5, 1), (400, 900, 0.9, 0.001)]
)
def test_log_value_below_the_smallest_float(a, b, c, alpha):
    expected = float(mpmath.log(mpmath.betainc(a, b, 0, alpha * (1 - c), regularized=True)))
    assert expected < -500
    assert ct.crossing_probability([0, 1], [a, b], c, alpha).log_value == pytest.approx(expected, rel=1e-12)


def test_tiny_value_on_many_scales_matches_the_interval():
    support, beta, c, alpha = [F(-(10**9)), F(-1), F(1, 10**9), F(5)], [60, 90, 70, 3], F(0), F(1, 100)
    expected = float(rounding(proven(support, beta, c, alpha).log))
    assert ct.crossing_probability(support, beta, c, alpha).log_value == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("below", [False, True])
def test_long_runs_of_one_point_match_the_ball(below):
    """These take the kernel's columns eight at a time, across many changes of exponent."""
    rng = np.random.default_rng(1)
    for _ in range(25):
        sizes = sorted(F(10) ** int(power) for power in rng.choice(range(-25, 3), 4, replace=False))
        under = int(rng.integers(1, 4))
        rng.shuffle(sizes)
        support = sorted([*(-x for x in sizes[:under]), *sizes[under:]])
        beta, alpha = rng.integers(1, 90, 4).tolist(), rng.choice([F(1), F(1, 2), F(1, 10**9), F(99, 100)])
        found = exact_crossing([*map(float, support)], beta, alpha, below).log_interval
        truth = rounding(Ball(proven(support, beta, F(0), alpha, below)).log)
        assert found.low <= float(truth) <= found.high + 1e-70


@pytest.mark.parametrize("method", ["plain", "tilted"])
def test_samplers_cover_the_exact_value(method):
    for case in small_cases(25):
        low, high = ct.crossing_probability(*case, method=method, draws=40_000, **SURE).interval
        assert low <= ct.crossing_probability(*case).value <= high < low + 0.06


def test_tilted_sampler_reaches_rare_events():
    case = (np.linspace(0, 1, 11), [60] * 11, 0.5, 0.5)
    exact, found = ct.crossing_probability(*case), ct.crossing_probability(*case, method="tilted", seed=0)
    assert exact.value < 1e-45
    assert 0.9 * exact.value < found.interval.low <= found.interval.high < 1.1 * exact.value


@pytest.mark.parametrize("method", ["plain", "tilted"])
@pytest.mark.parametrize("beta", [(0.001, 0.002), (2.5, 0.3), (40.5, 0.05)])
def test_samplers_take_any_positive_beta(method, beta):
    low, high = ct.crossing_probability([0, 1], beta, 0.25, 0.8, method=method, **SURE).interval
    assert low <= stats.beta(*beta).cdf(0.6) <= high


def test_outside_the_support():
    assert [ct.crossing_probability([1, 0], [2, 2], c, 0.5).value for c in (-1, 0, 1, 2)] == [1, 1, 0, 0]


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_deviation_matches_listing_every_sample(side):
    support, probs, n = [F(-1), F(0), F(1, 2), F(2)], [F(1, 5), F(0), F(1, 2), F(3, 10)], 5
    for alpha, epsilon in itertools.product([F(1, 10), F(2, 5), F(7, 10), F(1)], [F(0), F(3, 10), F(3, 4)]):
        true, expected = rational_cvar(support, probs, alpha), 0
        for sample in itertools.product([0, 2, 3], repeat=n):
            gap = rational_cvar(sorted(support[i] for i in sample), [1] * n, alpha) - true
            expected += math.prod(probs[i] for i in sample) * ((gap if side == "upper" else -gap) >= epsilon)
        arguments = (ct.Discrete(support, probs), n, epsilon, alpha)
        assert ct.deviation_probability(*arguments, side=side).value == pytest.approx(expected, rel=1e-12)
        low, high = ct.deviation_probability(
            *arguments, side=side, method="plain", draws=9000, **SURE
        ).interval
        assert low <= expected <= high


def test_sampled_deviation_of_a_continuous_law():
    # Below one sample's mass the empirical CVaR is the minimum.
    found = ct.deviation_probability(stats.uniform(3, 1), 5, 0.15, 0.1, side="upper", method="plain", **SURE)
    assert found.interval.low <= 0.8**5 <= found.interval.high


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ct.crossing_probability([0, 1], [1.5, 1], 0.5, 1), "use method='tilted'"),
        (lambda: ct.crossing_probability([0, 1], [10**7, 1], 0.5, 1), "use method='tilted'"),
        (lambda: ct.crossing_probability([0, 1], [0, 1], 0.5, 1), "beta must be positive"),
        (lambda: ct.crossing_probability([0, 1], [1], 0.5, 1), "same length"),
        (lambda: ct.crossing_probability([0, 1], [1, 1], 0.5, 1, confidence=99), "confidence"),
        (lambda: ct.deviation_probability(stats.uniform(), 5, 0.1, 1, side="upper"), "use method='plain'"),
        (lambda: ct.deviation_probability(range(50), 500, 0.1, 1, side="upper"), "use method='plain'"),
        (lambda: ct.deviation_probability([0, 1], 5, 0.1, 1, side="both"), "upper, lower"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("method", ["plain", "tilted"])
def test_a_beta_below_the_normal_floats(method):
    low, high = ct.crossing_probability([0, 1], [1e-310, 3e-310], 0.6, 0.5, method=method, **SURE).interval
    assert low <= 0.75 <= high < low + 0.05


@pytest.mark.parametrize(
    ("support", "c", "expected"),
    [
        ([10**20, 10**20 + 2], 10**20 + 1, 0.5),
        ([0, F(2, 10**400)], F(1, 10**400), 0.5),
        ([0, 1], Decimal("0." + "9" * 30), 1e-30),
        ([F(1, 10), 1], 0.1, 1),  # beside a float, every number is rounded alike
    ],
)
def test_exact_inputs_keep_their_distances_from_c(support, c, expected):
    assert ct.crossing_probability(support, [1, 1], c, 1).value == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_distance_that_floats_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="nearer to one point"):
        ct.crossing_probability([0, 1], [1, 1], 1 - F(1, 10**400), 1)


def test_an_epsilon_below_the_width_of_a_tie_is_refused():
    with pytest.raises(ValueError, match="told from 0"):
        ct.deviation_probability([0, 1], 10, 1e-15, 1, side="upper")


@pytest.mark.parametrize("power", [60, 110, 150])
def test_the_rounding_error_holds_for_a_sum_of_many_minute_terms(power):
    """On two points the CVaR reaches c when a beta variable is at most α(1 − c)."""
    alpha, c = F(954077, 3240000), 1 - F(147, 10**power)
    found = ct.crossing_probability([0, 1], [1221, 2667], c, alpha)
    with mpmath.workdps(50):
        x = alpha * (1 - c)
        true = mpmath.log(
            mpmath.betainc(1221, 2667, 0, mpmath.mpf(x.numerator) / x.denominator, regularized=True)
        )
    assert found.log_interval.low <= true <= found.log_interval.high
