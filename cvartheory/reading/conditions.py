"""The terms of conditions: comparisons, membership of a set, and logic."""

import re
from itertools import pairwise
from typing import Any

from lark import Token, Tree

from cvartheory.formulas.logic import UNDEFINED, joined, negated
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term, as_term, node
from cvartheory.reading.clauses import Clause, bare, clauses, entries, holds_a_chain, is_dots, is_fixed
from cvartheory.reading.reader import Reader, is_a, is_condition, items, rule
from cvartheory.reading.symbols import ADVICE

INFINITY = node("inf")
MINUS_INFINITY = node("negative", INFINITY)


def _is_number(reader: Reader, x: Term, code: str, declares: bool) -> list[Term]:
    """For a set of numbers as `symbols.SETS` has them. S is the kind that the variable has anyway."""
    found = re.fullmatch(r"P?([ZRS])(?:([>!]=?)(\d+))?(\?)?", code)
    assert found
    bound = [node(found[2], x, int(found[3]))] if found[2] else []
    if found[4]:
        reader.shared.with_zero.update(x.variables())
    if declares and x.operation == VARIABLE:
        if found[1] != "S":
            reader.shared.kinds[x.leaf] = reader.shared.kinds.get(x.leaf) or found[1] == "Z"
        return bound
    return [node("==", x, node("floor", x)), *bound] if found[1] == "Z" else bound or [node("<", x, INFINITY)]


def _between(x: Term, low: Term, high: Term, ends: str) -> list[Term]:
    below, above = ("<" if end in "()" else "<=" for end in ends)
    if high is INFINITY:
        return [] if low is MINUS_INFINITY else [node(below.replace("<", ">"), x, low)]
    return [node(below, low, x), node(above, x, high)][low is MINUS_INFINITY :]


def _among(reader: Reader, x: Term, listed: list[Any], declares: bool) -> list[Term]:
    """A few numbers, or the integers from one to another, as in {1, 2, …, n}."""
    tree, dots = listed[0], [i for i, item in enumerate(listed) if is_dots(item)]
    if not dots:
        return [joined("or", [node("==", x, reader.number(item)) for item in listed])]
    first, last = ([*map(reader.number, part)] for part in (listed[: dots[0]], listed[dots[0] + 1 :]))
    for a, b in (*pairwise(first), *pairwise(last)):
        is_next = a.operation == b.operation == CONSTANT and b.leaf - a.leaf == 1
        if not (is_next or b is node("+", a, 1) or a is node("-", b, 1)):
            reader.refuse(tree, "a set with dots must go in steps of 1")
    if not (first or last) or any(end.operation == CONSTANT and end.leaf.q > 1 for end in first + last):
        reader.refuse(tree, "a set with dots must have an integer at an end")
    bounds = _between(x, (first or [MINUS_INFINITY])[0], (last or [INFINITY])[-1], "[]")
    return _is_number(reader, x, "Z", declares) + bounds


def _member(reader: Reader, x: Term, tree: Any, declares: bool) -> list[Term]:
    if is_a(tree, "special") and tree.children[0].type == "SET":
        return _is_number(reader, x, tree.children[0], declares)
    if is_a(tree, "sum") and tree.children[1:-1] == ["without"]:
        left_out = _member(reader, x, tree.children[2], False)
        return [*_member(reader, x, tree.children[0], declares), negated(joined("and", left_out))]
    if is_a(tree, "sum") and {*tree.children[1::2]} == {"union"}:
        return [joined("or", [joined("and", _member(reader, x, part, False)) for part in tree.children[::2]])]
    if is_a(tree, "power"):
        reader.refuse(tree, ADVICE["‖"])
    is_listed = is_a(tree, "brackets") and all(mark.type == "COMMA" for mark in tree.children[2:-1:2])
    ends = f"{tree.children[0]}{tree.children[-1]}" if is_listed else ""
    if ends == "{}":
        return _among(reader, x, items(tree), declares)
    limits = [*map(reader.number, items(tree))] if ends else []
    if (ends, len(limits)) in (("[]", 1), ("⟦⟧", 2)):
        return _is_number(reader, x, "Z", declares) + _between(
            x, limits[0] if limits[1:] else as_term(1), limits[-1], "[]"
        )
    if ends not in ("[]", "[)", "(]", "()") or len(limits) != 2:
        reader.refuse(tree, "this must be an interval, a set such as {1, …, n}, or ℕ, ℤ or ℝ")
    if declares and x.operation == VARIABLE:
        reader.shared.kinds.setdefault(x.leaf, False)
    return _between(x, limits[0], limits[1], ends) or _is_number(reader, x, "R", declares)


def _related(reader: Reader, a: Any, relation: Token, b: Any, declares: bool) -> list[Term]:
    if relation == ":=":
        reader.refuse(relation, "only a hypothesis can define, and it starts with the name")
    if relation not in ("in", "not in"):
        return [node(str(relation), reader.number(a), reader.number(b))]
    listed = entries(a)
    if len(listed) > 1 and not (is_a(b, "power") and reader.number(b.children[2]) is as_term(len(listed))):
        reader.refuse(b, f"this must be a set to the power {len(listed)}")
    where = b.children[0] if len(listed) > 1 else b
    found = [
        c for x in listed for c in _member(reader, reader.number(x), where, declares and relation == "in")
    ]
    return found if relation == "in" else [negated(joined("and", found))]


def conditions_of(reader: Reader, clause: Clause, declares: bool = False) -> list[Term]:
    """If it `declares`, the clause is a hypothesis, and n ∈ ℤ sets the kind of n."""
    found, groups = list[Term](), [[*map(bare, group)] for group in clause.groups]
    subjects = clause.subjects or ([] if clause.relations else groups[0])
    for kind in clause.kinds:
        if not subjects or (kind[0] != "P" and len(clause.subjects) > 1 and clause.relations):
            reader.refuse(
                kind, "it is not clear what this word describes; write x ∈ ℝ or n ∈ ℤ for each name"
            )
        found += [c for x in subjects for c in _is_number(reader, reader.number(x), kind, declares)]
    if not (clause.relations or clause.kinds):
        if declares and len(groups[0]) == 1 and holds_a_chain(clause.first):
            return [
                c for one in clauses(reader, items(clause.first)[0]) for c in conditions_of(reader, one, True)
            ]
        return [*map(reader.condition, groups[0])]
    if clause.relations == ["=="] and (len(groups[1]) > 2 or any(map(is_dots, groups[1]))):  # as k = 1, …, n
        return found + [c for x in groups[0] for c in _among(reader, reader.number(x), groups[1], declares)]
    if stray := [tree for group in groups if len(group) > 1 for tree in group if is_fixed(reader, tree)]:
        reader.refuse(
            stray[-1], "a number cannot stand in a list; a decimal has a point, and a set has braces"
        )
    if clause.relations and len(groups[-1]) > 1 and not all(is_a(tree, "name") for tree in groups[-1]):
        reader.refuse(groups[-1][-1], "this must be a comparison, or one of a list of names")
    if middle := [tree for group in groups[1:-1] for tree in group if is_a(tree, "lattice")]:
        reader.ask(middle[0].children[1], "a minimum or a maximum, in brackets,", "`and` or `or`")
    for relation, (left, right) in zip(clause.relations, pairwise(groups), strict=True):
        if len(left) > 1 and len(right) > 1:
            reader.refuse(relation, "only one side of a relation may be a list")
    if clause.relations[1:][-1:] == ["in"] and (
        is_a(groups[-2][0], "name") or is_fixed(reader, groups[-2][0])
    ):
        each = Clause(clause.groups[:-1], clause.relations[:-1])  # in p ≠ q ∈ [0, 1], both lie there
        found += [
            c
            for x in each.variables
            for c in _related(reader, x, clause.relations[-1], groups[-1][0], declares)
        ]
        return found + conditions_of(reader, each, declares)
    for i in range(max(map(len, groups))):
        row = [group[min(i, len(group) - 1)] for group in groups]
        for relation, (a, b) in zip(clause.relations, pairwise(row), strict=True):
            found += _related(reader, a, relation, b, declares)
    return found


def _conjunction(reader: Reader, tree: Tree) -> Term:
    found = clauses(reader, tree)
    if commas := [clause for clause in found if clause.joint == ","]:
        reader.refuse(
            commas[0].first, "beside `or`, `not` or ⇔, write `and` and brackets in place of a comma"
        )
    return joined("and", [condition for clause in found for condition in conditions_of(reader, clause)])


@rule
def _chain(reader: Reader, *parts: Any) -> Term:
    return _conjunction(reader, Tree("chain", [*parts]))


@rule
def _all_of(reader: Reader, *parts: Any) -> Term:
    return _conjunction(reader, Tree("all_of", [*parts]))


@rule
def _described(reader: Reader, *parts: Any) -> Term:
    return _conjunction(reader, Tree("described", [*parts]))


@rule
def _operands(reader: Reader, _: Tree, comma: Token, *__: Any) -> Term:
    reader.refuse(comma, "a list must stand beside a relation, as in x, y >= 0")


@rule
def _any_of(reader: Reader, *parts: Any) -> Term:
    return node("or", *map(reader.condition, parts[::2]))


@rule
def _negation(reader: Reader, _: Token, inner: Tree) -> Term:
    return negated(reader.condition(inner))


@rule
def _equivalence(reader: Reader, first: Tree, _: Token, second: Tree) -> Term:
    return node("iff", reader.condition(first), reader.condition(second))


def _chosen(reader: Reader, test: Tree, yes: Tree, no: Term) -> Term:
    if is_condition(term := reader.term(yes)) != is_condition(no) and no is not UNDEFINED:
        reader.refuse(yes, "the cases must all be numbers, or all be comparisons")
    return node("if", reader.condition(test), term, no)


@rule
def _choice(reader: Reader, yes: Tree, _: Token, test: Tree, __: Token, no: Tree) -> Term:
    return _chosen(reader, test, yes, reader.term(no))


@rule
def _cases(reader: Reader, *parts: Any) -> Term:
    """The first row that applies counts. Where none does, there is no value."""
    found = UNDEFINED
    for row in reversed([part for part in parts if isinstance(part, Tree)]):
        yes, test = row.children[0], row.children[-1]
        if isinstance(test, Token) and found is not UNDEFINED:
            reader.refuse(test, "this must be the last case")
        found = reader.term(yes) if isinstance(test, Token) else _chosen(reader, test, yes, found)
    return found
