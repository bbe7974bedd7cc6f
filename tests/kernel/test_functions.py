"""What the kernel takes on trust about a function is true of its values."""

import math
from itertools import pairwise

import pytest

from cvartheory.arithmetic.balls import rounding
from cvartheory.kernel import functions
from cvartheory.kernel.numbers import Ball, Rational
from cvartheory.kernel.operations import raising

ENTRIES = [item for item in vars(functions).values() if isinstance(item, functions.Function)]
ENTRIES += [*map(functions.polygamma, range(3)), *map(functions.lambert, (0, -1))]
ENTRIES += [functions.root_power(5, 3), functions.upper_gamma_at(5, 2)]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_an_entry_agrees_with_its_values(entry):
    def at(x):
        return rounding(lambda: Ball(entry.value(Ball(x))))

    low, high = -6 if entry.low is None else entry.low, 6 if entry.high is None else entry.high
    values = [at(low + Rational(i, 97) * (high - low)) for i in range(1, 97)]
    assert not entry.trend or all((b - a) * entry.trend >= 0 for a, b in pairwise(values))
    assert not entry.bounds or all(min(entry.bounds) <= value <= max(entry.bounds) for value in values)
    assert all(at(x).contains(result) for x, result in entry.exact.items())
    for sign, limit in zip((-1, 1), entry.limits, strict=True):
        if limit is not None:
            far = float(at(sign * 10**15))
            assert (
                far * math.copysign(1, limit) > 30
                if isinstance(limit, float)
                else abs(far - float(limit)) < 1e-9
            )


@pytest.mark.parametrize("n", [-3, -2, 0, 1, 2, 5])
@pytest.mark.parametrize("base", [Rational(-3, 2), Rational(2, 7)])
def test_a_power_keeps_its_sign_where_a_whole_exponent_is_a_ball(base, n):
    assert raising(base, Rational(n)) == base**n
    assert abs(raising(base, Ball(n)) - base**n) < 1e-12
