"""The terms of functions at their arguments."""

import inspect
from collections.abc import Callable
from typing import Any

from lark import Token, Tree

from cvartheory.formulas.values import FUNCTIONS
from cvartheory.kernel.statement import LIST, LOWER
from cvartheory.kernel.terms import Term, node
from cvartheory.reading.arithmetic import check_pair, operand
from cvartheory.reading.reader import Reader, is_a, items, opening, rule, unbraced

_DERIVED: dict[str, Callable[..., Term]] = {
    "KL": lambda p, q: node("kl", p, q),
    "cot": lambda x: node("/", node("cos", x), node("sin", x)),
    "sec": lambda x: node("/", 1, node("cos", x)),
    "csc": lambda x: node("/", 1, node("sin", x)),
    "coth": lambda x: node("/", 1, node("tanh", x)),
    "lambertw_lower": lambda x: node("lambertw", x, -1),
    "indicator": lambda condition: node("if", condition, 1, 0),
}


def _argument(reader: Reader, name: str, tree: Any) -> Term:
    if name == "indicator":
        return reader.condition(tree)
    if is_a(tree, "special") and tree.children[0].type == "LOWER" and name.endswith(("_tail", "_gamma")):
        return node(LOWER)
    if name == "kl" and opening(tree) and len(items(tree)) > 1:
        return node(LIST, *map(reader.number, items(tree)))
    return reader.number(tree)


def _applied(reader: Reader, token: Token, trees: list[Any]) -> Term:
    name, arguments = str(token), [_argument(reader, token, tree) for tree in trees]
    if name.startswith("defined "):
        return reader.defined(token, name.removeprefix("defined "), *arguments)
    try:
        numbers = arguments[:-1] if arguments[-1].operation == LOWER else arguments
        inspect.signature(_DERIVED.get(name) or FUNCTIONS[name]).bind(*numbers)
    except TypeError as error:
        reader.refuse(token, f"{reader.words(token)} got the wrong number of arguments ({error})")
    return _DERIVED[name](*arguments) if name in _DERIVED else node(name, *arguments)


def _scripted(reader: Reader, token: Token, scripts: list[Any], term: Term) -> Term:
    """log₂ x, and sin² x."""
    given = {script.children[0].type: script.children[1] for script in scripts}
    if len(given) < len(scripts) or ("SUB" in given and token != "log"):
        reader.refuse(scripts[-1], "this script has no meaning here")
    if "SUB" in given:
        term = node("/", term, node("log", reader.number(given["SUB"])))
    if "POWER" not in given:
        return term
    if is_a(inner := unbraced(given["POWER"]), "signed") or (inner is not given["POWER"] and opening(inner)):
        name = reader.words(token)
        reader.ask(token, f"({name}(…))^{{{reader.words(inner)}}}", f"an inverse or an iterate of {name}")
    return node("^", term, reader.number(inner))


@rule
def _call(reader: Reader, token: Token, *parts: Any) -> Term:
    *scripts, brackets = parts
    first, *inside, last = brackets.children
    check_pair(reader, first, last)
    if token == "minimum" and len(inside) == 3 and inside[1].type == "COLON":
        return reader.term(Tree("first_root", [inside[0], inside[2]]))
    if odd := [mark for mark in inside[1::2] if mark.type != "COMMA"]:
        reader.refuse(odd[0], "a comma must stand between arguments")
    return _scripted(reader, token, scripts, _applied(reader, token, items(brackets)))


@rule
def _function(reader: Reader, token: Token, *parts: Any) -> Term:
    """One whose argument has no visible brackets."""
    *scripts, argument = parts
    if opening(argument) == "" and len(items(argument)) > 1 and argument.children[2].type == "COMMA":
        return _call(reader, token, *parts)
    if token in ("minimum", "maximum"):
        reader.refuse(token, "it needs brackets around its arguments, or a range under it")
    if is_a(unbraced(argument), "sum"):
        operand(reader, argument)
    return _scripted(reader, token, scripts, _applied(reader, token, [argument]))
