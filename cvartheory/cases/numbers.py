"""The family of named numbers."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

from cvartheory.arithmetic.enclosure import Enclosure, rational
from cvartheory.arithmetic.floats import Doubtful, Number, value_of
from cvartheory.arithmetic.rationals import parse_exact, parse_whole
from cvartheory.cases.matrices import PositiveDefinite, Shaped, Vectors
from cvartheory.cases.vectors import Simplex, Sized, Vector
from cvartheory.claims.case import Case
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.reals import Between, Endless
from cvartheory.interface.checks import choice
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational

_WIDEST = 16


def _is_inexact(end: object) -> bool:
    """Whether it is a float of any kind: Python's, NumPy's, mpmath's or a decimal one."""
    return isinstance(end, float | np.floating | Decimal) or hasattr(end, "_mpf_")


def _may_be_computed(end: object) -> bool:
    if isinstance(end, np.float32 | np.float16):  # these are read by their few digits
        return len(Decimal(str(end)).normalize().as_tuple().digits) >= np.finfo(type(end)).precision
    return _is_inexact(end) and type(value_of(end)) is Doubtful


def _end(name: str, given: object, infinity: float) -> Rational | None:
    return None if _is_inexact(given) and given == infinity else parse_exact(name, given)


def _between(name: str, given: object, ends: str = "[]") -> Between:
    no_range = f"{name} must be (low, high) with low < high, or a range of step 1, got {given!r}"
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise BadInput(no_range)
    if any(isinstance(end, Enclosure) and rational(end) is None for end in given):
        raise BadInput(
            f"the ends of {name} must be rational; widen the range and add a filter such as case.x <= ct.pi"
        )
    low, high = (
        _end(name, end, infinity) for end, infinity in zip(given, (-math.inf, math.inf), strict=True)
    )
    floats = tuple(
        limit for end, limit in zip(given, (low, high), strict=True) if limit and _may_be_computed(end)
    )
    if low is None or high is None:
        opening = "(" if low is None else ends[0]
        closing = ")" if high is None else ends[1]
        return Endless(low, high, opening + closing, floats=floats)
    if low >= high:
        raise BadInput(no_range)
    return Between(low, high, ends, floats=floats)


def _single(name: str, given: object) -> Between | Whole:
    if isinstance(given, range) and given.step == 1 and given:
        return Whole(given.start, given.stop - 1, strict=True)
    return given if isinstance(given, Between | Whole) else _between(name, given)


def _length(given: object, name: str = "length", most: int = 1000) -> range | str:
    lengths = range(given, given + 1) if type(given) is int else given
    if isinstance(lengths, str):
        return lengths
    if isinstance(lengths, range) and lengths.step == 1 and 0 < lengths.start < lengths.stop <= most + 1:
        return lengths
    raise BadInput(f"{name} must be a number from 1 to {most}, a range of them, or a name, got {given!r}")


def integers(low: int) -> Whole:
    """The range of all the integers from `low` up, as an argument of `numbers`.

    The search goes a million past `low`. A proof covers them all.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(n=ct.cases.integers(1))
    cases(n)
    """
    first = parse_whole("low", low)
    return Whole(first, first + 10**6)


def vector(each: object, length: int | range | str) -> Vector:
    """The range of a list of numbers, as an argument of `numbers`. The claim receives a tuple.

    Parameters
    ----------
    each : tuple or range
        The range of each entry, given as in `numbers`.
    length : int, range or str
        Its length, or its possible lengths. The name of an earlier vector or integer gives it that length.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(x=ct.cases.vector((0, 1), range(2, 9)), p=ct.cases.probabilities("x"))
    cases(x, p)
    """
    return Vector(_length(length), _single("each", each))


def probabilities(length: int | range | str, *, zeros: bool = True) -> Simplex:
    """The range of a list of probabilities that sum to 1, as an argument of `numbers`.

    Parameters
    ----------
    length : int, range or str
        Its length, given as in `vector`.
    zeros : bool
        If false, every probability is positive.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(p=ct.cases.probabilities(range(2, 9)), q=ct.cases.probabilities("p", zeros=False))
    cases(p, q)
    """
    return Simplex(_length(length), zeros)


def vectors(each: object, count: int | range | str, dimension: int | range | str) -> Vectors:
    """The range of a list of vectors, as an argument of `numbers`. The claim receives a `Matrix` of rows.

    Parameters
    ----------
    each : tuple or range
        The range of each entry, given as in `numbers`.
    count, dimension : int, range or str
        The number of vectors, and the length of each, which is at most 16. A name takes it from an earlier
        integer, vector or matrix.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(X=ct.cases.vectors((-1, 1), count=range(1, 9), dimension=range(1, 4)))
    cases(X)
    """
    return Vectors(_length(dimension, "dimension", _WIDEST), _length(count, "count"), _single("each", each))


def positive_definite(dimension: int | range | str) -> PositiveDefinite:
    """The range of a symmetric positive definite `Matrix`, as an argument of `numbers`.

    Parameters
    ----------
    dimension : int, range or str
        Its number of rows, given as in `vectors`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(A=ct.cases.positive_definite(range(1, 4)), x=ct.cases.vector((-1, 1), "A"))
    cases(A, x)
    """
    return PositiveDefinite(_length(dimension, "dimension", _WIDEST))


def interval(low: Number, high: Number, ends: str = "[]") -> Between:
    """A range of real numbers that may leave out an end, as an argument of `numbers`.

    Parameters
    ----------
    low, high : number or str
        The two ends. Text such as "1/3" is exact.
    ends : {"[]", "(]", "[)", "()"}
        A round bracket leaves that end out.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(p=ct.cases.interval(0, 1, "()"))
    cases(p)
    """
    return _between("an interval", (low, high), choice("ends", ends, ("[]", "(]", "[)", "()")))


def _source(name: str, size: range | str, earlier: dict[str, Field]) -> Field | None:
    """The earlier input from which a vector or a matrix takes a size, if it names one."""
    source = earlier.get(size) if isinstance(size, str) else None
    if isinstance(size, str) and (source is None or not (source.per_point or source.counts)):
        raise BadInput(f"the length of {name} must name an earlier vector or positive integer, got {size!r}")
    return source


def _longest(size: range | str, earlier: dict[str, Field], of_rows: bool = True) -> int:
    """The largest value of a size, through the inputs that it names."""
    if isinstance(size, range):
        return size[-1]
    source: Any = earlier[size]
    if isinstance(source, Vectors) and not of_rows:
        return _longest(source.count, earlier, False)
    if isinstance(source, Shaped):
        return _longest(source.width, earlier)
    return _longest(source.length, earlier, False) if isinstance(source, Sized) else source.high


def _tied(name: str, vector: Sized, earlier: dict[str, Field]) -> Sized:
    """Probabilities may come near those that give their length."""
    if isinstance(_source(name, vector.length, earlier), Simplex) and isinstance(vector, Simplex):
        return replace(vector, peer=str(vector.length))
    return vector


def fields_of(ranges: dict[str, object]) -> dict[str, Field]:
    """Each number may come near those that are named before it."""
    fields: dict[str, Field] = {}
    for name, given in ranges.items():
        if name.startswith("_"):
            raise BadInput(f"{name!r} starts with an underscore, which is kept for the case itself")
        if isinstance(given, Sized):
            fields[name] = _tied(name, given, fields)
        elif isinstance(given, Shaped):
            for size in given.sources:
                _source(name, size, fields)
            if (widest := _longest(given.width, fields)) > _WIDEST:
                raise BadInput(f"the dimension of {name} can be {widest:,}, above the limit of {_WIDEST}")
            fields[name] = given
        else:
            singles = tuple(other for other, field in fields.items() if not field.per_point)
            fields[name] = replace(_single(name, given), peers=singles)
    return fields


def numbers(**ranges: object) -> SearchStrategy[Case]:
    """The cases of any inequality between numbers, which you name and give a range each.

    Parameters
    ----------
    **ranges
        The range of each input. A pair ``(low, high)`` gives real numbers with the ends included, and an end
        may be ``math.inf``. A ``range`` gives integers. `interval`, `integers`, `vector` and `probabilities`
        give the other kinds.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(x=(0, 1), n=range(1, 1001))
    cases(x, n)
    """
    if not ranges:
        raise BadInput("numbers needs at least one range, such as x=(0, 1)")
    return Strategy(Family(Case, fields_of(ranges)))
