"""Cases from any other Hypothesis strategy: numbers, our cases, and tuples, lists and dicts of them."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction

from cvartheory.arithmetic.rationals import parse_exact, to_json
from cvartheory.claims.case import KINDS, Case, checked_case, inputs_of, lifted
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import Rational

_KIND = "$kind"


def encode(drawn: object) -> object:
    """The exact JSON form of a drawn value. A float stands for its shortest decimal."""
    if isinstance(drawn, Case):
        return {_KIND: type(drawn).__name__, **to_json(inputs_of(drawn))}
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
    raise BadType(
        f"the strategy drew {drawn!r}; a case must be finite numbers, or tuples, lists or dicts of them, "
        "as ct.cases.numbers gives"
    )


def _exact(value: object) -> object:
    if isinstance(value, list):
        return tuple(map(_exact, value))
    return Rational(value) if type(value) is int else parse_exact("a number of the case", value)


def decode(encoded: object) -> object:
    """The value that the claim receives, with an enclosure for each number."""
    if isinstance(encoded, dict):
        if kind := KINDS.get(str(encoded.get(_KIND))):
            values = {name: _exact(item) for name, item in encoded.items() if name != _KIND}
            return checked_case(kind, values)
        return {name: decode(item) for name, item in encoded.items()}
    if isinstance(encoded, list):
        return tuple(decode(item) for item in encoded)
    return encoded if encoded is None or isinstance(encoded, bool) else lifted(_exact(encoded))
