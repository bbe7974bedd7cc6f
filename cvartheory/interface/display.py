"""How numbers and result objects read in a terminal and a notebook."""

import html
import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction


def number(value: float | Fraction | Decimal, digits: int = 6, rounding: str | None = None) -> str:
    """As Python's format "g", for a number of any size. From 10¹⁶ on it always has an exponent."""
    context = Context(digits, rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    top, bottom = (value.numerator, value.denominator) if isinstance(value, Fraction) else (value, 1)
    rounded = context.normalize(context.divide(Decimal(top), bottom))
    if not rounded.is_finite():
        return str(float(rounded))
    if -5 < (power := rounded.adjusted()) < min(digits, 16):
        return f"{rounded:f}"
    return f"{context.scaleb(rounded, -power):f}e{power:+03}"


def from_log(log_size: float, digits: int = 6, sign: float = 1, rounding: str | None = None) -> str:
    """±exp(log_size), also where a float would underflow or overflow."""
    minus = "-" if sign < 0 else ""
    if 1e15 < abs(log_size) < math.inf:  # a float has no digits left for the mantissa
        return f"{minus}10^({number(log_size / math.log(10), digits, rounding)})"
    return minus + number(Context(20, Emin=MIN_EMIN, Emax=MAX_EMAX).exp(Decimal(log_size)), digits, rounding)


def roughly(value: float) -> str:
    """Two significant digits, as 120 and not as 1.2e+02."""
    return number(float(number(value, 2)))


class Result:
    """Gives a result its text and HTML forms from one list of labelled values."""

    __slots__ = ()

    def _rows(self) -> list[tuple[str, str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(label) for label, _ in rows)
        return "\n".join([type(self).__name__, *(f"  {label:<{width}}  {text}" for label, text in rows)])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        body = "".join(
            f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(text)}</td></tr>"
            for label, text in self._rows()
        )
        return f"<table><caption>{type(self).__name__}</caption>{body}</table>"


def rows(result: Result) -> list[tuple[str, str]]:
    """The labelled values of a result, for a terminal."""
    return result._rows()  # noqa: SLF001


def formula_row(formula: str) -> list[tuple[str, str]]:
    return [("formula", formula)] if formula else []
