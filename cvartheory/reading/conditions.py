"""The terms of conditions: comparisons, lists such as x, y ≥ 0, membership of a set, and logic."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Token, Tree

from cvartheory.formulas.logic import UNDEFINED, joined, negated
from cvartheory.kernel.terms import CONSTANT, VARIABLE, Term, as_term, node
from cvartheory.reading.reader import Reader, is_a, is_condition, items, opening, rule, unbraced
from cvartheory.reading.symbols import ADVICE

INFINITY = node("inf")
_MINUS_INFINITY = node("negative", INFINITY)


class Clause(NamedTuple):
    """A chain of relations between lists of operands, or any other condition as one operand.

    `joint` is what stood before it: nothing, a comma or "and".
    """

    groups: list[list[Any]]
    relations: list[Token]
    joint: str = ""

    @property
    def first(self) -> Any:
        return self.groups[0][0]

    @property
    def subjects(self) -> list[Any]:
        """The first list that holds only variables, as the k of 1 ≤ k ≤ n."""
        groups = ([x for tree in group for x in _entries(_bare(tree))] for group in self.groups)
        return next((group for group in groups if all(is_a(x, "name") for x in group)), [])

    @property
    def names(self) -> list[str]:
        return [str(subject.children[0]) for subject in self.subjects]


def _bare(tree: Any) -> Any:
    """Without a word such as "integer" before or after it."""
    return next(x for x in tree.children if isinstance(x, Tree)) if is_a(tree, "described") else tree


def _entries(tree: Any) -> list[Any]:
    return items(tree) if opening(tree) == "(" and len(items(tree)) > 1 else [tree]


def names_in(tree: Tree) -> set[str]:
    return {str(name.children[0]) for name in tree.find_data("name")}


def _is_fixed(reader: Reader, tree: Tree) -> bool:
    return names_in(tree) <= reader.shared.constants.keys()


def _cut(reader: Reader, before: list[Any], left: Token, group: list[Any], right: Token) -> int | None:
    """In a R b, c S d: how many of the list end the first chain, or None if the relations hold of them all."""
    fixed = [_is_fixed(reader, _bare(tree)) for tree in group]
    are_names = all(is_a(tree, "name") for tree in group)
    is_chain = left[0] == right[0] and left[0] in "<>" and len({*map(reader.words, group)}) == len(group)
    if not is_chain or any(fixed) or not (are_names or _is_fixed(reader, before[0])):
        return fixed.index(True) or 1 if any(fixed) and left[0] in "<>" else 1
    if not (are_names and _is_fixed(reader, before[0])):
        first = reader.words(before[0], group[0])
        reader.ask(group[1], f"{first} and then another comparison", "one chain for each item of the list")
    return None


def _chains(reader: Reader, tree: Any) -> Iterator[Clause]:
    parts = tree.children if is_a(tree, "chain") else [tree]
    groups = [part.children[::2] if is_a(part, "operands") else [part] for part in parts[::2]]
    clause = Clause([groups[0]], [])
    for i, (relation, group) in enumerate(zip(parts[1::2], groups[1:], strict=True), 1):
        if len(group) == 1:
            cut = None
        elif i < len(groups) - 1:
            cut = _cut(reader, clause.groups[-1], relation, group, parts[2 * i + 1])
        else:  # a last list may end in a clause that has no relation, such as "n integer"
            alone = (j for j, x in enumerate(group) if j and (is_a(x, "described") or _holds_a_chain(x)))
            cut = next(alone, None)
        clause = Clause([*clause.groups, group[:cut]], [*clause.relations, relation], clause.joint)
        if cut:
            yield clause
            clause = Clause([group[cut:]], [], ",")
    yield clause


def _holds_a_chain(tree: Any) -> bool:
    return (
        opening(tree) in ("(", "")
        and len(items(tree)) == 1
        and is_a(items(tree)[0], "chain", "all_of", "any_of")
    )


def _unlisted(reader: Reader, clause: Clause, may_mention: bool) -> Iterator[Clause]:
    """Those of the first list that stand alone: x in "∀x, x² ≥ 0", and in "real x, integer n ≥ 1"."""
    first, *others = clause.groups
    is_list = len({*map(reader.words, first)}) == len(first) and all(
        is_a(x, "name") for x in map(_bare, first)
    )
    cuts = [0]
    for i, (before, tree) in enumerate(pairwise(first), 1):
        is_mention = may_mention and not is_list and is_a(_bare(before), "name")
        ends = is_a(before, "described") and before.children[0] is _bare(before)
        starts = is_a(tree, "described") and tree.children[0] is not _bare(tree)
        if (
            (is_mention and not (i < len(first) - 1 and is_a(tree, "name")))
            or ends
            or starts
            or _holds_a_chain(before)
        ):
            cuts.append(i)
    for start, stop in pairwise(cuts):
        yield Clause([first[start:stop]], [], "," if start else clause.joint)
    yield Clause([first[cuts[-1] :], *others], clause.relations, "," if cuts[-1] else clause.joint)


def _goes_on(before: Clause, clause: Clause) -> bool:
    """In "x and y > 0", and in "integers n and k", the "and" continues a list."""
    is_listed = not before.relations and is_a(_bare(before.groups[0][-1]), "name")
    return is_listed and not clause.joint and is_a(clause.first, "name")


def clauses(reader: Reader, tree: Any, may_mention: bool = False) -> list[Clause]:
    """What commas and "and" join."""
    found: list[Clause] = []
    for part in tree.children[::2] if is_a(tree := unbraced(tree), "all_of") else [tree]:
        for clause in (x for chain in _chains(reader, part) for x in _unlisted(reader, chain, may_mention)):
            if found and _goes_on(found[-1], clause):
                listed, (first, *others) = found.pop(), clause.groups
                found.append(Clause([listed.groups[0] + first, *others], clause.relations, listed.joint))
            else:
                found.append(clause._replace(joint=clause.joint or ("and" if found else "")))
    return found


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
        return [] if low is _MINUS_INFINITY else [node(below.replace("<", ">"), x, low)]
    return [node(below, low, x), node(above, x, high)][low is _MINUS_INFINITY :]


def _in_braces(reader: Reader, x: Term, tree: Any, declares: bool) -> list[Term]:
    """A few numbers, or the integers from one to another, as in {1, 2, …, n}."""
    listed = items(tree)
    dots = [i for i, item in enumerate(listed) if is_a(item, "special") and item.children[0].type == "DOTS"]
    if not dots:
        return [joined("or", [node("==", x, reader.number(item)) for item in listed])]
    first, last = ([*map(reader.number, part)] for part in (listed[: dots[0]], listed[dots[0] + 1 :]))
    for a, b in (*pairwise(first), *pairwise(last)):
        is_next = a.operation == b.operation == CONSTANT and b.leaf - a.leaf == 1
        if not (is_next or b is node("+", a, 1) or a is node("-", b, 1)):
            reader.refuse(tree, "a set with dots must go in steps of 1")
    if not (first or last) or any(end.operation == CONSTANT and end.leaf.q > 1 for end in first + last):
        reader.refuse(tree, "a set with dots must have an integer at an end")
    bounds = _between(x, (first or [_MINUS_INFINITY])[0], (last or [INFINITY])[-1], "[]")
    return _is_number(reader, x, "Z", declares) + bounds


def _member(reader: Reader, x: Term, tree: Any, declares: bool) -> list[Term]:
    if is_a(tree, "special") and tree.children[0].type == "SET":
        return _is_number(reader, x, tree.children[0], declares)
    if is_a(tree, "sum") and tree.children[1:-1] == ["without"]:
        left_out = _member(reader, x, tree.children[2], False)
        return [*_member(reader, x, tree.children[0], declares), negated(joined("and", left_out))]
    if is_a(tree, "power"):
        reader.refuse(tree, ADVICE["‖"])
    is_listed = is_a(tree, "brackets") and all(mark.type == "COMMA" for mark in tree.children[2:-1:2])
    ends = f"{tree.children[0]}{tree.children[-1]}" if is_listed else ""
    if ends == "{}":
        return _in_braces(reader, x, tree, declares)
    limits = [*map(reader.number, items(tree))] if ends else []
    if (ends, len(limits)) in (("[]", 1), ("⟦⟧", 2)):
        return _is_number(reader, x, "Z", declares) + _between(x, *[as_term(1), *limits][-2:], "[]")
    if ends not in ("[]", "[)", "(]", "()") or len(limits) != 2:
        reader.refuse(tree, "this must be an interval, a set such as {1, …, n}, or ℕ, ℤ or ℝ")
    if declares and x.operation == VARIABLE:
        reader.shared.kinds.setdefault(x.leaf, False)
    return _between(x, *limits, ends) or _is_number(reader, x, "R", declares)


def _related(reader: Reader, a: Any, relation: Token, b: Any, declares: bool) -> list[Term]:
    if relation == ":=":
        reader.refuse(relation, "only a hypothesis can define, and it starts with the name")
    if relation not in ("in", "not in"):
        return [node(str(relation), reader.number(a), reader.number(b))]
    entries = _entries(a)
    if len(entries) > 1 and not (is_a(b, "power") and reader.number(b.children[2]) is as_term(len(entries))):
        reader.refuse(b, f"this must be a set to the power {len(entries)}")
    where = b.children[0] if len(entries) > 1 else b
    found = [
        c for x in entries for c in _member(reader, reader.number(x), where, declares and relation == "in")
    ]
    return found if relation == "in" else [negated(joined("and", found))]


def conditions_of(reader: Reader, clause: Clause, declares: bool = False) -> list[Term]:
    """If it `declares`, the clause is a hypothesis, and n ∈ ℤ sets the kind of n."""
    found, groups = list[Term](), [[*map(_bare, group)] for group in clause.groups]
    kinds = [x for group in clause.groups for tree in group if is_a(tree, "described") for x in tree.children]
    for kind in (x for x in kinds if isinstance(x, Token)):
        if not clause.subjects or (kind[0] != "P" and len(clause.subjects) > 1 and clause.relations):
            reader.refuse(
                kind, "it is not clear what this word describes; write x ∈ ℝ or n ∈ ℤ for each name"
            )
        found += [c for x in clause.subjects for c in _is_number(reader, reader.number(x), kind, declares)]
    if not (clause.relations or kinds):
        if declares and len(groups[0]) == 1 and _holds_a_chain(clause.first):
            return [
                c for one in clauses(reader, items(clause.first)[0]) for c in conditions_of(reader, one, True)
            ]
        return [*map(reader.condition, groups[0])]
    if middle := [tree for group in groups[1:-1] for tree in group if is_a(tree, "lattice")]:
        reader.ask(middle[0].children[1], "a minimum or a maximum, in brackets,", "`and` or `or`")
    for relation, (left, right) in zip(clause.relations, pairwise(groups), strict=True):
        if len(left) > 1 and len(right) > 1:
            reader.refuse(relation, "only one side of a relation may be a list")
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
