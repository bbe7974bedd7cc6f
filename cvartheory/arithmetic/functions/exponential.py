"""The exponential, the logarithm and roots."""

import functools
import math

import numpy as np

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Ball, Plain, Rational, Series
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import Function, expanded, varies
from cvartheory.arithmetic.names import named, operation_named
from cvartheory.arithmetic.operations import ONE, add, divide, multiply, power
from cvartheory.arithmetic.terms import Term, as_term, node

EXP: Function = Function(
    "exp",
    value=operations.exp,
    derivative=lambda x: node(EXP, x),
    trend=1,
    exact={0: 1},
    at_minus_infinity=0,
    at_infinity=math.inf,
    series=Series.exp,
    twin=np.exp,
)

e = Enclosure(operations.E)
"""Euler's number e, as an enclosure."""


@named(latex=r"\exp")
def exp(x: Number) -> Enclosure:
    """An enclosure of e to the power x. It neither underflows nor overflows.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool(ct.exp(-5000) > 0)
    True
    """
    return computed(operations.exp, x)


EXPM1 = Function("expm1", value=Ball.expm1, exact={0: 0}, at_minus_infinity=-1, at_infinity=math.inf)


@named()
def expm1(x: Number) -> Enclosure:
    """The value of exp(x) − 1, which stays accurate near 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.expm1(0)
    0
    """
    return exp(x) - 1 if expanded(x) else computed(EXPM1, x)


LOG = Function(
    "log",
    value=operations.log,
    derivative=lambda x: node(divide, 1, x),
    low=0,
    trend=1,
    exact={1: 0},
    at_infinity=math.inf,
    series=Series.log,
    twin=np.log,
)


@named(latex=r"\log")
def log(x: Number) -> Enclosure:
    """An enclosure of the natural logarithm.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.log(2)
    [0.693147180559, 0.693147180560]
    """
    return computed(operations.log, x)


@operation_named("log1p")
def _log1p(x: Plain) -> Plain:
    return x.log1p() if type(x) is Ball and x > -1 else operations.log(add(ONE, x))


@named()
def log1p(x: Number) -> Enclosure:
    """The value of log(1 + x), which stays accurate near 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.log1p(0)
    0
    """
    return log(1 + Enclosure(x)) if varies(x) else computed(_log1p, x)


@functools.cache
def root_power(top: int, bottom: int) -> Function:
    """x to a positive power that is not whole."""
    exponent = Rational(top, bottom)

    def derivative(x: Term) -> Term:
        lower = root_power(abs(top - bottom), bottom)
        return node(multiply if top > bottom else divide, exponent, node(lower, x))

    return Function(
        f"the power {exponent}",
        value=lambda x: power(x, exponent),
        derivative=derivative,
        low=0,
        closed=True,
        trend=1,
        exact={0: 0, 1: 1},
        at_infinity=math.inf,
        exponent=exponent,
        series=lambda x: (x.log() * Ball(exponent)).exp(),
    )


SQRT = root_power(1, 2)


def raised(base: Term, exponent: Rational) -> Term:
    """The formula of any rational power."""
    if exponent < 0:
        return node(divide, 1, raised(base, -exponent))
    if exponent.q > 1:
        return node(root_power(int(exponent.p), int(exponent.q)), base)
    return node(power, base, exponent) if exponent > 1 else base if exponent else as_term(1)


@named(latex=r"\sqrt{#1}")
def sqrt(x: Number) -> Enclosure:
    """An enclosure of the square root, exact where that is rational.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sqrt(0.25)
    1/2
    """
    return computed(operations.sqrt, x)


# Every power is made of these three, so their values at fixed numbers are among the operations.
OF_A_VARIABLE: dict[object, Function] = {operations.exp: EXP, operations.log: LOG, operations.sqrt: SQRT}
