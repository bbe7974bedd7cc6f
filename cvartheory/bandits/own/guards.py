"""What compiled code calls to behave as Python does.

A guard raises an error where machine arithmetic may part from Python's. Python then plays that round.
"""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from cvartheory._checks import Array
from cvartheory._jit import Inner

_EXACT = 2**53  # an integer below this is the same as an int64, as a float and in Python
_LANES, _BLOCK = 8, 128  # of NumPy's pairwise sum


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


def as_real(x: Any) -> Any:
    return float(x) if isinstance(x, int) else x


@overload(as_real, inline="always", strict=False)
def _as_real(x: Any) -> Any:
    return (lambda x: float(x)) if isinstance(x, types.Integer) else (lambda x: x)


@intrinsic
def _in_lanes(typing: Any, values: Any, start: Any, rows: Any) -> Any:
    """The sum of `rows` ≥ 1 rows of eight floats, column by column. Numba would not use vectors for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.gep(context.make_array(values)(context, builder, arguments[0]).data, [arguments[1]])
        table = builder.bitcast(first, ir.VectorType(ir.DoubleType(), _LANES).as_pointer())
        sums = cgutils.alloca_once_value(builder, builder.load(table, align=8))
        with cgutils.for_range(builder, arguments[2], start=arguments[2].type(1)) as loop:
            row = builder.load(builder.gep(table, [loop.index]), align=8)
            builder.store(builder.fadd(builder.load(sums), row), sums)
        lanes = [builder.extract_element(builder.load(sums), ir.IntType(32)(i)) for i in range(_LANES)]
        while len(lanes) > 1:
            lanes = [builder.fadd(a, b) for a, b in zip(lanes[::2], lanes[1::2], strict=True)]
        return lanes[0]

    return types.float64(values, types.intp, types.intp), generate


@numba.njit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)  # type: ignore[call-overload]
def _pairwise(values: Array, start: int, size: int) -> float:
    if size > _BLOCK:
        half = size // (2 * _LANES) * _LANES
        return _pairwise(values, start, half) + _pairwise(values, start + half, size - half)
    rows = size // _LANES
    value = _in_lanes(values, start, rows) if rows else 0.0  # type: ignore[call-arg]
    for i in range(start + rows * _LANES, start + size):
        value += values[np.uint64(i)]
    return value


def total(values: Any) -> Any:
    """Compiled, it adds in NumPy's order, so that ties between arms stay ties."""
    return values.sum()


def mean(values: Any) -> Any:
    return values.mean()


@overload(total, strict=False)
def _total(values: Any) -> Any:
    if not (isinstance(values, types.Array) and values.ndim == 1 and values.dtype == types.float64):
        return lambda values: np.sum(values)
    if values.layout == "C":
        return lambda values: _pairwise(values, 0, len(values))
    return lambda values: total(values.copy())


@overload(mean, strict=False)
def _mean(values: Any) -> Any:
    return lambda values: total(values) / values.size
