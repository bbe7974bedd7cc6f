"""The terms of sums, products, integrals, extrema and roots, each of which has a variable of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token, Tree

from cvartheory.kernel.statement import free_variables
from cvartheory.kernel.terms import CONSTANT, Term, as_term, node, variable
from cvartheory.reading.arithmetic import counted
from cvartheory.reading.clauses import clauses
from cvartheory.reading.conditions import INFINITY, MINUS_INFINITY, conditions_of
from cvartheory.reading.reader import Reader, is_a, items, opening, rule, unbraced

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_JUMPS = ("floor", "ceil", "mod", "if", "sum")


def _inside(reader: Reader, name: str) -> tuple[Reader, Term]:
    """The variable takes primes if the argument of a definition has its name."""
    taken = {x for other, term in reader.bound.items() if other != name for x in free_variables(term)}
    own = name
    while own in taken:
        own += "′"
    return reader.binding(name, variable(own)), variable(own)


class _Range(NamedTuple):
    """Each end is a relation's symbol and a term."""

    name: str
    low: tuple[str, Term] | None
    high: tuple[str, Term] | None
    is_whole: bool | None  # if its set says

    @property
    def ends(self) -> tuple[tuple[str, Term], tuple[str, Term]]:
        """With infinite ones where it gives none."""
        return self.low or (">=", MINUS_INFINITY), self.high or ("<=", INFINITY)


def _range(reader: Reader, tree: Any) -> _Range:
    """What stands under a sum or an extremum: k = 1, k ≥ 1, 1 ≤ k ≤ n, or k in a set."""
    tree = items(tree)[0] if opening(tree) == "(" else unbraced(tree)
    found = clauses(reader, tree) if is_a(tree, "chain") else []
    middle = found[0].groups[len(found[0].groups) == 3] if len(found) == 1 else []
    if len(middle) != 1 or not is_a(middle[0], "name"):
        reader.refuse(tree, "this must give one variable its range, as k = 1, 1 ≤ k ≤ n and x ∈ [0, 1] do")
    name, own = str(middle[0].children[0]), variable("")  # a limit may speak of another that has its name
    middle[0] = Tree("name", [middle[0].children[0].update(value="")])
    inner = replace(reader.binding("", own), shared=replace(reader.shared, kinds={}, with_zero=set()))
    ends: dict[str, tuple[str, Term]] = {}
    for condition in conditions_of(inner, found[0], declares=True):
        symbol, sides = str(condition.operation), condition.arguments
        if sides[-1] is own:
            symbol, sides = _TURNED.get(symbol, ""), sides[::-1]
        end = "high" if symbol[:1] == "<" else "low"
        if symbol not in (*_TURNED, "==") or end in ends or sides[0] is not own:
            reader.refuse(tree, f"this must give {name} one lower end, one upper end, or both")
        ends[end] = symbol, sides[1]
    if inner.shared.with_zero:
        reader.ask(tree, f"{name} ≥ 0", f"{name} > 0")
    return _Range(name, ends.get("low"), ends.get("high"), inner.shared.kinds.get(own.leaf))


def _whole_end(reader: Reader, symbol: str, end: Term) -> Term:
    """The first or the last integer that a strict bound allows."""
    counted(reader, end)
    if "=" in symbol or end is INFINITY:
        return end
    sign, rounding = ("+", "floor") if symbol == ">" else ("-", "ceil")
    return node(sign, end if end.operation == CONSTANT and end.leaf.q == 1 else node(rounding, end), 1)


def _sum(reader: Reader, token: Token, where: _Range, top: Tree | None, tree: Tree) -> Term:
    starts = where.low is not None and where.low[0] == "=="
    if where.is_whole is False or starts != (top is not None) or not (where.low or where.is_whole):
        reader.refuse(token, "it needs both limits, as in ∑_{k=1}^n, or a range of integers under it")
    low = _whole_end(reader, *where.low) if where.low else MINUS_INFINITY
    high = _whole_end(reader, *(("<=", reader.number(top)) if top else where.high or ("<=", INFINITY)))
    inner, own = _inside(reader, where.name)
    body = inner.number(tree)
    if token == "sum":
        return node("sum", own, body, low, high)
    if is_a(tree, "product") and own.leaf not in free_variables(inner.number(last := tree.children[-1])):
        reader.ask(last, "a product that ends before it", "one that has it in each factor")
    if reader.is_hypothesis:
        reader.refuse(token, "a product is read as exp ∑ log, which a hypothesis must spell out")
    return node("exp", node("sum", own, node("log", body), low, high))


def _extremum(reader: Reader, token: Token, where: _Range, tree: Tree) -> Term:
    counts = where.name in ("ijklmnst" if token in ("min", "max") else "ijklmn") and where.is_whole is None
    if where.is_whole or counts or (where.low and where.low[0] == "=="):
        reader.refuse(
            token, f"an extremum is taken only over an interval of reals, as {where.name} ∈ [0, 1] says"
        )
    inner, own = _inside(reader, where.name)
    body = inner.number(tree)
    low, high = where.ends
    jumps = (
        x
        for x in body.parts()
        if x.operation in _JUMPS or (x.operation == "^" and x.arguments[1].variables())
    )
    if {low[0], high[0]} & {"<", ">"} and any(own in part.parts() for part in jumps):
        reader.refuse(token, "an extremum is taken with the ends included, which may change this one")
    return node("supremum" if token in ("max", "supremum") else "infimum", own, body, low[1], high[1])


def _scripts(reader: Reader, token: Token, scripts: list[Any]) -> tuple[Tree, Tree | None]:
    given = {script.children[0].type: script.children[1] for script in scripts}
    if "SUB" not in given or len(given) < len(scripts):
        reader.refuse(token, "it needs its limits, as in ∑_{k=1}^n, ∫_0^1 and sup_{x ∈ [0, 1]}")
    return given["SUB"], given.get("POWER")


@rule
def _big(reader: Reader, token: Token, *parts: Any) -> Term:
    """It takes the whole product after it."""
    *scripts, body = parts
    under, over = _scripts(reader, token, scripts)
    if token in ("sum", "product"):
        return _sum(reader, token, _range(reader, under), over, body)
    if over:
        reader.refuse(over, "an extremum has no upper limit")
    return _extremum(reader, token, _range(reader, under), body)


@rule
def _integral(reader: Reader, token: Token, *parts: Any) -> Term:
    *first, _, name = parts
    under, over = _scripts(reader, token, [part for part in first if is_a(part, "script")])
    if over is None:
        reader.refuse(token, "an integral needs both limits")
    inner, own = _inside(reader, str(name))
    body = as_term(1) if is_a(first[-1], "script") else inner.number(first[-1])
    return node("integral", own, body, reader.number(under), reader.number(over))


@rule
def _binder(reader: Reader, token: Token, *parts: Any) -> Term:
    """As in sum(1/k for k from 1 to n)."""
    _, body, _, name, _, low, _, high, _ = parts
    inner, own = _inside(reader, str(name))
    return node(str(token), own, inner.number(body), reader.number(low), reader.number(high))


@rule
def _first_root(reader: Reader, under: Tree, equation: Any) -> Term:
    """As in min{x ∈ [a, b] : f = 0}."""
    where = _range(reader, under)
    inner, own = _inside(reader, where.name)
    found = inner.condition(equation)
    low, high = where.ends
    if (
        found.operation != "=="
        or found.arguments[1] is not as_term(0)
        or (low[0], high[0], where.is_whole) != (">=", "<=", False)
    ):
        reader.refuse(under, "the least point of a set is read only in the form min{x ∈ [a, b] : f = 0}")
    return node("root", own, found.arguments[0], low[1], high[1])
