"""Compiles a user's function, so that it gives Python's value to the last digit, or raises an error.

Numba's compiler gains two passes. The first pastes in the inner functions. The second runs once the types are
known, and applies `rules` to each statement. What they refuse runs as Python.
"""

import dis
from collections.abc import Iterator
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import analysis, inline_closurecall, ir, ir_utils, typed_passes, untyped_passes
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import FunctionPass, register_pass

from cvartheory.bandits.own import guards, rules
from cvartheory.bandits.own.operations import Operand, Reader, Refused, letter
from cvartheory.bandits.own.rounds import read_only
from cvartheory.bandits.own.snapshot import codes, snapshot

_STATEMENTS = {"PUSH_EXC_INFO": "`try` or `with`", "DELETE_FAST": "`del`"}


class Widens(Exception):
    """An integer becomes a float somewhere, and the floats have no guards for that."""


def _maybe_unset(blocks: dict[int, ir.Block]) -> list[str]:
    """The user's variables that some path from the function's start reads before it sets them."""
    found, graph = analysis.compute_use_defs(blocks), analysis.compute_cfg_from_blocks(blocks)
    needed, waiting = {label: set(found.usemap[label]) for label in blocks}, [*blocks]
    while waiting:
        label = waiting.pop()
        for earlier, _ in graph.predecessors(label):
            if more := needed[label] - found.defmap[earlier] - needed[earlier]:
                needed[earlier] |= more
                waiting.append(earlier)
    return sorted(name for name in needed[min(blocks)] if "$" not in name)


def _give_lower_ends(block: ir.Block) -> None:
    """Numba knows `rng.integers(0, n)`, and not `rng.integers(n)`."""
    for call in [*block.find_exprs("call")]:
        function: Any = getattr(block.find_variable_assignment(call.func.name), "value", None)
        is_method = isinstance(function, ir.Expr) and function.op == "getattr"
        if is_method and function.attr == "integers" and len(call.args) == 1 and not call.kws:
            call.args = [zero := block.scope.redefine("$zero", call.loc), *call.args]
            block.prepend(ir.Assign(ir.Const(0, call.loc), zero, call.loc))


@register_pass(mutates_CFG=True, analysis_only=False)
class _Pasting(untyped_passes.InlineClosureLikes):
    """Pastes in the inner functions and comprehensions as numba does, but makes no array of a list."""

    _name = "cvartheory_pasting"

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            if any(one.defaults for one in block.find_exprs("make_function")):
                raise Refused("it has an inner function with a default argument")
        before, inline_closurecall.enable_inline_arraycall = inline_closurecall.enable_inline_arraycall, False
        try:
            super().run_pass(state)
        finally:
            inline_closurecall.enable_inline_arraycall = before
        if unset := _maybe_unset(state.func_ir.blocks):  # numba would read it as 0
            raise Refused(f"it may read {unset[0]} before it is set; give that variable a first value")
        for block in state.func_ir.blocks.values():
            _give_lower_ends(block)
        return True


@dataclass
class _Writer:
    """Writes the statements that take the place of those of one block."""

    state: Any
    block: ir.Block
    reals: set[str]  # the variables so far that are surely floats in Python too

    def call(self, function: Any, arguments: list[Operand], result: Operand | None = None) -> list[ir.Stmt]:
        """`result = function(*arguments)`, with the types that later passes look up."""
        if isinstance(function, guards.Each):
            function = function.of_array if arguments[0].letter in "BIF" else function.of_number
        given, place = tuple(types.unliteral(one.type) for one in arguments), self.block.loc
        signature = self.state.typingctx.resolve_function_type(numba.typeof(function), given, {})
        if result and letter(signature.return_type) != result.letter:
            raise Refused(f"numba takes a {signature.return_type} for a {result.type}")
        name = self._variable(numba.typeof(function))
        call = ir.Expr.call(name, [one.variable for one in arguments], (), place)
        self.state.calltypes[call] = signature
        target = result.variable if result else self._variable(types.none)
        return [
            ir.Assign(ir.Global("function", function, place), name, place),
            ir.Assign(call, target, place),
        ]

    def _variable(self, kind: Any) -> ir.Var:
        variable = self.block.scope.redefine("$guard", self.block.loc)
        self.state.typemap[variable.name] = kind
        return variable

    def guarded(self, statement: ir.Stmt) -> Iterator[ir.Stmt]:
        step, mixes = Reader(self.state).operation(statement), self.state.func_id.func.floats_may_be_integers
        rules.refuse_the_unusual(step)
        if rules.widens(step) and not mixes:
            raise Widens
        ours = rules.replacement(step)
        for guard, arguments in rules.checks_before(step):
            yield from self.call(guard, arguments)
        yield from self.call(ours, step.positional, step.result) if ours else [statement]
        if (is_real := rules.is_real(step, self.reals)) and step.result and step.gives == "f":
            self.reals.add(step.result.variable.name)
        for guard, arguments in rules.checks_after(step, mixes and not is_real):
            yield from self.call(guard, arguments)


@register_pass(mutates_CFG=False, analysis_only=False)
class _Guarding(FunctionPass):
    """Applies the rules to each statement. Each loop then looks for Ctrl-C."""

    _name = "cvartheory_guarding"

    def __init__(self) -> None:  # numba leaves it abstract
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        loops = analysis.compute_cfg_from_blocks(code.blocks).loops()
        reals: set[str] = set()
        for label, block in code.blocks.items():
            writer = _Writer(state, block, reals)
            body: list[ir.Stmt] = []
            for statement in block.body:
                try:
                    body += writer.guarded(statement)
                except Refused as error:
                    raise Refused(f"{error} (line {statement.loc.line})") from None
            if label in loops:
                body[-1:-1] = writer.call(guards.not_stopped, [])
            block.body = body
        code._definitions = ir_utils.build_definitions(code.blocks)  # noqa: SLF001
        return True


class _AsPython(Compiler):
    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.add_pass_after(_Pasting, untyped_passes.InlineClosureLikes)
        passes.add_pass_after(_Guarding, typed_passes.NopythonTypeInference)
        left_out = (
            untyped_passes.InlineClosureLikes,
            untyped_passes.MakeFunctionToJitFunction,  # it would compile an inner function with no guards
            typed_passes.NopythonRewrites,  # it would put off `a + b` on arrays, which may change meanwhile
        )
        passes.passes = [one for one in passes.passes if one[0] not in left_out]
        passes.finalize()
        return [passes]


def _refuse_statements(function: FunctionType) -> None:
    for code in codes(function.__code__):
        for instruction in dis.get_instructions(code):
            if instruction.opname in _STATEMENTS:
                raise Refused(f"{function.__name__} uses {_STATEMENTS[instruction.opname]}")
            if instruction.opname == "STORE_DEREF" and instruction.argval in code.co_freevars:
                raise Refused(f"{function.__name__} uses `nonlocal`")
    defaults = (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    if not rules.is_plain(defaults) or any(isinstance(one, np.ndarray | list) for one in defaults):
        raise Refused(f"{function.__name__} has an unusual default argument")


def compiled_as_python(function: object, mixes: bool) -> Any:
    """The function with its helpers, each of which is compiled when compiled code first calls it.

    With `mixes`, each float is guarded as if it were an integer in Python. Without, it may raise `Widens`.
    """

    def compiled(copy: FunctionType) -> Any:
        _refuse_statements(copy)
        vars(copy)["floats_may_be_integers"] = mixes
        helper = guards.checked(copy, pipeline_class=_AsPython)
        helper.is_helper = True
        return helper

    whole = snapshot(function, compiled, read_only)
    if whole.is_recursive:
        raise Refused("it is recursive")
    if not hasattr(whole.function, "is_helper"):
        raise Refused("it is not a plain function")
    return whole.function
