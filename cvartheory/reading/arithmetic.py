"""The terms of numbers. Here a product with no sign is held against the other ways to read it."""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from typing import Any

from lark import Token, Tree

from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.statement import free_variables
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term, as_term, node, variable
from cvartheory.reading.grammar import span
from cvartheory.reading.reader import Reader, is_a, items, opening, rule, unbraced
from cvartheory.reading.symbols import ADVICE

E = node("exp", 1)
_CLOSING = {"(": ")", "[": "]", "{": "}", "": "", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_OF_BRACKETS = {"|": "abs", "⌊": "floor", "⌈": "ceil"}


def counted(reader: Reader, term: Term) -> Term:
    """In n! and as the limit of a sum, n and n − k + 1 are written only for integers."""
    if all(part.operation in ("+", "-", VARIABLE, CONSTANT) for part in term.parts()):
        reader.shared.counts.update(term.variables())
    return term


@rule
def _number(reader: Reader, token: Token) -> Term:
    try:
        return as_term(parse_exact("a number", token))
    except BadInput:
        reader.refuse(token, "an exponent after e has at most three digits; write 10^1000")


@rule
def _name(reader: Reader, token: Token) -> Term:
    if token in reader.bound:
        return reader.bound[token]
    if token in reader.shared.definitions:
        return reader.defined(token, str(token))
    if varying := reader.shared.indices.get(token, frozenset()) & reader.bound.keys():
        advice = "a text has no lists; use ct.cases.vector in Python"
        reader.refuse(token, f"{token} varies with {min(varying)}, and {advice}")
    return (token.type == "NAME" and reader.shared.constants.get(token)) or variable(str(token))


@rule
def _special(reader: Reader, token: Token) -> Term:
    dots = "dots stand only in a set such as {1, …, n}; write a sum with its limits"
    reader.refuse(token, dots if token.type == "DOTS" else f"{reader.words(token)!r} cannot stand here")


def check_pair(reader: Reader, first: Token, last: Token) -> None:
    if _CLOSING.get(first) != last:
        reader.refuse(last, "this bracket does not match the one that is open")


@rule
def _brackets(reader: Reader, first: Token, inner: Tree, *rest: Any) -> Term:
    check_pair(reader, first, rest[-1])
    if len(rest) == 3 and rest[0].type == "OVER" and first == "":
        return _of_two(reader, rest[0], inner, rest[1])
    if len(rest) > 1:
        reader.refuse(rest[0], "a list stands only after a function or after ∈, and a decimal has a point")
    if first in ("[", "{") and is_a(inner, "name"):
        reader.ask(first, reader.words(inner), "its integer part or its fractional part")
    if first == "|" == opening(inner):
        reader.refuse(first, ADVICE["‖"])
    return node(_OF_BRACKETS[first], reader.number(inner)) if first in _OF_BRACKETS else reader.term(inner)


def operand(reader: Reader, tree: Tree, *loose: str) -> Term:
    """Braces that print as nothing must not change the meaning, as they would in 2{a + b}."""
    if (inner := unbraced(tree)) is not tree and is_a(inner, "sum", "lattice", *loose):
        reader.ask(
            tree, f"({reader.words(inner)}), as its braces suggest,", "the same without brackets, as printed"
        )
    return reader.number(tree)


def _open_ends(tree: Any) -> Iterator[Tree]:
    """The parts that reach to the right end of a tree, and have no bracket to close them there."""
    while is_a(tree, "product", "signed", "function", "big", "power", "integral"):
        yield tree
        tree = tree.children[-1]


def _check_indices(reader: Reader, parts: list[Any], terms: list[Term]) -> None:
    """In Σ_k a + k, the last k may have been meant to lie inside the sum."""
    for i, (part, term) in enumerate(zip(parts[:-1], terms, strict=False)):
        if any(is_a(end, "big", "integral") for end in _open_ends(part)):
            bound = set(term.variables()) - free_variables(term)
            if any(bound & free_variables(later) for later in terms[i + 1 :]):
                first, whole = reader.words(part), reader.words(part, parts[-1])
                reader.ask(part, f"({first}){whole.removeprefix(first)}", "one with all of it inside")


def _goes_on(reader: Reader, part: Tree, rest: tuple[Any, ...]) -> bool:
    """In sup_λ λx − λ², the last term has a meaning only inside, unless the lemma has a λ of its own."""
    if not is_a(part, "big") or part.children[0] in ("sum", "product") or len(part.children) != 3:
        return False
    term = reader.number(part)
    own = term.arguments[0].leaf
    is_free = own in reader.shared.named or own in reader.bound or own in free_variables(term)
    return not is_free and own in free_variables(reader.number(rest[-1]))


@rule
def _sum(reader: Reader, *parts: Any) -> Term:
    for i in range(0, len(parts) - 1, 2):
        if _goes_on(reader, parts[i], parts[i + 1 :]):
            *head, body = parts[i].children
            whole = Tree("big", [*head, Tree("sum", [body, *parts[i + 1 :]])])
            return _sum(reader, *parts[:i], whole)
    terms = [operand(reader, part) for part in parts[::2]]
    _check_indices(reader, [*parts[::2]], terms)
    total = terms[0]
    for sign, term in zip(parts[1::2], terms[1:], strict=True):
        total = node(_sign(reader, sign), total, term)
    return total


def _sign(reader: Reader, sign: Token) -> str:
    return str(sign) if sign in ("+", "-") else reader.refuse(sign, "this stands only between sets")


@rule
def _lattice(reader: Reader, *parts: Any) -> Term:
    if len({*parts[1::2]}) > 1 or any(is_a(part, "sum") for part in parts):
        a, sign, b = map(reader.words, (parts[0], parts[1], parts[2]))
        reader.ask(parts[1], f"({a}) {sign} ({b})", f"one in which {sign} binds more tightly")
    return node(str(parts[1]), *map(reader.number, parts[::2]))


def _leading(tree: Any) -> Any:
    while is_a(tree, "power", "factorial", "signed"):
        tree = tree.children[-1 if tree.data == "signed" else 0]
    return tree


def _check_function(reader: Reader, before: Tree, sign: str, after: Tree) -> None:
    """log x y and log x / y have two readings. log x · y, log x log y and log x / log y have one."""
    for end in _open_ends(before):
        if end.data == "function" and sign != "*" and not is_a(_leading(after), "function", "call", "big"):
            name, argument = reader.words(end.children[0], end.children[-2]), reader.words(end.children[-1])
            rest = f"{sign or '*'}{reader.words(after)}"
            reader.ask(end, f"{name}({argument}){rest}", f"{name}({argument}{rest})")


def _check_exponent(reader: Reader, power: Any, after: Tree) -> None:
    """In plain text, e^2x has two readings, and x^2 y and x^2(1 − x) have one."""
    base, _, exponent = power.children
    is_apart = span(power)[1] < span(after)[0] and not reader.source.is_latex
    is_monomial = is_a(exponent, "number") and not is_a(base, "number") and reader.words(base) != "e"
    if opening(exponent) is None and not is_apart and not (is_monomial and opening(_leading(after))):
        a, b, c = map(reader.words, (base, exponent, after))
        reader.ask(power, f"({a}^{b})*{c}", f"{a}^({b}*{c})")


def _check_digits(reader: Reader, before: Any, after: Any) -> None:
    """Nobody writes a product as 2½, x 2, x (2) or 0 x. Such a text has lost a sign or a comma."""
    last, first = before.children[-1] if is_a(before, "signed") else before, unbraced(_leading(after))
    digits = last.children[0] if is_a(last, "number") else ""
    if digits and is_a(first, "of_two") and all(is_a(unbraced(x), "number") for x in first.children[1:]):
        reader.ask(before, f"{digits}*{reader.words(after)}", f"{digits} + {reader.words(after)}")
    is_bare = is_a(after.children[1] if opening(after) == "(" else after, "number")
    if is_bare or digits in ("0", "1") or digits.endswith(".") or (digits and is_a(first, "number")):
        reader.refuse(after, "an operator or a comma is missing")


def _check_juxtaposed(reader: Reader, before: Any, after: Tree, divides: bool) -> None:
    if divides:
        a, b = reader.words(before), reader.words(after)
        reader.ask(before, f"(…/{a})*{b}", f"…/({a}*{b})")
    for end in _open_ends(before):
        if end.data == "power":
            _check_exponent(reader, end, after)
    is_apart = r"\," in reader.source.text[span(before)[1] : span(after)[0]]
    if is_a(before, "call") and before.children[0] == "log" and opening(after) == "(" and not is_apart:
        name, brackets = reader.words(before.children[0], before.children[-2]), before.children[-1]
        if all(is_a(items(one)[0], "sum") for one in (brackets, after)):
            a, b = reader.words(brackets), reader.words(after)
            reader.ask(before, f"{name}{a}*{b}", f"{name}({a}{b})")
    _check_digits(reader, before, after)


@rule
def _product(reader: Reader, *parts: Any) -> Term:
    factors, signs = [parts[0]], [""]
    for before, part in pairwise(parts):
        if isinstance(part, Tree):
            factors, signs = [*factors, part], [*signs, str(before) if isinstance(before, Token) else ""]
    for i in range(1, len(factors)):
        _check_function(reader, factors[i - 1], signs[i], factors[i])
        if not signs[i]:
            _check_juxtaposed(reader, factors[i - 1], factors[i], signs[i - 1] in ("/", "mod"))
    pairs = zip(factors, signs, strict=True)
    terms = [
        operand(reader, factor, "signed", *(["product"] if sign == "/" else [])) for factor, sign in pairs
    ]
    _check_indices(reader, factors, terms)
    return reduce(lambda a, i: node(signs[i] or "*", a, terms[i]), range(1, len(terms)), terms[0])


@rule
def _signed(reader: Reader, sign: Token, inner: Tree) -> Term:
    return node("negative", operand(reader, inner)) if _sign(reader, sign) == "-" else reader.number(inner)


def _base(reader: Reader, tree: Any, script: str) -> Term:
    """In print, log(1 + x)² may be the log of a square."""
    is_log = reader.source.is_latex and is_a(tree, "call") and tree.children[0] == "log"
    if is_log and is_a(items(brackets := tree.children[-1])[0], "sum", "product", "of_two"):
        name, argument = reader.words(tree.children[0], tree.children[-2]), reader.words(brackets)
        reader.ask(tree, f"({name}{argument}){script}", f"{name}({argument}{script})")
    return operand(reader, tree, "product", "signed", "function", "big", "power")


@rule
def _power(reader: Reader, base: Tree, _: Token, exponent: Any) -> Term:
    a, b = reader.words(base), reader.words(exponent)
    if is_a(exponent, "factorial", "positive_part") or (
        is_a(exponent, "power") and opening(_leading(exponent)) == ""
    ):
        reader.ask(base, f"{a}^({b})", f"({a}^{reader.words(exponent.children[0])}) and then the rest")
    inner = unbraced(exponent)
    if inner is not exponent and opening(inner) == "(" and is_a(items(inner)[0], "name", "number"):
        reader.ask(base, f"the power {a}^{{{reader.words(items(inner)[0])}}}", "a label or a derivative")
    x, y = _base(reader, base, f"^{{{b}}}"), reader.number(exponent)
    return node("exp", y) if x is E else node("^", x, y)


@rule
def _factorial(reader: Reader, inner: Tree, sign: Token) -> Term:
    if is_a(inner, "factorial"):
        reader.ask(sign, f"({reader.words(inner)})!", "the double factorial")
    return node("factorial", counted(reader, _base(reader, inner, "!")))


@rule
def _positive_part(reader: Reader, inner: Any, _: Token) -> Term:
    if not opening(inner):
        reader.refuse(inner, "a positive part is written as (x)^+")
    is_a_name = opening(inner) == "[" and [item.data for item in items(inner)] == ["name"]
    return node("maximum", reader.number(items(inner)[0] if is_a_name else inner), 0)


@rule
def _square_root(reader: Reader, _: Token, inner: Tree) -> Term:
    return node("sqrt", reader.number(inner))


@rule
def _of_two(reader: Reader, token: Token, first: Tree, second: Tree) -> Term:
    a, b = reader.number(first), reader.number(second)
    if token == "binom":
        return node("binomial", counted(reader, a), counted(reader, b))
    if token == "frac":
        return node("/", a, b)
    if reader.is_hypothesis and (a.operation != CONSTANT or a.leaf.p % 2) and free_variables(b):
        reader.refuse(
            token, "an odd root of a negative number would have no value here; write x^{1/3} for x ≥ 0"
        )
    return node("sqrt", b) if a is as_term(2) else node("^", b, node("/", 1, a))
