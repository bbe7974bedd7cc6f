"""Functions on arrays of intervals, against plain calls in Arb."""

from random import Random

import numpy as np
import pytest

import cvartheory as ct
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.formulas import arrays, columns
from cvartheory.kernel.numbers import Ball
from cvartheory.kernel.work import Undecided
from tests.formulas import functions

INPUTS = np.array([[0, 1, 2, 3, 7, 21, 40, 41, 280, 281, 1000, 6007, 10**6]])


def escapes(seed, count):
    """The values that lie outside their intervals, and the number that were checked."""
    rng, found, checked = Random(seed), [], 0
    for _ in range(count):
        (text, function), unit = functions.function(rng), rng.choice((1, 7))
        ends, scale, _ = Evaluation().run(arrays.values, lambda k: function(k(0) / unit), INPUTS)  # noqa: B023
        for k, low, high, power in zip(INPUTS[0].tolist(), *ends.tolist(), scale.tolist(), strict=True):
            if np.isnan(low) or np.isinf([low, high]).all():
                continue
            try:
                true = functions.plain(function, ct.Enclosure(k) / unit)
            except Undecided:
                continue
            if true is not None:
                checked += 1
                scaled = Evaluation(1024).run(rounding, Ball.__mul__, true, Ball((1, -int(power))))
                found += [] if functions.lies_in(scaled, low, high) else [(text, k, unit)]
    return found, checked


def test_each_interval_holds_the_value():
    found, checked = escapes(0, 600)
    assert found == [] and checked > 4000


def test_they_would_not_without_the_margin_for_the_libraries(monkeypatch):
    monkeypatch.setattr(columns, "_TWIN_ERROR", 0.0)
    monkeypatch.setattr(columns, "_ELEMENTARY_ERROR", 0.0)
    assert escapes(0, 40)[0]


def test_branches_part_the_inputs_and_whole_numbers_stay_exact():
    def collatz(k):
        k, steps = k(0), 0
        while k > 1 and steps < 12:
            k, steps = k / 2 if k % 2 == 0 else 3 * k + 1, steps + 1
        return steps

    ends, _, obstacle = Evaluation().run(arrays.values, collatz, np.arange(60)[None])
    assert ends.tolist() == [[collatz(lambda _, k=k: k) for k in range(60)]] * 2 and not obstacle


@pytest.mark.parametrize(
    "function",
    [
        lambda k: 1 / k,
        lambda k: ct.minimum(1 / k, 0),
        lambda k: (ct.sqrt(k - 1), 5)[1],
        lambda k: ct.kl(k - 1, 0.5),
    ],
)
def test_an_input_with_no_value_is_left_open(function):
    ends, _, _ = Evaluation().run(arrays.values, lambda k: function(k(0)), np.arange(3)[None])
    assert np.isnan(ends[0]).tolist() == [True, False, False]
