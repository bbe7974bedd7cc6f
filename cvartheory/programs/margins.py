"""Arithmetic on floats that carry a bound on their error.

A number is (middle, radius, scale). It stands for a real within `radius` of `middle`, times 2 to the `scale`,
so that exp(−n·KL) does not underflow. The radius stays 0 for as long as nothing is rounded. A middle of NaN
says that nothing is known, not even that there is a value.
"""

import math

from cvartheory.formulas.intervals import EPS, fused
from cvartheory.workers.jit import compiled_inline, compiled_without_allocation

Number = tuple[float, float, float]

ZERO, ONE, UNKNOWN = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (math.nan, math.nan, 0.0)
_RANGE = 400  # numbers from 2^−_RANGE to 2^_RANGE have no scale, and their products are normal floats
_LOW, _HIGH, _DUST, _FARTHEST = 2.0**-_RANGE, 2.0**_RANGE, 2.0**-1000, 2.0**50
_LIBRARY = 8 * EPS  # the relative error that the C library's functions are trusted to keep within
_LOG_2 = math.log(2)


@compiled_without_allocation
def _rescaled(middle: float, radius: float, scale: float) -> Number:
    size = abs(middle) + radius
    if size == 0:
        return ZERO
    if not size < math.inf or scale > _FARTHEST:
        return UNKNOWN
    if scale < -2 * _FARTHEST:
        middle, radius, scale = 0.0, size, -2 * _FARTHEST
    power = math.frexp(size)[1]
    shift = int(scale) if abs(scale + power) < _RANGE else -power
    return math.ldexp(middle, shift), math.ldexp(radius, shift), scale - shift


@compiled_inline
def made(middle: float, radius: float, scale: float) -> Number:
    """It allows for the rounding of the radius itself, and keeps that far from underflow."""
    if radius != 0:
        radius = radius * (1 + 8 * EPS) + abs(middle) * 2.0**-100
    if scale == 0 and _LOW < abs(middle) + radius < _HIGH:
        return middle, radius, 0.0
    return _rescaled(middle, radius, scale)


@compiled_without_allocation
def in_scale(a: Number, scale: float) -> tuple[float, float]:
    """The middle and the radius in another scale, in which they may underflow or overflow."""
    if a[2] == scale:
        return a[0], a[1]
    shift = int(min(max(a[2] - scale, -3000), 3000))
    return math.ldexp(a[0], shift), math.ldexp(a[1], shift) + _DUST


@compiled_inline
def is_zero(a: Number) -> bool:
    return a[0] == 0 and a[1] == 0


@compiled_inline
def is_whole(a: Number) -> bool:
    return a[1] == 0 and a[2] == 0 and a[0] == a[0] // 1


@compiled_inline
def negative(a: Number) -> Number:
    return -a[0], a[1], a[2]


@compiled_inline
def log_size(middle: float, scale: float) -> float:
    return math.log(abs(middle)) + scale * _LOG_2


@compiled_without_allocation
def add(a: Number, b: Number) -> Number:
    (x, x_radius, scale), (y, y_radius, other_scale) = a, b
    if scale != other_scale:
        if is_zero(a) or is_zero(b):
            return b if is_zero(a) else a
        scale = max(scale, other_scale)
        (x, x_radius), (y, y_radius) = in_scale(a, scale), in_scale(b, scale)
    total = x + y
    part = total - x
    return made(total, x_radius + y_radius + abs((x - (total - part)) + (y - part)), scale)


@compiled_without_allocation
def multiply(a: Number, b: Number) -> Number:
    product = a[0] * b[0]
    radius = abs(a[0]) * b[1] + a[1] * (abs(b[0]) + b[1]) + abs(fused(a[0], b[0], -product))
    return made(product, radius, a[2] + b[2])


@compiled_without_allocation
def divide(a: Number, b: Number) -> Number:
    if not abs(b[0]) > b[1]:
        return UNKNOWN
    quotient = a[0] / b[0]
    error = a[1] + abs(quotient) * b[1] + abs(fused(-quotient, b[0], a[0]))
    return made(quotient, error / (abs(b[0]) - b[1]), a[2] - b[2])


@compiled_without_allocation
def sqrt(a: Number) -> Number:
    if not a[0] > a[1]:
        return ZERO if is_zero(a) else UNKNOWN
    odd = a[2] % 2
    square, radius = a[0] * (1 + odd), a[1] * (1 + odd)
    root = math.sqrt(square)
    return made(root, (radius + abs(fused(-root, root, square))) / root, (a[2] - odd) / 2)


@compiled_without_allocation
def log(a: Number, excess: Number) -> Number:
    """`excess` is a − 1, which may be known better than a."""
    x, radius = in_scale(excess, 0.0)
    if abs(x) + radius < 1e-20:
        return add(excess, (0.0, 1e-20 * (abs(excess[0]) + excess[1]), excess[2]))
    if abs(x) + radius < 0.5:
        return made(math.log1p(x), 2 * radius + 2 * _LIBRARY * abs(x), 0.0)
    if not a[0] > a[1]:
        return UNKNOWN
    value = log_size(a[0], a[2])
    return made(value, a[1] / (a[0] - a[1]) + _LIBRARY * abs(value), 0.0)


@compiled_without_allocation
def exp(a: Number) -> Number:
    x, radius = in_scale(a, 0.0)
    if a[0] < -2 * a[1] and x < -4 * _FARTHEST:
        return 0.0, 1.0, -2 * _FARTHEST
    if not (radius < 100 and x < _FARTHEST):
        return UNKNOWN
    scale = 0.0 if abs(x) < 200 else x // _LOG_2
    value = math.exp(x - scale * _LOG_2)
    error = 0.0 if is_zero(a) else radius + _LIBRARY * (1 + abs(scale))
    return made(value, value * math.expm1(error), scale)


@compiled_without_allocation
def expm1(a: Number) -> Number:
    """Only near 0, where it knows more than exp does."""
    x, radius = in_scale(a, 0.0)
    if abs(x) + radius < 1e-20:
        return add(a, (0.0, 1e-20 * (abs(a[0]) + a[1]), a[2]))
    return made(math.expm1(x), 2 * radius + 2 * _LIBRARY * abs(x), 0.0) if abs(x) + radius < 0.5 else UNKNOWN


@compiled_without_allocation
def whole_power(a: Number, n: float) -> Number:
    found, left = ONE, int(abs(n))
    while left:
        found = multiply(found, a) if left % 2 else found
        a, left = multiply(a, a), left // 2
    return found if n >= 0 else divide(ONE, found)


@compiled_without_allocation
def floor(a: Number) -> Number:
    x, radius = in_scale(a, 0.0)
    whole = x // 1
    if radius == 0 or (2 * radius < x - whole and 2 * radius < whole + 1 - x):
        return whole, 0.0, 0.0
    return add(a, (-0.5, 0.5, 0.0))


@compiled_without_allocation
def lgamma(a: Number) -> Number:
    if a[2] != 0 or not a[0] > 2 * a[1]:
        return UNKNOWN
    value, steepest = math.lgamma(a[0]), abs(math.log(a[0])) + 2 / a[0] + 1
    return made(value, steepest * a[1] + 4 * _LIBRARY * (abs(value) + 1), 0.0)


@compiled_without_allocation
def factorial(a: Number) -> Number:
    if not is_whole(a) or a[0] < 0:
        return UNKNOWN
    if a[0] > 18:  # it is no longer a float
        return exp(lgamma(add(a, ONE)))
    product = 1.0
    for factor in range(2, int(a[0]) + 1):
        product *= factor
    return product, 0.0, 0.0


@compiled_inline
def from_library(value: float, steepest: float, radius: float) -> Number:
    """A function's value at the middle of its argument, given a bound on its slope over the radius."""
    return made(value, steepest * radius + _LIBRARY * abs(value), 0.0) if steepest < math.inf else UNKNOWN


@compiled_without_allocation
def erfc(a: Number) -> Number:
    x, radius = in_scale(a, 0.0)
    if not x + radius < 25:  # it would underflow
        return UNKNOWN
    return from_library(math.erfc(x), 1.13 * math.exp(-(max(abs(x) - radius, 0.0) ** 2)), radius + 8 * EPS)
