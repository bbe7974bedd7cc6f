"""Cases from any other Hypothesis strategy: numbers, our cases, and tuples, lists and dicts of them."""

import contextlib
import math
import numbers
import threading
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any
from unittest import mock

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.internal.conjecture import providers

from cvartheory._errors import BadType
from cvartheory.arithmetic.balls import Rational
from cvartheory.arithmetic.rationals import parse_exact, to_json
from cvartheory.claims.case import Case, lifted

_KIND = "$kind"
_LOCK = threading.RLock()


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
    raise BadType(
        f"the strategy drew {drawn!r}; a case must be finite numbers, or tuples, lists or dicts of them, "
        "as ct.cases.numbers gives"
    )


def _exact(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_exact, value))
    return Rational(value) if type(value) is int else parse_exact("a number of the case", value)


def decode(encoded: Any) -> Any:
    """The value that the claim receives, with an enclosure for each number."""
    if isinstance(encoded, dict):
        if kind := Case._kinds.get(str(encoded.get(_KIND))):
            values = {name: _exact(item) for name, item in encoded.items() if name != _KIND}
            return kind(kind._checked(values, values))
        return {name: decode(item) for name, item in encoded.items()}
    if isinstance(encoded, list):
        return tuple(decode(item) for item in encoded)
    return encoded if encoded is None or isinstance(encoded, bool) else lifted(_exact(encoded))


class _Found(Exception):
    """Ends Hypothesis's generation, and has it shrink the case."""


def hunt(strategy: Any, attempt: Callable[[Any], tuple[bool, bool, float]], examples: int, seed: int) -> None:
    """`attempt` says whether an encoded case counts, whether it fails, and how near it comes to failing."""

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def check(drawn: Any) -> None:
        counts, fails, score = attempt(encode(drawn))
        hypothesis.assume(counts)
        if fails:
            raise _Found
        if math.isfinite(score):
            hypothesis.target(score)

    # Hypothesis sometimes draws the literals of whichever modules are loaded. That would feed it
    # counterexamples written in the code, and make its cases depend on more than the seed. It has no
    # setting for this, which is why pyproject.toml caps its version.
    constants: Any = {"_get_local_constants": providers.Constants, "CONSTANTS_CACHE": {}}
    with _LOCK, mock.patch.multiple(providers, **constants), contextlib.suppress(_Found, Unsatisfiable):
        check()
