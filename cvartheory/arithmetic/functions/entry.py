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
from cvartheory.kernel.work import Undecided


@dataclass(frozen=True, eq=False)
class OnArrays:
    """A quantity of many variables that can be followed only on arrays.

    `twin` receives the lower and the upper ends of its arguments, with a row for each. It returns those of
    the value as two rows, with NaN where it has none.
    """

    name: str
    twin: Callable[[Array, Array], Array]

    def __call__(self, *values: Plain) -> Plain:
        raise Undecided(f"{self.name} of a variable cannot be followed")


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
