"""What `kinf` returns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cvartheory._display import Result
from cvartheory.distributions.discrete import Discrete

Solution = tuple[float, float, float, float, float]  # value, lower bound, upper bound, t, y


class SolverError(RuntimeError):
    """A numerical method failed, so there is no number to trust."""


@dataclass(slots=True, repr=False, eq=False)
class KinfResult(Result):
    """Kinf with its enclosure. ``float(result)`` is its value.

    Attributes
    ----------
    value, lower_bound, upper_bound : float or mpmath.mpf
        For a continuous law the bounds include an estimate of the quadrature error, not a proven one.
    y : float or None
        The point at which the dual is least. None where Kinf is 0 or infinite.
    multiplier : float or None
        The dual's maximiser t in [0, 1]; the paper's λ is t/(α(y − c)). None where Kinf is infinite.
    minimizer : Discrete or None
        The closest law whose CVaR reaches c, in floats. For a continuous law it is an approximation on
        the quadrature's points. None where Kinf is infinite.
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

    def _texts(self) -> tuple[str, str, str]:
        """The value and its bounds in decimal. The bounds are rounded outward."""
        if self._digits is None:
            return str(self.value), str(self.lower_bound), str(self.upper_bound)
        from mpmath import nstr

        from cvartheory.arithmetic.intervals import decimal_end

        low = decimal_end(self.lower_bound._mpf_, self._digits + 2, upward=False)
        high = decimal_end(self.upper_bound._mpf_, self._digits + 2, upward=True)
        return nstr(self.value, self._digits), low, high

    def _rows(self) -> list[tuple[str, str]]:
        value, low, high = self._texts()
        rows = [("value", value), ("enclosure", f"[{low}, {high}]")]
        if self.y is not None:
            rows += [("y", f"{float(self.y):.12g}"), ("multiplier", f"{float(self.multiplier):.12g}")]
        return rows
