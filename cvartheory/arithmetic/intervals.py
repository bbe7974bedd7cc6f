"""Interval arithmetic: `mpmath.iv` in contexts of our own, so that a user's precision is left alone."""

import decimal
from fractions import Fraction
from typing import Any

from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import to_rational

Interval = Any


def interval_context(bits: int) -> Any:
    """A fresh copy of `mpmath.iv` with that precision."""
    context = MPIntervalContext()
    context.prec = bits
    return context


iv = interval_context(256)


def enclose(value: Fraction | int, context: Any = iv) -> Interval:
    """The narrowest interval around a rational."""
    numerator = context.mpf(value.numerator)
    return numerator if value.denominator == 1 else numerator / value.denominator


def hull(low: Interval, high: Interval) -> Interval:
    """From the lower end of one interval to the upper end of another."""
    return low.ctx.make_mpf((low._mpi_[0], high._mpi_[1]))


def least(intervals: list[Interval]) -> Interval:
    """An interval that holds the minimum."""
    return hull(min(x.a for x in intervals), min(x.b for x in intervals))


def midpoint(interval: Interval) -> Fraction:
    """The middle of a finite interval."""
    return Fraction(*map(int, to_rational(interval.mid._mpi_[0])))


def decimal_end(end: tuple[int, int, int, int], digits: int, upward: bool) -> str:
    """One end of an interval, given as mpmath's raw tuple, in decimal and rounded outward."""
    sign, mantissa, exponent, _ = end
    if not mantissa:
        return "0" if not exponent else "-inf" if sign else "inf"
    rounding = decimal.ROUND_CEILING if upward else decimal.ROUND_FLOOR
    limits: dict[str, Any] = {"Emin": decimal.MIN_EMIN, "Emax": decimal.MAX_EMAX, "traps": []}
    wide, short = decimal.Context(digits + 20, **limits), decimal.Context(digits, rounding, **limits)
    value = wide.multiply(int(-mantissa if sign else mantissa), wide.power(2, int(exponent)))
    if wide.flags[decimal.Inexact]:
        value = wide.fma(value.copy_abs(), decimal.Decimal(f"{'' if upward else '-'}1e-{digits + 10}"), value)
    return f"{short.plus(value):g}"
