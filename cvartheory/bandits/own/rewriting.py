"""The passes of the compiler that give a user's code Python's meaning, before its types are known."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from numba.core import analysis, inline_closurecall, ir, ir_utils, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass

from cvartheory.bandits.own.digits import rounded_product
from cvartheory.bandits.own.guards import is_set, not_stopped
from cvartheory.bandits.own.snapshot import codes

_OF_REALS = (float, math.log, math.log2, math.log10, math.sqrt)


class Refused(Exception):
    """Its text says why the function is not compiled."""


def assigned(statement: object) -> Any:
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


@register_pass(mutates_CFG=True, analysis_only=False)
class InnerFunctions(untyped_passes.InlineClosureLikes):
    """Pastes them in as numba does, but makes no array of a list. Each loop then looks for Ctrl-C."""

    _name = "cvartheory_inner_functions"

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            if any(one.defaults for one in block.find_exprs("make_function")):
                raise Refused("it has an inner function with a default argument")
        before, inline_closurecall.enable_inline_arraycall = inline_closurecall.enable_inline_arraycall, False
        try:
            super().run_pass(state)
        finally:
            inline_closurecall.enable_inline_arraycall = before
        blocks = state.func_ir.blocks
        for label in analysis.compute_cfg_from_blocks(blocks).loops():
            block = blocks[label]
            block.body[:0] = new_call(not_stopped, [], block.scope.redefine("$nothing", block.loc))
        return True


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsetVariables(Pass):
    """Numba reads an unset variable as 0. Each variable that may be unset gets a flag."""

    _name = "cvartheory_unset_variables"

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        first = blocks[min(blocks)]
        flags = {name: first.scope.redefine("is_set", first.loc) for name in _maybe_unset(blocks)}
        inner = [one for one in codes(state.func_id.code) if one.co_name != "<listcomp>"][1:]
        if flags and inner:  # their variables would stay set from one call to the next
            raise Refused("it has an inner function, and a variable that may be unset")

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


class _Function:
    """A function in which each variable is assigned once."""

    def __init__(self, code: Any) -> None:
        self.code = code
        statements = [statement for block in code.blocks.values() for statement in block.body]
        self._assignments = {one.target.name: one for one in statements if isinstance(one, ir.Assign)}
        self._mentions = Counter(variable.name for one in statements for variable in one.list_vars())

    def _definition(self, variable: ir.Var) -> Any:
        return ir_utils.guard(ir_utils.get_definition, self.code, variable)

    def _constant(self, variable: ir.Var) -> Any:
        """The value of a variable that is a constant or a name such as `math.log`, or else None."""
        found = self._definition(variable)
        if is_expression(found, "getattr"):
            return getattr(self._constant(found.value), found.attr, None)
        return found.value if isinstance(found, ir.Const | ir.Global | ir.FreeVar) else None

    def _is_pythons(self, variable: ir.Var) -> bool:
        """Whether it is surely an integer of Python's. NumPy's wrap around, and have no negative powers."""
        found = self._definition(variable)
        if isinstance(found, ir.Arg):
            return found.index in (1, 2) and hasattr(self.code.func_id.func, "is_policy")
        is_length = is_expression(found, "call") and self._constant(found.func) is len
        return is_length or type(self._constant(variable)) is int

    def _factors(self, variable: ir.Var, used: list[ir.Assign]) -> list[ir.Var | int] | None:
        """The bases and exponents of a product of Python's integers. `used` gains its statements."""
        if self._is_pythons(variable):
            return [variable, 1]
        node = assigned(self._assignments.get(variable.name))
        if not is_expression(node, "binop") or self._mentions[variable.name] != 2:
            return None
        used.append(self._assignments[variable.name])
        if node.fn is operator.mul:
            left, right = self._factors(node.lhs, used), self._factors(node.rhs, used)
            return left and right and left + right
        exponent = self._constant(node.rhs)
        is_power = node.fn is operator.pow and type(exponent) is int and 0 <= exponent < 64
        return [node.lhs, exponent] if is_power and self._is_pythons(node.lhs) else None

    def rewritten(self, statement: Any) -> Iterator[ir.Stmt]:
        node = assigned(statement)

        constants = []

        def variable(value: ir.Var | int) -> ir.Var:
            if not isinstance(value, int):
                return value
            name = statement.target.scope.redefine("$constant", node.loc)
            constants.append(ir.Assign(ir.Const(value, node.loc), name, node.loc))
            return name

        if is_expression(node, "binop") and node.fn is operator.pow and self._is_pythons(node.lhs):
            exponent = self._constant(node.rhs)
            if type(exponent) is int and exponent < 0:
                real = statement.target.scope.redefine("$real", node.loc)
                yield from new_call(float, [node.lhs], real)
                node.lhs = real
        elif is_expression(node, "call") and len(node.args) == 1 and not node.kws:
            method, used = self._definition(node.func), []  # type: Any, list[ir.Assign]
            if is_expression(method, "getattr") and method.attr == "integers":  # numba needs a lower end
                node.args = [variable(0), *node.args]
                yield from constants
            elif any(self._constant(node.func) is one for one in _OF_REALS):
                factors = self._factors(node.args[0], used)
                if factors and any(one.value.fn is operator.pow for one in used):
                    for one in used:
                        one.value = ir.Const(0, node.loc)
                    given = [*map(variable, factors)]
                    node.args = [statement.target.scope.redefine("$real", node.loc)]
                    yield from (*constants, *new_call(rounded_product, given, node.args[0]))
        yield statement


@register_pass(mutates_CFG=False, analysis_only=False)
class PythonsIntegers(Pass):
    """Keeps `horizon**-2` and `log(2 * horizon**4)` compiled, though they leave the integers of a machine."""

    _name = "cvartheory_pythons_integers"

    def run_pass(self, state: Any) -> bool:
        _index_definitions(state.func_ir)
        self.replace_each(state.func_ir, _Function(state.func_ir).rewritten)
        return True
