"""The incomplete gamma functions."""

import functools
import math
from dataclasses import replace

from cvartheory.arithmetic.balls import current, hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure, computed, rational
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.functions.factorials import gamma, plain_gamma
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.operations import less, subtract
from cvartheory.interface.errors import NoValue
from cvartheory.kernel.functions import Function, upper_gamma_at
from cvartheory.kernel.numbers import ZERO, Ball, Plain, Rational
from cvartheory.kernel.work import Undecided, check_limits

_MOST_TERMS = 100_000


def _check(s: Plain, x: Plain) -> None:
    if x < 0 or s == math.inf or s <= 0:
        raise NoValue("incomplete_gamma(s, x) needs a finite s > 0 and x ≥ 0")
    if not (x >= 0 and s > 0):
        raise Undecided("an argument of incomplete_gamma may lie outside its domain")


def _series(s: Ball, x: Ball) -> Ball:
    """γ(s, x) = xˢ·exp(−x)·Σ xᵏ/(s·(s + 1)…(s + k)). The ratio of successive terms falls."""
    total = term = 1 / s
    negligible = Ball((1, -current.get().bits))
    for k in range(1, _MOST_TERMS):
        check_limits()
        ratio = x / (s + k)
        if ratio < 1 and (rest := term * ratio / (1 - ratio)) < total * negligible:
            return (s * x.log() - x).exp() * (total + Ball(0, rest.upper()))
        term *= ratio
        total += term
    raise Undecided("the series of the incomplete gamma function converges too slowly")


def lower_gamma(s: Plain, x: Plain) -> Plain:
    """Arb's own function takes seconds near x = s, and loses its digits there."""
    _check(s, x)
    if x == 0:
        return ZERO
    if not x > 0:
        return hull([ZERO, lower_gamma(s, Ball(x).upper())])
    if less(x, s + 1):
        return _series(Ball(s), Ball(x)).nonnegative_part()
    return subtract(plain_gamma(s), upper_gamma(s, x))


def upper_gamma(s: Plain, x: Plain) -> Plain:
    _check(s, x)
    if x == math.inf:
        return ZERO
    if less(x, s + 1):
        return subtract(plain_gamma(s), lower_gamma(s, x))
    if s > 1 and not less(2 * s, x):
        return _by_parts(Ball(s), Ball(x))
    return Ball(x).gamma_upper(Ball(s)).nonnegative_part()


def _by_parts(s: Ball, x: Ball) -> Ball:
    """Γ(s, x) = T + (s − 1)·Γ(s − 1, x), with T = xˢ⁻¹·exp(−x). So Γ(s, x) ≤ T·x/(x − s + 1) for s ≥ 1."""
    first = ((s - 1) * x.log() - x).exp()
    total, term, negligible = Ball(0), Ball(1), Ball((1, -current.get().bits))
    for _ in range(_MOST_TERMS):
        check_limits()
        if not s > 1:
            return first * total + term * first / ((s - 1) * x.log() - x).exp() * x.gamma_upper(s)
        if (rest := term * x / (x - s + 1)) > 0 and rest < total * negligible:
            return first * (total + Ball(0, rest.upper()))
        total, term, s = total + term, term * (s - 1) / x, s - 1
    raise Undecided("the series of the incomplete gamma function converges too slowly")


@functools.lru_cache(64)
def _upper_at(top: int, bottom: int) -> Function:
    """Γ(s, x) as a function of x, with the values of the series above."""
    return replace(upper_gamma_at(top, bottom), value=functools.partial(upper_gamma, Rational(top, bottom)))


@named()
def incomplete_gamma(s: Number, x: Number, *, lower: bool = False) -> Enclosure:
    """The integral Γ(s, x) of t^(s − 1)·exp(−t) from x to ∞, or from 0 to x if `lower` is true.

    It needs s > 0 and x ≥ 0. Divided by ``ct.gamma(s)``, it is a tail of the gamma law. In a proof, s must be
    a fixed rational.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.incomplete_gamma(3, 0), ct.incomplete_gamma(1, 1)
    (2, [0.367879441171, 0.367879441172])
    """
    if varies(x) and not varies(s) and (fixed := rational(s)) is not None:
        rounding(_check, fixed, ZERO)
        upper = computed(_upper_at(int(fixed.p), int(fixed.q)), x)
        return gamma(s) - upper if lower else upper
    return computed(lower_gamma if lower else upper_gamma, s, x)
