import json
import math

import pytest

import cvartheory as ct
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

LAWS = {"p": ct.cases.probabilities(range(2, 9)), "q": ct.cases.probabilities("p", zeros=False)}
POSITIVE = {"x": ct.cases.vector(ct.cases.interval(0, math.inf), range(1, 7))}


def distance(case):
    return sum(abs(p - q) for p, q in zip(case.p, case.q, strict=True))


@pytest.mark.parametrize(
    ("ranges", "function", "verdict"),
    [
        (LAWS, lambda c: ct.kl(c.p, c.q) >= distance(c) ** 2 / 2, "supported"),
        (LAWS, lambda c: ct.kl(c.p, c.q) >= distance(c) ** 2 / 1.9, "refuted"),
        (POSITIVE, lambda c: math.prod(c.x) <= (sum(c.x) / len(c.x)) ** len(c.x), "supported"),
        (POSITIVE, lambda c: sum(c.x) <= 5.5 * ct.maximum(*c.x), "refuted"),
        ({"n": range(1, 6), "k": ct.cases.vector(range(4), "n")}, lambda c: sum(c.k) < 15, "refuted"),
        ({"x": (-math.inf, 0)}, lambda c: c.x > -1e60, "refuted"),
        ({"x": ct.cases.interval(0, 1, "(]")}, lambda c: 1 / c.x >= 1, "supported"),
        (
            {"beta": (0, 1), "support": (0, 1), "replace": (0, 1)},
            lambda c: c.beta + c.support + c.replace < 3,
            "refuted",
        ),
        ({"x": (0, 1)}, lambda c: (c.x < 0.4) | (c.x > 0.41), "refuted"),
        ({"x": (0, 1)}, lambda c: (c.x < 0.5) | (c.x > 0.4), "supported"),
    ],
    ids=range(10),
)
def test_each_kind_of_input(ranges, function, verdict):
    claim = ct.claim("mine", statement="", over=ct.cases.numbers(**ranges), share=0.4)(function)
    found = judge(claim, "quick", 0, thorough=False)
    assert found.verdict == verdict, (found.reason, found.error)
    assert (
        verdict != "refuted"
        or certificate.check(json.dumps(found.certificate).encode(), lambda: {"mine": claim}).valid
    )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.cases.numbers(x=(math.inf, 0)), "must be a number"),
        (lambda: ct.cases.numbers(x=ct.cases.vector((0, 1), "n")), "earlier"),
        (lambda: ct.cases.vector((0, 1), range(5)), "length"),
        (lambda: ct.cases.interval(0, 1, "[["), "ends"),
        (lambda: ct.cases.crossing(n=(0, 1)), "another name"),
        (lambda: ct.claim("a", statement="", over=ct.cases.law(), sauce="x"), "sauce"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
