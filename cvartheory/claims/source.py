"""Finds the source of a claim's function, and the statements that give its names their values."""

import ast
import functools
import linecache
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType
from typing import Any, NamedTuple

_FUNCTIONS = (ast.FunctionDef, ast.Lambda)


class Source(NamedTuple):
    """`scopes` has a function, then the functions around it, and last its module."""

    text: str
    scopes: tuple[ast.AST, ...]

    def words(self, node: ast.AST) -> str:
        return ast.get_source_segment(self.text, node) or ""

    def bindings(self, name: str) -> tuple["Source", list[ast.AST]]:
        """The innermost scope that sets a name, and the statements or arguments that do so there."""
        for depth, scope in enumerate(self.scopes):
            if found := _bindings(scope).get(name):
                return Source(self.text, self.scopes[depth:]), found
        return self, []


def _set_by(node: ast.AST, statement: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    for child in ast.iter_child_nodes(node):
        around = child if isinstance(child, ast.stmt) else statement
        match child:
            case ast.FunctionDef() | ast.Lambda():
                continue
            case ast.Assign([ast.Tuple(names)], ast.Tuple(items)) if len(names) == len(items):
                for one in map(ast.Assign, ([name] for name in names), items):
                    yield from _set_by(one, one)
                continue
            case ast.arg(arg=name):
                yield name, child
            case ast.Name(name, ast.Store()) | ast.ClassDef(name):
                yield name, around
            case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.Attribute(
                ast.Name(name), _, ast.Store()
            ):
                yield name, around
            case ast.alias(name, other):
                yield other or name, around
        yield from _set_by(child, around)


@functools.lru_cache(256)
def _bindings(scope: ast.AST) -> dict[str, list[ast.AST]]:
    found: dict[str, list[ast.AST]] = {}
    for name, statement in _set_by(scope, scope):
        found.setdefault(name, []).append(statement)
    return found


@functools.lru_cache(32)
def _parsed(text: str) -> Source | None:
    try:
        return Source(text, (ast.parse(text),)) if text else None
    except (SyntaxError, ValueError):
        return None


def file_source(file: str) -> Source | None:
    """Python also keeps the text of a notebook's cells."""
    linecache.checkcache(file)
    return _parsed("".join(linecache.getlines(file)))


def closure_of(function: Any) -> dict[str, Any]:
    cells = {}
    for i, cell in enumerate(getattr(function, "__closure__", None) or ()):
        with suppress(ValueError):  # the cell is empty
            cells[function.__code__.co_freevars[i]] = cell.cell_contents
    return cells


def _holds(node: ast.AST, code: CodeType) -> bool:
    """Whether all the text of some code lies in a node, or in its decorators."""
    if not isinstance(node, ast.stmt | ast.expr):
        return True
    first = min([node, *getattr(node, "decorator_list", ())], key=lambda one: one.lineno)
    start, end = (first.lineno, first.col_offset), (node.end_lineno or 0, node.end_col_offset or 0)
    spans = (((line, a), (last, b)) for line, last, a, b in code.co_positions() if b)
    return first.lineno <= code.co_firstlineno <= end[0] and all(start <= a and b <= end for a, b in spans)


def _scopes(node: ast.AST, around: tuple[ast.AST, ...], code: CodeType) -> Iterator[tuple[ast.AST, ...]]:
    for child in ast.iter_child_nodes(node):
        if _holds(child, code):
            inner = (child, *around) if isinstance(child, _FUNCTIONS) else around
            yield from _scopes(child, inner, code)
            if isinstance(child, _FUNCTIONS) and getattr(child, "name", "<lambda>") == code.co_name:
                yield inner


def source_of(code: CodeType) -> Source | None:
    """None for a function that has no text, as one from `exec` has none."""
    module = file_source(code.co_filename)
    scopes = next(_scopes(module.scopes[0], module.scopes, code), None) if module else None
    return Source(module.text, scopes) if module and scopes else None
