"""Finds the floats of a compiled function that may be integers in Python.

Numba gives a variable or a list one type, so the 0 of `max(x, 0)` becomes 0.0.
"""

from collections.abc import Iterator
from typing import Any

from numba import types
from numba.core import ir

from cvartheory.bandits.own.operations import Operation, letter, parts
from cvartheory.bandits.own.rewriting import Refused, assigned

_RANKS = {types.boolean: 0, types.int64: 1, types.float64: 2}
_INTO_A_LIST = (
    "setitem",
    "list.append",
    "list.extend",
    "list.insert",
    "list.index",
    "list.count",
    "list.remove",
    "contains",
)
_LISTS, _RETURNED = "every list, since two names may share one", "what is returned"


def _is_widened(given: Any, taken: Any) -> bool:
    """Whether an integer turns into a float. Any other change of a number's type is refused."""
    before, after = ([one for one in parts(kind) if one in _RANKS] for kind in (given, taken))
    pairs = (
        zip(before, after, strict=True)
        if len(before) == len(after)
        else ((a, b) for a in before for b in after)
    )
    changes = {(_RANKS[a], _RANKS[b]) for a, b in pairs if a != b}
    if changes - {(1, 2)}:
        raise Refused(f"it mixes a {types.unliteral(given)} with a {taken}; write 0.0 in place of 0 or False")
    return bool(changes)


class Mixing:
    """`steps` are the statements of a function, each with its operation."""

    def __init__(self, steps: list[tuple[Any, Operation]], state: Any) -> None:
        self._state, self._function = state, vars(state.func_id.func)
        self._found: set[str] = set()
        while more := {key for step in steps for key in self._following(*step)} - self._found:
            self._found |= more
        self._function["may_give_an_integer"] = (
            self._function.get("may_give_an_integer") or _RETURNED in self._found
        )

    def _type(self, variable: ir.Var) -> Any:
        return self._state.typemap[variable.name]

    def _has_floats(self, variable: ir.Var) -> bool:
        return types.float64 in parts(self._type(variable))

    def _key(self, variable: ir.Var) -> str:
        return _LISTS if "list(" in str(self._type(variable)) else variable.name

    def __contains__(self, variable: ir.Var) -> bool:
        return self._has_floats(variable) and self._key(variable) in self._found

    def _stores(self, values: list[ir.Var], kind: Any) -> bool:
        return any([_is_widened(self._type(one), kind) or one in self for one in values])  # noqa: C419

    def _gives_one(self, statement: ir.Assign, step: Operation) -> bool:
        name, operands, kind = step.name, [*step.operands, *step.named.values()], self._type(statement.target)
        if name in ("move", "build_list", "min", "max") or (name == "add" and isinstance(kind, types.List)):
            return self._stores(operands, kind)
        if isinstance(assigned(statement), ir.Arg):
            return not self._function.get("is_policy")
        if step.helper:
            return bool(vars(step.helper).get("may_give_an_integer"))
        if name in ("truediv", "float", "np.float64") or name.startswith(("math.", "rng.")):
            return False
        if name == "sum" or any(
            letter(self._type(one)) == "L" and len({*parts(self._type(one))}) > 1 for one in operands
        ):
            return True
        floats = [one in self for one in operands if self._has_floats(one)]
        return any(floats) and (all(floats) or name not in ("add", "sub", "mul", "floordiv", "mod", "pow"))

    def _following(self, statement: Any, step: Operation) -> Iterator[str]:
        if isinstance(statement, ir.Return) and self._stores(step.operands, self._state.return_type):
            yield _RETURNED
        owner = self._type(step.operands[0]) if step.operands else None
        if (
            step.name in _INTO_A_LIST
            and isinstance(owner, types.List)
            and self._stores(step.operands[-1:], owner.dtype)
        ):
            yield _LISTS
        if step.helper and any(
            self._key(one) == _LISTS and self._has_floats(one)
            for one in (*step.operands, *step.named.values())
        ):
            yield _LISTS
        if (
            isinstance(statement, ir.Assign)
            and self._gives_one(statement, step)
            and self._has_floats(statement.target)
        ):
            yield self._key(statement.target)
