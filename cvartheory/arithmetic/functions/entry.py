"""What the entry of a function is made of.

An entry is the public function, whose decorator `named` gives its LaTeX. Unless the function is a formula in
others, a `Function` above it gives its value on a ball, its domain, its derivative and its twins on power
series and on arrays. The search, the prover and the sums all read that.
"""

import importlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from types import ModuleType

from cvartheory._checks import Array
from cvartheory._errors import NoValue
from cvartheory.arithmetic.balls import Ball, Plain, Rational, Series, Undecided, between, current
from cvartheory.arithmetic.enclosure import rational, value
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.operations import at_most, less
from cvartheory.arithmetic.terms import Term


@dataclass(frozen=True, eq=False)
class Function:
    """A function of one real number. A proof trusts every field.

    The name enters the hash of a stored proof, so it must not change.
    """

    name: str
    _: KW_ONLY
    value: Callable[[Ball], Plain]  # holds the value at every point of the ball
    derivative: Callable[[Term], Term] | None = None  # at the given argument
    low: int | None = None  # the domain lies above this
    high: int | None = None  # and below this
    closed: bool = False  # the domain has its ends too
    needs: str = ""  # the message for an argument outside it, where the name would not do
    trend: int = 0  # 1 if the function never falls on its domain, and −1 if it never rises
    bounds: tuple[int, int] | None = None  # of the values, for a function with no trend
    exact: dict[int, int] = field(default_factory=dict)  # whole values at whole numbers
    at_minus_infinity: Plain | None = None  # None where there is no limit
    at_infinity: Plain | None = None
    exponent: Rational | None = None  # if the function is this power
    on_rationals: Callable[[Rational], Rational] | None = None  # where the value is always rational
    series: Callable[[Series], Series] | None = None  # on a power series, strictly inside the domain
    asymptote: Callable[[Term], Term] | None = None  # for x ≥ 3, a formula whose ball constants hold it
    twin: Callable[[Array], Array] | None = None  # on floats, to 13 digits. It only steers the search.
    twin_cancels: bool = False  # near a zero of the function, the twin has only 13 decimal places

    def _require_order(self, small: Plain, large: Plain) -> None:
        inside, outside = (at_most, less) if self.closed else (less, at_most)
        if inside(small, large):
            return
        if outside(large, small):
            raise NoValue(self.needs or f"the argument of {self.name} lies outside its domain")
        raise Undecided(f"the argument of {self.name} may lie outside its domain")

    def __call__(self, x: Plain) -> Plain:
        if self.low is not None:
            self._require_order(self.low, x)
        if self.high is not None:
            self._require_order(x, self.high)
        if isinstance(x, float):
            limit = self.at_infinity if x > 0 else self.at_minus_infinity
            if limit is None:
                raise NoValue(f"{self.name} has no limit at {x}")
            return Rational(limit) if isinstance(limit, int) else limit
        for point, result in self.exact.items():
            if x == point:
                return Rational(result)
        if self.on_rationals and type(x) is Rational:
            return self.on_rationals(x)
        return self.value(Ball(x))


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


UP_TO_1 = between(0, 1)  # some number from 0 to 1, for an asymptote


def special() -> ModuleType:
    """scipy.special, for a twin. Checking a certificate needs no scipy."""
    return importlib.import_module("scipy.special")


def varies(*numbers: Number) -> bool:
    """Whether the prover is running the claim, and one of these depends on a variable."""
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
