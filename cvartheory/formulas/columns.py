"""The arithmetic of *columns*, which hold an interval of floats for each of many inputs.

It only steers the search, since it trusts the functions of NumPy and SciPy to 13 digits.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from cvartheory.arithmetic.balls import magnitude, rounding
from cvartheory.arithmetic.functions.entry import OnArrays
from cvartheory.formulas import intervals
from cvartheory.formulas.intervals import TINY, Ends
from cvartheory.formulas.vectorising import Vectorised
from cvartheory.interface.checks import Array
from cvartheory.kernel import functions
from cvartheory.kernel.functions import EXP, LOG, Function
from cvartheory.kernel.numbers import ONE, Ball, Operation, Plain, Rational

_TWIN_ERROR, _ELEMENTARY_ERROR = 1e-13, 1e-15
_LARGE = 400.0  # exp takes a scale beyond this
_LARGEST_SCALE = 2.0**50
_LOG_2 = (math.nextafter(math.log(2), 0), math.nextafter(math.log(2), 1))
_KERNEL_OPERATIONS = 7  # that a quantity with a kernel of its own costs, for each of its arguments


def _lambertw(y: Array, branch: int) -> Array:
    """Floats lose digits near the point at which the branches meet."""
    return np.where(y > -0.999, special.lambertw(y / math.e, branch, tol=1e-14).real, np.nan)


# Each function on floats, to 13 digits. Near a zero, those in _CANCELLING have only 13 decimal places.
_TWINS: dict[Function, Callable[[Array], Array]] = {
    functions.SIN: np.sin,
    functions.COS: np.cos,
    functions.ASIN: np.arcsin,
    functions.ATAN: np.arctan,
    functions.FLOOR: np.floor,
    functions.CEIL: np.ceil,
    functions.ERFC: special.erfc,
    functions.LGAMMA: special.gammaln,
    functions.polygamma(0): special.digamma,
    functions.lambert(0): partial(_lambertw, branch=0),
    functions.lambert(-1): partial(_lambertw, branch=-1),
}
_CANCELLING = (functions.LGAMMA, functions.polygamma(0))


class Column(NamedTuple):
    """The numbers are `ends` times 2 to the `scale`, so that exp(n·KL) does not overflow."""

    ends: Ends
    scale: Array | float | None = None


def _floats_around(number: Plain) -> tuple[float, float]:
    """A float is taken as it is only where it is the number."""
    if type(number) is Rational:
        near = float(number)
        if near.as_integer_ratio() == (number.p, number.q):
            return near, near
        return math.nextafter(near, -math.inf), math.nextafter(near, math.inf)
    ball = Ball(number)
    low, high = math.nextafter(float(ball.lower()), -math.inf), math.nextafter(float(ball.upper()), math.inf)
    return (max(low, 0.0) if ball >= 0 else low), high


def _power_of_two(exponent: Array) -> Array:
    """Ends around it, for whole exponents that may lie beyond the floats."""
    near = np.exp2(np.clip(exponent, -950, 950))
    return np.array([np.where(exponent < -950, 0.0, near), np.where(exponent > 950, np.inf, near)])


def _say(a: Column) -> Array:
    """Its scale, except that an exact 0 fits any."""
    is_zero = (a.ends[0] == 0) & (a.ends[1] == 0)
    return np.where(is_zero, -_LARGEST_SCALE, 0.0 if a.scale is None else a.scale)


def _in_domain(function: Function, x: Array) -> Array:
    low = -np.inf if function.low is None else function.low
    high = np.inf if function.high is None else function.high
    return (x[0] >= low) & (x[1] <= high) if function.closed else (x[0] > low) & (x[1] < high)


class Columns(Vectorised[Column]):
    """`broken` marks the inputs at which an operation may have no value."""

    on_arrays = True

    def __init__(self, size: int) -> None:
        super().__init__()
        self.size, self.broken = size, np.zeros(size, bool)

    def _made(self, kernel: Callable[..., None], *arguments: object) -> Array:
        kernel(*arguments, out := np.empty((2, self.size)))
        return out

    def _checked(self, ends: Array) -> Array:
        self.broken |= np.isnan(ends[0])
        return ends

    def _full(self, ends: Ends) -> Array:
        return np.repeat(np.array(ends)[:, None], self.size, axis=1) if isinstance(ends, tuple) else ends

    def exactly(self, numbers: Array | float) -> Column:
        ends = np.empty((2, self.size))
        ends[:] = numbers
        return Column(ends)

    def _in_scale(self, a: Column, scale: Array | float) -> Array:
        shift = np.broadcast_to(_say(a) - scale, self.size)
        return self._made(intervals.multiply, a.ends, _power_of_two(shift))

    def flat(self, a: Column) -> Array:
        """The ends alone, as far as floats reach."""
        return self._full(a.ends) if a.scale is None else self._in_scale(a, 0.0)

    def aligned(self, a: Column, b: Column) -> tuple[Ends, Ends, Array | float | None]:
        """The ends of both in one scale, and that scale."""
        if a.scale is None and b.scale is None:
            return a.ends, b.ends, None
        scale = np.maximum(_say(a), _say(b))
        return self._in_scale(a, scale), self._in_scale(b, scale), scale

    def constant(self, number: Plain) -> Column:
        if isinstance(number, float):
            return Column((number, number))
        if type(number) is Rational and number.height_bits() < 500:
            return Column(_floats_around(number))
        if abs(size := magnitude(number).log_size) < _LARGE or math.isinf(size):
            return Column(rounding(_floats_around, number))
        scale = round(min(max(size / math.log(2), -_LARGEST_SCALE), _LARGEST_SCALE))
        return Column(rounding(lambda: _floats_around(Ball(number) * Ball((1, -scale)))), float(scale))

    def add(self, a: Column, b: Column, sign: float = 1.0) -> Column:
        first, second, scale = self.aligned(a, b)
        return Column(self._made(intervals.add, first, second, sign), scale)

    def subtract(self, a: Column, b: Column) -> Column:
        return self.add(a, b, -1.0)

    def negative(self, a: Column) -> Column:
        return Column((-a.ends[1], -a.ends[0]) if isinstance(a.ends, tuple) else -a.ends[::-1], a.scale)

    def multiply(self, a: Column, b: Column) -> Column:
        scale = a.scale if b.scale is None else (0.0 if a.scale is None else a.scale) + b.scale
        return Column(self._made(intervals.multiply, a.ends, b.ends), scale)

    def divide(self, a: Column, b: Column) -> Column:
        scale = a.scale if b.scale is None else (0.0 if a.scale is None else a.scale) - b.scale
        return Column(self._checked(self._made(intervals.divide, a.ends, b.ends)), scale)

    def absolute(self, a: Column) -> Column:
        return Column(self._made(intervals.absolute, self._full(a.ends)), a.scale)

    def square(self, a: Column) -> Column:
        return Column(self._made(intervals.square, a.ends), None if a.scale is None else 2 * a.scale)

    def maximum(self, a: Column, b: Column) -> Column:
        first, second, scale = self.aligned(a, b)
        return Column(np.maximum(self._full(first), self._full(second)), scale)

    def power(self, a: Column, exponent: Plain) -> Column:
        if a.scale is None and exponent == Rational(1, 2):
            return Column(self._checked(self._made(intervals.square_root, self._full(a.ends))))
        if exponent < 0:
            return self.divide(self.constant(ONE), self.power(a, rounding(operator.neg, exponent)))
        if type(exponent) is not Rational or exponent.q != 1 or exponent <= 8:
            return super().power(a, exponent)
        if exponent.p % 2:
            return self.multiply(a, self.power(a, exponent - 1))
        log = self._log(self.absolute(a))  # a long product would overflow
        return self.function(EXP, self.multiply(self.constant(exponent), log))

    def relative_entropy(self, a: Column, b: Column) -> Column:
        first, second = (x.ends if x.scale is None else self.flat(x) for x in (a, b))
        return Column(self._checked(self._made(intervals.relative_entropy, first, second)))

    def _exp(self, a: Array) -> Column:
        scale = None
        if (np.abs(a[0]) > _LARGE).any():
            finite = np.where(np.isfinite(a[0]), a[0], 0.0)
            scale = np.clip(np.rint(finite / math.log(2)), -_LARGEST_SCALE, _LARGEST_SCALE)
            a = self.flat(self.subtract(Column(a), self.multiply(self.exactly(scale), Column(_LOG_2))))
        ends = np.exp(a)
        ends[0, (a[0] > 700) & (a[0] < np.inf)] = 1e300
        intervals.widen(ends, _ELEMENTARY_ERROR, 0.0)
        return Column(ends, scale)

    def _log(self, a: Column) -> Column:
        ends = np.log(self._full(a.ends))
        intervals.widen(ends, _ELEMENTARY_ERROR, 0.0)
        self._checked(ends)
        if a.scale is None:
            return Column(ends)
        return self.add(Column(ends), self.multiply(self.exactly(a.scale), Column(_LOG_2)))

    def _without_trend(self, function: Function, a: Array) -> Array:
        """By the mean value theorem. Only the derivatives of bounded functions have no trend themselves."""
        assert function.derivative
        at_low = self.exactly(_TWINS[function](a[0]))
        slope = Column((-1.0, 1.0)) if function.bounds else self.formula(function.derivative, Column(a))
        return self.flat(self.add(at_low, self.multiply(slope, self.subtract(Column(a), self.exactly(a[0])))))

    def function(self, function: Function, a: Column) -> Column:
        if function is LOG:
            return self._log(a)
        x = self.flat(a)
        if function is EXP:
            return self._exp(x)
        if function not in _TWINS:
            return self.other(function, [a])
        if function.trend:
            ends = np.ascontiguousarray(_TWINS[function](x)[:: function.trend])
        else:
            ends = self._without_trend(function, x)
        if function not in (functions.FLOOR, functions.CEIL):  # whole values are exact
            underflow = TINY if ends.min() < 0 else 0.0
            intervals.widen(ends, _TWIN_ERROR, _TWIN_ERROR if function in _CANCELLING else underflow)
        ends[:, ~_in_domain(function, x)] = np.nan
        return Column(self._checked(ends))

    def other(self, operation: Operation, items: list[Column]) -> Column:
        if not isinstance(operation, OnArrays):
            return super().other(operation, items)
        ends, results = np.empty((self.size, len(items), 2)), np.full((self.size, 3), np.nan)
        for i, item in enumerate(items):
            ends[:, i] = item.ends if isinstance(item.ends, tuple) and not item.scale else self.flat(item).T
        self.operations += _KERNEL_OPERATIONS * len(items)
        operation.twin(ends, np.full(self.size, len(items)), results)
        scale = np.nan_to_num(results[:, 2])
        return Column(self._checked(results[:, :2].T.copy()), scale if scale.any() else None)
