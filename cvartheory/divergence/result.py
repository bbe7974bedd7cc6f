"""What `kinf` returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cvartheory._display import Result
from cvartheory.distributions.discrete import Discrete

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

    value: Any
    lower_bound: Any
    upper_bound: Any
    multiplier: Any
    y: Any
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
        if self.y is not None:
            rows += [("y", f"{float(self.y):.12g}"), ("multiplier", f"{float(self.multiplier):.12g}")]
        return rows


def decimals(result: KinfResult) -> tuple[str, ...]:
    """The value and its bounds in decimal. The bounds are rounded outward."""
    if result._digits is None:
        return str(result.value), str(result.lower_bound), str(result.upper_bound)
    from mpmath import nstr

    if not 0 < result.value < math.inf:
        return (nstr(result.value, result._digits), *[str(float(result.value)).removesuffix(".0")] * 2)
    from cvartheory.arithmetic.balls import Ball, Evaluation, decimal_end, rounding

    low, high = (
        Evaluation(4 * result._digits + 64).run(
            rounding, decimal_end, Ball(tuple(map(int, end.man_exp))), result._digits + 2, upward
        )
        for end, upward in ((result.lower_bound, False), (result.upper_bound, True))
    )
    return nstr(result.value, result._digits), low, high
