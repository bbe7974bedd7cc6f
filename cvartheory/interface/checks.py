"""Validation of arguments. Each error names the argument, its value and what is allowed."""

import math
import numbers
import reprlib
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from cvartheory.interface import display
from cvartheory.interface.errors import BadInput, BadType

Array = NDArray[Any]
Real = SupportsFloat
Seed = int | np.random.Generator | np.random.SeedSequence | None

LARGEST = 1e300  # differences of two such values stay finite
SMALLEST = 2.0**-1022  # a float that is nearer to 0 has lost digits


def shown(value: object) -> str:
    """A number as it was given, and not as a float would hold it."""
    if not isinstance(value, int | Fraction):
        return str(value).lower().replace("e+", "e").removesuffix(".0")
    text = display.number(value, 50)
    is_short = max(abs(value.numerator), value.denominator) < 10**50
    return str(value) if is_short and Fraction(text) != value else text.replace("e+", "e")


def real(name: str, value: object, exactly: bool = False) -> float:
    """A finite real number, as a float.

    One that is too near 0 for a float is refused, unless the caller goes on to use the fraction `exactly`.
    """
    if type(value) is float:
        number = value
    elif isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        hint = (
            "; this function takes floats, and no enclosure of a claim"
            if type(value).__name__ == "Enclosure"
            else ""
        )
        raise BadType(f"{name} must be a real number, got {reprlib.repr(value)}{hint}")
    else:
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if (
            abs(number) < SMALLEST
            and number != value
            and not (exactly and isinstance(value, Fraction | Decimal))
        ):
            raise BadInput(
                f"{name} is too near 0 for a float, which holds sizes from {SMALLEST:.3g}, got {shown(value)}"
            )
    if not -LARGEST <= number <= LARGEST:
        raise BadInput(f"{name} must be finite and at most {LARGEST:g} in size, got {shown(value)}")
    return number


def exact(value: Real) -> Fraction:
    """The exact value of a number that `real` accepts. A float counts by its binary value."""
    if isinstance(value, numbers.Integral):
        return Fraction(int(value))
    if isinstance(value, Fraction | Decimal):
        return Fraction(value)
    return Fraction(float(value))


def typed(value: Real) -> Fraction:
    """The same, but a float counts as it is written, so that 0.1 is one tenth."""
    return Fraction(repr(float(value))) if isinstance(value, float) else exact(value)


def _is_a_float(value: Real) -> bool:
    return abs(number := exact(value)) <= LARGEST and number == float(number)


def any_rounded(*given: Any) -> bool:
    """Whether floats would round any of these numbers, or any in these sequences."""
    for one in given:
        if isinstance(one, np.ndarray) and one.dtype.kind != "O":
            if one.dtype.kind in "iu" and max(int(one.max()), -int(one.min())) > 2**53:
                return True
        elif isinstance(one, list | tuple | np.ndarray):
            if any_rounded(*one):
                return True
        elif isinstance(one, numbers.Rational | Decimal) and not _is_a_float(one):
            return True
    return False


def is_computed(value: Real) -> bool:
    """Whether it is a float with more digits than people type, so that it has been rounded already."""
    return isinstance(value, float) and float(f"{value:.15g}") != value


def level(value: Any) -> float:
    """A risk level alpha in (0, 1]."""
    alpha = real("alpha", value)
    if not 0 < value <= 1:
        hint = f"; for {alpha:g}% write {alpha / 100:g}" if 1 < alpha <= 100 else ""
        raise BadInput(f"alpha must lie in (0, 1], got {shown(value)}{hint}")
    return alpha


def confidence_level(value: Any) -> float:
    """A confidence level in (0, 1)."""
    confidence = real("confidence", value)
    if not 0 < value < 1:
        raise BadInput(f"confidence must lie in (0, 1), such as 0.99, got {shown(value)}")
    if confidence == 1:
        raise BadInput(f"confidence is too near 1 for a float to tell them apart, got {shown(value)}")
    return confidence


def count(name: str, value: Any, most: float, instead: str = "", least: int = 1) -> int:
    """A whole number from `least` to `most`. `instead` says what to do past the limit."""
    number = real(name, value)
    if value != int(value) or number < least:
        raise BadInput(f"{name} must be a whole number of at least {least}, got {shown(value)}")
    within(name, number, most, instead)
    return int(value)


def within(name: str, size: float, most: float, instead: str = "") -> None:
    """Refuse a size above its limit."""
    if size > most:
        advice = f"; {instead}" if instead else ""
        raise BadInput(f"{name} is {size:,.10g}, above the limit of {most:,.10g}{advice}")


def vector(name: str, values: object, exactly: bool = False) -> Array:
    """A fresh, non-empty, one-dimensional array of finite floats."""
    if np.ma.is_masked(values):
        raise BadInput(f"{name} has masked entries; pass {name}.compressed() to leave them out")
    try:
        given = np.asarray(values)
    except ValueError:
        raise BadInput(f"{name} must be a flat sequence of numbers, got {reprlib.repr(values)}") from None
    if given.ndim == 0 or given.dtype.kind not in "biufO":
        raise BadType(f"{name} must be a sequence of real numbers, got {reprlib.repr(values)}")
    if given.ndim != 1 or given.size == 0:
        raise BadInput(f"{name} must be one-dimensional and not empty, got shape {given.shape}")
    if given.dtype.kind == "O" or given.dtype.itemsize > 8:
        return np.array([real(f"{name}[{i}]", value, exactly) for i, value in enumerate(given)])
    array = given.astype(np.float64)
    allowed = np.abs(array) <= LARGEST
    if not allowed.all():
        first = allowed.argmin()
        real(f"{name}[{first}]", float(array[first]))  # it words the refusal
    return array


def same_length(**arrays: Array) -> None:
    """Refuse arrays whose lengths differ."""
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = " and ".join(f"{len(array)} for {name}" for name, array in arrays.items())
        raise BadInput(f"{' and '.join(arrays)} must have the same length, got {lengths}")


def positive(name: str, array: Array) -> None:
    """Refuse an array with an entry that is not above zero."""
    if array.min() <= 0:
        raise BadInput(f"{name} must be positive, got {name}[{array.argmin()}] = {array.min():g}")


def _sum_tolerance(values: object) -> float:
    """How far rounding may move a sum of probabilities. It depends on the type in which they came."""
    kinds = {type(value) for value in np.asarray(values)[:100]}
    if np.float16 in kinds:
        return 1e-3
    return 1e-6 if np.float32 in kinds else 1e-9


def probabilities(name: str, values: object) -> Array:
    """Non-negative numbers that sum to 1, up to rounding."""
    probs = vector(name, values)
    if probs.min() < 0:
        raise BadInput(f"{name} must not be negative, got {name}[{probs.argmin()}] = {probs.min():g}")
    total = probs.sum()
    if abs(total - 1) > _sum_tolerance(values):
        raise BadInput(f"{name} must sum to 1, got a sum of {total:.12g}")
    return probs if abs(total - 1) < 3e-16 else probs / total  # typed decimals keep their digits


def choice(name: str, value: object, allowed: Collection[str]) -> str:
    """One of a few names."""
    if not isinstance(value, str) or value not in allowed:
        raise BadInput(f"unknown {name} {reprlib.repr(value)}; choose from {', '.join(allowed)}")
    return value


def entropy(seed: object) -> int:
    """A seed as a non-negative integer. A Generator is advanced, and None draws fresh entropy."""
    if seed is None:
        seed = np.random.default_rng()
    elif isinstance(seed, np.random.SeedSequence):
        seed = np.random.default_rng(seed)
    if isinstance(seed, np.random.Generator):
        return int.from_bytes(seed.bytes(16), "little")
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise BadType(f"seed must be an integer, a numpy.random.Generator or None, got {seed!r}")
    if seed < 0:
        raise BadInput(f"seed must not be negative, got {seed}")
    return int(seed)
