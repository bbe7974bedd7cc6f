"""The operators of claims, on *plain* values: rationals, balls, and the floats ∞ and −∞.

They run inside `rounding`. A result stays rational where it can. Arb gives nan at the edge of a domain, so
the edges are handled here.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from cvartheory.kernel import operations as on_terms
from cvartheory.kernel.numbers import (
    EXACT_BITS,
    ONE,
    PRECISIONS,
    ZERO,
    Ball,
    Finite,
    Plain,
    Rational,
    between,
)
from cvartheory.kernel.work import NoValue, Undecided, precision

with precision(PRECISIONS[-1] + 64):
    E = Ball.const_e()


def sign_of(value: Plain) -> int:
    """1 or −1 where that is certain, and otherwise 0."""
    if value > 0:
        return 1
    return -1 if value < 0 else 0


def _sign(x: Plain) -> float:
    """Only the sign of a finite number matters beside an infinite one. NaN if it is not known."""
    if isinstance(x, float):
        return x
    return float(sign_of(x)) or math.nan


def _with_infinity(operation: Callable[..., float], a: Plain, b: Plain) -> Plain:
    """A form with no value, such as 0·∞ or ∞ − ∞, gives the ball that holds everything."""
    if any(isinstance(x, Ball) and not x.is_finite() for x in (a, b)):
        return Ball.nan()
    if operation is operator.mul or (operation is operator.truediv and isinstance(a, float)):
        result = operation(_sign(a), _sign(b))
    else:
        result = operation(*(x if isinstance(x, float) else 0.0 for x in (a, b)))
    if math.isnan(result):
        return Ball.nan()
    return ZERO if result == 0 else result


def _arithmetic(operation: Callable[..., Any], a: Plain, b: Plain) -> Plain:
    if type(a) is float or type(b) is float:
        return _with_infinity(operation, a, b)
    result = operation(a, b)
    return Ball(result) if type(result) is Rational and result.height_bits() > EXACT_BITS else result


def add(a: Plain, b: Plain) -> Plain:
    return _arithmetic(operator.add, a, b)


def subtract(a: Plain, b: Plain) -> Plain:
    return _arithmetic(operator.sub, a, b)


def multiply(a: Plain, b: Plain) -> Plain:
    return _arithmetic(operator.mul, a, b)


def divide(a: Plain, b: Plain) -> Plain:
    if b == 0:
        raise ZeroDivisionError("division by zero")
    if not (b > 0 or b < 0):
        raise Undecided("a divisor's enclosure holds zero")
    return _arithmetic(operator.truediv, a, b)


def absolute(x: Plain) -> Plain:
    return abs(x).nonnegative_part() if isinstance(x, Ball) else abs(x)  # type: ignore[return-value]


def power(base: Plain, exponent: Plain) -> Plain:
    if base is E:
        return exp(exponent)
    if type(exponent) is Rational and exponent.q == 2:
        base, exponent = sqrt(base), 2 * exponent
    if type(exponent) is Rational and exponent.q == 1:
        return _whole_power(base, int(exponent.p))
    if base == 1:
        return ONE
    if base == 0 and exponent < 0:
        raise ZeroDivisionError("zero to a negative power")
    if type(base) is Ball and base >= 0 and not base > 0 and exponent > 0:
        return ZERO if base == 0 else between(0, power(base.upper(), exponent))
    return exp(multiply(exponent, log(base)))


def _whole_power(base: Plain, n: int) -> Plain:
    if n <= 0:
        return divide(ONE, _whole_power(base, -n)) if n else ONE
    if isinstance(base, float):
        return base if n % 2 else math.inf
    return on_terms.power(base, n)


def _not_negative(name: str, x: Plain) -> None:
    if x < 0:
        raise NoValue(f"{name} of a negative number")
    if not x >= 0:
        raise Undecided(f"the argument of {name} may be negative")


def sqrt(x: Plain) -> Plain:
    _not_negative("sqrt", x)
    if type(x) is Rational and (root := Rational(x.p.isqrt(), x.q.isqrt())) ** 2 == x:
        return root
    if isinstance(x, float):
        return x
    return Ball(x).sqrt() if x > 0 else between(0, Ball(x).upper().sqrt())


def log(x: Plain) -> Plain:
    _not_negative("log", x)
    if isinstance(x, float):
        return x
    return -math.inf if x == 0 else finite_log(x)


def finite_log(x: Finite) -> Finite:
    """For a positive x."""
    if x == 1 or x is E:
        return ONE if x is E else ZERO
    # Near 1 the exact x − 1 keeps the digits that rounding x would lose.
    return Ball(x - 1).log1p() if type(x) is Rational and 2 * x > 1 else Ball(x).log()


def exp(x: Plain) -> Plain:
    if type(x) is float:
        return x if x > 0 else ZERO
    return ONE if x == 0 else Ball(x).exp().nonnegative_part()


def less(a: Plain, b: Plain) -> bool:
    """Whether a < b is certain."""
    if isinstance(a, float) or isinstance(b, float):
        return Ball(a) < Ball(b)
    return a < b


def at_most(a: Plain, b: Plain) -> bool:
    """Whether a ≤ b is certain."""
    if isinstance(a, float) or isinstance(b, float):
        return Ball(a) <= Ball(b)
    return a <= b


def minimum(*values: Plain) -> Plain:
    least = values[0]
    for x in values[1:]:
        if not at_most(least, x):
            least = x if at_most(x, least) else Ball(least).min(Ball(x))
    return least.nonnegative_part() if type(least) is Ball and all(x >= 0 for x in values) else least


def maximum(*values: Plain) -> Plain:
    most = -minimum(*(-x for x in values))
    return most.nonnegative_part() if type(most) is Ball and any(x >= 0 for x in values) else most


def relative_entropy(a: Plain, b: Plain) -> Plain:
    """a·log(a/b), which is 0 at a = 0 and infinite where only b is 0."""
    _not_negative("kl", a)
    _not_negative("kl", b)
    if a == 0:
        return ZERO
    return math.inf if b == 0 and a > 0 else multiply(a, log(divide(a, b)))


# Each of these as the kernel's terms have it.
IN_TERMS: dict[object, Callable[..., Any]] = {
    add: on_terms.add,
    subtract: on_terms.subtract,
    multiply: on_terms.multiply,
    divide: on_terms.divide,
}
