"""Follows Python's own ``sum(f(t) for t in range(1, int(n) + 1))`` for a variable n.

No number can stand for a variable in `int` or `range`. So the claim runs as a copy that has stand-ins for
these and for `sum`. Any other use of such a range ends the attempt.
"""

import dis
from collections.abc import Iterator
from types import CodeType, FunctionType, GeneratorType
from typing import Any

from cvartheory.arithmetic.balls import Undecided, current
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.calculus.sums import from_to
from cvartheory.claims.running import UsersFunction
from cvartheory.formulas.digests import label

_ONLY_SUMS = "the claim counts up to a variable, other than as sum(f(t) for t in range(…))"


def _is_variable(number: object) -> bool:
    return isinstance(number, Enclosure) and varies(number)


def _whole(number: Any) -> Any:
    if not current.get().tracer.is_whole(number):  # type: ignore[attr-defined]
        raise Undecided(_ONLY_SUMS)
    return number


class _Range:
    """It gives only what `_sum` puts in `waiting`."""

    def __init__(self, start: Any, stop: Any) -> None:
        self.start, self.stop = _whole(start), _whole(stop)
        self.waiting: list[Enclosure] = []

    def __iter__(self) -> Iterator[Enclosure]:
        return self

    def __next__(self) -> Enclosure:
        if not self.waiting:
            raise Undecided(_ONLY_SUMS)
        return self.waiting.pop()

    def __bool__(self) -> bool:
        raise Undecided(_ONLY_SUMS)


def _int(*arguments: Any) -> Any:
    return _whole(*arguments) if len(arguments) == 1 and _is_variable(*arguments) else int(*arguments)


def _range(*arguments: Any) -> Any:
    if len(arguments) < 3 and any(map(_is_variable, arguments)):
        return _Range(*(0, *arguments)[-2:])
    return range(*arguments)


def _sum(items: Any, start: Any = 0) -> Any:
    """Each index must give one term, and the same term again, as it would not if the terms had a memory."""
    is_expression = type(items) is GeneratorType and items.gi_frame and items.__name__ == "<genexpr>"
    counter = items.gi_frame.f_locals.get(".0") if is_expression else None
    if type(counter) is not _Range:
        return sum(items, start)

    def term(k: Enclosure) -> Any:
        found = []
        for _ in range(3):
            counter.waiting.append(k)
            found.append(next(items))
            if counter.waiting or label(value(found[0])) != label(value(found[-1])):
                raise Undecided(_ONLY_SUMS)
        return found[0]

    return start + from_to(term, counter.start, counter.stop - 1)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def with_symbolic_sums(function: UsersFunction) -> UsersFunction | None:
    """The copy calls copies of the functions of its file. None if there is no need, or one sets a global."""
    if type(function) is not FunctionType:
        return None
    old = function.__globals__
    new = {"int": _int, "range": _range, "sum": _sum} | old

    def copy(one: FunctionType) -> FunctionType:
        made = FunctionType(one.__code__, new, one.__name__, one.__defaults__, one.__closure__)
        made.__kwdefaults__ = one.__kwdefaults__
        vars(made).update(vars(one))
        return made

    own = {name: one for name, one in old.items() if type(one) is FunctionType and one.__globals__ is old}
    codes = [code for one in (function, *own.values()) for code in _codes(one.__code__)]
    if any(step.opname == "STORE_GLOBAL" for code in codes for step in dis.get_instructions(code)):
        return None
    new |= {name: copy(one) for name, one in own.items()}
    return copy(function) if any("range" in code.co_names for code in codes) else None
