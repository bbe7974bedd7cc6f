import math
import pickle
from fractions import Fraction

import cvxpy
import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import cvartheory as ct
from cvartheory.divergence.inner import solve_all

LAW = ct.Discrete([0, 0.5, 1], [0.3, 0.4, 0.3])


def hard_cases(count, seed):
    rng = np.random.default_rng(seed)
    while count:
        size = rng.integers(2, 12)
        probs = rng.dirichlet(np.full(size, rng.choice([0.2, 1, 5]))) * (rng.random(size) > 0.15)
        if probs.sum() == 0:
            continue
        scale = 10.0 ** rng.integers(-30, 30)
        law = ct.Discrete((rng.random(size) + rng.choice([0, -0.5, 1e6])) * scale, probs / probs.sum())
        alpha = float(rng.choice([1, 1e-6, 10 ** rng.uniform(-6, 0), rng.random()]))
        upper = law.high + scale if rng.random() < 0.3 else None
        c = ct.cvar(law, alpha) + (law.high - law.low) * rng.choice([1e-5, 10 ** rng.uniform(-5, 0)])
        if c < (upper or law.high):
            count -= 1
            yield law, c, alpha, upper


@pytest.mark.parametrize(("method", "count", "tolerance"), [("dual", 300, 1e-9), ("primal", 100, 1e-6)])
def test_floats_match_high_precision(method, count, tolerance):
    for law, c, alpha, upper in hard_cases(count, seed=1):
        truth = ct.kinf(law, c, alpha, upper=upper, digits=20).value
        found = ct.kinf(law, c, alpha, upper=upper, method=method)
        assert abs(found.value - truth) <= tolerance * truth
        assert found.lower_bound <= truth <= found.upper_bound
        assert found.upper_bound - found.lower_bound <= 10 * tolerance * truth


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("mass", [10.0**-power for power in (4, 8, 10, 12, 14, 16, 20)])
def test_the_primal_holds_however_small_the_top_mass(mass):
    assert ct.kinf(ct.Discrete([0, 1], [1 - 1e-12, 1e-12]), 0.75, 1, method="primal").value == pytest.approx(
        math.log(4)
    )
    rng = np.random.default_rng(0)
    for _ in range(20):
        size, alpha = rng.integers(1, 6), rng.choice([1, rng.random()])
        law = ct.Discrete([*rng.random(size), 1], [*rng.dirichlet(np.ones(size)) * (1 - mass), mass])
        c = rng.uniform(ct.cvar(law, alpha), 1)
        assert ct.kinf(law, c, alpha, method="primal").value == pytest.approx(
            ct.kinf(law, c, alpha).value, 1e-6
        )


def test_high_precision_matches_closed_forms():
    point = ct.kinf(ct.Discrete([Fraction(1, 5)], [1]), Fraction(3, 5), 0.5, upper=1, digits=60)
    coin = ct.kinf(ct.Discrete([0, 1], [0.75, 0.25]), 0.5, 0.5, digits=200)
    with mpmath.workdps(260):
        assert abs(point.value - mpmath.log(4)) < 1e-60
        assert coin.lower_bound <= mpmath.log(3) / 2 <= coin.upper_bound < coin.lower_bound + 1e-200
    assert "1.38629436111989061883446424291635313615100026872051050824136" in repr(point)


@pytest.mark.parametrize("options", [{}, {"method": "primal"}, {"digits": 20}])
def test_the_minimizer_is_feasible_and_attains_the_value(options):
    for law, upper in ((LAW, None), (LAW, 3), (ct.Discrete([0, 0.1, 1], [0.5, 0.5, 0]), None)):
        found = pickle.loads(pickle.dumps(ct.kinf(law, 0.7, 0.5, upper=upper, **options)))
        assert ct.cvar(found.minimizer, 0.5) == pytest.approx(0.7)
        q = found.minimizer.probs[:3]
        assert sum(p * math.log(p / qi) for p, qi in zip(law.probs, q, strict=True) if p) == pytest.approx(
            float(found)
        )


@pytest.mark.parametrize("options", [{}, {"method": "primal"}, {"digits": 20}])
def test_zero_and_infinite(options):
    assert [ct.kinf(LAW, c, 0.5, **options).value for c in (-1, 0, 0.1, 1, 2)] == [
        0,
        0,
        0,
        math.inf,
        math.inf,
    ]
    assert ct.kinf(ct.Discrete([0, 1], [0, 1]), 1, 0.5, **options).value == 0


def test_zero_at_the_rounded_cvar():
    assert all(ct.kinf(law, ct.cvar(law, alpha), alpha).value == 0 for law, _, alpha, _ in hard_cases(200, 2))


def test_branch_and_bound_matches_trying_every_point():
    rng = np.random.default_rng(3)
    for _ in range(150):
        law = ct.Discrete(rng.random(200) ** 3, rng.dirichlet(np.full(200, rng.choice([0.03, 1]))))
        alpha, upper = float(rng.choice([1, 10 ** rng.uniform(-3, 0)])), float(rng.choice([law.high, 1.5]))
        c = rng.uniform(ct.cvar(law, alpha), law.high)
        expected = solve_all(law.support, law.probs, c, alpha, upper)[0]
        assert ct.kinf(law, c, alpha, upper=upper).value == pytest.approx(expected, rel=1e-9, abs=0)


def uniform_kinf(c, alpha, upper):
    """Kinf of the uniform law on [0, 1], whose inner integral is elementary."""

    def inner(y):
        def value(t):
            rate, start = t / (alpha * (y - c)), max(y - 1, 0)
            ends = [1 - t + rate * v for v in (start, y)]
            primitive = [v * mpmath.log(v) - v for v in ends]
            return (primitive[1] - primitive[0]) / rate + max(1 - y, 0) * mpmath.log(1 - t)

        return golden(lambda s: -value(1 / (1 + mpmath.exp(-s))), -45, 45)

    def golden(f, a, b):
        ratio = (mpmath.sqrt(5) - 1) / 2
        u, v = b - ratio * (b - a), a + ratio * (b - a)
        fu, fv = f(u), f(v)
        for _ in range(60):
            if fu < fv:
                b, v, fv, u = v, u, fu, v - ratio * (v - a)
                fu = f(u)
            else:
                a, u, fu, v = u, v, fv, u + ratio * (b - u)
                fv = f(v)
        return fu

    with mpmath.workdps(60):
        return float(min(golden(lambda y: -inner(y), mpmath.mpf(c), 1), -inner(mpmath.mpf(upper))))


@pytest.mark.parametrize(
    ("alpha", "gap", "upper"), [(0.5, 0.1, 1), (1e-6, 1e-5, 1), (0.9, 1e-5, 1), (1, 0.4, 1), (0.3, 0.7, 4)]
)
def test_continuous_law_matches_mpmath(alpha, gap, upper):
    c = round((alpha / 2 + gap) * 2**30) / 2**30
    expected = uniform_kinf(c, alpha, upper)
    for loc, scale in ((0, 1), (2.0**20, 4)):
        found = ct.kinf(stats.uniform(loc, scale), loc + scale * c, alpha, upper=loc + scale * upper)
        assert found.value == pytest.approx(expected, rel=1e-9, abs=0)
        assert found.lower_bound <= expected <= found.upper_bound


@pytest.mark.parametrize("upper", [1, 2])
def test_clipped_mixture_matches_a_fine_grid(upper):
    law, edges = ct.GaussianMixture([0, 1], 0.1), np.linspace(0, 1, 100_001)
    cdf = (stats.norm(0, 0.1).cdf(edges) + stats.norm(1, 0.1).cdf(edges)) / 2
    grid = ct.Discrete([0, *(edges[1:] + edges[:-1]) / 2, 1], np.diff([0, *cdf, 1]))
    found = ct.kinf(law, 0.3, 0.4, upper=upper)
    assert found.value == pytest.approx(ct.kinf(grid, 0.3, 0.4, upper=upper).value, rel=1e-7)
    assert ct.cvar(found.minimizer, 0.4) == pytest.approx(0.3, rel=1e-4)


def test_singular_density_at_alpha_one():
    def minus(t):  # E log(1 + t·(c − X)/(1 − c)) for the arcsine law, in closed form
        a, b = 1 + t * 0.7 / 0.3, 1 - t
        return -2 * math.log((math.sqrt(a) + math.sqrt(b)) / 2)

    best = optimize.minimize_scalar(minus, bounds=(0, 1), method="bounded", options={"xatol": 1e-12})
    assert ct.kinf(stats.beta(0.5, 0.5), 0.7, 1).value == pytest.approx(-best.fun, rel=1e-9)


def test_a_failed_solver_raises(monkeypatch):
    def fail(*args, **kwargs):
        raise cvxpy.SolverError("no progress")

    monkeypatch.setattr(cvxpy.Problem, "solve", fail)
    with pytest.raises(ct.SolverError, match="no progress"):
        ct.kinf(LAW, 0.4, 0.5, method="primal")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"upper": 0.9}, "above upper"),
        ({"method": "newton"}, "dual, primal"),
        ({"digits": 0}, "at least 1"),
        ({"digits": 10**6}, "above the limit"),
        ({"c": math.nan}, "c must be finite"),
        ({"dist": stats.uniform(), "method": "primal"}, "discrete law"),
        ({"dist": np.arange(1000), "method": "primal"}, "use method='dual'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        ct.kinf(**{"dist": LAW, "c": 0.4, "alpha": 0.5} | options)


@pytest.mark.parametrize("method", ["dual", "primal"])
@pytest.mark.parametrize(
    ("low", "high", "share"),
    [
        (0.0, 1.0, 1 - Fraction(1, 10**20)),
        (0, Fraction(1, 10), 1 - Fraction(1, 10**14)),
        (10**18, 10**18 + 3, Fraction(2, 3)),
        (0, 1, Fraction(1, 2) + Fraction(1, 10**20)),
    ],
)
def test_exact_inputs_keep_the_digits_that_floats_lose(low, high, share, method):
    c = Fraction(low) + share * Fraction(high - low)
    found = ct.kinf(ct.Discrete([low, high], [0.5, 0.5]), c, 1, method=method)
    with mpmath.workdps(80):
        odds = 4 * share * (1 - share)
        expected = -mpmath.log(mpmath.mpf(odds.numerator) / odds.denominator) / 2
    assert found.lower_bound <= expected <= found.upper_bound
    assert found.value == pytest.approx(float(expected), rel=1e-12, abs=0)
    assert found.minimizer.probs.sum() == pytest.approx(1)


def test_a_level_beside_the_top_is_not_taken_for_the_top():
    c = 1 - Fraction(1, 10**20)
    assert 0 < ct.kinf(np.linspace(0, 1, 2000), c, 0.5).value < math.inf
    assert ct.crossing_probability([0.0, 1.0], [1, 1], c, 0.5).value == pytest.approx(5e-21, rel=1e-12, abs=0)
    assert ct.Discrete([0, 1], [0.5, 0.5]).cdf(c) == 0.5
    with pytest.raises(ValueError, match="too near the bound"):
        ct.kinf(stats.uniform(), c, 0.5)
