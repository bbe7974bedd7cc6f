"""Sorts what commas join: in "x, y > 0, z < 1" the first is in a list, and the second ends a clause."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Token, Tree

from cvartheory.formulas.values import evaluated
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.terms import node
from cvartheory.reading.grammar import span
from cvartheory.reading.reader import Reader, is_a, items, opening, unbraced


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
        groups = ([x for tree in group for x in entries(bare(tree))] for group in self.groups)
        return next((group for group in groups if all(is_a(x, "name") for x in group)), [])

    @property
    def kinds(self) -> list[Token]:
        """Its words such as "integer"."""
        described = (tree for group in self.groups for tree in group if is_a(tree, "described"))
        return [word for tree in described for word in tree.children if isinstance(word, Token)]

    @property
    def variables(self) -> list[Any]:
        """The operands that are one variable each."""
        return [tree for group in self.groups for tree in map(bare, group) if is_a(tree, "name")]

    @property
    def names(self) -> list[str]:
        return [str(subject.children[0]) for subject in self.subjects]


def bare(tree: Any) -> Any:
    """Without a word such as "integer" before or after it."""
    return next(x for x in tree.children if isinstance(x, Tree)) if is_a(tree, "described") else tree


def entries(tree: Any) -> list[Any]:
    return items(tree) if opening(tree) == "(" and len(items(tree)) > 1 else [tree]


def names_in(tree: Tree) -> set[str]:
    return {str(name.children[0]) for name in tree.find_data("name")}


def is_fixed(reader: Reader, tree: Tree) -> bool:
    return names_in(tree) <= reader.shared.constants.keys()


def is_dots(tree: Any) -> bool:
    return is_a(tree, "special") and tree.children[0].type == "DOTS"


def _are_crossed(reader: Reader, first: Any, relation: Token, last: Any) -> bool:
    """Whether nothing lies between two numbers, as in "1 ≤ n, δ ≤ 1/2"."""
    with suppress(ArithmeticError, BadInput, KeyError):
        return bool(
            evaluated(
                node(">=" if relation[0] == "<" else "<=", reader.number(first), reader.number(last)), {}
            )
        )
    return False


def _cut(
    reader: Reader, before: list[Any], left: Token, group: list[Any], right: Token, after: Any
) -> int | None:
    """In a R b, c S d: how many of the list end the first chain. None if the relations hold of them all."""
    fixed = [is_fixed(reader, bare(tree)) for tree in group]
    if any(map(is_dots, group)):
        return len(group) - 1
    if re.search(r"\$|quad", reader.source.text[span(group[0])[1] : span(group[1])[0]]):
        return 1
    if re.search(r"\d,\d", reader.source.text[span(group[0])[1] - 1 : span(group[1])[0] + 1]):
        reader.ask(group[1], "a decimal comma", "a new comparison, after a space")
    if any(fixed):
        return max(fixed.index(True), 1) if left[0] in "<>" else 1
    are_names, is_bounded = all(is_a(tree, "name") for tree in group), is_fixed(reader, before[0])
    is_chain = left[0] == right[0] and left[0] in "<>" and len({*map(reader.words, group)}) == len(group)
    if not is_chain or not (are_names or is_bounded) or _are_crossed(reader, before[0], left, after):
        return 1
    if not (are_names and is_bounded):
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
            cut = _cut(reader, clause.groups[-1], relation, group, parts[2 * i + 1], groups[i + 1][0])
        else:  # a last list may end in a clause that has no relation, such as "n integer"
            alone = (j for j, x in enumerate(group) if j and (is_a(x, "described") or holds_a_chain(x)))
            cut = next(alone, None)
        clause = Clause([*clause.groups, group[:cut]], [*clause.relations, relation], clause.joint)
        if cut:
            yield clause
            clause = Clause([group[cut:]], [], ",")
    yield clause


def holds_a_chain(tree: Any) -> bool:
    return (
        opening(tree) in ("(", "")
        and len(items(tree)) == 1
        and is_a(items(tree)[0], "chain", "all_of", "any_of")
    )


def _unlisted(reader: Reader, clause: Clause, may_mention: bool) -> Iterator[Clause]:
    """Those of the first list that stand alone: x in "∀x, x² ≥ 0", and in "real x, integer n ≥ 1"."""
    first, *others = clause.groups
    are_names = [is_a(bare(tree), "name") for tree in first]
    is_list = all(are_names) and len({*map(reader.words, first)}) == len(first)
    cuts = [0]
    for i, (before, tree) in enumerate(pairwise(first), 1):
        is_mention = (
            may_mention and not is_list and are_names[i - 1] and (tree is first[-1] or not are_names[i])
        )
        ends = is_a(before, "described") and before.children[0] is bare(before)
        starts = is_a(tree, "described") and tree.children[0] is not bare(tree)
        if is_mention or ends or starts or holds_a_chain(before):
            cuts.append(i)
    for start, stop in pairwise(cuts):
        yield Clause([first[start:stop]], [], "," if start else clause.joint)
    yield Clause([first[cuts[-1] :], *others], clause.relations, "," if cuts[-1] else clause.joint)


def _goes_on(reader: Reader, before: Clause, clause: Clause) -> bool:
    """In "x and y > 0", and in "integers n and k", the "and" continues a list."""
    last = before.groups[0][-1]
    is_open = is_a(last, "name") or (is_a(last, "described") and is_a(last.children[-1], "name"))
    if before.relations or not is_open or clause.joint or not is_a(clause.first, "name"):
        return False
    if before.kinds and clause.relations and clause.relations != ["in"]:
        reader.ask(clause.first, "one list with one range", "two ranges, with a comma")
    return True


def clauses(reader: Reader, tree: Any, may_mention: bool = False) -> list[Clause]:
    """What commas and "and" join."""
    found: list[Clause] = []
    for part in tree.children[::2] if is_a(tree := unbraced(tree), "all_of") else [tree]:
        for clause in (x for chain in _chains(reader, part) for x in _unlisted(reader, chain, may_mention)):
            if found and _goes_on(reader, found[-1], clause):
                listed, (first, *others) = found.pop(), clause.groups
                found.append(Clause([listed.groups[0] + first, *others], clause.relations, listed.joint))
            else:
                found.append(clause._replace(joint=clause.joint or ("and" if found else "")))
    return found
