"""Elementary and special functions that keep an enclosure an enclosure."""

from typing import Any

from cvartheory.arithmetic import special
from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import Enclosure, computed, value
from cvartheory.arithmetic.functions import exp, log, sqrt
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.terms import Term


def varies(*numbers: Any) -> bool:
    """Whether the prover is running the claim, and one of these depends on a variable."""
    return any(type(value(number)) is Term for number in numbers)


def _expanded(x: Any) -> bool:
    """Whether to write a function of x through the basic ones, on which algebra can work."""
    return current.get().tracer.expands or varies(x)


@named
def expm1(x: Any) -> Enclosure:
    """The value of exp(x) − 1, which stays accurate near 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.expm1(0)
    0
    """
    return exp(x) - 1 if _expanded(x) else computed(special.EXPM1, x)


@named
def log1p(x: Any) -> Enclosure:
    """The value of log(1 + x), which stays accurate near 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.log1p(0)
    0
    """
    return log(1 + x) if varies(x) else computed(special.log1p, x)


@named
def sin(x: Any) -> Enclosure:
    """The sine, of an angle in radians.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sin(0)
    0
    """
    return computed(special.SIN, x)


@named
def cos(x: Any) -> Enclosure:
    """The cosine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cos(0)
    1
    """
    return computed(special.COS, x)


@named
def tan(x: Any) -> Enclosure:
    """The tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.tan(0)
    0
    """
    return sin(x) / cos(x)


@named
def asin(x: Any) -> Enclosure:
    """The inverse sine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.asin(0)
    0
    """
    return computed(special.ASIN, x)


@named
def acos(x: Any) -> Enclosure:
    """The inverse cosine, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.acos(1)
    0
    """
    return 2 * asin(sqrt((1 - Enclosure(x)) / 2))


@named
def atan(x: Any) -> Enclosure:
    """The inverse tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.atan(0)
    0
    """
    return computed(special.ATAN, x)


@named
def sinh(x: Any) -> Enclosure:
    """The hyperbolic sine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sinh(0)
    0
    """
    return (exp(x) - 1 / exp(x)) / 2 if _expanded(x) else computed(special.SINH, x)


@named
def cosh(x: Any) -> Enclosure:
    """The hyperbolic cosine.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cosh(0)
    1
    """
    return (exp(x) + (1 / exp(x) if _expanded(x) else exp(-Enclosure(x)))) / 2


@named
def tanh(x: Any) -> Enclosure:
    """The hyperbolic tangent.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.tanh(0)
    0
    """
    return 1 - 2 / (exp(x) ** 2 + 1) if _expanded(x) else computed(special.TANH, x)


@named
def atanh(x: Any) -> Enclosure:
    """The inverse hyperbolic tangent, for x in [−1, 1].

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.atanh(0)
    0
    """
    return (log1p(x) - log1p(-Enclosure(x))) / 2


@named
def erf(x: Any) -> Enclosure:
    """The error function.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erf(0)
    0
    """
    return 1 - erfc(x) if _expanded(x) else computed(special.ERF, x)


@named
def erfc(x: Any) -> Enclosure:
    """The complementary error function 1 − erf(x), which stays accurate where it is tiny.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erfc(0)
    1
    """
    return computed(special.ERFC, x)


@named
def gamma(x: Any) -> Enclosure:
    """The gamma function. In a proof, x must be positive.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.gamma(5)
    24
    """
    return exp(lgamma(x)) if varies(x) else computed(special.gamma, x)


@named
def lgamma(x: Any) -> Enclosure:
    """The logarithm of the gamma function, for x > 0.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.lgamma(2)
    0
    """
    return computed(special.LGAMMA, x)
