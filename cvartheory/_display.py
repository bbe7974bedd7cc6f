"""How numbers and result objects read in a terminal and a notebook."""

import html
import math


def from_log(log_value: float, digits: int = 6) -> str:
    """exp(log_value) in decimal, also where a float would underflow or overflow."""
    if not math.isfinite(log_value) or abs(log_value) < 700:
        return f"{math.exp(log_value):.{digits}g}"
    if abs(log_value) > 1e15:  # a float has no digits left for the mantissa
        return f"10^({log_value / math.log(10):.{digits}g})"
    exponent, fraction = divmod(log_value / math.log(10), 1)
    mantissa, carry = f"{10**fraction:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent) + int(carry):+d}"


def roughly(value: float) -> str:
    """Two significant digits, as 120 and not as 1.2e+02."""
    return f"{float(f'{value:.2g}'):g}"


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
