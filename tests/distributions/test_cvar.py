from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats

import cvartheory as ct


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(-9, 9), min_size=1, max_size=12), st.integers(1, 1000), st.booleans())
def test_samples_match_the_variational_formula(values, thousandths, loss):
    alpha, sign = Fraction(thousandths, 1000), -1 if loss else 1
    x = [sign * v for v in values]
    expected = sign * max(y - sum(max(y - v, 0) for v in x) / (alpha * len(x)) for y in x)
    assert ct.cvar(values, alpha, loss=loss) == pytest.approx(float(expected), abs=1e-13)


def test_repeats_merge_and_zero_masses_stay():
    law = ct.Discrete([2, 0, 2, 5], [0.25, 0.5, 0.25, 0])
    assert law.support.tolist() == [0, 2, 5]
    assert law.probs.tolist() == [0.5, 0.5, 0]
    assert ct.cvar(law, 0.1, loss=True) == 2


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series, lambda v: [Fraction(x) for x in v]])
def test_takes_the_usual_containers(kind):
    assert ct.cvar(kind([4, 0, 1, 2, 3]), 0.25, loss=True) == pytest.approx(3.8)


@pytest.mark.parametrize("tails", ["clip", "resample"])
@pytest.mark.parametrize("alpha", [1e-9, 0.01, 0.3, 0.9, 1])
@pytest.mark.parametrize("loss", [False, True])
def test_mixture_matches_mpmath(tails, alpha, loss):
    means, sds, weights = [-0.8, 1.7], [0.3, 0.5], [0.25, 0.75]
    law = ct.GaussianMixture(means, sds, weights, low=-1, high=2, tails=tails)
    sign, low, high = (-1, -2, 1) if loss else (1, -1, 2)
    with mpmath.workdps(30):

        def raw(x):
            return sum(w * mpmath.ncdf(x, sign * m, s) for m, s, w in zip(means, sds, weights, strict=True))

        def cdf(x):
            return raw(x) if tails == "clip" else (raw(x) - raw(low)) / (raw(high) - raw(low))

        a, b = mpmath.mpf(low), mpmath.mpf(high)
        for _ in range(80):
            a, b = ((a + b) / 2, b) if cdf((a + b) / 2) < alpha else (a, (a + b) / 2)
        expected = sign * (a - mpmath.quad(cdf, [low, a]) / alpha)
    assert ct.cvar(law, alpha, loss=loss) == pytest.approx(float(expected), abs=1e-12)


@pytest.mark.parametrize("alpha", [1e-6, 0.2, 1])
@pytest.mark.parametrize(("a", "b"), [(0.5, 0.5), (2, 5), (300, 200)])
def test_beta_matches_its_closed_form(a, b, alpha):
    expected = a / (a + b) * stats.beta(a + 1, b).cdf(stats.beta(a, b).ppf(alpha)) / alpha
    assert ct.cvar(stats.beta(a, b), alpha) == pytest.approx(expected, rel=1e-10, abs=1e-15)
    assert ct.cvar(stats.beta(b, a, loc=-3, scale=2), alpha, loss=True) == pytest.approx(-1 - 2 * expected)


def test_discrete_scipy_laws():
    assert ct.cvar(stats.binom(2, 0.5, loc=1), 0.5) == pytest.approx(1.5)
    assert ct.cvar(stats.rv_discrete(values=([0, 10], [0.25, 0.75])), 0.5) == pytest.approx(5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ct.cvar([1, np.nan], 0.5), r"dist\[1\] must be finite"),
        (lambda: ct.cvar([], 0.5), "not empty"),
        (lambda: ct.cvar([[1, 2]], 0.5), "one-dimensional"),
        (lambda: ct.cvar(["1"], 0.5), "real numbers"),
        (lambda: ct.cvar([1, None], 0.5), r"dist\[1\] must be a real number"),
        (lambda: ct.cvar(np.ma.array([1, 2], mask=[0, 1]), 0.5), "masked"),
        (lambda: ct.cvar([1], 5), "write 0.05"),
        (lambda: ct.cvar([1], 0), r"\(0, 1\]"),
        (lambda: ct.kinf(stats.norm(), 0, 0.5), "bounded"),
        (lambda: ct.cvar(stats.cauchy(), 0.5), "no finite CVaR"),
        (lambda: ct.cvar(stats.norm(0, -1), 0.5), "valid parameters"),
        (lambda: ct.cvar(stats.norm([0, 1]), 0.5), "one law"),
        (lambda: ct.cvar(stats.beta, 0.5), "frozen"),
        (lambda: ct.Discrete([0, 1], [0.5, 0.6]), "sum to 1"),
        (lambda: ct.Discrete([0, 1], [1.5, -0.5]), "negative"),
        (lambda: ct.Discrete([0, 1, 2], [0.5, 0.5]), "3 for support and 2 for probs"),
        (lambda: ct.GaussianMixture([0.5], [0]), "sds must be positive"),
        (lambda: ct.GaussianMixture([0.5], [1], low=1), "below high"),
        (lambda: ct.GaussianMixture([0.5], [1], tails="cut"), "clip, resample"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("kind", [Decimal, Fraction, mpmath.mpf])
def test_a_number_beyond_floats_is_quoted_and_never_rounded(kind):
    with pytest.raises(ValueError, match=r"dist\[0\] is too near 0.*got 1(\.0)?e-400"):
        ct.cvar([kind("1e-400"), 1], 0.5)
    with pytest.raises(ValueError, match=r"alpha must be finite.*got 1(\.0)?e400"):
        ct.cvar([0, 1], kind("1e400"))
