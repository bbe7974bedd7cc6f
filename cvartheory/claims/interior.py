"""Which cases are away from the edges. `report/templates/words.txt` says the same to a report's reader."""

from typing import Any

from cvartheory.arithmetic.rationals import Values, entries_of
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.genome import COUNT, SHARE

ENTRIES = 3  # for a vector that may have as many


def _whole_is_clear(field: Whole, value: int, values: Values) -> bool:
    low, high = field.low, field.top(values)
    at_an_end = (field.has_low and value == low) or (field.strict and value == high)
    is_small = abs(value) < COUNT < max(-low, high)
    return not is_small and (not at_an_end or high - low < 2)


def _entry_is_clear(field: Field[Any], entry: object) -> bool:
    """A vector's own distances pass over an entry that is exactly on an edge."""
    return min(field.distances(entry, {}).values(), default=1) >= SHARE and is_clear(field, entry, {})


def is_clear(field: Field[Any], value: Any, values: Values) -> bool:
    """Whether an input keeps clear of the edges that its distances do not measure."""
    if isinstance(field, Whole):
        return _whole_is_clear(field, value, values)
    entries = field.entries()
    each = entries.each if entries else getattr(field, "each", None)  # whole numbers have no `entries`
    if each is None:
        return True
    lengths = getattr(field, "length", None)
    is_short = isinstance(lengths, range) and len(value) < min(ENTRIES, lengths[-1])
    return not is_short and all(_entry_is_clear(each, entry) for entry in entries_of(value))
