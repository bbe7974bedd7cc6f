"""An extremum inside another, against closed forms."""

import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation
from cvartheory.calculus import nested
from cvartheory.workers.limits import limit

sup, inf, exp, F = ct.supremum, ct.infimum, ct.exp, ct.Enclosure
TRIANGLE = lambda: sup(lambda x: sup(lambda y: y * (x - y) * (1 - x), 0, x), 0, 1), lambda: F(1) / 27


def holds(computed, true, digits):
    found, true = Evaluation().run(computed), true()
    is_apart = Evaluation().run(lambda: repr((found < true) | (found > true))) == "True"
    return not is_apart and bool(abs(found - true) < abs(true) / 10**digits)


@pytest.mark.parametrize(
    ("computed", "true"),
    [
        TRIANGLE,
        (
            lambda: sup(lambda x: sup(lambda y: x * y * exp(-x - y * y), 0, 2), 0, 3),
            lambda: exp(-1.5) / ct.sqrt(2),
        ),
        (lambda: inf(lambda x: sup(lambda y: (x - 1) ** 2 + x * y - y * y, -1, 1), -1, 1), lambda: F(1) / 5),
        (lambda: sup(lambda x: inf(lambda y: x * y + y * y, -1, 1) + x / 3, 0, 2), lambda: F(1) / 9),
        # The inner peak jumps from one end to the other at the answer.
        (lambda: inf(lambda x: sup(lambda y: (x - y) ** 2, 0, 1), 0, 0.9), lambda: F(1) / 4),
        (
            lambda: sup(lambda x: sup(lambda y: x * y if y < 2 else -y, 0, 1) - x**3, 0.5, 1),
            lambda: 2 / ct.sqrt(27),
        ),
    ],
)
def test_the_enclosure_holds_the_value_to_three_digits(computed, true):
    assert holds(computed, true, 3)


def test_it_takes_few_operations():
    with limit(operations=400_000) as allowed:
        Evaluation().run(TRIANGLE[0])
    assert not allowed.reached


def test_that_notices_a_wrong_slope(monkeypatch):
    monkeypatch.setattr(nested, "_with_its_slope", lambda x, tracer: nested._at_the_middle(x, tracer))
    assert not holds(*TRIANGLE, 3)
