"""The error function, and the tail of the normal law."""

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import expanded
from cvartheory.arithmetic.functions.exponential import sqrt
from cvartheory.arithmetic.names import named
from cvartheory.kernel.functions import ERFC, Function
from cvartheory.kernel.numbers import Ball

ERF = Function("erf", value=Ball.erf, exact={0: 0}, limits=(-1, 1))


@named()
def erf(x: Number) -> Enclosure:
    """The error function.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erf(0)
    0
    """
    return 1 - erfc(x) if expanded(x) else computed(ERF, x)


@named()
def erfc(x: Number) -> Enclosure:
    """The complementary error function 1 − erf(x), which stays accurate where it is tiny.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.erfc(0)
    1
    """
    return computed(ERFC, x)


@named()
def normal_tail(x: Number, *, lower: bool = False) -> Enclosure:
    """The chance that a standard normal variable is at least x, or at most x if `lower` is true.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.normal_tail(0)
    1/2
    """
    x = -Enclosure(x) if lower else Enclosure(x)
    return erfc(x * sqrt(2) / 2) / 2
