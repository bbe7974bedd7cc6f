"""Compiles a user's function, so that it gives Python's value to the last digit, or raises an error.

What is not in `vetted` is refused, and the policy then runs as Python.
"""

import dis
import inspect
import re
from collections.abc import Iterator
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir, typed_passes, untyped_passes
from numba.core.compiler_machinery import register_pass

from cvartheory._jit import ForLinking, Inner
from cvartheory.bandits.own import digits, guards, vetted
from cvartheory.bandits.own.mixing import Mixing
from cvartheory.bandits.own.operations import Operation, letter, operation, parts
from cvartheory.bandits.own.rewriting import (
    InnerFunctions,
    Pass,
    PythonsIntegers,
    Refused,
    UnsetVariables,
    assigned,
    is_expression,
    new_call,
)
from cvartheory.bandits.own.snapshot import codes, snapshot
from cvartheory.bandits.own.state import read_only

_STATEMENTS = {"PUSH_EXC_INFO": "`try` or `with`", "DELETE_FAST": "`del`"}
_HARMLESS = ("move", "part", "helper", "raise", "build_tuple", "build_list")
_BEFORE_INTEGERS = {
    "mul": guards.small_product,
    "pow": guards.small_power,
    "lshift": guards.small_shift,
    "rshift": guards.small_shift,
}
_ARITHMETIC = ("add", "sub", "mul", "truediv", "neg", "pos")
_TAKE_NAN = (*_ARITHMETIC, "lt", "le", "gt", "ge", "eq", "ne", "move", "part", "helper")
_ORDERING = re.compile(r"(np\.)?(a?min|a?max|arg.*|sort|sorted|unique|median|quantile|percentile|list|clip)")
_POLES = ("truediv", "floordiv", "mod", "divmod", "pow", "np.divide", "np.floor_divide", "np.power")
_WRITES = ("np.fill", "rng.shuffle")


def _is_plain(value: Any) -> bool:
    """Whether numba and Python mean the same by a constant."""
    if isinstance(value, tuple):
        return all(map(_is_plain, value))
    if not isinstance(value, int | float | np.ndarray | np.generic):
        return True
    if type(value) not in (bool, int, float, np.bool_, np.int64, np.float64, np.ndarray):
        return False
    array = np.asarray(value)
    return not np.any(np.isnan(array) if array.dtype == float else abs(array * 1.0) >= guards.EXACT)


class _Function:
    """Vets each typed statement of a function, and puts guards around it."""

    def __init__(self, state: Any) -> None:
        self.state = state
        bodies = [block.body for block in state.func_ir.blocks.values()]
        self.steps = {id(one): (one, operation(one, state)) for body in bodies for one in body}
        self.mixing = Mixing([*self.steps.values()], state)
        self.fusible = {name for body in bodies for name in self._fusible(body)}

    def _fusible(self, body: list[Any]) -> Iterator[str]:
        """Numba works out `a + b` only where it is used. That is right if nothing is written meanwhile."""
        waiting: set[str] = set()
        for statement in body:
            step = self.steps[id(statement)][1]
            if is_expression(assigned(statement), "binop", "unary"):
                yield from waiting & {one.name for one in step.operands}
                waiting.add(statement.target.name)
            elif step.name not in ("part", "move", "getitem"):
                waiting.clear()

    def _type(self, variable: ir.Var) -> Any:
        return self.state.typemap[variable.name]

    def _letter(self, variable: ir.Var) -> str:
        return letter(self._type(variable))

    def _call(self, function: Any, arguments: list[ir.Var], target: ir.Var | None = None) -> list[ir.Assign]:
        if isinstance(function, guards.Each):
            function = function.of_array if self._letter(arguments[0]) in "BIF" else function.of_number
        result = target or arguments[0].scope.redefine("$nothing", arguments[0].loc)
        name, call = new_call(function, arguments, result)
        kind, type_of = numba.typeof(function), self.state.typemap
        signature = self.state.typingctx.resolve_function_type(kind, tuple(map(self._type, arguments)), {})
        self.state.calltypes[call.value], type_of[name.target.name] = signature, kind
        if target is None:
            type_of[result.name] = types.none
        elif letter(signature.return_type) != self._letter(target):
            raise Refused(f"numba takes a {signature.return_type} for a {self._type(target)}")
        return [name, call]

    def _replacement(self, step: Operation) -> Any:
        """What to call in place of an operation, or None if numba's own form will do."""
        name, kinds = step.name, [self._type(one) for one in step.operands]
        form = "".join(map(letter, kinds)) + "".join(f"{k}={self._letter(v)}" for k, v in step.named.items())
        on_array = next((isinstance(one, types.Array) for one in kinds[name == "rng.shuffle" :]), False)
        if on_array and (step.in_place or name in _WRITES) and not kinds[name == "rng.shuffle"].mutable:
            raise Refused("it writes to an array that is read-only or is a constant")
        changes = on_array and step.in_place and name in vetted.OF_ARRAYS
        for names, forms, ours in () if changes else vetted.ROWS:
            if name in names and re.fullmatch(forms, form):
                return ours
        ufunc = (
            name[3:] if name.startswith("np.") else vetted.OF_ARRAYS.get(name) if not form.islower() else None
        )
        if ufunc in vetted.UFUNCS and re.fullmatch("[bifBIF]" * getattr(np, ufunc).nin, form):
            dtypes = tuple(str(types.unliteral(getattr(one, "dtype", one))) for one in kinds)
            ours = digits.by_numpy(getattr(np, ufunc), dtypes)
            if not (name == "pow" and (changes or "B" in form)):
                if (
                    changes
                    and getattr(np, ufunc).resolve_dtypes((*map(np.dtype, dtypes), None))[-1] != dtypes[0]
                ):
                    raise Refused("it changes an array in place to another type")
                return digits.in_place(ours) if changes else ours
        given = ", ".join(str(types.unliteral(one)) for one in kinds)
        raise Refused(f"{name.strip('._')}({given}) is not known to give Python's values when compiled")

    def _refuse_the_unusual(self, statement: Any, step: Operation) -> None:
        node = assigned(statement)
        values = [node.value] if isinstance(node, ir.Const | ir.Global | ir.FreeVar) else []
        if is_expression(node, "getattr"):
            owner = self._type(node.value)
            values = [getattr(owner.pymod, node.attr)] if isinstance(owner, types.Module) else []
            is_method = isinstance(self._type(statement.target), types.BoundFunction)
            if not (
                values or is_method or isinstance(owner, types.BaseTuple) or node.attr in ("size", "shape")
            ):
                raise Refused(f"it reads .{node.attr}")
        if not _is_plain(tuple(values)):
            raise Refused("it uses a constant that is NaN, an integer past 2**53, or of a rare type")
        for kind in parts(self._type(statement.target)) if node is not None else ():
            if isinstance(kind, types.Number | types.Array) and letter(kind) == "_":
                raise Refused(f"it uses a value of the type {kind}")
            if values and isinstance(kind, types.Array) and kind.mutable:
                raise Refused("it uses an array inside a constant")
        if step.helper:
            inspect.signature(step.helper).bind(*step.operands, **step.named)

    def _before(self, step: Operation, result: str) -> Iterator[tuple[Any, ...]]:
        """The guards of an operation's operands, each with its arguments."""
        name, operands = step.name, [*step.operands, *step.named.values()]
        form = "".join(map(self._letter, operands))
        for one, kind in zip(operands, form, strict=True):
            if (kind in "f?" and name not in _TAKE_NAN and name[:2] != "is") or (
                kind == "F" and _ORDERING.fullmatch(name)
            ):
                yield guards.not_nan, one
            cut = name in ("int", "round", "np.int64", "np.astype", "np.arange") or name.startswith("math.")
            if kind in "fF" and ((cut and result in "iI") or (name == "setitem" and form[0] == "I")):
                yield guards.small, one
        if form == "ii" and name in _BEFORE_INTEGERS:
            yield _BEFORE_INTEGERS[name], *operands
        if name in ("pow", "np.power") and result in "iI":
            yield guards.not_negative, operands[1]
        if name in ("getitem", "setitem") and form[1] == "B":
            yield guards.fits, *operands[:2]
        if name == "np.linspace":
            yield from ((guards.small, one) for one in operands)
        if name == "rng.integers":
            yield guards.in_order, *operands[1:3]
        if name == "round" and len(form) == 2:
            yield guards.no_half, *operands
        if laws := vetted.DRAWS.get(name.removeprefix("rng.")):
            given = dict(zip(laws, step.operands[1:], strict=False)) | step.named
            yield from ((guard, given[parameter]) for parameter, guard in laws.items() if parameter in given)
            if "low" in given:
                yield guards.in_order, given["low"], given["high"]

    def _after(self, step: Operation, result: ir.Var) -> Iterator[tuple[Any, ...]]:
        """The guards of an operation's result."""
        name, operands, kind = step.name, [*step.operands, *step.named.values()], self._letter(result)
        form = "".join(map(self._letter, operands))
        if kind in "iI" and name not in (*_HARMLESS, "len", "getitem", "np.empty", "np.empty_like"):
            yield guards.small, result
        if name in ("np.array", "np.asarray") and form == "J":
            yield guards.not_empty, result
        has_poles = name.startswith("math.") or (name in _POLES and (name, kind) != ("truediv", "f"))
        if has_poles and kind in "fF":
            yield guards.finite, result
        if result in self.mixing and re.fullmatch("[bif?]+", form) and name not in (*_HARMLESS, "min", "max"):
            yield guards.unrounded, result, operands[0], operands[-1]
            if name in ("pow", "np.power"):
                yield guards.no_negative_power, *operands
        is_mixed = any(one in self.mixing for one in operands) and name not in (
            *_HARMLESS,
            "getitem",
            "truediv",
        )
        if kind == "F" and is_mixed and not re.search("[FDg]", form):
            yield guards.has_fraction, result

    def guarded(self, statement: Any) -> Iterator[ir.Stmt]:
        step, target = self.steps[id(statement)][1], getattr(statement, "target", None)
        target = target if isinstance(statement, ir.Assign) else None
        try:
            self._refuse_the_unusual(statement, step)
            is_text = target and self._type(target) == types.unicode_type  # for the message of an error
            ours = None if step.name in _HARMLESS or is_text else self._replacement(step)
            for guard, *arguments in self._before(step, self._letter(target) if target else "n"):
                yield from self._call(guard, arguments)
            after = [*self._after(step, target)] if target else []
            if ours:
                yield from self._call(ours, step.operands, target)
            elif (
                target
                and self._letter(target) == "F"
                and is_expression(statement.value, "binop", "unary")
                and (after or target.name not in self.fusible)
            ):
                now = target.scope.redefine("unfused", target.loc)
                self.state.typemap[now.name] = self._type(target)
                yield from (ir.Assign(statement.value, now, target.loc), ir.Assign(now, target, target.loc))
            else:
                yield statement
            for guard, *arguments in after:
                yield from self._call(guard, arguments)
        except Refused as error:
            raise Refused(f"{error} (line {statement.loc.line})") from None


@register_pass(mutates_CFG=False, analysis_only=False)
class _Guarded(Pass):
    _name = "cvartheory_guarded"

    def run_pass(self, state: Any) -> bool:
        self.replace_each(state.func_ir, _Function(state).guarded)
        return True


class _AsPython(ForLinking):
    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.add_pass_after(InnerFunctions, untyped_passes.InlineClosureLikes)
        passes.add_pass_after(UnsetVariables, InnerFunctions)
        passes.add_pass_after(PythonsIntegers, untyped_passes.ReconstructSSA)
        passes.add_pass_after(_Guarded, typed_passes.NopythonTypeInference)
        # An inner function that is not pasted into its caller would be compiled with no guards.
        left_out = (untyped_passes.MakeFunctionToJitFunction, untyped_passes.InlineClosureLikes)
        passes.passes = [one for one in passes.passes if one[0] not in left_out]
        passes.finalize()
        return [passes]


def _compiled(function: FunctionType) -> Inner:
    for code in codes(function.__code__):
        for instruction in dis.get_instructions(code):
            if instruction.opname in _STATEMENTS:
                raise Refused(f"{function.__name__} uses {_STATEMENTS[instruction.opname]}")
            if instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars:
                raise Refused(f"{function.__name__} uses `nonlocal`")
    defaults = (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    if not _is_plain(defaults) or any(isinstance(one, np.ndarray | list) for one in defaults):
        raise Refused(f"{function.__name__} has an unusual default argument")
    return Inner(function, {"error_model": "python", "boundscheck": True, "_nrt": True}, _AsPython)


def compiled_as_python(function: object) -> Inner:
    """The function with its helpers, each of which is compiled when compiled code first calls it."""
    copy = snapshot(function, _compiled, read_only)
    if copy.is_recursive:
        raise Refused("it is recursive")
    if not isinstance(copy.function, Inner):
        raise Refused("it is not a plain function")
    vars(copy.function.py_func)["is_policy"] = True
    return copy.function
