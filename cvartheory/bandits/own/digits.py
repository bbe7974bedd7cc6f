"""What compiled code calls in place of numba's own functions, whose last digits are not Python's."""

import ctypes
import functools
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from cvartheory._checks import Array
from cvartheory._jit import Inner
from cvartheory.bandits.own import guards, sums
from cvartheory.bandits.own.guards import inlined

_WORD, _POINTER = ir.IntType(64), ir.IntType(8).as_pointer()
_LOOP = ir.FunctionType(ir.IntType(32), [_POINTER] * 5).as_pointer()
_FIELDS = ctypes.PYFUNCTYPE(ctypes.POINTER(ctypes.c_int64), ctypes.py_object, ctypes.c_char_p)
_chance, _small = guards.chance.of_number, guards.small.of_number


def _allocating(function: Any) -> Any:
    return Inner(function, {"_nrt": True, "error_model": "python", "boundscheck": True})


def _numpys_loop(capsule: object) -> Any:
    """It runs NumPy's machine code on a tuple of numbers and arrays, and gives the last, which it fills."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = _FIELDS(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"numpy_1.24_ufunc_call_info")
        loop, owner, extra = map(_WORD, fields[:3])
        starts, strides = [], []
        for kind, value in zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True):
            if isinstance(kind, types.Array):
                view = context.make_array(kind)(context, builder, value)
                start, stride, size = view.data, builder.extract_value(view.strides, 0), view.nitems
            else:
                start = cgutils.alloca_once_value(builder, context.get_value_as_data(builder, kind, value))
                stride, size = _WORD(0), _WORD(1)
            starts.append(builder.bitcast(start, _POINTER))
            strides.append(stride)
        tables = [cgutils.pack_array(builder, one) for one in (starts, [size], strides)]
        places = [builder.bitcast(cgutils.alloca_once_value(builder, one), _POINTER) for one in tables]
        builder.call(
            builder.inttoptr(loop, _LOOP), [owner.inttoptr(_POINTER), *places, extra.inttoptr(_POINTER)]
        )
        context.nrt.incref(builder, kind, value)
        return value if isinstance(kind, types.Array) else context.unpack_value(builder, kind, start)

    return intrinsic(lambda typing, operands: (operands[-1](operands), generate))


def _cast(x: Any, kind: Any) -> Any: ...


@overload(_cast, inline="always", strict=False)
def _(x: Any, kind: Any) -> Any:
    if not isinstance(x, types.Array):
        return lambda x, kind: kind(x)
    return (lambda x, kind: x) if x.dtype == kind.dtype else (lambda x, kind: x.astype(kind))


def _room(a: Any, b: Any, kind: Any) -> Any: ...


@overload(_room, strict=False)
def _(a: Any, b: Any, kind: Any) -> Any:
    def for_both(a: Array, b: Array, kind: Any) -> Array:
        guards.fits(a, b)
        return np.empty(len(a), kind)

    if isinstance(a, types.Array):
        return for_both if isinstance(b, types.Array) else (lambda a, b, kind: np.empty(len(a), kind))
    return (
        (lambda a, b, kind: np.empty(len(b), kind))
        if isinstance(b, types.Array)
        else lambda a, b, kind: kind(0)
    )


@functools.cache
def by_numpy(ufunc: Any, given: tuple[str, ...]) -> Any:
    """The ufunc on numbers and arrays of these dtypes, with NumPy's types and every digit of NumPy's."""
    dtypes, capsule = ufunc._resolve_dtypes_and_context((*map(np.dtype, given), None))  # noqa: SLF001
    ufunc._get_strided_loop(capsule)  # noqa: SLF001
    run, (first, last, kind) = _numpys_loop(capsule), (numba.from_dtype(dtypes[i]) for i in (0, -2, -1))
    if len(given) == 1:
        return _allocating(lambda a: run((_cast(a, first), _room(a, 0, kind))))
    return _allocating(lambda a, b: run((_cast(a, first), _cast(b, last), _room(a, b, kind))))


_numpys_power = by_numpy(np.power, ("float64", "float64"))


@_allocating
def array_power(values: Array, b: float) -> Array:
    """NumPy's operator takes short cuts that its function may not."""
    if b == 0.5:
        return np.sqrt(values)
    return values * values if b == 2 else 1 / values if b == -1 else _numpys_power(values, b)


@functools.cache
def in_place(operation: Any) -> Any:
    """In `v[1:] -= v[:-1]`, NumPy reads the right side before it writes, and numba as it goes."""

    def change(values: Array, other: Any) -> Array:
        for i, value in enumerate(operation(values, other)):
            values[i] = value
        return values

    return _allocating(change)


@_allocating
def set_slice(values: Array, where: slice, others: Array) -> None:
    values[where] = others.copy()


_one = guards.reader(np.ones(1))


@inlined
def power(a: float, b: float) -> float:
    """C's `pow`. A compiler that saw x**2 would make it x*x, which is not always the same float."""
    return (a * _one()) ** (b * _one())


@intrinsic
def _fused(typing: Any, a: Any, b: Any, c: Any) -> Any:
    return types.float64(*[types.float64] * 3), lambda context, builder, _, values: builder.fma(*values)


@inlined
def rounded_product(*factors: int) -> float:
    """`float(a**b * c**d * ...)` of the integers a, b, c, d, ..., in the sum of two floats."""
    high, low = 1.0, 0.0
    for i in range(0, len(factors), 2):
        for _ in range(factors[i + 1]):
            part = high * factors[i]
            low = _fused(high, factors[i], -part) + low * factors[i]  # type: ignore[call-arg]
            high = part + low
            low -= high - part
    if not (0 < high < 2.0**100 or (high > 0 and high + low * (1 + 1e-9) == high)):
        raise ArithmeticError("a product of integers can't be rounded")
    return high


@_allocating
def summed(values: Any) -> Any:
    total = 0
    for value in values:
        total += value
        _small(total)
    return total


total = _allocating(lambda values: sums.total(values))
mean = _allocating(lambda values: sums.mean(values))


@_allocating
def variance(values: Array) -> float:
    deviations = values - mean(values)
    return mean(deviations * deviations)


deviation = _allocating(lambda values: np.sqrt(variance(values)))


@_allocating
def quantile(values: Array, level: float) -> float:
    _chance(level)
    ranked, place = np.sort(values), (len(values) - 1) * level
    below, above, share = ranked[int(place)], ranked[min(int(place) + 1, len(values) - 1)], place % 1
    return below + (above - below) * share if share < 0.5 else above - (above - below) * (1 - share)


percentile = _allocating(lambda values, level: quantile(values, level / 100))
