"""Reads a typed statement of numba's as a named operation on operands."""

import builtins
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numba import types
from numba.core import ir

from cvartheory.bandits.own.rounds import Arm

_HOMES = {"": builtins, "math.": math, "np.": np}
_OWNERS = {types.Array: "np.", types.List: "list.", types.NumPyRandomGeneratorType: "rng."}
_NUMBERS = {types.boolean: "b", types.int64: "i", types.float64: "f"}
_OTHERS = {
    types.SliceType: ":",
    types.NoneType: "n",
    types.NumPyRandomGeneratorType: "g",
    types.IteratorType | types.RangeType: "o",
}


def parts(kind: Any) -> Iterator[Any]:
    """The types of the single values that a value holds. The fields of an arm are never in doubt."""
    if isinstance(kind, types.BaseTuple) and getattr(kind, "instance_class", None) is not Arm:
        inner = [*kind.types]  # type: ignore[attr-defined]
    elif isinstance(kind, types.List):
        inner = [kind.dtype]
    else:
        inner = [getattr(kind, name) for name in ("type", "yield_type", "first_type") if hasattr(kind, name)]
    if not inner:
        yield types.unliteral(kind)
    for one in inner:
        yield from parts(one)


def letter(kind: Any) -> str:
    """As `vetted` spells it."""
    if isinstance(kind, types.Array):
        return _NUMBERS.get(kind.dtype, "_").upper() if kind.ndim == 1 else "_"
    if isinstance(kind, types.List | types.BaseTuple):
        items = {letter(one) for one in getattr(kind, "types", [getattr(kind, "dtype", None)])}
        return "J" if items in ({"b"}, {"i"}) else "L" if items <= {"i", "f"} else "O"
    if isinstance(kind, types.Optional):
        return "?" if letter(kind.type) in "if" else "_"
    if isinstance(kind, types.DTypeSpec):
        return "D" if kind.dtype == types.float64 else "d"
    if (key := getattr(kind, "typing_key", None)) in (float, int, bool):
        return "D" if key is float else "d"
    if isinstance(kind, types.StringLiteral):
        return "m" if kind.literal_value in ("mergesort", "stable") else "s"
    others = (one for family, one in _OTHERS.items() if isinstance(kind, family))
    return _NUMBERS.get(types.unliteral(kind)) or next(others, "_")


class Refused(Exception):
    """Its text says why a function is not compiled."""


@dataclass
class Operand:
    variable: ir.Var
    type: Any

    @property
    def letter(self) -> str:
        return letter(self.type)


@dataclass
class Operation:
    """A "move" passes a value on, a "part" only looks one up, and a "helper" is a function of the user's.

    A method counts as a function of its owner, so `x.sum()` is "np.sum".
    """

    name: str
    positional: list[Operand]
    named: dict[str, Operand] = field(default_factory=dict)
    in_place: bool = False
    result: Operand | None = None
    constant: Any = None  # that it reads, or the helper that it calls

    @property
    def operands(self) -> list[Operand]:
        return [*self.positional, *self.named.values()]

    @property
    def form(self) -> str:
        """The types of its operands, as `vetted` spells them."""
        named = (f"{name}={one.letter}" for name, one in self.named.items())
        return "".join([*(one.letter for one in self.positional), *named])

    @property
    def letters(self) -> str:
        """The same without their names."""
        return "".join(one.letter for one in self.operands)

    @property
    def gives(self) -> str:
        return self.result.letter if self.result else "n"


def _name_of(function: Any) -> str:
    """From its type. A name that starts with "." is none of Python's, of math's or of NumPy's."""
    if isinstance(function, types.ExceptionClass):
        return "raise"
    if isinstance(function, types.NumberClass):
        return f"np.{function.dtype}"
    key = getattr(function, "typing_key", None)
    name = getattr(key, "__name__", str(function))
    return next((home for home, module in _HOMES.items() if vars(module).get(name) is key), ".") + name


class Reader:
    """For the statements of one function, from the compiler's state once it has found their types."""

    def __init__(self, state: Any) -> None:
        self._state = state

    def _typed(self, *variables: ir.Var) -> list[Operand]:
        return [Operand(one, self._state.typemap[one.name]) for one in variables]

    def _call(self, call: ir.Expr) -> Operation:
        function, given = self._state.typemap[call.func.name], self._typed(*call.args)
        named = {name: self._typed(one)[0] for name, one in call.kws}
        if call.vararg:
            return Operation("a call with *", given)
        if isinstance(function, types.Dispatcher) and hasattr(function.dispatcher, "is_helper"):
            return Operation("helper", given, named, constant=function.dispatcher.py_func)
        if not isinstance(function, types.BoundFunction):
            return Operation(_name_of(function), given, named)
        method = self._state.func_ir.get_definition(call.func)
        home = next((home for owner, home in _OWNERS.items() if isinstance(function.this, owner)), ".")
        return Operation(home + method.attr, self._typed(method.value) + given, named, method.attr == "sort")

    def _attribute(self, node: ir.Expr, kind: Any) -> Operation:
        (owner,) = self._typed(node.value)
        if isinstance(owner.type, types.Module):
            return Operation("part", [], constant=getattr(owner.type.pymod, node.attr))
        is_method, is_field = isinstance(kind, types.BoundFunction), isinstance(owner.type, types.BaseTuple)
        if not (is_method or is_field or node.attr in ("size", "shape")):
            raise Refused(f"it reads .{node.attr}")
        return Operation("part", [owner])

    def _value(self, node: Any, kind: Any) -> Operation:
        """The right side of an assignment, whose type is `kind`."""
        match node:
            case ir.Var():
                return Operation("move", self._typed(node))
            case ir.Const() | ir.Global() | ir.FreeVar():
                return Operation("part", [], constant=node.value)
            case ir.Expr(op="call"):
                return self._call(node)
            case ir.Expr(op="getattr"):
                return self._attribute(node, kind)
            case ir.Expr(op="unary"):
                return Operation(node.fn.__name__, self._typed(node.value))
            case ir.Expr(op="binop"):
                return Operation(node.fn.__name__, self._typed(node.lhs, node.rhs))
            case ir.Expr(op="inplace_binop"):
                return Operation(node.immutable_fn.__name__, self._typed(node.lhs, node.rhs), in_place=True)
            case ir.Expr(op="getitem"):
                return Operation("getitem", self._typed(node.value, node.index))
            case ir.Expr(op="static_getitem") if node.index_var:
                return Operation("getitem", self._typed(node.value, node.index_var))
            case ir.Expr(op="phi" | "cast"):
                return Operation("move", self._typed(*node.list_vars()))
            case ir.Expr(op="static_getitem" | "pair_first" | "pair_second" | "null" | "undef") | ir.Arg():
                return Operation("part", [])
        return Operation(getattr(node, "op", type(node).__name__.lower()), self._typed(*node.list_vars()))

    def operation(self, statement: Any) -> Operation:
        match statement:
            case ir.Assign():
                (result,) = self._typed(statement.target)
                return replace(self._value(statement.value, result.type), result=result)
            case ir.Return():
                result = Operand(statement.value, self._state.return_type)
                return Operation("move", self._typed(statement.value), result=result)
            case ir.SetItem() | ir.StaticSetItem():
                index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
                return Operation(
                    "setitem", self._typed(statement.target, index, statement.value), in_place=True
                )
            case ir.Terminator() | ir.Del():
                return Operation("part", [])
        return Operation(type(statement).__name__.lower(), [])
