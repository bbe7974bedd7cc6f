"""The hyperbolic functions."""

import math

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import expanded
from cvartheory.arithmetic.functions.exponential import exp, log1p
from cvartheory.arithmetic.names import named
from cvartheory.kernel.functions import Function
from cvartheory.kernel.numbers import Ball

SINH = Function("sinh", value=Ball.sinh, exact={0: 0}, limits=(-math.inf, math.inf))


@named(latex=r"\sinh")
def sinh(x: Number) -> Enclosure:
    """The hyperbolic sine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sinh(0)
    0
    """
    return (exp(x) - 1 / exp(x)) / 2 if expanded(x) else computed(SINH, x)


@named(latex=r"\cosh")
def cosh(x: Number) -> Enclosure:
    """The hyperbolic cosine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cosh(0)
    1
    """
    return (exp(x) + (1 / exp(x) if expanded(x) else exp(-Enclosure(x)))) / 2


TANH = Function("tanh", value=Ball.tanh, exact={0: 0}, limits=(-1, 1))


@named(latex=r"\tanh")
def tanh(x: Number) -> Enclosure:
    """The hyperbolic tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.tanh(0)
    0
    """
    return 1 - 2 / (exp(x) ** 2 + 1) if expanded(x) else computed(TANH, x)


@named()
def atanh(x: Number) -> Enclosure:
    """The inverse hyperbolic tangent, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.atanh(0)
    0
    """
    return (log1p(x) - log1p(-Enclosure(x))) / 2
