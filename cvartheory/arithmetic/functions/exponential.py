"""The exponential, the logarithm and roots."""

import math

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import expanded, varies
from cvartheory.arithmetic.names import named, operation_named
from cvartheory.arithmetic.operations import add
from cvartheory.kernel.functions import Function
from cvartheory.kernel.numbers import ONE, Ball, Plain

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


EXPM1 = Function("expm1", value=Ball.expm1, exact={0: 0}, limits=(-1, math.inf))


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
