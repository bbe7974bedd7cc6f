"""Says which clauses are hypotheses and which are the conclusion, by words such as "for" and "then"."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from lark import Token, Tree

from cvartheory.reading.clauses import Clause, clauses, holds_a_chain, is_fixed, names_in
from cvartheory.reading.grammar import parsed
from cvartheory.reading.names import Text
from cvartheory.reading.reader import Reader, Shared, items
from cvartheory.reading.source import Source


class _Section(NamedTuple):
    """The clauses after a word such as "for" or "then"."""

    word: str
    is_scope: bool
    clauses: list[Clause]


class Hypothesis(NamedTuple):
    source: Source
    clause: Clause
    is_range: bool = False


def _sections(reader: Reader, tree: Tree) -> list[_Section]:
    found, marks = [], list[Token]()
    for part in tree.children:
        if isinstance(part, Token):
            marks.append(part)
            continue
        scopes = [mark for mark in marks if mark.type == "SCOPE"]
        word = str((scopes or marks)[-1]) if marks else ""
        found.append(_Section(word, bool(scopes), clauses(reader, part, may_mention=word == "for")))
        marks = []
    return found


def _names_of(clause: Clause) -> set[str]:
    return {name for group in clause.groups for tree in group for name in names_in(tree)}


def _undeclaring(sections: list[_Section]) -> Iterator[tuple[_Section, int]]:
    """The places of the clauses that follow another and bring in no new variable."""
    seen: set[str] = set()
    for section in sections:
        for i, clause in enumerate(section.clauses):
            if i and (not clause.names or seen >= {*clause.names}):
                yield section, i
            seen |= _names_of(clause)


def _with_a_conclusion(reader: Reader, tree: Tree, sections: list[_Section]) -> list[_Section]:
    """In "∀x > 0, log x < x", the conclusion starts at the one comma that no new variable follows."""
    starts = [(one, i) for one, i in _undeclaring(sections) if one.clauses[i].joint == ","]
    if len(starts) != 1 or any(clause.joint == "," for clause in starts[0][0].clauses[starts[0][1] + 1 :]):
        reader.refuse(tree, "it is not clear where the conclusion starts; put `then` or a colon before it")
    ((section, i),), place = starts, next(j for j, one in enumerate(sections) if one is starts[0][0])
    first, *rest = section.clauses[i:]
    parts = (
        section._replace(clauses=section.clauses[:i]),
        _Section("then", False, [first._replace(joint=""), *rest]),
    )
    return [*sections[:place], *parts, *sections[place + 1 :]]


def _is_a_range(reader: Reader, clause: Clause, unbounded: set[str]) -> bool:
    """Whether it only puts numbers around some variables, as the end of "log x < x, x > 0" does."""
    if not clause.relations and holds_a_chain(clause.first):
        return all(_is_a_range(reader, one, unbounded) for one in clauses(reader, items(clause.first)[0]))
    varying = [group for group in clause.groups if not all(is_fixed(reader, tree) for tree in group)]
    return len(varying) == 1 and bool(clause.names) and unbounded >= {*clause.names}


def _parted(reader: Reader, tree: Tree, named: Collection[str]) -> tuple[list[_Section], list[Clause]]:
    """The sections of an inequality's text that are hypotheses, and the clauses of its conclusion."""
    sections = _sections(reader, tree)
    if all(section.is_scope for section in sections):
        sections = _with_a_conclusion(reader, tree, sections)
    *earlier, place = (i for i, section in enumerate(sections) if not section.is_scope)
    if len(earlier) > 1 or (earlier and (sections[place].word != "implies" or earlier != [place - 1])):
        reader.refuse(sections[place].clauses[0].first, "a text has one conclusion, and at most one ⇒")
    later, conclusion = sections[place + 1 :], sections[place].clauses
    for section, i in _undeclaring(later):
        has_own_scope = section is not later[-1] and later[-1].word != "given"
        if section.word != "given" and (section.clauses[i].joint == "and" or has_own_scope):
            reader.ask(section.clauses[i].first, "a hypothesis, after `given`,", "a second conclusion")
    named = {*named}.union(*(_names_of(clause) for one in sections[:place] for clause in one.clauses))
    first = next((i for i, clause in enumerate(conclusion) if clause.joint == ","), len(conclusion))
    for clause in conclusion[first:]:
        if not _is_a_range(reader, clause, set().union(*map(_names_of, conclusion[:first])) - named):
            reader.ask(clause.first, "a hypothesis, after `given`,", "a second conclusion, after `and`")
    return [*sections[:place], _Section("given", True, conclusion[first:]), *later], conclusion[:first]


def sorted_out(texts: list[Text], shared: Shared) -> tuple[list[Hypothesis], list[Clause]]:
    """The hypotheses of all the texts, and the clauses of the conclusion."""
    trees: list[Any] = [parsed(text.source, text.pieces) for text in texts]
    given = []
    for text, tree in zip(texts[1:], trees[1:], strict=True):
        for section in _sections(reader := Reader(text.source, shared), tree):
            if section.word in ("if", "implies", "then", ":"):
                reader.refuse(section.clauses[0].first, "in a hypothesis, write `or` for an implication")
            given += [Hypothesis(text.source, clause) for clause in section.clauses]
    named = {name for hypothesis in given for name in _names_of(hypothesis.clause)}
    sections, conclusion = _parted(Reader(source := texts[0].source, shared), trees[0], named)
    own = [Hypothesis(source, clause, one.word == "for") for one in sections for clause in one.clauses]
    return own + given, conclusion
