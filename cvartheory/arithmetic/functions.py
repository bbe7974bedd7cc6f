"""Functions and constants that keep an enclosure an enclosure."""

import operator
from typing import Any

from cvartheory._errors import BadInput
from cvartheory.arithmetic import operations, special
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.names import named

pi = Enclosure(special.PI)
"""The number π, as an enclosure."""


@named
def exp(x: Any) -> Enclosure:
    """An enclosure of e to the power x. It neither underflows nor overflows.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool(ct.exp(-5000) > 0)
    True
    """
    return computed(operations.exp, x)


@named
def log(x: Any) -> Enclosure:
    """An enclosure of the natural logarithm.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.log(2)
    [0.693147180559, 0.693147180560]
    """
    return computed(operations.log, x)


@named
def sqrt(x: Any) -> Enclosure:
    """An enclosure of the square root, exact where that is rational.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sqrt(0.25)
    1/2
    """
    return computed(operations.sqrt, x)


@named
def factorial(n: Any) -> Enclosure:
    """An enclosure of n!, for a whole number n.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.factorial(5)
    120
    """
    if (whole := operator.index(n)) < 0:
        raise BadInput(f"factorial of the negative number {whole}")
    return computed(operations.factorial, whole)


@named
def minimum(*values: Any) -> Enclosure:
    """An enclosure of the least argument. Unlike `min`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.minimum(1, 0.5)
    1/2
    """
    return computed(operations.minimum, *values)


@named
def maximum(*values: Any) -> Enclosure:
    """An enclosure of the greatest argument. Unlike `max`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.maximum(0, -ct.pi)
    0
    """
    return computed(operations.maximum, *values)
