"""Follows Python's own ``sum(f(t) for t in range(1, int(n) + 1))`` for a variable n.

No number can stand for a variable in `int` or `range`. So the claim runs as a copy that has stand-ins for
these and for `sum`. Any other use of such a range ends the attempt.
"""

import builtins
import dis
from collections.abc import Iterator
from functools import partial
from numbers import Number
from types import CodeType, FunctionType, GeneratorType, ModuleType, NoneType
from typing import Any, NoReturn

from cvartheory.arithmetic.balls import Undecided, current
from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.calculus.sums import from_to
from cvartheory.claims.case import Case
from cvartheory.claims.running import UsersFunction

_ONLY_SUMS = "the claim counts up to a variable, other than as sum(f(t) for t in range(…))"
_MEMORY = "the term of a sum up to a variable may remember its earlier values; write it with ct.sum"


def _is_variable(number: object) -> bool:
    return isinstance(number, Enclosure) and varies(number)


def _whole(number: Any) -> Any:
    if not current.get().tracer.is_whole(number):  # type: ignore[attr-defined]
        raise Undecided(_ONLY_SUMS)
    return number


class _Counter:
    """What runs over a `_Range`. It gives only what `_sum` puts in `waiting`, and serves for one sum."""

    def __init__(self, start: Any, stop: Any) -> None:
        self.start, self.stop, self.used = start, stop, False
        self.waiting: list[Enclosure] = []

    def __iter__(self) -> Iterator[Enclosure]:
        return self

    def __next__(self) -> Enclosure:
        if not self.waiting:
            raise Undecided(_ONLY_SUMS)
        return self.waiting.pop()


class _Range:
    def __init__(self, start: Any, stop: Any) -> None:
        self._ends = _whole(start), _whole(stop)

    def __iter__(self) -> Iterator[Enclosure]:
        return _Counter(*self._ends)

    def _refuse(self, *_: object) -> NoReturn:
        raise Undecided(_ONLY_SUMS)

    __len__ = __getitem__ = __getattr__ = __eq__ = __hash__ = __repr__ = _refuse


def _int(*arguments: Any) -> Any:
    return _whole(*arguments) if len(arguments) == 1 and _is_variable(*arguments) else int(*arguments)


def _range(*arguments: Any) -> Any:
    if len(arguments) < 3 and any(map(_is_variable, arguments)):
        return _Range(*(0, *arguments)[-2:])
    return range(*arguments)


def _forgets(item: Any, seen: set[int]) -> bool:
    """Whether nothing that it reaches can remember a call, as an iterator, a list or an assignment could."""
    if id(item) in seen or isinstance(item, _UNCHANGING) or any(item is one for one in _PLAIN):
        return True
    seen.add(id(item))
    if type(item) is tuple:
        return all(_forgets(one, seen) for one in item)
    if str(getattr(item, "__module__", getattr(item, "__name__", ""))).partition(".")[0] in _LIBRARIES:
        return callable(item) or type(item) is ModuleType
    if type(item) is not FunctionType or vars(item):
        return False
    held = [*(cell.cell_contents for cell in item.__closure__ or ()), *(item.__defaults__ or ())]
    return _runs_plainly(
        item.__code__, item.__globals__, [*held, *(item.__kwdefaults__ or {}).values()], seen
    )


def _runs_plainly(code: CodeType, names: dict[str, Any], held: list[Any], seen: set[int]) -> bool:
    steps = [(step, inner) for inner in _codes(code) for step in dis.get_instructions(inner)]
    for step, inner in steps:
        kind, _, target = step.opname.partition("_")
        is_own = target.startswith("FAST") or (target == "DEREF" and step.argval in inner.co_cellvars)
        if (kind in ("STORE", "DELETE") and not is_own) or kind == "IMPORT":
            return False
    read = [step.argval for step, _ in steps if step.opname == "LOAD_GLOBAL"]
    reached = [*held, *(names.get(name, getattr(builtins, name, None)) for name in read)]
    return all(_forgets(one, seen) for one in reached)


def _sum(items: Any, start: Any = 0) -> Any:
    """The term is traced once for all the indices, so it must have no memory."""
    is_expression = type(items) is GeneratorType and items.gi_frame and items.__name__ == "<genexpr>"
    held = dict(items.gi_frame.f_locals) if is_expression else {}
    if type(counter := held.pop(".0", None)) is not _Counter:
        return sum(items, start)
    loops = sum(step.opname == "FOR_ITER" for step in dis.get_instructions(items.gi_code))
    is_plain = _runs_plainly(items.gi_code, items.gi_frame.f_globals, [*held.values()], set())
    if loops > 1 or counter.used or not is_plain:
        raise Undecided(_MEMORY)
    counter.used = True

    def term(k: Enclosure) -> Any:
        counter.waiting.append(k)
        return next(items)

    total = from_to(term, counter.start, counter.stop - 1)
    items.close()  # it is used up
    return start + total


_UNCHANGING = (Enclosure, Case, Number, str, NoneType)
_PLAIN = (abs, min, max, pow, len, int, range, sum, _int, _range, _sum)
_LIBRARIES = ("cvartheory", "math", "fractions")


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def with_symbolic_sums(function: UsersFunction) -> UsersFunction | None:
    """The copy calls copies of the functions of its file. None if there is no need, or one sets a global."""
    if type(function) is partial:
        inner = with_symbolic_sums(function.func)
        return partial(inner, *function.args, **function.keywords) if inner else None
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
