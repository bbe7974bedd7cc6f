"""Reads a typed statement of numba's as a named operation on operands."""

import builtins
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import ir

from cvartheory._jit import Inner
from cvartheory.bandits.own.rewriting import assigned, is_expression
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


class Operation(NamedTuple):
    """`named` are the operands given by name. A "move" passes a value on, and a "part" only looks one up."""

    name: str
    operands: list[ir.Var]
    named: dict[str, ir.Var]
    in_place: bool = False
    helper: Any = None


def _called(call: ir.Expr, state: Any) -> Operation:
    kind, operands, named = state.typemap[call.func.name], [*call.args], dict(call.kws)
    if call.vararg:
        return Operation("a call with *", operands, named)
    if isinstance(kind, types.Dispatcher) and isinstance(kind.dispatcher, Inner):
        return Operation("helper", operands, named, helper=kind.dispatcher.py_func)
    if isinstance(kind, types.BoundFunction):
        method = state.func_ir.get_definition(call.func)
        home = next((home for owner, home in _OWNERS.items() if isinstance(kind.this, owner)), ".")
        return Operation(home + method.attr, [method.value, *operands], named, method.attr == "sort")
    key = (
        getattr(np, str(kind.dtype), None)
        if isinstance(kind, types.NumberClass)
        else getattr(kind, "typing_key", None)
    )
    name = getattr(key, "__name__", str(kind))
    home = next((home for home, module in _HOMES.items() if vars(module).get(name) is key), ".")
    return Operation("raise" if isinstance(kind, types.ExceptionClass) else home + name, operands, named)


def operation(statement: Any, state: Any) -> Operation:
    node = assigned(statement)
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        index = statement.index if isinstance(statement, ir.SetItem) else statement.index_var
        return Operation("setitem", [statement.target, index, statement.value], {}, in_place=True)
    if is_expression(node, "call"):
        return _called(node, state)
    if is_expression(node, "binop", "inplace_binop"):
        in_place = node.op == "inplace_binop"
        return Operation(
            (node.immutable_fn if in_place else node.fn).__name__, [node.lhs, node.rhs], {}, in_place
        )
    if is_expression(node, "unary"):
        return Operation(node.fn.__name__, [node.value], {})
    if is_expression(node, "getitem", "static_getitem"):
        index = node.index if node.op == "getitem" else node.index_var
        return Operation("getitem", [node.value, index], {}) if index else Operation("part", [node.value], {})
    if is_expression(node, "phi"):
        return Operation("move", [one for one in node.incoming_values if isinstance(one, ir.Var)], {})
    if isinstance(node, ir.Var) or isinstance(statement, ir.Return) or is_expression(node, "cast"):
        return Operation("move", [node if isinstance(node, ir.Var) else (node or statement).value], {})
    if is_expression(node, "pair_first", "pair_second", "getattr", "null", "undef"):
        return Operation("part", node.list_vars(), {})
    if isinstance(node, ir.Expr):
        return Operation(node.op, node.list_vars(), {})
    plain = ir.Assign | ir.Terminator | ir.Del  # such as a constant, an argument or a jump
    return Operation("part" if isinstance(statement, plain) else type(statement).__name__.lower(), [], {})
