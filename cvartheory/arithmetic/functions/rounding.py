"""Rounding down and up. Unlike those of `math`, these give enclosures, and so can take a variable."""

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.names import named
from cvartheory.kernel.functions import CEIL, FLOOR


@named(latex=r"\left\lfloor #1 \right\rfloor")
def floor(x: Number) -> Enclosure:
    """The greatest whole number that is at most x.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.floor(ct.pi), ct.floor(-0.5)
    (3, -1)
    """
    return computed(FLOOR, x)


@named(latex=r"\left\lceil #1 \right\rceil")
def ceil(x: Number) -> Enclosure:
    """The least whole number that is at least x.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.ceil(ct.e), ct.ceil(2)
    (3, 2)
    """
    return computed(CEIL, x)
