"""The proven sums and those in floats, against each other and against every sequence of draws."""

import itertools
import math
from fractions import Fraction as F
from random import Random

import pytest

import cvartheory as ct
from benchmarks.enumerations import PAIRS
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.enclosure import value
from cvartheory.distributions.rational import rational_cvar
from cvartheory.kernel.numbers import Ball
from cvartheory.sampling import fast
from cvartheory.sampling.sample import Question

SUPPORT, PROBS = [F(-1), F(0), F(1, 2), F(2)], [F(1, 5), F(0), F(1, 2), F(3, 10)]
LAW, COIN = ct.Discrete(SUPPORT, PROBS), ct.Discrete([0, 1], [0.7, 0.3])


def mean(xs):
    return sum(xs) / len(xs)


def cvar(xs, alpha):
    return rational_cvar(sorted(xs), [1] * len(xs), alpha)


def kl(xs):
    return sum(
        xs.count(x) * math.log(xs.count(x) / len(xs) / p)
        for x, p in zip(SUPPORT, PROBS, strict=True)
        if x in xs
    )


# Each event on a sample, and the same on a list of draws
EVENTS = {
    "a tie": (lambda s: s.mean >= F(1, 2), lambda xs: mean(xs) >= F(1, 2)),
    "strict": (lambda s: s.mean > F(1, 2), lambda xs: mean(xs) > F(1, 2)),
    "and": (lambda s: s.counts[0] == 1 and not s.mean < 0, lambda xs: xs.count(-1) == 1 and mean(xs) >= 0),
    "if": (
        lambda s: s.mean / s.variance > 0.3 if s.variance != 0 else s.n % 2 == 0,
        lambda xs: (
            mean(xs) > F(3, 10) * mean([(x - mean(xs)) ** 2 for x in xs])
            if len(set(xs)) > 1
            else len(xs) % 2 == 0
        ),
    ),
    "cdf": (
        lambda s: (s.cdf(0) > 0.5) | (s.cdf(1) < 0.5),
        lambda xs: 2 * max(xs.count(-1), xs.count(2)) > len(xs),
    ),
    "cvar": (lambda s: ct.cvar(s, 0.4) >= ct.cvar(LAW, 0.4), lambda xs: cvar(xs, F(2, 5)) >= F(-1, 4)),
    "loss": (lambda s: ct.cvar(s, 0.4, loss=True) > 1, lambda xs: cvar([-x for x in xs], F(2, 5)) < -1),
    "kl": (lambda s: s.n * ct.kl(s.probs, LAW.probs) >= 1.1, lambda xs: kl(xs) >= 1.1),
    "kinf": (
        lambda s: ct.kinf(s, 0.5, 0.5, upper=3).value > 0.2,
        lambda xs: ct.kinf([*map(float, xs)], 0.5, 0.5, upper=3).value > 0.2,
    ),
    "multiplier": (
        lambda s: ct.kinf(s, 1, 1).multiplier > 0.45,
        lambda xs: ct.kinf([*map(float, xs)], 1, 1, upper=2).multiplier > 0.45,
    ),
    "int": (lambda s: int(s.counts[2]) in (0, 3), lambda xs: xs.count(0.5) in (0, 3)),
}


def sequences(n):
    for drawn in itertools.product((0, 2, 3), repeat=n):
        yield [SUPPORT[i] for i in drawn], math.prod(PROBS[i] for i in drawn)


def in_floats(method, *arguments):
    return Evaluation().run(method, *arguments)


def holds(wide, true, digits=8):
    def check():
        a, b = Ball(value(wide)), Ball(value(true))
        return a == b or (a.contains(b.mid()) and (digits is None or a.rad() <= abs(b) / 10**digits))

    return Evaluation(1024).run(rounding, check)


@pytest.mark.parametrize("name", EVENTS)
def test_both_sums_match_every_sequence(name):
    (event, plain), draws = EVENTS[name], ct.samples(LAW, 5)
    at_the_end = sum(chance for xs, chance in sequences(5) if plain(xs))
    assert 0 < at_the_end < 1
    assert draws.probability(event) == at_the_end and holds(in_floats(draws.probability, event), at_the_end)
    for start in (1, 3):
        ever = sum(chance for xs, chance in sequences(5) if any(plain(xs[:s]) for s in range(start, 6)))
        assert draws.ever(event, start) == ever and holds(in_floats(draws.ever, event, start), ever)


def test_an_expectation_matches_every_sequence():
    def statistic(s):
        return s.expect(lambda x: x**3) if s.mean > 0 else ct.factorial(s.counts[0]) - s.variance

    true = sum(
        chance
        * (
            mean([x**3 for x in xs])
            if mean(xs) > 0
            else math.factorial(xs.count(-1)) - mean([(x - mean(xs)) ** 2 for x in xs])
        )
        for xs, chance in sequences(6)
    )
    draws = ct.samples(LAW, 6)
    assert draws.expectation(statistic) == true and holds(in_floats(draws.expectation, statistic), true)


@pytest.mark.parametrize("name", sorted(set(EVENTS) - {"multiplier", "int"}))
def test_an_event_runs_on_arrays_with_few_plain_calls(name, monkeypatch):
    calls, happens = [], Question.happens
    monkeypatch.setattr(Question, "happens", lambda *arguments: calls.append(1) or happens(*arguments))
    in_floats(ct.samples(LAW, 101).probability, EVENTS[name][0])
    assert len(calls) < 60


def escapes(count):
    """The seeded cases, of any scale, on which a sum in floats misses the proven one."""
    family, rng, found = ct.cases.law(max_points=4, n=range(1, 10), u=(0, 3)).family, Random(0), []

    def sums(c):
        draws = ct.samples(c.law, c.n)
        yield draws.probability(lambda s: (s.mean - c.law.mean) ** 2 >= c.u * s.variance / s.n)
        yield draws.probability(lambda s: ct.kinf(s, c.c, c.alpha).value >= c.u)
        yield draws.expectation(lambda s: ct.exp(s.n * ct.kl(s.probs, c.probs)) * (s.mean - c.c))
        yield draws.ever(lambda s: ct.cvar(s, c.alpha) >= c.c)

    while count:
        if (values := family.draw(rng.randint)) and family.distances(values) is not None:
            count -= 1
            wide, narrow = (
                run(list, sums(family.case(values)))
                for run in (Evaluation().run, Evaluation(1024, math.inf).run)
            )
            found += [values for a, b in zip(wide, narrow, strict=True) if not holds(a, b, digits=None)]
    return found


def test_floats_hold_the_proven_sums_at_every_scale():
    assert escapes(60) == []


def test_they_would_not_without_their_margin(monkeypatch):
    lattice = fast._lattice
    monkeypatch.setattr(fast, "_lattice", lambda question: lattice(question)._replace(error=0.0))
    assert escapes(10)


@pytest.mark.parametrize("side", ["upper", "lower"])
@pytest.mark.parametrize("alpha", [F(1, 20), F(2, 5), F(1)])
def test_the_tails_of_a_case_are_those_of_the_public_function(alpha, side):
    family = ct.cases.deviation().family
    case = family.case(family.typical()).replace(support=SUPPORT, probs=PROBS, n=40, epsilon=0, alpha=alpha)
    expected = ct.deviation_probability(LAW, 40, 0, alpha, side=side).value
    assert float(Evaluation(seconds=math.inf).run(getattr, case, f"{side}_tail")) == pytest.approx(
        expected, rel=1e-11
    )
    far = ct.deviation_probability(LAW, 4000, 0, alpha, side=side).value
    assert float(in_floats(getattr, case.replace(n=4000), f"{side}_tail")) == pytest.approx(far, rel=1e-9)
    with pytest.raises(ArithmeticError, match="above the limit"):
        Evaluation(seconds=math.inf).run(getattr, case.replace(n=4000), f"{side}_tail")


@pytest.mark.parametrize("name", PAIRS)
def test_the_benchmarks_compute_the_same_number(name):
    assert PAIRS[name].in_a_search() == pytest.approx(PAIRS[name].plain(), rel=1e-9)


def test_tiny_chances_and_those_near_1_keep_their_digits():
    draws = ct.samples(COIN, 1000)
    assert holds(in_floats(draws.probability, lambda s: s.mean >= 1), F(3, 10) ** 1000)
    rest = Evaluation(4096).run(lambda: 1 - draws.probability(lambda s: s.mean < 1))
    assert holds(rest, F(3, 10) ** 1000)
    # Only one way survives, which is too small a share of all the ways for floats to follow.
    late = in_floats(
        ct.samples(COIN, 1100).ever, lambda s: (s.mean > 0.5) | ((s.n == 1100) & (s.mean == 0.5))
    )
    assert holds(late, ct.Enclosure(3) / 7, digits=8)


def test_a_long_sum_outside_a_claim_is_in_floats_and_cannot_refute_narrowly():
    found = ct.samples(COIN, 100_000).probability(lambda s: s.mean >= 0.31)
    true = ct.binomial_tail(31_000, 100_000, 0.3)
    assert float(found) == pytest.approx(float(true), rel=1e-7)
    claim = ct.claim("mine", over=ct.cases.numbers(x=(1, 2)), share=0.05)(
        lambda c: found <= true * 0.9999999 * c.x
    )
    with pytest.raises(AssertionError, match="inconclusive"):
        ct.assert_holds(claim)


def test_a_sample_that_cannot_be_decided_widens_the_result():
    draws = ct.samples(COIN, 3)
    for found in (
        draws.probability(lambda s: s.mean >= 1 / 3),
        in_floats(draws.probability, lambda s: s.mean >= ct.sqrt(2) ** 2 / 6),
    ):
        assert (found > 0.2159) & (found < 0.6571)
        with pytest.raises(ArithmeticError):
            bool(found > 0.217)
        with pytest.raises(ArithmeticError):
            bool(found < 0.656)
    assert draws.probability(lambda s: ct.kl(s.mean, 0.3) >= ct.kl(F(2, 3), 0.3)) == 0.216 + 0.343


def test_two_samples_nest():
    def beaten(s):
        return ct.samples(COIN, 4).probability(lambda r: r.mean > s.mean)

    ties = sum((math.comb(4, k) * F(3, 10) ** k * F(7, 10) ** (4 - k)) ** 2 for k in range(5))
    draws = ct.samples(COIN, 4)
    assert draws.expectation(beaten) == (1 - ties) / 2 and holds(
        in_floats(draws.expectation, beaten), (1 - ties) / 2
    )


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ct.samples(range(8), 100).probability(bool), ValueError, "8 points.*n up to 25 there"),
        (lambda: ct.samples(COIN, 10**100).ever(bool), ValueError, "n up to 3,160 there"),
        (lambda: ct.samples(COIN, 2.5), ValueError, "whole number"),
        (lambda: ct.samples(COIN, 0), ValueError, "at least 1"),
        (lambda: ct.samples(ct.GaussianMixture([0], 1), 3), ValueError, "finitely many points"),
        (lambda: ct.samples(COIN, 3).probability(0.5), TypeError, "a function of the sample"),
        (lambda: ct.samples(COIN, 3).probability(lambda s: s.mean), TypeError, "use expectation"),
        (lambda: ct.samples(COIN, 3).probability(lambda s: (s.mean > 0) is True), TypeError, "`is`"),
        (
            lambda: in_floats(ct.samples(COIN, 900).probability, lambda s: 1 / s.mean > 3),
            ZeroDivisionError,
            "zero",
        ),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()
