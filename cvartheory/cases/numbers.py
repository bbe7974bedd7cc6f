"""The family of named numbers."""

from dataclasses import replace
from typing import Any

from hypothesis.strategies import SearchStrategy

from cvartheory._checks import choice
from cvartheory._errors import BadInput
from cvartheory.arithmetic.floats import is_typed
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.engine.case import Case
from cvartheory.engine.family import Family, Strategy
from cvartheory.engine.fields import Between, Field, Whole


def _between(name: str, given: Any, ends: str = "[]") -> Between:
    limits = [parse_exact(name, end) for end in given] if isinstance(given, tuple | list) else []
    if len(limits) != 2 or limits[0] >= limits[1]:
        raise BadInput(f"{name} must be (low, high) with low < high, or a range of step 1, got {given!r}")
    floats = tuple(float(end) for end in given if isinstance(end, float) and not is_typed(end))
    return Between(limits[0], limits[1], ends, floats=floats)


def interval(low: Any, high: Any, ends: str = "[]") -> Any:
    """A range of real numbers for `numbers`, which may leave out an end.

    Parameters
    ----------
    low, high : number or str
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
        if name.startswith("_") or name == "replace":
            raise BadInput(f"{name!r} is reserved; give that number another name")
        if isinstance(given, range) and given.step == 1 and given:
            given = Whole(given.start, given.stop - 1, strict=True)
        fields[name] = replace(
            given if isinstance(given, Field) else _between(name, given), peers=tuple(fields)
        )
    return fields


def numbers(**ranges: Any) -> SearchStrategy[Case]:
    """Named numbers, for an inequality of any other kind.

    Parameters
    ----------
    **ranges
        A pair ``(low, high)`` gives real numbers, ends included. A ``range`` gives integers.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.cases.numbers(x=(0, 1), n=range(1, 1001))
    cases(x, n)
    """
    if not ranges:
        raise BadInput("numbers needs at least one range, such as x=(0, 1)")
    return Strategy(Family(Case, fields_of(ranges)))
