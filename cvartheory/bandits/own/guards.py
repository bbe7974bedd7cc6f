"""A guard raises an error where compiled code may part from Python. Python then plays that round."""

import math
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

from cvartheory._checks import Array
from cvartheory._jit import Inner
from cvartheory.workers.tasks import ALARM

EXACT = 2**53  # an integer below this is the same as an int64, as a float and in Python


def inlined(function: Callable[..., object]) -> Any:
    return Inner(function, {"_nrt": False, "forceinline": True})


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
def is_set(flag: bool) -> None:
    if not flag:
        raise UnboundLocalError("a variable is read before it is set")


@inlined
def small_product(a: int, b: int) -> None:
    _small(float(a) * float(b))


@inlined
def small_power(a: int, b: int) -> None:
    _not_negative(b)
    power = 1.0
    for _ in range(min(b, 64)):
        power *= a
    _small(power)


@inlined
def small_shift(a: int, b: int) -> None:
    small_power(2, b)
    small_product(a, 1 << b)


@inlined
def _is_whole(x: float) -> bool:
    return abs(x) < EXACT and x == int(x)


@inlined
def unrounded(result: float, a: float, b: float) -> None:
    """For floats that may be integers in Python, which never rounds those."""
    if abs(result) >= EXACT and _is_whole(a) and _is_whole(b):
        _small(result)


@inlined
def no_negative_power(a: float, b: float) -> None:
    """For floats that may be integers of NumPy's, which have no negative powers."""
    if _is_whole(a) and _is_whole(b):
        _not_negative(b)


@inlined
def has_fraction(values: Array) -> None:
    """For floats that may be an array of integers in Python, which would cut what is put in it."""
    for i in range(len(values)):
        if not _is_whole(values[i]):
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
def no_half(x: float, digits: int) -> None:
    """Python rounds the exact value of a float, and numba its rounded product with a power of 10."""
    scaled = abs(x) * 10.0**digits
    if not (0 <= digits < 16 and scaled < 1e9 and abs(scaled % 1 - 0.5) > 1e-6):
        raise ArithmeticError("a number to round lies halfway")


@inlined
def fits(values: Array, mask: Array) -> None:
    if len(values) != len(mask):
        raise IndexError("a mask has another length than its array")
