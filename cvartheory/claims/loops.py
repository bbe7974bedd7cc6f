"""Traces Python's own ``sum(f(t) for t in range(1, int(n) + 1))`` for a variable n.

No number can stand for a variable in `int` or `range`. So the claim runs as a copy that has stand-ins for
these and for `sum`. Any other use of such a range ends the attempt.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from numbers import Number
from types import CodeType, FunctionType, GeneratorType, ModuleType, NoneType
from typing import Any, NoReturn

from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.functions.entry import varies
from cvartheory.calculus.sums import from_to
from cvartheory.claims.case import Case
from cvartheory.claims.running import UsersFunction
from cvartheory.kernel.terms import as_term
from cvartheory.kernel.work import Undecided

_ONLY_SUMS = "the claim counts up to a variable, other than as sum(f(t) for t in range(…))"
_MEMORY = "the term of a sum up to a variable may remember its earlier values; write it with ct.sum"
_LIBRARIES = ("cvartheory", "math", "fractions", "builtins")


def _is_variable(number: object) -> bool:
    return isinstance(number, Enclosure) and varies(number)


class _Range:
    """It gives only what `_sum` puts in `waiting`, and serves for one sum."""

    def __init__(self, start: Any, stop: Any) -> None:
        self.start, self.stop, self.used = start, stop, False
        self.waiting: list[Enclosure] = []

    def __iter__(self) -> "_Range":
        return self

    def __next__(self) -> Enclosure:
        return self.waiting.pop() if self.waiting else self._refuse()

    def _refuse(self, *_: object) -> NoReturn:
        raise Undecided(_ONLY_SUMS)

    __len__ = __getitem__ = __getattr__ = __eq__ = __hash__ = __repr__ = _refuse


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    yield from (name for inner in code.co_consts if isinstance(inner, CodeType) for name in _names(inner))


def _reached(items: Iterable[Any], found: list[Any]) -> list[Any]:
    """All that some items lead to. It raises if any could change, as a list or an iterator could."""
    for item in items:
        is_new = not any(item is one for one in found)
        found.append(item)
        home = item.__name__ if isinstance(item, ModuleType) else getattr(item, "__module__", None)
        if not is_new or isinstance(item, Enclosure | Case | Number | str | NoneType):
            continue
        if str(home).partition(".")[0] in _LIBRARIES and (callable(item) or isinstance(item, ModuleType)):
            continue
        if type(item) is FunctionType and not vars(item):
            held = [*(cell.cell_contents for cell in item.__closure__ or ()), *(item.__defaults__ or ())]
            item = (
                *held,
                *(item.__kwdefaults__ or {}).values(),
                *map(item.__globals__.get, _names(item.__code__)),
            )
        if type(item) is not tuple:
            raise Undecided(_MEMORY)
        _reached(item, found)
    return found


def _sum(items: Any, start: Any = 0) -> Any:
    """The term is traced once for all the indices, so running it must change nothing that it can reach."""
    frame = items.gi_frame if type(items) is GeneratorType and items.__name__ == "<genexpr>" else None
    if frame is None or type(counter := frame.f_locals.get(".0")) is not _Range:
        return sum(items, start)

    def memory() -> list[Any]:
        held = [frame.f_locals.get(name) for name in frame.f_code.co_freevars]
        return _reached([*held, *map(frame.f_globals.get, _names(frame.f_code))], [])

    def term(k: Enclosure) -> Any:
        before, counter.waiting = memory(), [k, k]
        found, _ = next(items), next(items)  # with a second `for`, one k would be left
        if counter.waiting or [*map(id, before)] != [*map(id, memory())]:
            raise Undecided(_MEMORY)
        return found

    if counter.used:
        raise Undecided(_MEMORY)
    counter.used, total = True, from_to(term, counter.start, counter.stop - 1)
    items.close()  # it is used up
    return start + total


def with_symbolic_sums(function: UsersFunction, integers: list[str]) -> UsersFunction | None:
    """The copy calls copies of the functions of its file. None if there is no need for one."""
    if type(function) is partial:
        inner = with_symbolic_sums(function.func, integers)
        return partial(inner, *function.args, **function.keywords) if inner else None
    if type(function) is not FunctionType:
        return None

    def whole(number: Any) -> Any:
        for part in as_term(value(number)).parts():
            is_integer = part.leaf in integers if type(part.leaf) is str else getattr(part.leaf, "q", 0) == 1
            if not (is_integer or part.operation in ("+", "-", "*")):
                raise Undecided(_ONLY_SUMS)
        return number

    def symbolic_int(*given: Any) -> Any:
        return whole(*given) if len(given) == 1 and _is_variable(*given) else int(*given)

    def symbolic_range(*given: Any) -> Any:
        is_symbolic = len(given) < 3 and any(map(_is_variable, given))
        return _Range(*map(whole, (0, *given)[-2:])) if is_symbolic else range(*given)

    def copy(one: FunctionType) -> FunctionType:
        made = FunctionType(one.__code__, new, one.__name__, one.__defaults__, one.__closure__)
        made.__kwdefaults__ = one.__kwdefaults__
        vars(made).update(vars(one))
        return made

    old = function.__globals__
    new = {"int": symbolic_int, "range": symbolic_range, "sum": _sum} | old
    own = {name: one for name, one in old.items() if type(one) is FunctionType and one.__globals__ is old}
    new |= {name: copy(one) for name, one in own.items()}
    return (
        copy(function) if any("range" in _names(one.__code__) for one in (function, *own.values())) else None
    )
