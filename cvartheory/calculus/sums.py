"""The public sums and integrals."""

import builtins
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from cvartheory._errors import BadType
from cvartheory._limits import spend
from cvartheory.arithmetic.balls import Plain, Rational, Undecided, current, rounding
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.names import binder
from cvartheory.arithmetic.operations import ZERO, less
from cvartheory.calculus import pieces, totals
from cvartheory.calculus.curve import Curve, enclose, seconds_allowed
from cvartheory.calculus.ways import OfOneNumber
from cvartheory.formulas.lifting import A_CALL

# The most terms that are always added one by one, that are so in a proof, and that are so at all
_FEW, _MANY, _MOST = 20, 20_000, 2_000_000


def _one_by_one(term: OfOneNumber, first: int, last: int) -> Enclosure:
    if last - first >= _FEW:
        spend(A_CALL / 3 * (last - first))
    return builtins.sum((term(Enclosure(t)) for t in range(first, last + 1)), Enclosure(0))


def _on_arrays(term: OfOneNumber, first: int, last: int) -> Enclosure:
    from cvartheory.formulas import arrays  # numba is slow to import
    from cvartheory.formulas.totals import weighted_total

    found = arrays.values(lambda inputs: term(inputs(0)), np.arange(first, last + 1)[None])
    return weighted_total(
        found, np.zeros(last - first + 1), 0.0, lambda i: Enclosure(term(Enclosure(first + i)))
    )


def _termwise(term: OfOneNumber, first: int, last: int) -> Enclosure:
    count = last - first + 1
    if (
        count <= _FEW
        or count * A_CALL <= seconds_allowed()
        or current.get().tracer.has_symbols
        or max(-first, last) > 2**52
    ):
        return _one_by_one(term, first, last)
    return _on_arrays(term, first, last)


@binder(latex=r"\sum_{#1=#3}^{#4} #2", name="sum")
def _from_to(term: OfOneNumber, start: Any, stop: Any) -> Enclosure:
    start, stop = Enclosure(start), Enclosure(stop)
    if varies(start, stop):
        raise Undecided("it has a sum whose limit is a variable")
    if start == math.inf or stop == -math.inf:
        return Enclosure(0)
    first = None if start == -math.inf else math.ceil(start)
    last = None if stop == math.inf else math.floor(stop)
    count = math.inf if first is None or last is None else last - first + 1
    if first is not None and last is not None and count <= _MANY:
        return _termwise(term, first, last)

    def by_pieces(curve: Curve) -> Plain:
        curve.at(Rational(next((t for t in (first, last) if t is not None), 0)))  # it shows any symbol
        found, is_fine = totals.total(curve, pieces.of_whole_numbers(first, last), "sum")
        if count <= _MOST and not is_fine:
            raise Undecided("the terms are too rough for Taylor's formula")
        return found

    evaluation = current.get()
    doubt = evaluation.doubt
    try:
        return enclose(term, by_pieces)
    except Undecided:
        if first is None or last is None or count > _MOST or evaluation.tracer.has_symbols:
            raise
    evaluation.doubt = doubt
    return _termwise(term, first, last)


def sum(
    term: OfOneNumber | Iterable[Any], start: Number | None = None, stop: Number | None = None
) -> Enclosure:
    """The sum of ``term(t)`` over the whole numbers t from `start` to `stop`, with both included.

    Either limit may be a claim's own number, or infinite. A series that is proven to diverge gives ∞ or −∞.
    With no limits, it adds the items of a list, and gives an enclosure even if there are none.

    Raises
    ------
    ArithmeticError
        If the sum cannot be bounded. In a search, the case is then left open.

    Examples
    --------
    >>> import math
    >>> import cvartheory as ct
    >>> ct.sum(lambda t: 1 / t, 1, 4)
    25/12
    >>> ct.sum(lambda t: 1 / t**2, 1, math.inf)
    [1.64493406684, 1.64493406685]
    """
    if start is None and stop is None and isinstance(term, Iterable):
        return builtins.sum(term, Enclosure(0))
    if start is None or stop is None:
        raise BadType("sum needs both limits, as in ct.sum(lambda t: 1 / t**2, 1, math.inf)")
    return _from_to(term, start, stop)  # type: ignore[arg-type]


@binder(latex=r"\int_{#3}^{#4} #2\,d#1")
def integral(function: OfOneNumber, low: Any, high: Any) -> Enclosure:
    """The integral of a function from `low` to `high`.

    Either limit may be infinite, and the function may be unbounded at a limit or at 0. An integral that is
    proven to diverge gives ∞ or −∞.

    Raises
    ------
    ArithmeticError
        If the integral cannot be bounded. In a search, the case is then left open.

    Examples
    --------
    >>> import math
    >>> import cvartheory as ct
    >>> ct.integral(lambda x: ct.exp(-x) / ct.sqrt(x), 0, math.inf)
    [1.77245385090, 1.77245385091]
    """

    def compute(curve: Curve) -> Plain:
        a, b = curve.read(low), curve.read(high)
        if a is b or (type(a) is type(b) and a == b):
            return ZERO
        if backward := rounding(less, b, a):
            a, b = b, a
        found, _ = totals.total(curve, curve.pieces(a, b), "integral")
        return rounding(lambda: -found) if backward else found

    return enclose(function, compute)
