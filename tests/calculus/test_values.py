"""Sums, integrals, extrema and roots against closed forms in mpmath."""

import json
import math
from fractions import Fraction
from math import inf

import mpmath
import pytest

import cvartheory as ct
from cvartheory import exp, log, sqrt
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.relation import ends
from cvartheory.claims.claim import definition_of
from cvartheory.claims.written import formula
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

mp = mpmath.MPContext()
mp.dps = 60
tenth = mp.mpf(1) / 10


def heads(p, n):
    return ct.samples(ct.Discrete([0, 1], [1 - p, p]), n).probability(lambda s: s.mean == 1)


KNOWN = {
    "a far tail": (
        lambda: ct.integral(lambda x: exp(-x * x / 2), 10**10, inf) * exp(10**20 // 2),
        tenth**10 - tenth**30,
    ),
    "Kearns and Saul": (
        lambda: ct.supremum(lambda t: (log(0.7 + 0.3 * exp(t)) - 0.3 * t) / t**2, -inf, inf),
        tenth / mp.log(mp.mpf(7) / 3),
    ),
    "incomplete gamma from 0": (lambda: ct.integral(lambda x: ct.incomplete_gamma(3, x), 0, inf), 6),
    "a root of samples": (lambda: ct.root(lambda p: heads(p, 3) - 0.729, 0, 1), 9 * tenth),
    "squares": (lambda: ct.sum(lambda t: 1 / t**2, 1, inf), mp.pi**2 / 6),
    "slow, with a log": (
        lambda: ct.sum(lambda t: log(t) / t**1.1, 1, inf),
        -mp.zeta(1 + tenth, derivative=1),
    ),
    "irrational power": (lambda: ct.sum(lambda t: t ** -sqrt(2), 2.5, inf), mp.zeta(mp.sqrt(2), 3)),
    "a tiny rate": (lambda: ct.sum(lambda t: t**2 * exp(-t * 1e-40), 1, inf), 2 * mp.mpf(10) ** 120),
    "a huge rate": (lambda: ct.sum(lambda t: t * exp(-t * 10**6), 1, inf), mp.exp(-(10**6))),
    "factorials": (lambda: ct.sum(lambda t: 30**t / ct.factorial(t), 0, inf), mp.exp(30)),
    "doubling": (
        lambda: ct.sum(lambda t: exp(-(2**t) / 10), 0, inf),
        sum(mp.exp(-(2**t) * tenth) for t in range(20)),
    ),
    "telescoping": (lambda: ct.sum(lambda t: 1 / t - 1 / (t + 1), 1, inf), 1),
    "alternating": (lambda: ct.sum(lambda t: (-0.5) ** t, 0, inf), mp.mpf(2) / 3),
    "both ways": (lambda: ct.sum(lambda t: exp(-t * t), -inf, inf), mp.jtheta(3, 0, mp.exp(-1))),
    "a branch": (lambda: ct.sum(lambda t: 1 / t**3 if t > 100 else 0, 1, inf), mp.zeta(3, 101)),
    "on arrays": (lambda: ct.sum(lambda t: 1 / sqrt(t), 1, 3000), mp.zeta(0.5) - mp.zeta(0.5, 3001)),
    "long": (lambda: ct.sum(lambda t: 1 / (10**12 + 1 - t), 1, 10**12), mp.harmonic(10**12)),
    "rough": (lambda: ct.sum(lambda t: t % 3, 1, 21_000), 21_000),
    "singular": (lambda: ct.integral(lambda x: exp(-x) / sqrt(x), 0, inf), mp.sqrt(mp.pi)),
    "beta": (lambda: ct.integral(lambda x: x**-0.5 * (1 - x) ** -0.7, 0, 1), mp.beta(0.5, 3 * tenth)),
    "the line": (lambda: ct.integral(lambda x: 1 / (1 + x * x), -inf, inf), mp.pi),
    "removable": (lambda: ct.integral(lambda x: ct.sin(x) / x, 0, ct.pi), mp.si(mp.pi)),
    "backward": (lambda: ct.integral(lambda x: abs(x - 0.3), 1, 0), -29 * tenth**2),
    "a jump": (lambda: ct.integral(lambda x: x * (x > 0.3), 0, 1), (1 - 9 * tenth**2) / 2),
    "a tail": (lambda: ct.integral(ct.normal_tail, 0, inf), 1 / mp.sqrt(2 * mp.pi)),
    "digamma": (lambda: ct.integral(ct.digamma, 1, 5), mp.log(24)),
    "Legendre": (
        lambda: ct.supremum(lambda t: 0.6 * t - log(0.7 + 0.3 * exp(t)), -inf, inf),
        6 * tenth * mp.log(2) + 4 * tenth * mp.log(mp.mpf(4) / 7),
    ),
    "a tiny peak": (lambda: ct.supremum(lambda t: t * 1e-60 - t * t / 2, 0, inf), tenth**120 / 2),
    "a kink": (lambda: ct.supremum(lambda x: min(x, 1 - 2 * x), 0, 1), mp.mpf(1) / 3),
    "a limit": (lambda: ct.infimum(lambda x: (exp(x) - 1 - x) / x**2, 0, 1), 0.5),
    "one point": (lambda: ct.supremum(lambda x: 5 if x == 1 else x, 0, 1), 5),
    "entropy": (lambda: ct.infimum(lambda x: x * log(x), 0, 1), -1 / mp.e),
    "the first root": (lambda: ct.root(ct.cos, 0, 100), mp.pi / 2),
    "a far root": (
        lambda: ct.root(lambda x: x - 1000 * log(x), 3, inf),
        -1000 * mp.lambertw(-(tenth**3), -1).real,
    ),
    "a tiny root": (lambda: ct.root(lambda x: log(x) + 500, 0, 1), mp.exp(-500)),
    "a jump across": (lambda: ct.root(lambda x: ct.floor(x) - 2.5, 0, 10), 3),
    "a root of Kinf": (
        lambda: ct.root(lambda c: ct.kinf([0, 1], c, 1).value - log(1.25), 0.5, 0.9),
        8 * tenth,
    ),
    "lambertw": (
        lambda: ct.lambertw(-0.3) - ct.lambertw(-0.3, -1),
        (mp.lambertw(-3 * tenth) - mp.lambertw(-3 * tenth, -1)).real,
    ),
    **{
        f"incomplete gamma {s} {x} {lower}": (
            lambda s=s, x=x, lower=lower: ct.incomplete_gamma(s, x, lower=lower),
            mp.gammainc(s, 0, x) if lower else mp.gammainc(s, x),
        )
        for s, x in ((0.25, 0.5), (0.25, 30), (7.5, 10), (300, 290), (300, 310), (3, 200))
        for lower in (False, True)
    },
}


@pytest.mark.parametrize(("seconds", "digits"), [(0, 6), (inf, 17)])
@pytest.mark.parametrize("name", KNOWN)
def test_an_enclosure_holds_the_closed_form_and_is_narrow(name, seconds, digits):
    compute, true = KNOWN[name]
    evaluation = Evaluation(seconds=seconds)
    low, high = (mp.mpf(end) for end in ends(value(evaluation.run(compute)), 30))
    slack = abs(true) * tenth**29
    assert low - slack <= true <= high + slack and high - low <= abs(true) * tenth**digits
    assert not evaluation.doubt


def test_a_search_bounds_a_tail_that_is_nearly_flat():
    found = Evaluation().run(ct.supremum, lambda t: t - t * 1e-40 - log(0.5 + exp(t) / 2), 0, inf)
    assert abs(found - log(2)) < 1e-7


def test_short_sums_are_exact_and_empty_ones_are_enclosures():
    assert ct.sum(lambda t: 1 / t, 1, 300) == sum(Fraction(1, t) for t in range(1, 301))
    assert isinstance(ct.sum(1 / t for t in []) <= 2, ct.Comparison)
    assert ct.sum(lambda t: 1 / t, 1, 0) == 0 and ct.integral(log, 1, 1) == 0
    assert "sum" not in ct.__all__


def test_outside_a_claim_the_function_is_proven_too():
    found = ct.supremum(lambda x: ct.kinf([0, 1], ct.Enclosure(0.8), 1).value - x * x, -1, 2)
    assert abs(found - log(1.25)) < 1e-18


def test_what_diverges_is_infinite():
    assert ct.sum(lambda t: 1 / (t * log(t)), 2, inf) == inf == ct.supremum(lambda x: 1 / x, 0, 1)
    assert ct.integral(lambda x: -1 / x, 0, 1) == -inf == ct.infimum(lambda x: x - exp(x), 0, inf)


@pytest.mark.parametrize(
    ("compute", "error", "words"),
    [
        (lambda: ct.sum(lambda t: (-1) ** t / t, 1, inf), ArithmeticError, "could not be bounded toward ∞"),
        (lambda: ct.integral(lambda x: 1 / (x - 0.3), 0, 1), ArithmeticError, "near 0.3"),
        (lambda: ct.root(lambda x: (x - 0.3) ** 2, 0, 1), ArithmeticError, "not seen to reach"),
        (lambda: ct.root(lambda x: x * x + 1, -inf, inf), ValueError, "no root"),
        (lambda: ct.sum(lambda t: 1 / (t - 10**5), 1, 10**9), ZeroDivisionError, "zero"),
        (lambda: ct.integral(lambda x: sqrt(0.9 - x), 0, 1), ValueError, "negative"),
        (lambda: ct.supremum(exp, 1, 0), ValueError, "empty"),
        (lambda: ct.sum(lambda t: t, 1), TypeError, "both limits"),
        (lambda: ct.integral(3, 0, 1), TypeError, "a function of one number"),
        (lambda: ct.lambertw(-1), ValueError, "x ≥ −1/e"),
        (lambda: ct.integral(math.exp, 1, 2), ArithmeticError, "write ct.exp"),
        (lambda: ct.integral(lambda x: 1 / x, -1, 1), ArithmeticError, "∞ and one that is −∞"),
        (lambda: ct.sum(lambda n: heads(0.3, n), 1, inf), ArithmeticError, "size is a variable"),
        (lambda: ct.lambertw(1, 2), ValueError, "branch"),
        (lambda: ct.incomplete_gamma(0, 1), ValueError, "s > 0"),
    ],
)
def test_no_answer_is_an_error(compute, error, words):
    with pytest.raises(error, match=words):
        compute()


def claim_of(function, **ranges):
    return ct.claim("mine", over=ct.cases.numbers(**ranges), share=0.05)(function)


def test_a_refutation_has_a_certificate_and_a_formula():
    claim = claim_of(
        lambda c: ct.integral(lambda x: exp(-c.x * x), 0, inf) <= ct.sum(lambda x: exp(-c.x * x), 1, inf),
        x=(1, 2),
    )
    finding = judge(claim, "quick", 0, thorough=False)
    assert certificate.check(json.dumps(finding.certificate).encode(), lambda: {"mine": claim}).valid
    assert formula(definition_of(claim)).text.startswith("integral(exp(-x*x′) for x′ from 0 to inf) <= sum(")


def test_one_costly_case_does_not_use_up_the_search():
    """Mills's ratio. Where x is large, the two sides agree to more digits than an integral gets."""

    @ct.claim("mine", over=ct.cases.numbers(x=ct.cases.interval(0, inf, "()")), share=0.4)
    def claim(case):
        return ct.integral(lambda t: exp(-t * t / 2), case.x, inf) <= exp(-(case.x**2) / 2) / case.x

    assert len(explore(definition_of(claim), EFFORTS["quick"], 0, thorough=False).decided) > 25


def test_floats_in_the_function_cast_their_doubt():
    narrowly = claim_of(lambda c: ct.sum(lambda t: (1 / 3) ** t, 1, inf) <= 0.4999999 + c.x, x=(0, 1))
    escaped = claim_of(lambda c: ct.sum(lambda t: math.exp(-t), 1, 50) <= c.x, x=(0, 1))
    assert {judge(one, "quick", 0, thorough=False).verdict for one in (narrowly, escaped)} == {"inconclusive"}


@pytest.mark.parametrize(
    ("function", "ranges", "verdict"),
    [
        (lambda c: ct.sum(lambda t: c.x**t, 0, c.n) <= 2, {"x": (0, 0.5), "n": range(30)}, "proved"),
        (lambda c: ct.sum(lambda t: c.x**t, 0, inf) <= 2, {"x": (0, 0.4)}, "proved"),
        (lambda c: ct.supremum(lambda t: t * c.x, 0, 1) <= 2, {"x": (0, 1)}, "inconclusive"),
        (lambda c: ct.integral(lambda t: t * (t < c.x), 0, 1) <= 2, {"x": (0, 1)}, "inconclusive"),
        (lambda c: ct.supremum(lambda t: c.x if t == 0 else 0, 0, 1) <= 1 - 1e-9, {"x": (0, 1)}, "refuted"),
        (lambda c: ct.ceil(c.x) - ct.floor(c.x) <= 2, {"x": (0, 5)}, "proved"),
        (lambda c: ct.floor(c.x) >= c.x - 0.999999, {"x": (0, 5)}, "refuted"),
        (lambda c: ct.e**c.x >= 1 + c.x, {"x": (-inf, inf)}, "proved"),
        (lambda c: ct.lambertw(c.x) <= c.x, {"x": (0.1, 5)}, "proved"),
    ],
)
def test_the_prover_follows_them_or_says_that_it_cannot(function, ranges, verdict):
    assert ct.prove(claim_of(function, **ranges)).verdict == verdict
