"""A guard raises an error where compiled code may part from Python. Python then plays that round."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from cvartheory.interface.checks import Array
from cvartheory.workers.jit import jitted
from cvartheory.workers.tasks import ALARM

EXACT = 2**53  # an integer below this is the same as an int64, as a float and in Python


# Python can't call these functions, which saves time in compiling them.
for_compiled_code = partial(jitted, no_cpython_wrapper=True)
inlined = partial(for_compiled_code, _nrt=False, forceinline=True, error_model="numpy")
checked = partial(for_compiled_code, _nrt=True, boundscheck=True, error_model="python")


class Each:
    """A test of a number, or of each number in an array."""

    def __init__(self, test: Callable[[float], bool], fault: str) -> None:
        holds = inlined(test)

        def of_number(x: float) -> None:
            if not holds(x):
                raise ArithmeticError(fault)

        def of_array(values: Array) -> None:
            all_hold = True
            for i in range(len(values)):
                all_hold &= holds(values[i])
            if not all_hold:
                raise ArithmeticError(fault)

        self.of_number, self.of_array = inlined(of_number), inlined(of_array)


small = Each(lambda x: abs(float(x)) < EXACT, "an integer is too large; write float(t)**9 for t**9")
not_nan = Each(lambda x: x == x, "a value is NaN")
finite = Each(lambda x: abs(x) < math.inf, "a quotient, a power or a function of math is not finite")
not_negative = Each(lambda x: 0 <= x < EXACT, "a count, an exponent or a parameter is negative or huge")
positive = Each(lambda x: 1e-100 < x < EXACT, "a parameter of a law is out of its range")
shape = Each(lambda x: 0.06 < x < EXACT, "a parameter of a beta law is tiny or huge")
chance = Each(lambda x: 0 <= x <= 1, "a chance is not between 0 and 1")
_small, _not_negative, _positive = small.of_number, not_negative.of_number, positive.of_number


def reader(cell: Array) -> Any:
    """A function that reads an array's first number as it is now. The compiler can assume nothing of it."""
    kind = numba.from_dtype(cell.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = ir.IntType(64)(cell.ctypes.data).inttoptr(context.get_value_type(kind).as_pointer())
        return builder.load_atomic(address, "monotonic", 8)

    return intrinsic(lambda typing: (kind(), generate))


_alarm = reader(ALARM)


@inlined
def not_stopped() -> None:
    if _alarm():
        raise InterruptedError("a simulation was stopped")


@inlined
def product(a: int, b: int) -> int:
    _small(1.0 * a * b)
    return a * b


@inlined
def whole_power(a: int, b: int) -> int:
    _small(abs(float(a)) ** float(b))
    return a**b


@inlined
def _is_whole(x: float) -> bool:
    return abs(x) < EXACT and x == int(x)


@inlined
def unrounded(result: float, a: float, b: float) -> None:
    """For floats that may be integers in Python, which never rounds those."""
    if abs(result) >= EXACT and _is_whole(a) and _is_whole(b):
        raise ArithmeticError("a number may be a large integer; write 0.0 in place of 0")


@inlined
def no_negative_power(a: float, b: float) -> None:
    """For floats that may be integers of NumPy's, which have no negative powers."""
    if _is_whole(a) and _is_whole(b):
        _not_negative(b)


@inlined
def has_fraction(values: Array) -> None:
    """For floats that may be an array of integers in Python, which would cut what is put in it."""
    for i in range(len(values)):
        if values[i] % 1 != 0:  # as it is for ∞
            return
    raise ArithmeticError("an array may hold integers; write 0.0 in place of 0")


@inlined
def not_empty(values: Array) -> None:
    if not len(values):
        raise ValueError("NumPy takes an empty list for one of floats")


@inlined
def in_order(low: float, high: float) -> None:
    _positive(high - low)


@inlined
def fits(values: Array, mask: Array) -> None:
    if len(values) != len(mask):
        raise IndexError("a mask has another length than its array")
