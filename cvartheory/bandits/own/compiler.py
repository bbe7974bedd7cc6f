"""Compiles a user's function, so that it gives Python's value or raises an error.

What can't be guarded is refused, and the policy then runs as Python.
"""

import dis
import operator
from collections.abc import Iterator
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir, typed_passes, untyped_passes
from numba.core.compiler_machinery import register_pass

from cvartheory._jit import ForLinking, Inner
from cvartheory.bandits.own import guards
from cvartheory.bandits.own.rewriting import (
    Pass,
    PythonsArithmetic,
    UnsetVariables,
    assigned,
    is_expression,
    new_call,
)
from cvartheory.bandits.own.snapshot import codes, snapshot
from cvartheory.bandits.own.vetted import DRAWS, FUNCTIONS

_POWERS = (operator.pow, operator.ipow, pow, np.power)
_BEFORE_INTEGERS: dict[object, object] = {
    **dict.fromkeys((operator.mul, operator.imul), guards.small_product),
    **dict.fromkeys(
        (operator.lshift, operator.ilshift, operator.rshift, operator.irshift), guards.small_shift
    ),
    **dict.fromkeys(_POWERS, guards.small_power),
}
_NOT_FOR_TRUTHS = (operator.add, operator.iadd, operator.sub, operator.isub, operator.neg, operator.invert)
_STATEMENTS = {"PUSH_EXC_INFO": "`try` or `with`", "DELETE_FAST": "`del`"}
_KINDS = (types.Boolean, types.Integer, types.Float)  # each holds the one before it


class Refused(Exception):
    """Its text says why the function is not compiled."""


def _refuse_other_types(found: Any) -> None:
    """NumPy and numba promote other kinds of number by different rules, and a set has another order."""
    kind = types.unliteral(found.dtype if isinstance(found, types.Array) else found)
    if isinstance(kind, types.Set | types.Number) and kind not in (types.int64, types.float64):
        raise Refused(f"it uses a value of the type {kind}")


def _refuse_narrowing(given: Any, taken: Any) -> None:
    """Numba would cut 0.7 to 0 to put it in a list that began as [0]."""
    ranks = [i for one in (given, taken) for i, kind in enumerate(_KINDS) if isinstance(one, kind)]
    if len(ranks) == 2 and ranks[0] > ranks[1]:
        raise Refused(f"it puts a {types.unliteral(given)} where a {taken} was; write 0.0 in place of 0")


def _for_numpy(call: ir.Expr, state: Any) -> Iterator[tuple[Any, ...]]:
    """Refuse a function that is not vetted, and guard the parameters of a draw."""
    called = state.typemap[call.func.name]
    key, owner = getattr(called, "typing_key", None), getattr(called, "this", None)
    name = state.func_ir.get_definition(call.func).attr if owner else getattr(key, "__name__", "")
    module = str(getattr(key, "__module__", "")) if owner is None else ""
    if isinstance(owner, types.NumPyRandomGeneratorType) and name in DRAWS:
        given = dict(zip(DRAWS[name], call.args, strict=False)) | dict(call.kws)
        yield from (
            (guard, given[parameter]) for parameter, guard in DRAWS[name].items() if parameter in given
        )
        if name == "uniform" and len(given) > 1:
            yield guards.in_order, given["low"], given["high"]
    elif isinstance(owner, types.Array | types.NumPyRandomGeneratorType) or module.startswith(
        ("numpy", "random")
    ):
        is_stable_sort = name == "argsort" and "kind" in dict(call.kws)
        if not (name in FUNCTIONS or isinstance(key, np.ufunc) or is_stable_sort):
            raise Refused(f"it calls {name}, whose compiled form is not known to give Python's values")


def _for_arithmetic(node: ir.Expr, result: ir.Var, type_of: Any) -> Iterator[tuple[Any, ...]]:
    is_call = node.op == "call"
    operation = getattr(type_of[node.func.name], "typing_key", None) if is_call else node.fn
    operands = [*node.args, *dict(node.kws).values()] if is_call else node.list_vars()
    if is_expression(node, "binop", "inplace_binop"):
        operands = [node.lhs, node.rhs]
    floats = [one for one in operands if isinstance(type_of[one.name], types.Float)]
    if operation in _NOT_FOR_TRUTHS and all(isinstance(type_of[one.name], types.Boolean) for one in operands):
        raise Refused("it does arithmetic on truth values, which Python and NumPy do differently")
    is_strict = operation in (int, round, *_POWERS) or getattr(operation, "__module__", "") == "math"
    if operation is round and len(operands) == 2:
        yield guards.no_half, *operands
    if is_call:
        yield from ((guards.not_nan, one) for one in floats)
    if isinstance(type_of[result.name], types.Integer) and operation is not len:
        if operation in _BEFORE_INTEGERS:
            yield _BEFORE_INTEGERS[operation], *operands
        yield from ((guards.small, one) for one in [result, *(floats if is_strict else ())])
    elif isinstance(type_of[result.name], types.Float) and (is_call or is_strict):
        yield guards.finite if is_strict else guards.not_nan, result


def _for_indexing(whole: ir.Var, index: ir.Var, type_of: Any) -> Iterator[tuple[Any, ...]]:
    if isinstance(type_of[index.name], types.Array) and type_of[index.name].dtype == types.boolean:
        yield guards.fits, whole, index


def _guards(statement: Any, state: Any) -> Iterator[tuple[Any, ...]]:
    """Each guard that a statement needs, with its arguments."""
    type_of, node = state.typemap, assigned(statement)
    if isinstance(statement, ir.SetItem | ir.StaticSetItem):
        target = type_of[statement.target.name]
        if not isinstance(target, types.Array):
            _refuse_narrowing(type_of[statement.value.name], getattr(target, "value_type", target.dtype))
    if isinstance(statement, ir.SetItem):
        yield from _for_indexing(statement.target, statement.index, type_of)
    if is_expression(node, "getitem"):
        yield from _for_indexing(node.value, node.index, type_of)
    if is_expression(node, "call") and node in state.calltypes:
        for given, taken in zip(node.args, state.calltypes[node].args, strict=False):
            _refuse_narrowing(type_of[given.name], taken)
        yield from _for_numpy(node, state)
    if is_expression(node, "call", "binop", "inplace_binop", "unary"):
        yield from _for_arithmetic(node, statement.target, type_of)


def _guarded(statement: Any, state: Any) -> Iterator[ir.Stmt]:
    yield statement
    type_of = state.typemap
    for guard, *arguments in _guards(statement, state):
        name, call = new_call(guard, arguments, arguments[0].scope.redefine("$nothing", statement.loc))
        type_of[name.target.name], type_of[call.target.name] = numba.typeof(guard), types.none
        given = tuple(type_of[one.name] for one in arguments)
        state.calltypes[call.value] = state.typingctx.resolve_function_type(numba.typeof(guard), given, {})
        yield from (name, call)


@register_pass(mutates_CFG=False, analysis_only=False)
class _Guarded(Pass):
    """Puts guards after each operation, by the types of its operands and of its result."""

    _name = "cvartheory_guarded"

    def run_pass(self, state: Any) -> bool:
        for found in state.typemap.values():
            _refuse_other_types(found)
        self.replace_each(state.func_ir, lambda statement: _guarded(statement, state))
        return True


class _AsPython(ForLinking):
    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.add_pass_after(UnsetVariables, untyped_passes.InlineClosureLikes)
        passes.add_pass_after(PythonsArithmetic, untyped_passes.ReconstructSSA)
        passes.add_pass_after(_Guarded, typed_passes.NopythonTypeInference)
        # An inner function that is not pasted into its caller would be compiled with no guards.
        passes.passes = [
            one for one in passes.passes if one[0] is not untyped_passes.MakeFunctionToJitFunction
        ]
        passes.finalize()
        return [passes]


def _compiled(function: FunctionType) -> Inner:
    for code in codes(function.__code__):
        for instruction in dis.get_instructions(code):
            if instruction.opname in _STATEMENTS:
                raise Refused(f"{function.__name__} uses {_STATEMENTS[instruction.opname]}")
    options = {"error_model": "python", "boundscheck": True, "_nrt": True}
    return Inner(function, options, _AsPython)


def compiled_as_python(function: object) -> Inner:
    """The function with its helpers, each of which is compiled when compiled code first calls it."""
    copy = snapshot(function, _compiled)
    if copy.is_recursive:
        raise Refused("it is recursive")
    if not isinstance(copy.function, Inner):
        raise Refused("it is not a plain function")
    return copy.function
