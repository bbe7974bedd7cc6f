"""What a number from outside stands for. A float is never taken for more than it shows.

A float of at most 12 digits is the decimal that was typed. A longer one may have been computed, with an error
that we cannot know, and so may a short one in a claim that calls `math`. It is carried twice: at face value,
which steers the search and decides what holds, and with a wide margin, which a violation must clear.
"""

import functools
import math
import numbers
import sys
from decimal import Context, Decimal, getcontext
from fractions import Fraction
from typing import Any, NamedTuple, SupportsFloat

import numpy as np

from cvartheory.arithmetic.balls import Integer, current, rounding
from cvartheory.arithmetic.rationals import exact, parse_exact
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import Ball, Finite, Operation, Plain, Rational
from cvartheory.kernel.terms import Term

TYPED_DIGITS = 12
PLAUSIBLE_ERROR = 1e-6  # relative
_CANCELLED = 1e-15  # the absolute error of a difference of floats near 1, such as 0.1 + 0.2 − 0.3


class Doubtful(NamedTuple):
    """A value that rests on floats of unknown origin, which `floats` names."""

    face: Plain
    wide: Plain
    floats: frozenset[str]


Value = Plain | Doubtful | Term  # what an enclosure holds
Number = SupportsFloat | str  # what a user may pass for a number


def face(value: Value) -> Plain:
    """A value that is not a term, taken at face value."""
    return value.face if type(value) is Doubtful else value  # type: ignore[return-value]


def wide(value: Value) -> Plain:
    """A value that is not a term, with the margin for the error of its floats."""
    return value.wide if type(value) is Doubtful else value  # type: ignore[return-value]


def floats_in(*values: Value) -> frozenset[str]:
    return frozenset().union(*(value.floats for value in values if type(value) is Doubtful))


def advice(floats: frozenset[str]) -> str:
    first = min(floats)
    return (
        f"it is within the possible error of the float {', '.join(sorted(floats)[:3])}; compute that number "
        f'from enclosures, as in ct.sqrt(5) or ct.Enclosure(1) / 3, or write ct.Enclosure("{first}") if it '
        "is exact"
    )


def _widened(operation: Operation, values: tuple[Value, ...]) -> Plain:
    evaluation = current.get()
    before = evaluation.doubt
    try:
        return rounding(operation, *map(wide, values))
    except (ArithmeticError, BadInput):
        evaluation.doubt = before
        return Ball.nan()


def on_fixed(operation: Operation, values: tuple[Value, ...]) -> Value:
    """An operation on values that are no terms, of which some may be doubtful."""
    if Doubtful not in map(type, values):
        return rounding(operation, *values)
    return Doubtful(rounding(operation, *map(face, values)), _widened(operation, values), floats_in(*values))


def apply(operation: Operation, *values: Value) -> Value:
    """An operation on any values, as the tracer of the run sees it."""
    tracer = current.get().tracer
    if Term in map(type, values):
        return tracer.apply(operation, *values)
    result = on_fixed(operation, values)
    tracer.note(result, operation, values)
    return result


def doubtful(value: Finite, name: str, rounded: Plain = 0, error: float = 0.0) -> Doubtful:
    """`rounded` is the radius at face value, and `error` any absolute error that is plausible too."""

    def build() -> Doubtful:
        near = value + Ball(0, Ball(rounded).upper()) if rounded else value
        margin = abs(Ball(near)) * PLAUSIBLE_ERROR + error
        return Doubtful(near, near + Ball(0, margin.upper()), frozenset([name]))

    return rounding(build)


def is_typed(number: float) -> bool:
    return float(f"{number:.{TYPED_DIGITS}g}") == number and not 0 < abs(number) < sys.float_info.min


def cancellation(number: float) -> float:
    """The absolute error of a long float that may be the difference of two floats near 1, and otherwise 0."""
    return _CANCELLED if abs(number) < 1 and (number * 2.0**60).is_integer() else 0.0


@functools.lru_cache(1024)
def _typed(number: float) -> Rational:
    return exact(Fraction(repr(number)))


def computed_float(number: float) -> float:
    """A result of ours. If a claim goes on to use it, it is not taken for a decimal that was typed."""
    if (run := current.get()).in_claim:
        run.computed = (*run.computed[-100:], number)
    return number


def _from_float(number: float) -> Value:
    if math.isnan(number):
        raise BadInput("a claim cannot compute with NaN")
    if math.isinf(number):
        return number
    shown = _typed(number)
    run = current.get()
    if is_typed(number) and number not in run.computed and (not run.is_written or run.is_written(number)):
        return shown
    return float_of_unknown_origin(number)


def float_of_unknown_origin(number: float) -> Doubtful:
    ulps = 4 * math.ulp(number)
    rounded = 0 if number and float(f"{number:.15g}") == number else ulps
    return doubtful(_typed(number), repr(number), rounded, ulps + cancellation(number))


def _from_long_float(number: Any) -> Value:
    """An mpmath number or a long double, which a float might not hold."""
    if hasattr(number, "_mpf_"):
        sign, mantissa, exponent, _ = number._mpf_
        if abs(exponent) > 10**6:
            return doubtful(Ball(((-1) ** sign * int(mantissa), int(exponent))), str(number))
        value = (-1) ** sign * Fraction(int(mantissa)) * Fraction(2) ** exponent
    else:
        value = Fraction(*number.as_integer_ratio())
    short = Context(TYPED_DIGITS).divide(value.numerator, value.denominator)
    if type(number * 1)(str(short)) == number:
        return exact(Fraction(short))
    return doubtful(exact(value), str(number), exact(abs(value)) / 2**50)


def _from_interval(ends: tuple[tuple[int, int, int, int], ...]) -> Ball:
    """mpmath writes an end as sign, mantissa, exponent and length. An infinite one has only an exponent."""
    if any(exponent and not mantissa for _, mantissa, exponent, _ in ends):
        return Ball.nan()
    low, high = (Ball(((-1) ** sign * int(mantissa), int(exponent))) for sign, mantissa, exponent, _ in ends)
    return rounding(low.union, high)


def value_of(number: Any) -> Value:
    """A plain or a doubtful value for any kind of number, or for text such as "0.25" or "1/3"."""
    if type(number) in (Rational, Ball, Term):
        return number
    if isinstance(number, numbers.Rational | Integer):
        return exact(number)
    if isinstance(number, np.bool_):
        return Rational(int(number))
    if isinstance(number, str):
        return parse_exact("the text of an enclosure", number)
    if isinstance(number, Decimal) and number.is_finite():
        value = exact(Fraction(number))  # a decimal that fills its context's precision was rounded
        filled = len(number.as_tuple().digits) == getcontext().prec
        return doubtful(value, str(number)) if filled else value
    if hasattr(number, "_mpi_"):  # mpmath's intervals do not always round outward
        return doubtful(_from_interval(number._mpi_), str(number))
    if not (isinstance(number, numbers.Real | Decimal) or hasattr(number, "_mpf_")):
        raise BadType(f"a claim computes with numbers and enclosures, got {number!r}")
    near = float(number)
    return _from_float(near) if near == number or math.isnan(near) else _from_long_float(number)
