"""What `kinf` returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from cvartheory.distributions.discrete import Discrete
from cvartheory.interface.display import Result

if TYPE_CHECKING:
    from mpmath import mpf

Solution = tuple[float, float, float, float, float]  # value, lower bound, upper bound, t, y


@dataclass(slots=True, repr=False, eq=False)
class KinfResult(Result):
    """What `kinf` returns. ``float(result)`` is its value.

    Attributes
    ----------
    value : float or mpmath.mpf
        Kinf itself.
    lower_bound, upper_bound : float or mpmath.mpf
        Bounds on Kinf. They are proven only if `kinf` was given `digits`. For a continuous law they include
        an estimate of the error of numerical integration.
    y : float or None
        The point at which the dual problem is least. It is None where Kinf is 0 or infinite.
    multiplier : float or None
        The t in [0, 1] that maximises the dual problem at `y`. The paper's λ is t/(α(y − c)). It is None
        where Kinf is infinite.
    minimizer : Discrete or None
        The closest law whose CVaR reaches c, in floats, or None where Kinf is infinite. For a continuous law
        it is a discrete approximation.
    """

    value: "float | mpf"
    lower_bound: "float | mpf"
    upper_bound: "float | mpf"
    multiplier: "float | mpf | None"
    y: "float | mpf | None"
    _minimizer: Callable[[], Discrete] | None
    _digits: int | None = None

    @property
    def minimizer(self) -> Discrete | None:
        return None if self._minimizer is None else self._minimizer()

    def __float__(self) -> float:
        return float(self.value)

    def _rows(self) -> list[tuple[str, str]]:
        value, low, high = decimals(self)
        rows = [("value", value), ("enclosure", f"[{low}, {high}]")]
        if self.y is not None and self.multiplier is not None:
            rows += [("y", f"{float(self.y):.12g}"), ("multiplier", f"{float(self.multiplier):.12g}")]
        return rows


class Decimals(NamedTuple):
    value: str
    lower_bound: str
    upper_bound: str


def _bound_in_decimal(bound: "mpf", digits: int, upward: bool) -> str:
    """With two more digits than the value has."""
    from cvartheory.arithmetic.balls import Evaluation, decimal_end, rounding
    from cvartheory.kernel.numbers import Ball

    mantissa, exponent = bound.man_exp
    ball = Ball((int(mantissa), int(exponent)))
    return Evaluation(4 * digits + 64).run(rounding, decimal_end, ball, digits + 2, upward)


def decimals(result: KinfResult) -> Decimals:
    """The value and its bounds in decimal. The bounds are rounded outward."""
    digits = result._digits  # noqa: SLF001
    if digits is None:
        return Decimals(str(result.value), str(result.lower_bound), str(result.upper_bound))
    from mpmath import nstr

    if 0 < result.value < math.inf:
        low = _bound_in_decimal(result.lower_bound, digits, upward=False)
        high = _bound_in_decimal(result.upper_bound, digits, upward=True)
    else:
        low = high = "0" if result.value == 0 else "inf"
    return Decimals(nstr(result.value, digits), low, high)
