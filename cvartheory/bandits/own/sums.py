"""The sum and the mean of an array with every digit of NumPy's, so that a tie between arms stays a tie.

NumPy halves an array until its blocks hold at most 128 floats, and adds each block in eight columns.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from cvartheory._checks import Array

_COLUMNS, _BLOCK = 8, 128
_ROW = ir.VectorType(ir.DoubleType(), _COLUMNS)


def _folded(builder: Any, row: Any) -> Any:
    sums = [builder.extract_element(row, ir.IntType(32)(i)) for i in range(_COLUMNS)]
    while len(sums) > 1:
        sums = [builder.fadd(a, b) for a, b in zip(sums[::2], sums[1::2], strict=True)]
    return sums[0]


@intrinsic
def _sums_of_rows(typing: Any, values: Any, starts: Any, rows: Any) -> Any:
    """For blocks whose numbers of rows differ by at most 1 from the first's, which is the least.

    Numba would not use vectors, and the processor adds several blocks side by side as fast as one.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(values)(context, builder, arguments[0]).data
        firsts, counts = (cgutils.unpack_tuple(builder, one) for one in arguments[1:])
        tables = [builder.bitcast(builder.gep(data, [first]), _ROW.as_pointer()) for first in firsts]
        sums = [cgutils.alloca_once_value(builder, builder.load(table, align=8)) for table in tables]

        def add(block: int, index: Any) -> None:
            row = builder.load(builder.gep(tables[block], [index]), align=8)
            builder.store(builder.fadd(builder.load(sums[block]), row), sums[block])

        with cgutils.for_range(builder, counts[0], start=counts[0].type(1)) as loop:
            for block in range(len(tables)):
                add(block, loop.index)
        for block in range(1, len(tables)):
            with builder.if_then(builder.icmp_signed(">", counts[block], counts[0])):
                add(block, counts[0])
        found = [_folded(builder, builder.load(one)) for one in sums]
        return context.make_tuple(builder, signature.return_type, found)

    return types.UniTuple(types.float64, len(starts))(values, starts, rows), generate


@numba.njit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)  # type: ignore[call-overload]
def _pairwise(values: Array, start: int, size: int) -> float:
    rows = size // _COLUMNS
    left, right = rows // 2, rows - rows // 2
    if size <= _BLOCK:
        value = _sums_of_rows(values, (start,), (rows,))[0] if rows else 0.0  # type: ignore[call-arg]
        for i in range(start + rows * _COLUMNS, start + size):
            value += values[np.uint64(i)]
        return value
    if size % _COLUMNS == 0 and _BLOCK < left * _COLUMNS and size <= 4 * _BLOCK:
        counts = (left // 2, left - left // 2, right // 2, right - right // 2)
        middle = start + left * _COLUMNS
        starts = (start, start + counts[0] * _COLUMNS, middle, middle + counts[2] * _COLUMNS)
        a, b, c, d = _sums_of_rows(values, starts, counts)  # type: ignore[call-arg, var-annotated]
        return (a + b) + (c + d)
    half = left * _COLUMNS
    return _pairwise(values, start, half) + _pairwise(values, start + half, size - half)


def total(values: Any) -> Any:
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
