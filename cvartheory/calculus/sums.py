"""The public sums and integrals."""

import builtins
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.floats import Number
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.arithmetic.names import binder
from cvartheory.arithmetic.operations import less
from cvartheory.calculus import pieces, totals
from cvartheory.calculus.branching import OfOneNumber
from cvartheory.calculus.curve import Curve, enclose
from cvartheory.formulas.vectorising import A_CALL
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import ZERO, Plain, Rational
from cvartheory.kernel.work import Undecided
from cvartheory.workers.limits import spend

_FEW = 20  # terms that always get a plain call each
_MANY = 20_000  # terms that are added one by one or on arrays
_MOST = 2_000_000  # the same, for terms that are too rough for Taylor's formula


def _one_by_one(term: OfOneNumber, first: int, last: int) -> Enclosure:
    if last - first >= _FEW:
        spend(A_CALL / 3 * (last - first))
    return builtins.sum((term(Enclosure(t)) for t in range(first, last + 1)), Enclosure(0))


def _on_arrays(term: OfOneNumber, first: int, last: int) -> Enclosure:
    from cvartheory.formulas import arrays  # numba is slow to import
    from cvartheory.formulas.totals import weighted_total

    offsets = np.arange(last - first + 1)
    found = arrays.values(lambda inputs: term(first + inputs(0)), offsets[None])
    return weighted_total(found, np.zeros(len(offsets)), 0.0, lambda i: Enclosure(term(Enclosure(first + i))))


def _termwise(term: OfOneNumber, first: int, last: int) -> Enclosure:
    count, evaluation = last - first + 1, current.get()
    if count <= _FEW or count * A_CALL <= evaluation.allowance or evaluation.tracer.has_symbols:
        return _one_by_one(term, first, last)
    return _on_arrays(term, first, last)


def _by_pieces(first: int | None, last: int | None, or_termwise: bool, curve: Curve) -> Plain:
    curve.at(Rational(next((t for t in (first, last) if t is not None), 0)))  # it shows any symbol at once
    found, is_fine = rounding(totals.total, curve, pieces.of_whole_numbers(first, last), "sum")
    if or_termwise and not is_fine:
        raise Undecided("the terms are too rough for Taylor's formula")
    return found


def _finite(term: OfOneNumber, first: int, last: int) -> Enclosure:
    if last - first < _MANY:
        return _termwise(term, first, last)
    evaluation = current.get()
    doubt, or_termwise = evaluation.doubt, last - first < _MOST and not evaluation.tracer.has_symbols
    try:
        return enclose(term, partial(_by_pieces, first, last, or_termwise))
    except Undecided:
        if not or_termwise:
            raise
    evaluation.doubt = doubt
    return _termwise(term, first, last)


@binder(latex=r"\sum_{#1=#3}^{#4} #2", name="sum")
def from_to(term: Any, start: Any, stop: Any) -> Enclosure:
    start, stop = Enclosure(start), Enclosure(stop)
    if varies(start, stop):
        raise Undecided("it has a sum whose limit is a variable")
    if start == math.inf or stop == -math.inf:
        return Enclosure(0)
    first = None if start == -math.inf else math.ceil(start)
    last = None if stop == math.inf else math.floor(stop)
    if first is None or last is None:
        return enclose(term, partial(_by_pieces, first, last, False))
    return _finite(term, first, last)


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
    return from_to(term, start, stop)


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
        found, _ = rounding(totals.total, curve, curve.pieces(a, b), "integral")
        return rounding(lambda: -found) if backward else found

    return enclose(function, compute)
