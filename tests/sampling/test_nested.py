"""A sample inside a sample, on arrays, against the proven sum."""

import math

import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.formulas import arrays
from cvartheory.sampling import sample

F, samples = ct.Enclosure, ct.samples
P, Q = (ct.Discrete([0, 1], [1 - F(p), F(p)]) for p in ("0.3", "1e-40"))
THREE = ct.Discrete([0, F(1) / 3, 1], [F("0.2"), F("0.5"), F("0.3")])
SUMS = {
    "a gap": lambda: samples(P, 12).expectation(
        lambda a: samples(P, 9).probability(lambda b: a.mean - b.mean > 0.21)
    ),
    "ties": lambda: samples(P, 12).expectation(
        lambda a: samples(P, 6).probability(lambda b: a.mean >= b.mean)
    ),
    "rare": lambda: samples(P, 9).expectation(
        lambda a: samples(Q, 20).probability(lambda b: b.mean > a.mean / 2 + 0.4)
    ),
    "bootstrap": lambda: samples(P, 12).probability(
        lambda a: samples(a, 12).probability(lambda b: b.mean < 0.2) <= 0.05
    ),
    "zeros": lambda: samples(THREE, 4).expectation(
        lambda a: samples(a, 4).expectation(lambda b: b.variance - a.mean)
    ),
    "large": lambda: samples(P, 9).expectation(
        lambda a: samples(P, 9).expectation(lambda b: ct.exp(900 * a.mean * b.mean))
    ),
    "a branch": lambda: samples(P, 9).expectation(
        lambda a: samples(a, 9).expectation(lambda b: 1 / b.mean if b.mean > a.mean / 3 else a.mean)
    ),
    "three deep": lambda: samples(P, 4).expectation(
        lambda a: samples(a, 3).expectation(lambda b: samples(b, 3).probability(lambda c: c.mean >= a.mean))
    ),
}


@pytest.mark.parametrize("pairs", [arrays.PAIRS, 25])
@pytest.mark.parametrize("name", SUMS)
def test_floats_hold_the_proven_sum_with_hardly_a_plain_call(name, pairs, monkeypatch):
    proven = Evaluation(seconds=math.inf).run(SUMS[name])
    calls, plain = [], sample.Question._call
    monkeypatch.setattr(arrays, "PAIRS", pairs)
    monkeypatch.setattr(sample.Question, "_call", lambda *given: calls.append(given) or plain(*given))
    found = Evaluation().run(SUMS[name])
    assert Evaluation().run(lambda: repr((found < proven) | (found > proven))) != "True"
    assert abs(found - proven) < abs(proven) * 1e-9 and len(calls) < 3


def test_a_pair_with_no_value_is_an_error():
    with pytest.raises(ZeroDivisionError):
        Evaluation().run(
            lambda: samples(P, 5).expectation(lambda a: samples(P, 5).expectation(lambda b: a.mean / b.mean))
        )
