"""The family of named numbers."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy

from cvartheory._checks import choice
from cvartheory._errors import BadInput
from cvartheory.arithmetic.enclosure import Enclosure, rational
from cvartheory.arithmetic.floats import Doubtful, value_of
from cvartheory.arithmetic.rationals import parse_exact, parse_whole
from cvartheory.cases.vectors import Simplex, Sized, Vector
from cvartheory.claims.case import Case
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.reals import Between, Endless


def _is_inexact(end: Any) -> bool:
    """Whether it is a float of any kind: Python's, NumPy's, mpmath's or a decimal one."""
    return isinstance(end, float | np.floating | Decimal) or hasattr(end, "_mpf_")


def _may_be_computed(end: Any) -> bool:
    if isinstance(end, np.float32 | np.float16):  # these are read by their few digits
        return len(Decimal(str(end)).normalize().as_tuple().digits) >= np.finfo(type(end)).precision
    return _is_inexact(end) and type(value_of(end)) is Doubtful


def _between(name: str, given: Any, ends: str = "[]") -> Between:
    pair = isinstance(given, tuple | list) and len(given) == 2
    if pair and any(isinstance(end, Enclosure) and rational(end) is None for end in given):
        raise BadInput(
            f"the ends of {name} must be rational; widen the range and add a filter such as case.x <= ct.pi"
        )
    endless = (
        [_is_inexact(end) and end == sign * math.inf for end, sign in zip(given, (-1, 1), strict=True)]
        if pair
        else []
    )
    limits = [
        None if infinite else parse_exact(name, end)
        for end, infinite in zip(given if pair else (), endless, strict=True)
    ]
    if not pair or (not any(endless) and limits[0] >= limits[1]):  # type: ignore[operator]
        raise BadInput(f"{name} must be (low, high) with low < high, or a range of step 1, got {given!r}")
    floats = tuple(limit for end, limit in zip(given, limits, strict=True) if limit and _may_be_computed(end))
    ends = ("(" if endless[0] else ends[0]) + (")" if endless[1] else ends[1])
    return (Endless if any(endless) else Between)(limits[0], limits[1], ends, floats=floats)


def _single(name: str, given: Any) -> Any:
    if isinstance(given, range) and given.step == 1 and given:
        return Whole(given.start, given.stop - 1, strict=True)
    return given if isinstance(given, Between | Whole) else _between(name, given)


def _length(given: Any) -> range | str:
    lengths = range(given, given + 1) if type(given) is int else given
    if not isinstance(lengths, str) and not (
        isinstance(lengths, range)
        and lengths.step == 1
        and lengths
        and lengths[0] > 0
        and lengths[-1] <= 1000
    ):
        raise BadInput(f"length must be a number from 1 to 1000, a range of them, or a name, got {given!r}")
    return lengths


def integers(low: int) -> Any:
    """The range of all the integers from `low` up, as an argument of `numbers`.

    The search goes a million past `low`. A proof covers them all.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(n=ct.cases.integers(1))
    cases(n)
    """
    return Whole(first := parse_whole("low", low), first + 10**6)


def vector(each: Any, length: int | range | str) -> Any:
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


def probabilities(length: int | range | str, *, zeros: bool = True) -> Any:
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


def interval(low: Any, high: Any, ends: str = "[]") -> Any:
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


def fields_of(ranges: dict[str, Any]) -> dict[str, Field]:
    """Each number may come near those that are named before it."""
    fields: dict[str, Any] = {}
    for name, given in ranges.items():
        if name.startswith("_"):
            raise BadInput(f"{name!r} starts with an underscore, which is kept for the case itself")
        singles = tuple(other for other, field in fields.items() if not field.per_point)
        if not isinstance(given, Sized):
            fields[name] = replace(_single(name, given), peers=singles)
        elif isinstance(given.length, str) and not (
            given.length in fields and (fields[given.length].per_point or fields[given.length].counts)
        ):
            raise BadInput(
                f"the length of {name} must name an earlier vector or positive integer, got {given.length!r}"
            )
        else:
            twin = isinstance(given, Simplex) and isinstance(fields.get(str(given.length)), Simplex)
            fields[name] = (
                replace(given, peer=str(given.length)) if isinstance(given, Simplex) and twin else given
            )
    return fields


def numbers(**ranges: Any) -> SearchStrategy[Case]:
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
