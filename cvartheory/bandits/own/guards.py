"""What compiled code calls to behave as Python does.

A guard raises an error where machine arithmetic may part from Python's. Python then plays that round.
"""

import math
from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import overload

from cvartheory._checks import Array
from cvartheory._jit import Inner

_EXACT = 2**53  # an integer below this is the same as an int64, as a float and in Python


def _guard(function: Callable[..., None]) -> Any:
    return Inner(function, {"_nrt": False, "forceinline": True})


@_guard
def is_set(flag: bool) -> None:
    if not flag:
        raise UnboundLocalError("a variable is read before it is set")


@_guard
def small(x: float) -> None:
    if not -_EXACT < x < _EXACT:
        raise OverflowError("an integer is too large for compiled code")


@_guard
def small_product(a: int, b: int) -> None:
    small(float(a) * float(b))


@_guard
def small_power(a: int, b: int) -> None:
    if b < 0:
        raise ArithmeticError("an integer is raised to a negative power")
    power = 1.0
    for _ in range(min(b, 64)):
        power *= a
    small(power)


@_guard
def small_shift(a: int, b: int) -> None:
    small_power(2, b)
    small_product(a, 1 << b)


@_guard
def not_nan(x: float) -> None:
    if math.isnan(x):
        raise ArithmeticError("a value is NaN")


@_guard
def finite(x: float) -> None:
    if not math.isfinite(x):
        raise ArithmeticError("a power or a function of math has no finite value")


@_guard
def not_negative(x: float) -> None:
    if not 0 <= x < _EXACT:
        raise ValueError("a parameter of a law is out of its range")


@_guard
def positive(x: float) -> None:
    not_negative(x if x else -1.0)


@_guard
def chance(x: float) -> None:
    not_negative(min(x, 1 - x))


@_guard
def in_order(low: float, high: float) -> None:
    not_negative(high - low)


@_guard
def no_half(x: float, digits: int) -> None:
    """Python rounds the exact value of a float, and numba its rounded product with a power of 10."""
    scaled = abs(x) * 10.0**digits
    if not (scaled < 1e9 and abs(scaled % 1 - 0.5) > 1e-6):
        raise ArithmeticError("a number to round lies halfway")


@_guard
def fits(values: Array, mask: Array) -> None:
    if len(values) != len(mask):
        raise IndexError("a mask has another length than its array")


def unshared(x: Any) -> Any:
    """In `v[1:] -= v[:-1]`, NumPy reads the right side before it writes, and numba as it goes."""
    return x


@overload(unshared, inline="always", strict=False)
def _unshared(x: Any) -> Any:
    return (lambda x: x.copy()) if isinstance(x, types.Array) else (lambda x: x)


def as_real(x: Any) -> Any:
    return float(x) if isinstance(x, int) else x


@overload(as_real, inline="always", strict=False)
def _as_real(x: Any) -> Any:
    return (lambda x: float(x)) if isinstance(x, types.Integer) else (lambda x: x)
