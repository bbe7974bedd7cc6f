"""The family of named numbers."""

from typing import Any

from hypothesis.strategies import SearchStrategy

from cvartheory._errors import BadInput
from cvartheory.arithmetic.floats import is_typed
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.engine.case import Case
from cvartheory.engine.family import Family, Strategy
from cvartheory.engine.fields import Between, Field, Whole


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
    fields: dict[str, Field] = {}
    for name, ends in ranges.items():
        if name.startswith("_") or name in ("replace", "support", "beta"):
            raise BadInput(f"{name!r} is reserved; give that number another name")
        if isinstance(ends, range) and ends.step == 1 and ends:
            fields[name] = Whole(ends.start, ends.stop - 1, strict=True)
            continue
        limits = [parse_exact(name, end) for end in ends] if isinstance(ends, tuple | list) else []
        if len(limits) != 2 or limits[0] >= limits[1]:
            raise BadInput(f"{name} must be (low, high) with low < high, or a range of step 1, got {ends!r}")
        floats = tuple(float(end) for end in ends if isinstance(end, float) and not is_typed(end))
        fields[name] = Between(limits[0], limits[1], floats=floats)
    if not fields:
        raise BadInput("numbers needs at least one range, such as x=(0, 1)")
    return Strategy(Family(Case, fields))
