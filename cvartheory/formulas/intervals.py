"""Kernels for arithmetic on arrays of intervals of floats.

An operand is an array whose two rows are the lower and the upper ends, or one pair of ends for all. An end
moves outward only where an operation has rounded it, so whole numbers and zeros stay exact. NaN stands for an
interval of which nothing is known.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled_inline, compiled_without_allocation

Ends = Array | tuple[float, float]

EPS = 2.0**-52
TINY = 2.0**-960  # under this, the error of a product is no longer a float
_INLINED: Any = {"_nrt": False, "forceinline": True}


def _at(ends: Ends, i: int) -> tuple[float, float]:
    return ends if isinstance(ends, tuple) else (ends[0, i], ends[1, i])


@overload(_at, strict=False, jit_options=_INLINED)
def _compiled_at(ends: Any, i: Any) -> Any:
    if isinstance(ends, types.Array):
        return lambda ends, i: (ends[0, i], ends[1, i])
    return lambda ends, i: ends


def _fused_in_llvm(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once."""
    return types.float64(a, b, c), lambda context, builder, signature, arguments: builder.fma(*arguments)


fused: Any = intrinsic(_fused_in_llvm)


@compiled_inline
def _outward(x: float, error: float, side: float) -> float:
    """`error` has the sign of the true value minus x. `side` is −1 for a lower end and 1 for an upper."""
    return x + side * abs(x) * EPS if side * error > 0 else x


@compiled_inline
def _sum(a: float, b: float, side: float) -> float:
    x = a + b
    part = x - a
    overflowed = (abs(x) == math.inf) & (abs(a) < math.inf) & (abs(b) < math.inf)
    return math.nan if overflowed else _outward(x, (a - (x - part)) + (b - part), side)


@compiled_inline
def _underflowed(a: float, b: float, side: float) -> float:
    """An end for a product or a quotient that is under TINY in size. It keeps the sign."""
    return 2 * side * TINY if ((a > 0) == (b > 0)) == (side > 0) else 0.0


@compiled_inline
def _product(a: float, b: float, side: float) -> float:
    x = a * b
    lost = (abs(x) < TINY) & (a != 0) & (b != 0)
    overflowed = (abs(x) == math.inf) & (abs(a) < math.inf) & (abs(b) < math.inf)
    end = _underflowed(a, b, side) if lost else _outward(x, fused(a, b, -x), side)
    return math.nan if overflowed else end


@compiled_inline
def _quotient(a: float, b: float, side: float) -> float:
    """For b > 0."""
    x = a / b
    lost = (abs(x) < TINY) & (a != 0) & (b < math.inf)
    error = side if (abs(a) < TINY) & (a != 0) else fused(-x, b, a)
    end = _underflowed(a, b, side) if lost else _outward(x, error, side)
    return math.nan if (abs(x) == math.inf) & (abs(a) < math.inf) else end


@compiled_inline
def _store(out: Array, i: int, low: float, high: float) -> None:
    known = low <= high
    out[0, i], out[1, i] = low if known else math.nan, high if known else math.nan


@compiled_without_allocation
def add(a: Ends, b: Ends, sign: float, out: Array) -> None:
    """a + b if `sign` is 1, and a − b if it is −1."""
    for i in range(out.shape[1]):
        (a_low, a_high), (b_low, b_high) = _at(a, i), _at(b, i)
        least, most = (b_low, b_high) if sign > 0 else (-b_high, -b_low)
        _store(out, i, _sum(a_low, least, -1.0), _sum(a_high, most, 1.0))


@compiled_without_allocation
def multiply(a: Ends, b: Ends, out: Array) -> None:
    """Each end of a gives its least and its greatest product with one end of b, by its own sign."""
    signed = False
    for i in range(out.shape[1]):
        signed |= (_at(a, i)[0] < 0) | (_at(b, i)[0] < 0)
    if not signed:  # the usual case, in half the time
        for i in range(out.shape[1]):
            (a_low, a_high), (b_low, b_high) = _at(a, i), _at(b, i)
            _store(out, i, _product(a_low, b_low, -1.0), _product(a_high, b_high, 1.0))
        return
    for i in range(out.shape[1]):
        (a_low, a_high), (b_low, b_high) = _at(a, i), _at(b, i)
        first = _product(a_low, b_low if a_low >= 0 else b_high, -1.0)
        second = _product(a_high, b_low if a_high >= 0 else b_high, -1.0)
        third = _product(a_low, b_high if a_low >= 0 else b_low, 1.0)
        fourth = _product(a_high, b_high if a_high >= 0 else b_low, 1.0)
        known = (first <= third) & (second <= fourth)
        out[0, i] = (first if first < second else second) if known else math.nan
        out[1, i] = (third if third > fourth else fourth) if known else math.nan


@compiled_without_allocation
def divide(a: Ends, b: Ends, out: Array) -> None:
    for i in range(out.shape[1]):
        (a_low, a_high), (b_low, b_high) = _at(a, i), _at(b, i)
        if b_high < 0:
            a_low, a_high, b_low, b_high = -a_high, -a_low, -b_high, -b_low
        low = _quotient(a_low, b_high if a_low >= 0 else b_low, -1.0)
        high = _quotient(a_high, b_low if a_high >= 0 else b_high, 1.0)
        _store(out, i, low if b_low > 0 else math.nan, high)


@compiled_without_allocation
def square(a: Ends, out: Array) -> None:
    for i in range(out.shape[1]):
        low, high = _at(a, i)
        least, most = low if low > 0 else (-high if high < 0 else 0.0), high if high > -low else -low
        _store(out, i, _product(least, least, -1.0), _product(most, most, 1.0))


@compiled_without_allocation
def relative_entropy(a: Ends, b: Ends, out: Array) -> None:
    """a·log(a/b), from one logarithm. That moves by at most the relative widths of a and b."""
    for i in range(out.shape[1]):
        (a_low, a_high), (b_low, b_high) = _at(a, i), _at(b, i)
        middle, error = math.nan, 0.0
        if a_low > 1e-150 and b_low > 1e-150 and a_high < 1e150 and b_high < 1e150:
            log = math.log(a_low / b_low)
            spread = (a_high - a_low) / a_low + (b_high - b_low) / b_low + 4 * EPS
            middle, error = a_low * log, a_high * spread * (1 + abs(log))
        elif a_low == 0 and a_high == 0 and b_low >= 0:
            middle = 0.0
        elif a_low > 0 and b_low == 0 and b_high == 0:
            middle = math.inf
        out[0, i], out[1, i] = middle - error, middle + error


@compiled_without_allocation
def absolute(a: Array, out: Array) -> None:
    for i in range(out.shape[1]):
        low, high = a[0, i], a[1, i]
        nearest = low if low > 0 else (-high if high < 0 else 0.0)
        _store(out, i, nearest, high if high > -low else -low)


@compiled_without_allocation
def square_root(a: Array, out: Array) -> None:
    for i in range(out.shape[1]):
        low, high = np.sqrt(a[0, i]), np.sqrt(a[1, i])
        low = _outward(low, fused(-low, low, a[0, i]), -1.0) if not a[0, i] < TINY else 0 * low
        high = _outward(high, fused(-high, high, a[1, i]), 1.0) if not a[1, i] < TINY else 2 * high
        _store(out, i, low, high)


@compiled_without_allocation
def widen(values: Array, relative: float, absolute: float) -> None:
    """Allow for the error of a library's function, in place. Its upper end may have underflowed."""
    for i in range(values.shape[1]):
        low, high = values[0, i], values[1, i]
        low = 0.0 if 0 < low < TINY else low * (1 - relative if low > 0 else 1 + relative)
        _store(
            values, i, low - absolute, high * (1 + relative if high > 0 else 1 - relative) + absolute + TINY
        )
