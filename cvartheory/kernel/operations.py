"""The operations in the terms of a goal, other than the functions of one number."""

import operator

import flint

from .numbers import ONE, ZERO, Ball, Finite, Rational, between
from .work import NoValue

add, subtract, multiply, divide = operator.add, operator.sub, operator.mul, operator.truediv
absolute = abs


def power(base: Finite, exponent: Rational | int) -> Finite:
    """For a whole exponent n ≥ 1. A long exact power is slow, so that gives a ball."""
    n = int(exponent)
    if type(base) is Rational and n * base.height_bits() < 32 * flint.ctx.prec:
        return base**n
    if (ball := Ball(base)) in (0, 1):
        return base
    if ball > 0 or ball < 0:
        return -(abs(ball) ** n) if n % 2 and ball < 0 else abs(ball) ** n
    size = ball.abs_upper() ** n
    return Ball(0, size.upper()) if n % 2 and not ball >= 0 else between(0, size)


def raising(a: Finite, b: Finite) -> Finite:
    """aᵇ for any b, with 0⁰ = 1. For a < 0 it is cos(πb)·|a|ᵇ, which is the usual power if b is whole."""
    if type(b) is Rational and b.q == 1:
        return power(a, b) if b > 0 else 1 / power(a, -b) if b else ONE
    turn = 1 if a > 0 else Ball(b).cos_pi() if a < 0 else Ball.nan()
    return ZERO if a == 0 and b > 0 else abs(Ball(a)) ** b * turn


def maximum(a: Finite, b: Finite) -> Finite:
    return a if a >= b else b if b >= a else Ball(a).max(Ball(b))


def relative_entropy(a: Finite, b: Finite) -> Finite:
    """a·log(a/b), for a ≥ 0 and b > 0. It is 0 at a = 0."""
    if a < 0 or b <= 0:
        raise NoValue("a·log(a/b) needs a ≥ 0 and b > 0")
    return ZERO if a == 0 or a == b else a * Ball(a / b).log()
