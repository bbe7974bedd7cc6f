"""Functions and constants that keep an enclosure an enclosure."""

import math
import operator
from fractions import Fraction
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.intervals import iv, least

pi = Enclosure(+iv.pi)


def exp(x: Any) -> Enclosure:
    """An enclosure of e to the power x. It neither underflows nor overflows.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool(ct.exp(-5000) > 0)
    True
    """
    return Enclosure(x)._exp()


def log(x: Any) -> Enclosure:
    """An enclosure of the natural logarithm.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.log(2)
    [0.693147180559, 0.693147180560]
    """
    return Enclosure(x)._log()


def sqrt(x: Any) -> Enclosure:
    """An enclosure of the square root, exact where that is rational.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.sqrt(0.25)
    1/2
    """
    x = Enclosure(x)
    interval = x._not_negative("sqrt")
    if x._exact is not None:
        root = Fraction(math.isqrt(x._exact.numerator), math.isqrt(x._exact.denominator))
        if root * root == x._exact:
            return Enclosure(root)
    return Enclosure(iv.sqrt(interval))


def factorial(n: Any) -> Enclosure:
    """An enclosure of n!, for a whole number n.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.factorial(5)
    120
    """
    whole = operator.index(n)
    return Enclosure(math.factorial(whole) if whole <= 200 else iv.gamma(whole + 1))


def minimum(*values: Any) -> Enclosure:
    """An enclosure of the least argument. Unlike `min`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.minimum(1, 0.5)
    1/2
    """
    numbers = [Enclosure(value) for value in values]
    exact = [number._exact for number in numbers if number._exact is not None]
    rest = [number._iv for number in numbers if number._exact is None]
    if exact:
        lowest = Enclosure(min(exact))
        if all(lowest._iv.b <= other.a for other in rest):
            return lowest
        rest.append(lowest._iv)
    return Enclosure(least(rest))


def maximum(*values: Any) -> Enclosure:
    """An enclosure of the greatest argument. Unlike `max`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.maximum(0, -ct.pi)
    0
    """
    return -minimum(*(-Enclosure(value) for value in values))
