"""Every operation and function against mpmath at 6,000 bits."""

import contextlib
import math
import operator
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from random import Random

import flint
import mpmath
import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.relation import ends
from cvartheory.kernel.numbers import PRECISIONS
from cvartheory.kernel.work import Undecided

mp = mpmath.MPContext()
mp.prec = 6000


def point(rng):
    """Near 0, near 1, huge, tiny, at a power of two, or ordinary."""
    two, digits = Fraction(2) ** rng.randint(-300, 300), Fraction(rng.randint(1, 10**6), 10**5)
    small = rng.choice((1, -1)) * rng.choice((1, digits)) / Fraction(2) ** rng.randint(1, 300)
    return rng.choice((1, 1, -1)) * rng.choice(
        (two, two * digits, digits, small, 1 + small, rng.randint(0, 9))
    )


def operand(rng):
    """An enclosure, exact or a ball, and its value."""
    x = Fraction(point(rng))
    true = mp.mpf(x.numerator) / x.denominator
    return (ct.Enclosure(x), true) if rng.random() < 0.6 else (x * ct.pi / 3, true * mp.pi / 3)


def everywhere(*arguments):
    return True


SMOOTH = ("expm1", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")
CASES = {
    **{f.__name__: (f, f, 2, everywhere) for f in (operator.add, operator.sub, operator.mul)},
    "divide": (operator.truediv, operator.truediv, 2, lambda a, b: b != 0),
    "power": (operator.pow, operator.pow, 2, lambda a, b: a > 0 and abs(b) < 1e12),
    "cube": (lambda x: x**3, lambda x: x**3, 1, everywhere),
    "inverse power": (lambda x: x**-1000, lambda x: x**-1000, 1, lambda x: x != 0),
    "half power": (lambda x: x**1.5, lambda x: x**1.5, 1, lambda x: x >= 0),
    "negate": (operator.neg, operator.neg, 1, everywhere),
    "abs": (abs, abs, 1, everywhere),
    "exp": (ct.exp, mp.exp, 1, lambda x: abs(x) < 1e12),
    "log": (ct.log, mp.log, 1, lambda x: x > 0),
    "sqrt": (ct.sqrt, mp.sqrt, 1, lambda x: x >= 0),
    **{name: (getattr(ct, name), getattr(mp, name), 1, lambda x: abs(x) < 1e3) for name in SMOOTH},
    **{
        name: (getattr(ct, name), getattr(mp, name), 1, lambda x: abs(x) < 0.999)
        for name in ("asin", "acos", "atanh")
    },
    "log1p": (ct.log1p, mp.log1p, 1, lambda x: x > -0.999),
    "kl": (
        ct.kl,
        lambda p, q: p * mp.log(p / q) + (1 - p) * mp.log((1 - p) / (1 - q)),
        2,
        lambda *x: all(0 < p < 0.999 for p in x),
    ),
    "floor": (ct.floor, mp.floor, 1, lambda x: abs(x) < 1e30 and abs(x - mp.nint(x)) > 1e-60),
    "ceil": (ct.ceil, mp.ceil, 1, lambda x: abs(x) < 1e30 and abs(x - mp.nint(x)) > 1e-60),
    "power of e": (lambda x: ct.e**x, mp.exp, 1, lambda x: abs(x) < 1e12),
    "minimum": (ct.minimum, min, 3, everywhere),
    "maximum": (ct.maximum, max, 3, everywhere),
}


def assert_encloses(found, true, bits):
    low, high = (mp.mpf(end) for end in Evaluation(bits + 64).run(ends, value(found), bits // 3))
    slack = abs(true) * mp.ldexp(1, -5500)  # mpmath's own rounding
    assert low - slack <= true <= high + slack
    return high - low


@pytest.mark.parametrize("bits", PRECISIONS)
@pytest.mark.parametrize("name", CASES)
def test_an_enclosure_holds_the_value(name, bits):
    (ours, theirs, arity, defined), rng, checked = CASES[name], Random(bits), 0
    while checked < 40_000 // bits + 20:
        enclosures, values = zip(*(Evaluation(bits).run(operand, rng) for _ in range(arity)), strict=True)
        if defined(*values):
            true = theirs(*values)
            width = assert_encloses(Evaluation(bits).run(ours, *enclosures), true, bits)
            assert width <= mp.ldexp(max(abs(true), *map(abs, values), 1), 60 - bits)
            checked += 1


def test_exp_and_log_at_each_small_power_of_two():
    for n in range(1, 400):
        x = ct.Enclosure(1) / 2**n
        assert_encloses(ct.exp(x) - 1 - x, mp.expm1(mp.ldexp(1, -n)) - mp.ldexp(1, -n), 256)
        assert_encloses(ct.log(1 + x), mp.log1p(mp.ldexp(1, -n)), 256)


@pytest.mark.parametrize("n", [0, 1, 200, 201, 10**4, 10**9])
def test_factorials_and_pi(n):
    assert_encloses(ct.factorial(n) * ct.pi, mp.factorial(n) * mp.pi, 256)


@pytest.mark.parametrize("x", ["1e-60", "0.3", "1", "2.5", "40", "1e4"])
def test_special_functions(x):
    with mp.workprec(900):
        y, near = mp.mpf(x), 1 / (1 + mp.mpf(x))
        p = 1 / (1 + ct.Enclosure(x))
        pairs = [
            (ct.erf(x), mp.erf(y)),
            (ct.erfc(x), mp.erfc(y)),
            (ct.normal_tail(x), mp.ncdf(-y)),
            (ct.normal_tail(x, lower=True), mp.ncdf(y)),
            (ct.gamma(x), mp.gamma(y)),
            (ct.lgamma(x), mp.loggamma(y)),
            (ct.binomial(x, 3), mp.binomial(y, 3)),
            (ct.binomial(ct.Enclosure(x) + 1, 0.5), mp.binomial(y + 1, 0.5)),
            (ct.beta_tail(p, 2.5, 7, lower=True), mp.betainc(2.5, 7, 0, near, regularized=True)),
            (ct.beta_tail(p, 0.5, 3), mp.betainc(3, 0.5, 0, 1 - near, regularized=True)),
            *(
                (
                    ct.binomial_tail(k, n, p),
                    mp.fsum(math.comb(n, j) * near**j * (1 - near) ** (n - j) for j in range(k, n + 1)),
                )
                for k, n in ((3, 9), (500, 1000))
            ),
            (
                ct.binomial_tail(2, 300, p, lower=True),
                mp.fsum(math.comb(300, j) * near**j * (1 - near) ** (300 - j) for j in range(3)),
            ),
        ]
        for found, true in pairs:
            low, high = (mp.mpf(end) for end in ends(value(found), 70))
            assert (
                low - abs(true) * 1e-150 <= true <= high + abs(true) * 1e-150
                and high - low <= abs(true) * 1e-9
            )


@pytest.mark.parametrize(("k", "n", "p"), [(0, 10**6, "1e-5"), (3, 10**7, "1e-6"), (40, 10**9, "1e-7")])
def test_a_binomial_tail_with_a_rare_success(k, n, p):
    with mpmath.workdps(50):
        q = mpmath.mpf(p)
        truth = mpmath.fsum(mpmath.binomial(n, j) * q**j * (1 - q) ** (n - j) for j in range(k + 1))
    assert float(ct.binomial_tail(k, n, ct.Enclosure(p), lower=True)) == pytest.approx(float(truth), 1e-13, 0)


@pytest.mark.parametrize(("n", "k"), [(-3, 300), (-3, 301), (-1, 5000), (-2.5, 300), (2.5, 3.5), (0.5, 400)])
def test_a_binomial_coefficient_with_any_top(n, k):
    assert float(ct.binomial(n, k)) == pytest.approx(float(mpmath.binomial(n, k)), 1e-13, 0)


def test_conventions_of_the_divergence_and_of_or():
    assert ct.kl(0, 0) == 0 and ct.kl(0.5, 1) == math.inf and ct.kl([0, 1], [0, 1]) == 0
    tie = ct.sqrt(2) ** 2 <= 2
    assert (
        (tie | (ct.pi > 3)) and not ((ct.pi < 3) | (ct.pi > 4)) and ~(ct.pi == 3) and ct.binomial(3, 5) == 0
    )


def test_the_edges_of_domains():
    zero = ct.sqrt(2) ** 2 - 2
    for near in (zero**2, ct.sqrt(abs(zero)), ct.maximum(zero, 0) ** 0.3, ct.sqrt(zero**4)):
        assert 0 <= near < 1e-20
    assert ct.exp(-3 * ct.Enclosure(math.inf)) == 0 and ct.log(0) < -(10**400) and 1 / ct.log(0) == 0
    assert ct.minimum(math.inf, 2) == 2 and ct.Enclosure(0) ** 0 == 1 and ct.Enclosure(0) ** ct.pi == 0
    assert (-ct.pi) ** (10**20 + 1) < 0 < ct.exp(-(10**6)) < ct.exp(-(10**6) + 1e-9)


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        (lambda: ct.log(-1), ValueError),
        (lambda: ct.sqrt(-1), ValueError),
        (lambda: ct.factorial(-1), ValueError),
        (lambda: ct.kl(2, 0.5), ValueError),
        (lambda: ct.kl([1], [0.5, 0.5]), ValueError),
        (lambda: ct.asin(2), ValueError),
        (lambda: ct.gamma(0), ValueError),
        (lambda: ct.binomial_tail(1, 2, 3), ValueError),
        (lambda: ct.Enclosure(-8) ** 0.2, ValueError),
        (lambda: ct.Enclosure(math.nan), ValueError),
        (lambda: ct.Enclosure("one"), ValueError),
        (lambda: ct.Enclosure(None), TypeError),
        (lambda: ct.Enclosure(0) ** -0.5, ZeroDivisionError),
        (lambda: ct.Enclosure(0) ** -0.3, ZeroDivisionError),
        (lambda: ct.Enclosure(0) ** -ct.pi, ZeroDivisionError),
        (lambda: ct.pi / 0, ZeroDivisionError),
        (lambda: bool(ct.sqrt(2) ** 2 <= 2), Undecided),
        (lambda: bool(ct.log(0) * 0 <= 1), Undecided),
        (lambda: math.floor(ct.sqrt(2) ** 2), Undecided),
    ],
)
def test_what_has_no_value_raises(bad, error):
    with pytest.raises(error):
        bad()


def test_a_short_float_and_any_text_are_exact():
    assert ct.Enclosure(0.1) + 0.2 == 0.3 and ct.Enclosure(0.123456789012) == Fraction("0.123456789012")
    assert ct.Enclosure("0.12345678901234567") == Fraction(12345678901234567, 10**17)
    for tiny in (mpmath.mpf("1e-400"), Decimal("1e-400"), np.longdouble("1e-400"), "1e-400"):
        assert ct.Enclosure(tiny) == Fraction(1, 10**400)


@pytest.mark.parametrize(
    ("computed", "meant"),
    [
        (1 / 3, ct.Enclosure("1/3")),
        (math.sqrt(5), ct.sqrt(5)),
        (1 - 0.99, 0.01),
        (0.1 + 0.2 - 0.3, 0),
        (np.float32(1) / 3, ct.Enclosure("1/3")),
        (mpmath.exp(-1000), ct.exp(-1000)),
        (mpmath.iv.exp(mpmath.iv.mpf(2) ** -135), ct.exp(Fraction(1, 2**135))),
        (Decimal(2).sqrt(), ct.sqrt(2)),
    ],
)
def test_a_long_float_is_doubted_near_what_it_stands_for(computed, meant):
    near, far = Evaluation(), Evaluation()
    with contextlib.suppress(Undecided):
        near.run(bool, ct.Enclosure(computed) <= meant)
    assert near.doubt and far.run(bool, ct.Enclosure(computed) < meant * 1.0001 + 1e-14) and not far.doubt


def test_the_precision_of_flint_comes_back_also_from_threads():
    def work(n):
        return [ct.exp(ct.log(n + i)) - n - i < 1e-60 for i in range(300)]

    with flint.ctx.workprec(33), ThreadPoolExecutor(4) as pool:
        assert all(all(found) for found in pool.map(work, range(2, 20)))
        assert flint.ctx.prec == 33
