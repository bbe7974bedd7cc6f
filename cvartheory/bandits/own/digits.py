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

from cvartheory.bandits.own import guards
from cvartheory.bandits.own.guards import checked, inlined
from cvartheory.interface.checks import Array

_WORD, _POINTER = ir.IntType(64), ir.IntType(8).as_pointer()
_LOOP = ir.FunctionType(ir.IntType(32), [_POINTER] * 5).as_pointer()
_FIELDS = ctypes.PYFUNCTYPE(ctypes.POINTER(ctypes.c_int64), ctypes.py_object, ctypes.c_char_p)
_TWO_FLOATS = (np.dtype(float),) * 2
_chance, _small = guards.chance.of_number, guards.small.of_number


def _numpys_loop(ufunc: Any, given: tuple[np.dtype[Any], ...]) -> tuple[Any, list[Any]]:
    """A function that runs NumPy's machine code, and the types that it takes.

    It takes a tuple of numbers and arrays, and gives the last, which it fills. With one item too few, it
    reduces the array in the second place into the number in the first.
    """
    dtypes, capsule = ufunc._resolve_dtypes_and_context((*given, None))  # noqa: SLF001
    ufunc._get_strided_loop(capsule)  # noqa: SLF001

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        fields = _FIELDS(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"numpy_1.24_ufunc_call_info")
        loop, owner, extra = map(_WORD, fields[:3])
        operands, size = [], _WORD(1)  # each with its address and its stride
        for kind, value in zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True):
            if isinstance(kind, types.Array):
                view = context.make_array(kind)(context, builder, value)
                start, stride, size = view.data, builder.extract_value(view.strides, 0), view.nitems
            else:
                start = cgutils.alloca_once_value(builder, context.get_value_as_data(builder, kind, value))
                stride = _WORD(0)
            operands.append((kind, value, start, stride))
        operands += operands[: len(dtypes) - len(operands)]
        starts = [builder.bitcast(start, _POINTER) for _, _, start, _ in operands]
        tables = [cgutils.pack_array(builder, one) for one in (starts, [size], [one[-1] for one in operands])]
        places = [builder.bitcast(cgutils.alloca_once_value(builder, one), _POINTER) for one in tables]
        builder.call(
            builder.inttoptr(loop, _LOOP), [owner.inttoptr(_POINTER), *places, extra.inttoptr(_POINTER)]
        )
        kind, value, start, _ = operands[-1]
        context.nrt.incref(builder, kind, value)
        return value if isinstance(kind, types.Array) else context.unpack_value(builder, kind, start)

    run = intrinsic(lambda typing, operands: (operands[ufunc.nin % len(operands)](operands), generate))
    return run, [*map(numba.from_dtype, dtypes)]


def _cast(x: Any, kind: Any) -> Any:
    """A number or an array as one of that type."""


@overload(_cast, inline="always", strict=False)
def _(x: Any, kind: Any) -> Any:
    if not isinstance(x, types.Array):
        return lambda x, kind: kind(x)
    return (lambda x, kind: x) if x.dtype == kind.dtype else (lambda x, kind: x.astype(kind))


def _room(a: Any, b: Any, kind: Any) -> Any:
    """A number or an array of that type, to hold a function of a and b."""


@overload(_room, strict=False)
def _(a: Any, b: Any, kind: Any) -> Any:
    def for_both(a: Array, b: Array, kind: Any) -> Array:
        guards.fits(a, b)
        return np.empty(len(a), kind)

    if isinstance(a, types.Array):
        return for_both if isinstance(b, types.Array) else (lambda a, b, kind: np.empty(len(a), kind))
    if isinstance(b, types.Array):
        return lambda a, b, kind: np.empty(len(b), kind)
    return lambda a, b, kind: kind(0)


@functools.cache
def by_numpy(ufunc: Any, given: tuple[np.dtype[Any], ...]) -> Any:
    """The ufunc on numbers and arrays of these dtypes, with NumPy's types and every digit of NumPy's."""
    run, kinds = _numpys_loop(ufunc, given)
    first, last, kind = kinds[0], kinds[-2], kinds[-1]
    if len(given) == 1:
        return checked(lambda a: run((_cast(a, first), _room(a, 0, kind))))
    return checked(lambda a, b: run((_cast(a, first), _cast(b, last), _room(a, b, kind))))


_numpys_power = by_numpy(np.power, _TWO_FLOATS)
_numpys_add, _kinds = _numpys_loop(np.add, _TWO_FLOATS)


@checked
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

    return checked(change)


@checked
def set_slice(values: Array, where: slice, others: Array) -> None:
    values[where] = others.copy()


_one = guards.reader(np.ones(1))


@inlined
def power(a: float, b: float) -> float:
    """C's `pow`. A compiler that saw x**2 would make it x*x, which is not always the same float."""
    return (a * _one()) ** (b * _one())


@checked
def summed(values: Any) -> Any:
    total = 0
    for value in values:
        total += value
        _small(total)
    return total


# NumPy adds floats pairwise. With each of its digits, a tie between two arms stays a tie.
total = checked(lambda values: _numpys_add((0.0, values)))
mean = checked(lambda values: total(values) / len(values))
share = checked(lambda truths: truths.sum() / len(truths))


@checked
def variance(values: Array) -> float:
    deviations = values - mean(values)
    return mean(deviations * deviations)


deviation = checked(lambda values: np.sqrt(variance(values)))


@checked
def quantile(values: Array, level: float) -> float:
    _chance(level)
    ranked, place = np.sort(values), (len(values) - 1) * level
    below, above, share = ranked[int(place)], ranked[min(int(place) + 1, len(values) - 1)], place % 1
    return below + (above - below) * share if share < 0.5 else above - (above - below) * (1 - share)


percentile = checked(lambda values, level: quantile(values, level / 100))
