import math
import operator
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cvartheory as ct
from cvartheory.arithmetic.enclosure import Undecided

POSITIVE = st.fractions(Fraction(1, 1000), 50, max_denominator=1000)
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]


@settings(derandomize=True, deadline=None)
@given(POSITIVE, POSITIVE, st.sampled_from(OPERATIONS))
def test_an_enclosure_holds_the_value_at_twice_the_precision(a, b, operation):
    found = operation(ct.sqrt(a) + ct.pi, ct.log(1 + ct.exp(b)))
    with mpmath.workprec(600):
        x, y = (mpmath.mpf(v.numerator) / v.denominator for v in (a, b))
        true = operation(mpmath.sqrt(x) + mpmath.pi, mpmath.log(1 + mpmath.exp(y)))
        low, high = map(mpmath.mpf, found._ends(70))
        assert low <= true <= high and high - low <= 1e-60 * max(abs(true), 1)


def test_a_float_is_the_decimal_that_was_typed():
    assert ct.Enclosure(0.1) + 0.2 == 0.3
    assert ct.Enclosure(2.13) == Fraction(213, 100)


def test_a_computed_float_is_widened_to_hold_what_it_stands_for():
    assert (ct.Enclosure(1 / 3) <= Fraction(1, 3))._relations[0].holds() is None
    assert (ct.Enclosure(math.e) >= ct.exp(1))._relations[0].holds() is None


def test_overlapping_sides_do_not_decide_a_branch():
    with pytest.raises(Undecided):
        bool(ct.sqrt(2) ** 2 <= 2)


def test_extreme_sizes_keep_their_order():
    assert 0 < ct.exp(-(10**6)) < ct.exp(-(10**6) + 1e-9)
    assert ct.factorial(5000) > ct.Enclosure(10) ** 16000


@pytest.mark.parametrize("bad", [lambda: ct.log(-1), lambda: ct.sqrt(-1), lambda: ct.Enclosure(math.nan)])
def test_undefined_values_raise(bad):
    with pytest.raises(ValueError):
        bad()
