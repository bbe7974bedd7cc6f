"""Chains, against a recursion in Fractions that calls their functions at every state and step."""

import json
import math
import re
from collections import Counter
from fractions import Fraction as F

import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.arithmetic.enclosure import value
from cvartheory.sampling import calls, tables
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

P, Q = F(3, 10), F(7, 10)
STEPS = {
    "a walk": lambda s, t: [(s + 1, P), (s - 1, Q)],
    "a change point": lambda s, t: [(s + 2, P), (s - 1, Q)] if t < 7 else [(s + 1, Q), (s, P)],
    "two barriers": lambda s, t: [(s, 1)] if abs(s - 1) >= 4 else [(max(s - 1, -2), P), (1 + s, Q)],
    "a reset": lambda s, t: {0: P, s + 1: Q} if s != -1 else [(5, 1)],
    "ranges by step": lambda s, t: [(s + (1, 5, 2)[int(t) % 3], P), (s - t // 4, Q), (10**9, 0)],
    "an urn": lambda s, t: [(s + 1, (s + 1) / (t + 1)), (s, 1 - (s + 1) / (t + 1))],
    "a moving level": lambda s, t: [(s - 1, 1)] if 3 - 2 * s <= -t / 2 else [(s + 1, Q), (-s, P)],
    "far apart": lambda s, t: [(s + 10**7, P), (s - 1, Q)],
    "fractions": lambda s, t: [(s + F(1, 2), P), (s - 1, Q)],
}
EVENTS = [
    lambda s, t: s >= 2,
    lambda s, t: (s == 3) | (2 * s < -t),
    lambda s, t: t > 4 and abs(s / t - F(1, 4)) <= F(1, 4),
    lambda s, t: s * s > t + 3,
    lambda s, t: 1 < 7 - 3 * s <= 4,
]


def recursion(step, n, event=lambda s, t: False):
    law, met = {F(0): F(1)}, 0
    for t in map(F, range(1, n + 1)):
        after = Counter()
        for s, mass in law.items():
            moves = step(s, t)
            for target, chance in moves.items() if isinstance(moves, dict) else moves:
                after[F(target)] += mass * chance
        met += sum(mass for s, mass in after.items() if event(s, t))
        law = {s: mass for s, mass in after.items() if mass and not event(s, t)}
    return law, met


def pairs(step, n):
    """Each answer of the chain, beside the true one."""
    chain, (law, _) = ct.chain(0, step, n), recursion(step, n)
    yield chain.expectation(lambda s: s**3 - 4), sum(mass * (s**3 - 4) for s, mass in law.items())
    for event in EVENTS:
        yield chain.ever(event), recursion(step, n, event)[1]
        last = sum(mass for s, mass in law.items() if event(s, F(n)))
        yield chain.probability(lambda s, event=event: event(s, n * ct.Enclosure(1))), last


def encloses(found, true, digits=11):
    gap, size = value(found - true), value(abs(ct.Enclosure(true)) / 10**digits)
    return not (gap > 0 or gap < 0) and (true == 0 or abs(gap) < size)


def in_floats(step, n):
    return Evaluation(seconds=0).run(lambda: all(encloses(*pair) for pair in pairs(step, n)))


@pytest.mark.parametrize("name", STEPS)
def test_both_ways_give_the_true_values(name):
    assert all(value(found) == value(true) for found, true in pairs(STEPS[name], 13))
    assert in_floats(STEPS[name], 13)


@pytest.mark.parametrize("fault", ["no error", "a level one off", "an answer for all steps"])
def test_a_broken_fast_path_is_noticed(monkeypatch, fault):
    if fault == "no error":
        monkeypatch.setattr(tables, "UNIT", 0.0)
    elif fault == "a level one off":
        reaches = calls._Integer.reaches
        monkeypatch.setattr(calls._Integer, "reaches", lambda x, level, _: reaches(x, level, False))
    else:
        answer = calls.Answer
        monkeypatch.setattr(calls, "Answer", lambda *fields: answer(*fields[:3], math.inf))
    assert not in_floats(STEPS["a change point"], 13)


def test_a_long_walk_is_enclosed_also_where_floats_underflow():
    walk = ct.chain(0, lambda s, t: [(s + 1, F(1, 100)), (s, F(99, 100))], 250)
    for k in (2, 60, 240):
        true = sum(math.comb(250, j) * F(1, 100) ** j * F(99, 100) ** (250 - j) for j in range(k, 251))
        assert encloses(walk.probability(lambda s, k=k: s >= k), true)


def test_a_walk_of_1000_steps_takes_a_few_calls():
    seen = []
    walk = ct.chain(0, lambda s, t: seen.append(1) or [(s + 1, 0.5), (s - 1, 0.5)], 1000)
    reflected = sum(F(math.comb(1000, j), 2**1000) * (1 + (j > 520)) for j in range(520, 1001))
    assert encloses(walk.ever(lambda s, t: s >= 40), reflected) and len(seen) == 1


def test_states_of_other_kinds():
    table = {"dry": [("dry", 0.9), ("wet", 0.1)], "wet": [("dry", 0.5), ("wet", 0.5)]}
    assert repr(ct.chain("dry", lambda s, t: table[s], 2).probability(lambda s: s == "wet")) == "7/50"
    with_a_flag = ct.chain(
        (0, False), lambda s, t: [((s[0] + d, s[1] or s[0] + d > 0), 0.5) for d in (1, -1)], 3
    )
    assert repr(with_a_flag.probability(lambda s: s[1])) == "5/8"
    mixed = ct.chain(1, lambda s, t: [(s, 1)] if s == "1" else [({0: 1, 1: 0}[s % 2], 0.5), ("1", 0.5)], 2)
    assert repr(mixed.probability(lambda s: s != "1")) == "1/4"
    irrational = ct.chain(1, lambda s, t: [(s * ct.sqrt(2), 0.5), (s, 0.5)], 4)
    assert bool(abs(irrational.expectation(lambda s: s) - ((1 + ct.sqrt(2)) / 2) ** 4) < 1e-30)


def test_a_state_that_cannot_be_decided_widens_the_result():
    zero = ct.integral(lambda x: 2 * x * ct.exp(x**2), 0, 1) - ct.e + 1
    found = ct.chain(0, STEPS["a walk"], 2).probability(lambda s: s >= 2 + zero)
    assert not value(found) > 0 and not value(found) < value(ct.Enclosure(P**2))


@pytest.mark.parametrize(
    ("step", "n"),
    [(STEPS["a walk"], 10**6), (lambda s, t: [(2 * s, P), (2 * s + 1, Q)], 60)],
    ids=["long", "branching"],
)
def test_a_chain_that_is_too_large_is_refused_with_what_would_fit(step, n):
    with pytest.raises(ValueError, match="above the limit") as error:
        ct.chain(0, step, n).probability(lambda s: s > 0)
    fits = int(re.search(r"about ([\d,]+) would fit", str(error.value))[1].replace(",", ""))
    assert 10_000 < fits < 100_000 if n > 60 else 12 < fits < 17


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ct.chain(0, lambda s, t: [(s, 0.5)], 1).expectation(abs),
            "sum to 1, got .* state 0 at step 1",
        ),
        (lambda: ct.chain(0, lambda s, t: [(s, 2), (1, -1)], 1).expectation(abs), "not be negative"),
        (lambda: ct.chain(0, lambda s, t: s + 1, 1).expectation(abs), "pairs of a state"),
        (lambda: ct.chain([0], STEPS["a walk"], 1).expectation(abs), "a state must be"),
        (lambda: ct.chain(0, STEPS["a walk"], 1).probability(abs), "must return a comparison"),
        (lambda: ct.chain(0, STEPS["a walk"], 1.5), "whole number of steps"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def judged(function):
    claim = ct.claim("mine", over=ct.cases.numbers(p=(0, 1), n=range(1, 9)), share=0.05)(function)
    return claim, judge(claim, "quick", 0, thorough=False)


def test_a_refutation_rests_on_the_plain_sum(monkeypatch):
    def variance(case):
        return (
            ct.chain(0, lambda s, t: [(s + 1, case.p), (s, 1 - case.p)], case.n).expectation(lambda s: s**2)
            <= 9
        )

    claim, found = judged(variance)
    monkeypatch.delattr(tables, "tabulated")
    assert certificate.check(json.dumps(found.certificate).encode(), lambda: {"mine": claim}).valid


def test_a_violation_within_the_error_of_a_long_float_does_not_count():
    def third(case):
        return (
            ct.chain(0, lambda s, t: [(1, 1 / 3), (0, 2 / 3)], case.n).probability(lambda s: s == 1)
            <= 0.3333333
        )

    assert judged(third)[1].verdict == "inconclusive"


def test_a_state_inside_an_integral_or_another_law():
    walk = ct.chain(0, STEPS["a walk"], 1)
    assert walk.probability(lambda s: ct.integral(lambda x: 1 * (x <= s), 0, 2) > 0.5) == P
    assert (
        walk.probability(lambda s: ct.samples(ct.Normal(), 1).probability(lambda m: m.mean <= s) > 0.5) == P
    )
