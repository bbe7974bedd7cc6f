"""What the public functions share.

The decorator `named` gives a function its name in formulas, and its LaTeX. What a proof knows of it is in the
kernel's `functions.py` and `definitions.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.enclosure import rational, value
from cvartheory.arithmetic.floats import Number
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import Plain
from cvartheory.kernel.terms import Term


@dataclass(frozen=True, eq=False)
class OnArrays:
    """A quantity of many variables that can be followed only on arrays.

    `twin(ends, sizes, results)` receives the two ends of each argument of each case, and their number, which
    is 0 for a case to pass over. It writes two ends of the value and their scale, a power of 2, or else
    nothing.
    """

    name: str
    twin: Callable[[Array, Array, Array], None]
    plain: Callable[..., Plain]

    def __call__(self, *values: Plain) -> Plain:
        return self.plain(*values)


def varies(*numbers: Number) -> bool:
    """Whether one of these stands for many values at once."""
    return any(type(value(number)) is Term for number in numbers)


def expanded(x: Number) -> bool:
    """Whether to write a function of x through the basic ones, on which algebra can work.

    Otherwise Arb's own function is used, which keeps its digits near 0 and infinity.
    """
    return current.get().tracer.expands or varies(x)


def whole(number: Number) -> int | None:
    """The number as an integer, if it is a fixed one."""
    exact = None if varies(number) else rational(number)
    return int(exact) if exact is not None and exact.q == 1 else None
