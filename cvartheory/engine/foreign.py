"""Cases from any other Hypothesis strategy: numbers, our cases, and tuples, lists and dicts of them."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.rationals import parse, to_json
from cvartheory.cases.case import Case, Crossing, Deviation, Law

_KINDS = {kind.__name__: kind for kind in (Case, Law, Crossing, Deviation)}
_KIND = "$kind"


def encode(drawn: Any) -> Any:
    """The exact JSON form of a drawn value. A float stands for its shortest decimal."""
    if isinstance(drawn, Case):
        return {_KIND: type(drawn).__name__, **to_json(drawn._values)}
    if isinstance(drawn, dict):
        return {str(name): encode(item) for name, item in drawn.items()}
    if isinstance(drawn, tuple | list):
        return [encode(item) for item in drawn]
    if drawn is None or isinstance(drawn, bool):
        return drawn
    if isinstance(drawn, numbers.Integral):
        return int(drawn)
    if isinstance(drawn, numbers.Real | Decimal) and math.isfinite(drawn):
        return str(Fraction(str(drawn)))
    raise TypeError(
        f"the strategy drew {drawn!r}; a case must be finite numbers, or tuples, lists or dicts of them, "
        "as ct.cases.numbers gives"
    )


def _exact(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_exact, value))
    return value if type(value) is int else parse("a number of the case", value)


def decode(encoded: Any, rigorous: bool) -> Any:
    """The value that the claim receives, with an enclosure for each number."""
    if isinstance(encoded, dict):
        if str(encoded.get(_KIND)) in _KINDS:
            return _KINDS[encoded[_KIND]]({k: _exact(v) for k, v in encoded.items() if k != _KIND}, rigorous)
        return {name: decode(item, rigorous) for name, item in encoded.items()}
    if isinstance(encoded, list):
        return tuple(decode(item, rigorous) for item in encoded)
    return encoded if encoded is None or isinstance(encoded, bool) else Enclosure(_exact(encoded))
