"""Reads a claim's source for floats that Python computes before any enclosure sees them.

A short float counts as the decimal that was typed, but math.exp(-1000) is 0.0 and 1 + 1e-20 is 1.0. So each
constant expression is worked out twice, in floats and in enclosures. The reading follows names into the
user's other functions, assignments and modules.
"""

import ast
import builtins
import contextvars
import functools
import inspect
import math
import sys
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from cvartheory.arithmetic.enclosure import Enclosure
from cvartheory.arithmetic.floats import TYPED_DIGITS, is_typed
from cvartheory.claims.folding import OPERATORS, Constant, folded, rounds
from cvartheory.claims.source import Source, closure_of, file_source, source_of
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.storage.hashes import is_users

_SETTERS = ast.Assign | ast.AnnAssign | ast.AugAssign | ast.ClassDef
_EXTREME = 10.0 ** (TYPED_DIGITS - 1)
_LONGEST = 1000  # items of a list or the like that are looked at
_UNKNOWN = object()
_ROUNDED = (
    "Python rounds {} to {} before the claim sees it; compute that number from enclosures, as in "
    'ct.exp(-1000) or 1 + ct.Enclosure("1e-20")'
)
IDENTITY = (
    "the claim uses `is` or `match` on a comparison, which is neither the object True nor False; write "
    "bool(x > 0) there"
)


def _is_ours(module: str) -> bool:
    return module.startswith("cvartheory.") and not module.startswith("cvartheory.verify")


def _is_plain_function(item: object) -> bool:
    """Whether it is a function that was made with no float in it."""
    return inspect.isroutine(item) and not any(isinstance(one, float) for one in closure_of(item).values())


@dataclass
class Reading:
    """What was found in a claim's source."""

    errors: list[str] = field(default_factory=list)
    unsure: list[str] = field(default_factory=list)  # what may round to a short float
    typed: set[float] = field(default_factory=set)
    has_extremes: bool = False  # a float so small or large that a sum with it may round to a short one
    _literals: dict[int, object] = field(default_factory=dict)
    _seen: dict[int, object] = field(default_factory=dict)

    def _is_new(self, item: object) -> bool:
        is_new = id(item) not in self._seen
        self._seen[id(item)] = item
        return is_new

    def is_written(self, number: float) -> bool:
        """Rounding tends to end at 0 or 1, so such a float must be the very object that the code holds."""
        return id(number) in self._literals or (number in self.typed and abs(number) not in (0, 1))

    def note(self, number: float) -> None:
        """A float that the source gives, or that the claim reads."""
        if is_typed(number):
            self.typed.add(number)
        self.has_extremes |= 0 < abs(number) < 1 / _EXTREME or _EXTREME < abs(number) < math.inf

    def _keep_literals(self, item: object) -> None:
        self._literals[id(item)] = item
        for one in item.co_consts if isinstance(item, CodeType) else item if type(item) is tuple else ():
            self._keep_literals(one)

    def follow(self, item: Any, file: str = "") -> None:
        """Read the user's functions that an object is or holds. `file` is that of the code that names it."""
        if not self._is_new(item) or isinstance(item, ModuleType) or item is _UNKNOWN:
            return
        held: Any = ()
        module = str(getattr(item, "__module__", ""))
        if isinstance(item, FunctionType) and not _is_ours(module):
            own = item.__code__.co_filename
            if file in ("", own) or is_users(module, own) or module.startswith("cvartheory.verify"):
                self._function(item, is_claim=not file)
                return
        if isinstance(item, float):
            self.note(item)
        elif isinstance(item, np.ndarray):
            held = item.ravel()[:_LONGEST].tolist()
        elif isinstance(item, functools.partial):
            held = [item.func, *item.args, *item.keywords.values()]
        elif isinstance(item, dict | list | tuple):
            held = [*(item.values() if isinstance(item, dict) else item)][:_LONGEST]
        elif rounds(item):
            self.unsure.append(getattr(item, "__name__", type(item).__name__))
        elif isinstance(item, MethodType):
            held = [item.__func__, item.__self__]
        elif is_users(module, getattr(sys.modules.get(module), "__file__", "?")):  # a class, or a cache
            held = [*getattr(item, "__dict__", {}).values(), type(item)]
        elif module == "cvartheory.claims.claim" and (definition := vars(item).get("_given")):
            held = [definition.function]
        for one in held:
            self.follow(one, file)

    def _function(self, function: FunctionType, is_claim: bool) -> None:
        self._keep_literals((function.__code__, function.__defaults__))
        known = ChainMap(closure_of(function), function.__globals__, vars(builtins))
        if source := source_of(function.__code__):
            own = inspect.signature(function, follow_wrapped=False).parameters.values() if is_claim else ()
            defaults = {one.name: one.default for one in own if one.default is not one.empty}
            file, outer = function.__code__.co_filename, len(source.scopes) - 1
            _Scope(self, source, known, file, outer, defaults).read(source.scopes[0])
        else:
            self._names(function.__code__, known)

    def _names(self, code: CodeType, known: Mapping[str, Any]) -> None:
        """Code with no source still shows which functions it names."""
        named = [known[name] for name in (*code.co_names, *code.co_freevars) if name in known]
        modules = [vars(one) for one in named if isinstance(one, ModuleType)]
        for one in named + [module[name] for module in modules for name in code.co_names if name in module]:
            self.follow(one, code.co_filename)
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                self._names(inner, known)
            else:
                self.follow(inner)

    def assignments(self, source: Source, name: str, known: Mapping[str, Any], file: str) -> None:
        """Read the statements that have set a name."""
        around, statements = source.bindings(name)
        for statement in statements:
            if isinstance(statement, ast.ImportFrom):
                package = known.get("__package__") if statement.level else None
                module = sys.modules.get(".".join(filter(None, (package, statement.module))))
                for alias in statement.names:
                    if (alias.asname or alias.name) == name:
                        self.in_module(module, alias.name)
            elif isinstance(statement, _SETTERS) and self._is_new(statement):
                _Scope(self, around, known, file).read(statement)

    def in_module(self, module: object, name: str) -> None:
        file = getattr(module, "__file__", None)
        if file and is_users(getattr(module, "__name__", ""), file) and (source := file_source(file)):
            self.assignments(source, name, ChainMap(vars(module), vars(builtins)), file)


@dataclass
class _Scope:
    """`known` has the values of the names that the `outer` last scopes of the source set."""

    reading: Reading
    source: Source
    known: Mapping[str, Any]
    file: str
    outer: int = 1
    defaults: dict[str, Any] = field(default_factory=dict)
    _locals: dict[ast.AST, Constant | None] = field(default_factory=dict)

    def _object(self, node: ast.AST) -> Any:
        """What a name such as math.exp stands for, if it comes from outside."""
        if isinstance(node, ast.Attribute):
            owner = self._object(node.value)
            if isinstance(owner, ModuleType):
                self.reading.in_module(owner, node.attr)
            read = getattr if isinstance(owner, tuple) else inspect.getattr_static  # no property is run
            return read(owner, node.attr, _UNKNOWN)
        if not isinstance(node, ast.Name):
            return _UNKNOWN
        around, statements = self.source.bindings(node.id)
        if isinstance(first := next(iter(statements), None), ast.Import | ast.ImportFrom):
            (alias, *_) = (one for one in first.names if (one.asname or one.name) == node.id)
            module = sys.modules.get(getattr(first, "module", None) or alias.name)
            imported = module if isinstance(first, ast.Import) else getattr(module, alias.name, _UNKNOWN)
            self.reading.assignments(self.source, node.id, self.known, self.file)
            return self.known.get(node.id, imported)
        if statements and len(around.scopes) > self.outer:
            is_argument = len(statements) == 1 and len(around.scopes) == self.outer + 1
            return self.defaults.get(node.id, _UNKNOWN) if is_argument else _UNKNOWN
        found = self.known.get(node.id, _UNKNOWN)
        if not (isinstance(found, int | ModuleType) or _is_plain_function(found)):
            self.reading.assignments(self.source, node.id, self.known, self.file)
        return found

    def _named(self, node: ast.Name | ast.Attribute) -> Constant | None:
        if isinstance(node, ast.Attribute):
            self.read(node.value)
        if isinstance(found := self._object(node), int | float | Fraction):
            return Constant(found, Enclosure(found))
        self.reading.follow(found, self.file)
        if isinstance(node, ast.Name) and found is _UNKNOWN:
            match self.source.bindings(node.id):
                case around, [ast.Assign([ast.Name()], expression)]:
                    if expression not in self._locals:
                        self._locals[expression] = None  # in case it names itself
                        self._locals[expression] = replace(self, source=around).read(expression)
                    return self._locals[expression]
        return None

    def _is_comparison(self, node: ast.expr) -> bool:
        bindings = self.source.bindings(node.id)[1] if isinstance(node, ast.Name) else []
        given = [node, *(one.value for one in bindings if isinstance(one, ast.Assign))]
        return any(isinstance(one, ast.Compare) and type(one.ops[0]) in OPERATORS for one in given)

    def _constant(self, node: ast.AST) -> Constant | None:
        match node:
            case ast.Constant(int(number)):
                return Constant(number, Enclosure(number))
            case ast.Constant(float(number)) if math.isfinite(number):
                return Constant(number, Enclosure(self.source.words(node).replace("_", "")))
            case ast.Name(ctx=ast.Load()) | ast.Attribute(ctx=ast.Load()):
                return self._named(node)
            case ast.FunctionDef() | ast.Lambda():
                scopes = tuple(dict.fromkeys((node, *self.source.scopes)))
                inside = replace(self, source=self.source._replace(scopes=scopes))
                body = node.body if isinstance(node.body, list) else [node.body]
                for part in filter(None, [*node.args.defaults, *node.args.kw_defaults, *body]):
                    inside.read(part)
                return None
            case ast.Compare(x, [ast.Is() | ast.IsNot()], [ast.Constant(bool())]) if self._is_comparison(x):
                self.reading.errors.append(IDENTITY)
            case ast.Compare(x, [sign], [y]):
                return folded(OPERATORS.get(type(sign)), [self.read(x), self.read(y)])
            case ast.UnaryOp(sign, x):
                return folded(OPERATORS.get(type(sign)), [self.read(x)])
            case ast.BinOp(x, sign, y):
                return folded(OPERATORS.get(type(sign)), [self.read(x), self.read(y)])
            case ast.Call(name, operands, []):
                constant = folded(self._object(name), [*map(self.read, operands)])
                if not (constant and constant.looks_exact):  # `read` judges the others by their values
                    self.read(name)
                return constant
        for child in ast.iter_child_nodes(node):
            self.read(child)
        return None

    def read(self, node: ast.AST) -> Constant | None:
        """The value of a constant expression. It notes each short float in the node that may be rounded."""
        try:
            constant = self._constant(node)
        except BadInput:  # a NaN, or a literal such as 1e-5000
            self.reading.unsure.append(self.source.words(node))
            return None
        if constant and isinstance(constant.in_python, float):
            self.reading.note(constant.in_python)
        if constant and constant.looks_exact and not (is_right := constant.is_right):
            if is_right is None and isinstance(constant.in_python, float):
                self.reading.unsure.append(self.source.words(node))
            else:
                self.reading.errors.append(_ROUNDED.format(self.source.words(node), constant.in_python))
        return constant


_readings: dict[tuple[int, ...], Reading] = {}
forget_readings = _readings.clear  # for a new check, since a constant that a claim reads may have changed


def reading_of(*parts: Callable[..., Any]) -> Reading:
    """Of a claim's function and its filters. It raises if they are known to mislead."""
    if (ids := tuple(map(id, parts))) not in _readings:
        reading = Reading()
        for one in parts:
            contextvars.Context().run(reading.follow, one)  # apart from the run of the claim and its limits
        _readings[ids] = reading
    if errors := _readings[ids].errors:
        raise BadType(errors[0])
    return _readings[ids]
