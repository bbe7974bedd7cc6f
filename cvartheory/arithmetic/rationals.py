"""The exact numbers that cases are made of: reading them, rounding them and ranking them by simplicity."""

import functools
import math
import re
import reprlib
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from cvartheory.arithmetic.balls import Exact, magnitude
from cvartheory.arithmetic.denominators import remembered, scaled
from cvartheory.interface import display
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational

Values = dict[str, Any]  # a case's inputs: integers, Rationals and tuples of them
Json = dict[str, Any]  # the content of a stored file, or a part of one

MAX_DIGITS = 1000
_NUMBER = re.compile(r"[+-]?([0-9]+/0*[1-9][0-9]*|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?)")


def parse(name: str, value: object) -> Fraction:
    """A rational from an integer, a Fraction, or text such as "2/5" or "0.4". A float is read as typed."""
    text = str(value).strip()
    if isinstance(value, bool) or len(text) > 2 * MAX_DIGITS or not _NUMBER.fullmatch(text):
        raise BadInput(
            f"{name} must be a number such as 3, 0.4 or 2/5, of at most {MAX_DIGITS} digits, "
            f"got {reprlib.repr(value)}"
        )
    return Fraction(text)


def parse_whole(name: str, value: object) -> int:
    """An integer, from whatever `parse` takes."""
    number = parse(name, value)
    if number.denominator != 1:
        raise BadInput(f"{name} must be a whole number, got {number}")
    return number.numerator


def parse_list(name: str, values: Any) -> list[Any]:
    """The items of a sequence."""
    if isinstance(values, str | dict) or not hasattr(values, "__len__"):
        raise BadInput(f"{name} must be a list of numbers, got {reprlib.repr(values)}")
    return list(values)


def exact(number: Any) -> Rational:
    """The Rational of an integer or a fraction."""
    return Rational(int(number.numerator), int(number.denominator))


def parse_exact(name: str, value: object) -> Rational:
    """A Rational, from whatever `parse` takes."""
    return exact(parse(name, value))


def fraction(number: Exact | Fraction) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


@functools.cache
def _power_of_ten(exponent: int) -> Rational:
    return Rational(10) ** exponent


def rounded(x: Rational | float, digits: int = 4) -> Rational:
    """The nearest decimal with that many significant digits."""
    if type(x) is Rational and x.height_bits() > 800 and abs(power := magnitude(x).log_size) > 600:
        # It is near the end of the range of floats, or beyond it.
        unit = _power_of_ten(round(power / math.log(10)))
        return rounded(x / unit, digits) * unit
    near = float(x)
    exponent = max(math.floor(math.log10(abs(near))) - digits + 1, -300) if near else 0
    return _power_of_ten(exponent) * round(near / 10.0**exponent)


def nearest_fraction(x: Exact, most: int) -> Rational:
    """Among those whose denominator is at most `most`."""
    return exact(fraction(x).limit_denominator(most))


def simpler_numbers(x: Rational) -> Iterator[Rational]:
    """Plain numbers, then ever closer approximations of x."""
    yield from (Rational(0), Rational(1), Rational(1, 2), Rational(2), Rational(-1))
    yield from (rounded(x / 10, 1), rounded(x / 2, 1))
    if 0 < abs(x) < 1:
        yield from (1 / round(1 / x, 0), 1 / rounded(1 / x, 1))
    yield from (nearest_fraction(x, most) for most in (1, 4, 10, 100))
    yield from (rounded(x, digits) for digits in (1, 2, 3, 5))


def complexity(value: Any) -> float:
    """About how many bits it takes to write a value down."""
    if type(value) is dict:
        return sum(map(complexity, value.values()))
    if type(value) is tuple:
        return _complexity_of_a_list(value)
    top, bottom = (value, 1) if type(value) is int else (int(value.numerator), int(value.denominator))
    return math.log2((abs(top) + 1) * bottom) + (0.5 if top < 0 else 0.0)


@remembered
def _complexity_of_a_list(items: tuple[Any, ...]) -> float:
    return 2 * len(items) + sum(map(complexity, items))


def entries_of(value: Any) -> tuple[Any, ...]:
    """The numbers of an input, which is one number, a list of them, or a list of rows."""
    if type(value) is not tuple:
        return (value,)
    return sum(value, ()) if value and type(value[0]) is tuple else value


def key(values: Values) -> tuple[object, ...]:
    """Something to hash in place of a case, since a Rational is slow to hash."""
    return tuple(
        [
            (len(x), scaled(entries_of(x))) if type(x) is tuple else (int(x.numerator), int(x.denominator))
            for x in values.values()
        ]
    )


def longest(value: object) -> int:
    """The most bits in a numerator or a denominator of a case, or of its JSON form."""
    if isinstance(value, dict | tuple | list):
        return max(map(longest, value.values() if isinstance(value, dict) else value), default=0)
    return value.height_bits() if type(value) is Rational else 4 * len(str(value))


def to_json(value: Any) -> Any:
    """Integers stay integers, and rationals become text."""
    if isinstance(value, dict):
        return {name: to_json(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    return str(value) if type(value) is Rational else value


def _nearly(value: Fraction) -> str:
    """A number to six digits. One that would pass for a plain decimal is followed by what is left over."""
    short = display.number(value)
    rest = value - Fraction(short)
    if not rest or abs(rest) * 10**9 > abs(value) or "e+" in short:
        return f"≈{short}"
    return f"≈{short} {'+' if rest > 0 else '−'} {display.number(abs(rest), 2)}"


def show(value: object, longest: float = math.inf) -> str:
    """The JSON form of a case as one line, with decimals where they are exact and shorter.

    A number of more than `longest` characters is rounded, and marked with ≈.
    """
    if isinstance(value, dict):
        return ", ".join(f"{name} = {show(item, longest)}" for name, item in value.items())
    if isinstance(value, list):
        return f"({', '.join(show(item, longest) for item in value)})"
    if isinstance(value, str) and "/" in value and 1e-300 < abs(Fraction(value)) < 1e300:
        decimal = repr(float(Fraction(value)))
        if Fraction(decimal) == Fraction(value) and len(decimal) < len(value):
            return decimal
    text = str(value)
    return _nearly(Fraction(text)) if len(text) > longest and _NUMBER.fullmatch(text) else text
