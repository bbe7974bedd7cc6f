"""The least and the greatest of several numbers."""

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.names import named


@named(latex=r"\min", text="min")
def minimum(*values: Number) -> Enclosure:
    """An enclosure of the least argument. Unlike `min`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.minimum(1, 0.5)
    1/2
    """
    return computed(operations.minimum, *values)


@named(latex=r"\max", text="max")
def maximum(*values: Number) -> Enclosure:
    """An enclosure of the greatest argument. Unlike `max`, it works where intervals overlap.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.maximum(0, -ct.pi)
    0
    """
    return computed(operations.maximum, *values)
