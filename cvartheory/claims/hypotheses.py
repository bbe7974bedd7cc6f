"""Whether a case meets a claim's filters and assumptions. It meets none that has no value there."""

import dis
import functools
import numbers
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from types import CodeType
from typing import Any

import numpy as np

from cvartheory.arithmetic.enclosure import Comparison, Enclosure
from cvartheory.formulas.values import Unmet
from cvartheory.interface.errors import BadType, NoValue

_TRUTHS = Comparison | bool | np.bool_
_NUMBERS = Enclosure | numbers.Real | Decimal

Place = tuple[CodeType, int]  # the code of a running function, and the offset that it has reached


def _is_number(item: object) -> bool:
    return isinstance(item, _NUMBERS) and not isinstance(item, _TRUTHS)


def is_met(condition: object) -> bool:
    """The truth of a hypothesis. Python would take any tuple, generator, function or text for true."""
    if type(condition) is int and condition in (-1, -2):
        raise BadType(f"a filter or assume got {condition}, as ~ makes of a plain True or False; write `not`")
    if condition is None or isinstance(condition, _TRUTHS | _NUMBERS):
        return bool(condition)
    if isinstance(condition, np.ndarray) and condition.size == 1:
        return is_met(condition.item())
    if isinstance(condition, list | tuple | set | range) and all(map(_is_number, condition)):
        return bool(condition)
    advice = "join several with & or all(…)" if isinstance(condition, Iterable) else "write it on the case"
    if isinstance(condition, str):
        advice = "only ct.prove reads text, with given="
    raise BadType(
        f"a filter or assume needs a comparison such as case.x > 0, got {type(condition).__name__}; {advice}"
    )


def _apply(filters: Iterable[Callable[..., Any]], case: object) -> None:
    for condition in filters:
        if not is_met(answer := condition(case)):
            raise Unmet("a filter returned None" if answer is None else "")


@functools.lru_cache(256)
def _inside_assume(code: CodeType) -> frozenset[int]:
    """The offsets whose text lies in a call of `assume`. That text is computed before the call begins."""
    spans = {
        2 * i: ((line, column), (last_line, end))
        for i, (line, last_line, column, end) in enumerate(code.co_positions())
        if column is not None
    }
    steps = [step for step in dis.get_instructions(code) if step.offset in spans]
    starts = {spans[step.offset][0] for step in steps if "LOAD" in step.opname and step.argval == "assume"}
    calls = [
        spans[step.offset] for step in steps if "CALL" in step.opname and spans[step.offset][0] in starts
    ]
    return frozenset(
        at for at, (a, b) in spans.items() if any(start <= a and b <= end for start, end in calls)
    )


def in_a_hypothesis(stack: Iterable[Place]) -> bool:
    return any(code is _apply.__code__ or offset in _inside_assume(code) for code, offset in stack)


def _stack(error: BaseException) -> Iterator[Place]:
    entry = error.__traceback__
    while entry:
        yield entry.tb_frame.f_code, entry.tb_lasti
        entry = entry.tb_next


def under_hypotheses(
    function: Callable[..., Any], case: object, filters: Iterable[Callable[..., Any]]
) -> Any:
    """The function's result. It raises Unmet for a case outside the hypotheses."""
    try:
        _apply(filters, case)
        return function(case)
    except (ZeroDivisionError, NoValue) as error:
        if in_a_hypothesis(_stack(error)):
            raise Unmet(f"a hypothesis has no value there: {error}") from None
        raise
