"""Sorting and selection in place, without the branches that random data would mispredict."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled, compiled_inline

_SHORT = 10


@intrinsic
def shift_up(typing: Any, values: Any, start: Any, size: Any, by: Any) -> Any:
    """Move `size` floats from values[start] up by `by` places. Numba would not vectorise the overlap."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source = builder.gep(context.make_array(values)(context, builder, arguments[0]).data, [arguments[1]])
        cgutils.raw_memmove(builder, builder.gep(source, [arguments[3]]), source, arguments[2], 8)

    return types.void(types.float64[::1], types.intp, types.intp, types.intp), generate


@compiled_inline
def rank_of(values: Array, start: int, size: int, x: float) -> int:
    """How many of the `size` sorted values from values[start] on are at most x."""
    place = start
    while size > 0:
        half = size >> 1
        place += (size - half) * (values[np.uint64(place + half)] <= x)
        size = half
    return place - start


@compiled_inline
def _partition(values: Array, start: int, end: int, pivot: float) -> int:
    """Move the values below `pivot` to the front of values[start:end], and say where they end."""
    edge = np.uint64(start)
    for i in range(np.uint64(start), np.uint64(end)):
        x = values[i]
        values[i], values[edge] = values[edge], x
        edge += np.uint64(x < pivot)
    return int(np.int64(edge))


@compiled_inline
def _insertion_sort(values: Array, start: int, end: int) -> None:
    for i in range(start + 1, end):
        x, j = values[i], i
        while j > start and values[j - 1] > x:
            values[j] = values[j - 1]
            j -= 1
        values[j] = x


@compiled
def sort_ranks(values: Array, first: int, last: int) -> None:
    """Put the values of ranks first ≤ r < last in their sorted places, lower ones before, higher after."""
    if len(values) <= _SHORT:
        _insertion_sort(values, 0, len(values))
        return
    stack, state = [(0, len(values))], 1
    while stack:
        start, end = stack.pop()
        while start < last and end > first:
            if end - start <= _SHORT:
                _insertion_sort(values, start, end)
                break
            state = state * 48271 % 2147483647  # scattered pivots, so that no order of the input is slow
            pivot = values[start + ((end - start) * state >> 31)]
            edge = _partition(values, start, end, pivot)
            if edge == start:  # the pivot is the least value: step over all its copies
                start = _partition(values, start, end, np.nextafter(pivot, np.inf))
            else:
                stack.append((edge, end))
                end = edge
