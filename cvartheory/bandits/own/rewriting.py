"""A pass of the compiler that gives a user's code Python's meaning, before its types are known."""

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numba.core import analysis, ir, ir_utils
from numba.core.compiler_machinery import FunctionPass, register_pass

from cvartheory.bandits.own.guards import as_real, is_set, unshared
from cvartheory.bandits.own.sums import mean, total

_OF_REALS = {float, math.log, math.log2, math.log10, math.log1p, math.sqrt, np.log, np.log2, np.sqrt}
_POWERS = {operator.pow, operator.ipow}
_PRODUCTS = {operator.mul, operator.imul}
_SUMS = {"sum": total, "mean": mean, np.sum: total, np.mean: mean}


def assigned(statement: ir.Stmt) -> Any:
    return statement.value if isinstance(statement, ir.Assign) else None


def is_expression(node: Any, *kinds: str) -> bool:
    return isinstance(node, ir.Expr) and node.op in kinds


def new_call(function: object, arguments: list[ir.Var], target: ir.Var) -> list[ir.Assign]:
    """The statements for `target = function(*arguments)`."""
    name, place = target.scope.redefine("$function", target.loc), target.loc
    return [
        ir.Assign(ir.Global("function", function, place), name, place),
        ir.Assign(ir.Expr.call(name, arguments, (), place), target, place),
    ]


class Pass(FunctionPass):
    """A pass of the compiler that puts other statements in the place of each one."""

    def __init__(self) -> None:  # numba leaves it abstract
        super().__init__()

    @staticmethod
    def replace_each(code: Any, new_for: Callable[[Any], Iterable[ir.Stmt]]) -> None:
        for block in code.blocks.values():
            block.body = [new for statement in block.body for new in new_for(statement)]
        _index_definitions(code)


def _index_definitions(code: Any) -> None:
    code._definitions = ir_utils.build_definitions(code.blocks)  # noqa: SLF001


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


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsetVariables(Pass):
    """Numba reads an unset variable as 0. Each variable that may be unset gets a flag."""

    _name = "cvartheory_unset_variables"

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        first = blocks[min(blocks)]
        flags = {name: first.scope.redefine("is_set", first.loc) for name in _maybe_unset(blocks)}

        def marked(flag: ir.Var, value: bool) -> ir.Assign:
            return ir.Assign(ir.Const(value, first.loc, use_literal_type=False), flag, first.loc)

        def checked(statement: Any) -> Iterator[ir.Stmt]:
            read = [variable.name for variable in statement.list_vars()]
            if isinstance(statement, ir.Assign):
                read.remove(statement.target.name)
            for name in filter(flags.__contains__, read):
                yield from new_call(is_set, [flags[name]], first.scope.redefine("$nothing", first.loc))
            yield statement
            if isinstance(statement, ir.Assign) and statement.target.name in flags:
                yield marked(flags[statement.target.name], True)

        first.body[:0] = [marked(flag, False) for flag in flags.values()]
        self.replace_each(state.func_ir, checked)
        return True


def _through(function: object, node: ir.Expr, side: str) -> list[ir.Assign]:
    """The statements that pass one operand of a binary operation through a function."""
    old = getattr(node, side)
    setattr(node, side, old.scope.redefine("$operand", old.loc))
    return new_call(function, [old], getattr(node, side))


class _Function:
    """A function in which each variable is assigned once."""

    def __init__(self, code: Any) -> None:
        self.code = code

    @cached_property
    def _readers(self) -> dict[str, list[Any]]:
        readers = defaultdict(list)
        for block in self.code.blocks.values():
            for statement in block.body:
                for variable in statement.list_vars():
                    if not (isinstance(statement, ir.Assign) and statement.target.name == variable.name):
                        readers[variable.name].append(statement)
        return readers

    def _definition(self, variable: ir.Var) -> Any:
        return ir_utils.guard(ir_utils.get_definition, self.code, variable)

    def _constant(self, variable: ir.Var) -> Any:
        """The value of a variable that is a constant or a name such as `math.log`, or else None."""
        found = self._definition(variable)
        if is_expression(found, "getattr"):
            return getattr(self._constant(found.value), found.attr, None)
        return found.value if isinstance(found, ir.Const | ir.Global | ir.FreeVar) else None

    def _is_negative(self, variable: ir.Var) -> bool:
        found, value = self._definition(variable), self._constant(variable)
        return (isinstance(value, int) and value < 0) or (
            is_expression(found, "unary") and found.fn is operator.neg
        )

    def _takes_a_real(self, statement: Any) -> bool:
        """Whether the statement gives the same, up to rounding, if an integer that it reads is a float."""
        node = assigned(statement)
        if is_expression(node, "call"):
            return any(self._constant(node.func) is function for function in _OF_REALS)
        operation = node.fn if is_expression(node, "binop", "inplace_binop") else None
        passes_it_on = isinstance(node, ir.Var) or operation in {operator.add, *_PRODUCTS, *_POWERS}
        return operation is operator.truediv or (passes_it_on and self._is_used_as_a_real(statement.target))

    def _is_used_as_a_real(self, variable: ir.Var) -> bool:
        return all(map(self._takes_a_real, self._readers[variable.name]))

    def _operation(self, statement: ir.Assign) -> Iterator[ir.Assign]:
        """Python's integers do not overflow, and their negative powers are floats."""
        node, target = statement.value, statement.target
        negative_power = node.fn in _POWERS and self._is_negative(node.rhs)
        if negative_power or (node.fn in _POWERS | _PRODUCTS and self._is_used_as_a_real(target)):
            yield from _through(as_real, node, "lhs")
            yield from _through(as_real, node, "rhs")
        if node.op == "inplace_binop":
            yield from _through(unshared, node, "rhs")
        yield statement

    def _call(self, statement: ir.Assign) -> list[ir.Assign]:
        call, method = statement.value, self._definition(statement.value.func)
        called, arguments = self._constant(call.func), [*call.args]
        if (
            is_expression(method, "getattr")
            and method.attr == "integers"
            and len(arguments) == 1
            and not call.kws
        ):
            zero = statement.target.scope.redefine("$zero", call.loc)  # numba knows only rng.integers(0, n)
            call.args = [zero, *arguments]
            return [ir.Assign(ir.Const(0, call.loc), zero, call.loc), statement]
        if is_expression(method, "getattr") and not arguments:
            called, arguments = method.attr, [method.value]
        ours = next((_SUMS[theirs] for theirs in _SUMS if theirs == called), None)
        if ours and len(arguments) == 1 and not call.kws and not call.vararg:
            return new_call(ours, arguments, statement.target)
        return [statement]

    def rewritten(self, statement: Any) -> list[Any]:
        node = assigned(statement)
        if is_expression(node, "binop", "inplace_binop"):
            return [*self._operation(statement)]
        return self._call(statement) if is_expression(node, "call") else [statement]


@register_pass(mutates_CFG=False, analysis_only=False)
class PythonsArithmetic(Pass):
    _name = "cvartheory_pythons_arithmetic"

    def run_pass(self, state: Any) -> bool:
        _index_definitions(state.func_ir)
        self.replace_each(state.func_ir, _Function(state.func_ir).rewritten)
        return True
