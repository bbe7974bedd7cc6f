"""The number π, the trigonometric functions and their inverses."""

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.exponential import sqrt
from cvartheory.arithmetic.names import named
from cvartheory.kernel.functions import ASIN, ATAN, COS, SIN
from cvartheory.kernel.numbers import PI

pi = Enclosure(PI)
"""The number π, as an enclosure."""


@named(latex=r"\sin")
def sin(x: Number) -> Enclosure:
    """The sine, of an angle in radians.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sin(0)
    0
    """
    return computed(SIN, x)


@named(latex=r"\cos")
def cos(x: Number) -> Enclosure:
    """The cosine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cos(0)
    1
    """
    return computed(COS, x)


@named(latex=r"\tan")
def tan(x: Number) -> Enclosure:
    """The tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.tan(0)
    0
    """
    return sin(x) / cos(x)


@named(latex=r"\arcsin")
def asin(x: Number) -> Enclosure:
    """The inverse sine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.asin(0)
    0
    """
    return computed(ASIN, x)


@named(latex=r"\arccos")
def acos(x: Number) -> Enclosure:
    """The inverse cosine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.acos(1)
    0
    """
    return 2 * asin(sqrt((1 - Enclosure(x)) / 2))


@named(latex=r"\arctan")
def atan(x: Number) -> Enclosure:
    """The inverse tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.atan(0)
    0
    """
    return computed(ATAN, x)
