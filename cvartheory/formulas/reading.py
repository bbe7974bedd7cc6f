"""Reads a comparison from text by a strict grammar. The text is never run as Python."""

import functools
import inspect
from itertools import pairwise
from typing import Any, NoReturn

import lark
from lark import Token, Tree

from cvartheory.arithmetic.names import NAMED
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.formulas.logic import joined, negated
from cvartheory.formulas.values import FUNCTIONS
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.statement import RELATIONS
from cvartheory.kernel.terms import Term, as_term, node, variable

MOST_CHARACTERS, MOST_DEPTH = 2000, 40
INFINITIES = dict.fromkeys(("inf", "infinity", "oo", "∞"), node("inf"))
CONSTANTS = {"e": node("exp", 1), "pi": node("pi"), "π": node("pi")} | INFINITIES

_GRAMMAR = r"""
?any_of: all_of ("or" all_of)*
?all_of: negation ("and" negation)*
?negation: NOT negation | chain
?chain: sum (RELATION sum)*
?sum: product (SIGN product)*
?product: signed (TIMES signed)*
?signed: SIGN signed | power
?power: atom (POWER signed)?
?atom: NUMBER -> number
     | NAME -> name
     | NAME "(" any_of ("," any_of)* ")" -> call
     | NAME "(" any_of FOR NAME NAME sum NAME sum ")" -> series
     | "(" any_of ")" -> brackets

NOT: "not"
FOR.2: /for(?=\s+\w+\s+from\b)/
RELATION: "<=" | ">=" | "==" | "!=" | "<" | ">" | "=" | "≤" | "≥" | "≠"
SIGN: "+" | "-" | "−"
TIMES: "*" | "/" | "·" | "×"
POWER: "^" | "**"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /[A-Za-zΑ-Ωα-ωϵϕ][A-Za-zΑ-Ωα-ωϵϕ0-9_]*|∞/
%ignore /\s+/
"""
_SPELLINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "·": "*", "×": "*"}
_FUNCTIONS = {spelling: name for name, entry in NAMED.items() for spelling in (name, entry.text)}
_FUNCTIONS |= {"abs": "abs", "ln": "log"}
_ADVICE = {
    "|": "write abs(x) for |x|, and `or` between comparisons",
    "&": "write `and` between comparisons",
    "!": "write factorial(n) for n!",
    "%": "write mod(n, 2)",
    "\\": "this is plain text and not LaTeX",
    **dict.fromkeys("[]{}", "use round brackets"),
    **dict.fromkeys("²³", "write a power as x^2"),
}


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="any_of", parser="lalr", lexer="basic", propagate_positions=True)


class _Reader:
    """Makes a term of a parsed text. Each method is named for a rule of the grammar."""

    def __init__(self, text: str, constants: dict[str, Term]) -> None:
        self._text, self._constants = text, constants

    def refuse(self, place: int, problem: str) -> NoReturn:
        before, after = (" ".join(part.splitlines()) for part in (self._text[:place], self._text[place:]))
        before = f"…{before[-40:]}" if len(before) > 40 else before
        after = f"{after[:25]}…" if len(after) > 25 else after
        raise BadInput(f'cannot read "{before}▶{after}" at character {place + 1}: {problem}') from None

    def _read(self, tree: Tree, is_condition: bool) -> Term:
        term = getattr(self, tree.data)(*tree.children)
        if is_condition != (term.operation in (*RELATIONS, "and", "or")):
            wanted = "a comparison such as x <= 1" if is_condition else "a number and not a comparison"
            self.refuse(tree.meta.start_pos, f"this must be {wanted}")
        return term

    def condition(self, tree: Tree) -> Term:
        return self._read(tree, True)

    def _number(self, tree: Tree) -> Term:
        return self._read(tree, False)

    def any_of(self, *parts: Tree) -> Term:
        return node("or", *map(self.condition, parts))

    def all_of(self, *parts: Tree) -> Term:
        return joined("and", [*map(self.condition, parts)])

    def negation(self, _: Token, inner: Tree) -> Term:
        return negated(self.condition(inner))

    def chain(self, *parts: Any) -> Term:
        links = zip(parts[1::2], pairwise(map(self._number, parts[::2])), strict=True)
        return joined("and", [node(_SPELLINGS.get(symbol, str(symbol)), *sides) for symbol, sides in links])

    def sum(self, first: Tree, *rest: Any) -> Term:
        total = self._number(first)
        for symbol, operand in zip(rest[::2], rest[1::2], strict=True):
            total = node(_SPELLINGS.get(symbol, str(symbol)), total, self._number(operand))
        return total

    product = sum

    def signed(self, sign: Token, inner: Tree) -> Term:
        return self._number(inner) if sign == "+" else node("negative", self._number(inner))

    def power(self, base: Tree, _: Token, exponent: Tree) -> Term:
        a, b = self._number(base), self._number(exponent)
        return node("exp", b) if a is CONSTANTS["e"] else node("^", a, b)

    def brackets(self, inner: Tree) -> Term:
        return getattr(self, inner.data)(*inner.children)

    def number(self, token: Token) -> Term:
        try:
            return as_term(parse_exact("a number", token))
        except BadInput:
            self.refuse(token.start_pos or 0, "an exponent after e has at most three digits; write 10^1000")

    def name(self, token: Token) -> Term:
        if token in _FUNCTIONS and token != "gamma":
            self.refuse(token.start_pos or 0, f"{token} is a function, so write {token}(…)")
        return self._constants.get(token) or variable(str(token))

    def series(self, token: Token, body: Tree, _: Token, index: Token, *limits: Any) -> Term:
        _, low, to, high = limits
        if token != "sum" or to != "to":
            self.refuse(token.start_pos or 0, "a sum is written as sum(1/k for k from 1 to n)")
        bound = variable(str(index))
        inner = _Reader(self._text, self._constants | {str(index): bound})
        return node("sum", bound, inner._number(body), self._number(low), self._number(high))

    def call(self, token: Token, *arguments: Tree) -> Term:
        if token not in _FUNCTIONS:
            known = ", ".join(sorted(_FUNCTIONS))
            self.refuse(
                token.start_pos or 0, f"{token} is no function; write {token}*(…), or use one of {known}"
            )
        try:
            inspect.signature(FUNCTIONS[_FUNCTIONS[token]]).bind(*arguments)
        except TypeError as error:
            self.refuse(token.start_pos or 0, f"{token} got the wrong number of arguments ({error})")
        return node(_FUNCTIONS[token], *map(self._number, arguments))


def _unexpected(error: Any, text: str) -> tuple[int, str]:
    """The place of a syntax error, and what to say of it."""
    if isinstance(error, lark.UnexpectedCharacters):
        return error.pos_in_stream or 0, _ADVICE.get(error.char, f"{error.char!r} has no meaning here")
    if error.token.type == "$END":
        unclosed = text.count("(") > text.count(")")
        return len(text), "a bracket is not closed" if unclosed else "the text ends too soon"
    if error.token.type in ("NAME", "NUMBER", "LPAR"):
        return error.token.start_pos, "an operator is missing; write 2*x for a product, and log(x) for a call"
    return error.token.start_pos, f"{str(error.token)!r} cannot stand here"


def _too_deep(tree: Tree) -> Tree | None:
    """A part that has too many brackets, signs and powers around it, if there is one."""
    waiting = [(tree, 0)]
    while waiting:
        part, depth = waiting.pop()
        if part.data in ("brackets", "call", "series", "signed", "power", "negation"):
            depth += 1
        if depth > MOST_DEPTH:
            return part
        waiting += [(child, depth) for child in part.children if isinstance(child, Tree)]
    return None


def read(text: object, constants: dict[str, Term] = CONSTANTS) -> Term:
    """The condition that a text states. Any name that is not among the constants is a variable."""
    if not isinstance(text, str):
        raise BadType(f'an inequality or a hypothesis must be text such as "x > 0", got {text!r:.80}')
    if len(text) > MOST_CHARACTERS:
        raise BadInput(
            f"the text is too long: {len(text):,} characters, above the limit of {MOST_CHARACTERS:,}"
        )
    reader = _Reader(text, constants)
    try:
        tree = _parser().parse(text)
    except lark.UnexpectedInput as error:
        reader.refuse(*_unexpected(error, text))
    if (part := _too_deep(tree)) is not None:
        reader.refuse(part.meta.start_pos, f"it is nested too deeply, above the limit of {MOST_DEPTH} levels")
    return reader.condition(tree)
