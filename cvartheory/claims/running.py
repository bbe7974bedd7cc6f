"""Calls a claim's own Python on one case, and refuses what would silently mean something else there."""

import dis
import functools
import warnings
from collections.abc import Callable, Collection
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any

from hypothesis.errors import HypothesisDeprecationWarning, UnsatisfiedAssumption

from cvartheory.arithmetic.balls import current
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Comparison, clauses_of
from cvartheory.claims.hypotheses import under_hypotheses
from cvartheory.claims.rounded import IDENTITY, Reading, reading_of
from cvartheory.claims.source import closure_of
from cvartheory.formulas.values import Unmet
from cvartheory.interface.errors import BadType

UsersFunction = Callable[..., Any]  # a claim's function or a filter, which takes a case


def unbound(function: UsersFunction) -> UsersFunction:
    """The function itself, if some of its arguments have been set."""
    return function.func if isinstance(function, functools.partial) else function


@functools.lru_cache(256)
def _has_is(code: CodeType) -> bool:
    """Whether code has an `is` other than `is None`. A `match` on True or False has one too."""
    steps = pairwise(dis.get_instructions(code))
    return any(step.opname == "IS_OP" and before.argrepr != "None" for before, step in steps)


def _named_by(code: CodeType, owner: FunctionType) -> list[FunctionType]:
    """The functions of the same file that some code names, or that its owner closes over."""
    named = [*map(owner.__globals__.get, code.co_names), *closure_of(owner).values()]
    return [
        one for one in named if isinstance(one, FunctionType) and one.__code__.co_filename == code.co_filename
    ]


def _asks_identity(functions: Collection[UsersFunction]) -> bool:
    """Whether these functions use `is`, or those of the same file that they name do."""
    waiting = [(one.__code__, one) for one in map(unbound, functions) if isinstance(one, FunctionType)]
    seen: set[CodeType] = set()
    while waiting:
        code, owner = waiting.pop()
        if code not in seen:
            seen.add(code)
            waiting += [(inner, owner) for inner in code.co_consts if isinstance(inner, CodeType)]
            waiting += [(one.__code__, one) for one in _named_by(code, owner)]
    return any(map(_has_is, seen))


def _result(function: UsersFunction, case: object, filters: Collection[UsersFunction]) -> Clauses:
    if not isinstance(result := under_hypotheses(function, case, filters), Comparison):
        raise BadType(
            f"the claim returned {type(result).__name__}, not a comparison such as `x >= 0`; ~, & and | keep "
            "a comparison, where `not`, all(…), any(…) and `in` give a plain True or False"
        )
    return clauses_of(result)


def refuse_identity(functions: Collection[UsersFunction]) -> None:
    """No object can change what `is` means, so it shows only as a comparison that was never used."""
    if current.get().unread and _asks_identity(functions):
        raise BadType(IDENTITY)


def floats_of(function: UsersFunction, filters: Collection[UsersFunction]) -> Reading:
    return reading_of(*map(unbound, (function, *filters)))


def run(function: UsersFunction, case: object, filters: Collection[UsersFunction] = ()) -> Clauses:
    """The comparison that the claim returns. It raises Unmet for a case outside the hypotheses."""
    reading = floats_of(function, filters)
    current.get().is_written = reading.is_written if reading.unsure or reading.has_extremes else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HypothesisDeprecationWarning)  # its `assume`, outside its tests
            clauses = _result(function, case, filters)
    except (Unmet, UnsatisfiedAssumption) as unmet:
        refuse_identity([function, *filters])
        raise unmet if isinstance(unmet, Unmet) else Unmet() from None
    refuse_identity([function, *filters])
    return clauses
