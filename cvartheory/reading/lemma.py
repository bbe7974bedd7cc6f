"""A lemma from its texts: which clauses are hypotheses, which is the conclusion, and what its variables are."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from lark import Token, Tree

from cvartheory.formulas.logic import compared, joined, operands
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.statement import free_variables
from cvartheory.kernel.terms import Term, node
from cvartheory.reading import binders, names  # noqa: F401  (it adds its rules)
from cvartheory.reading.arithmetic import E
from cvartheory.reading.conditions import INFINITY, Clause, clauses, conditions_of, names_in
from cvartheory.reading.grammar import parsed
from cvartheory.reading.punctuation import punctuated
from cvartheory.reading.reader import Definition, Reader, Shared, is_a, items
from cvartheory.reading.scanning import scanned
from cvartheory.reading.source import Source

_INFINITIES = dict.fromkeys(names.CONSTANTS[3:], INFINITY)
_CONSTANTS = {"e": E, "pi": node("pi"), "π": node("pi")} | _INFINITIES


class Lemma(NamedTuple):
    """`ranges` are the hypotheses that stand as "for x ∈ [0, 1]". `products` are the words that were split."""

    variables: dict[str, bool]  # whether each is an integer
    ranges: list[Term]
    hypotheses: list[Term]
    conclusion: Term
    products: list[str]
    spellings: dict[str, str]  # the variable that each declared name stands for
    remarks: list[str]  # on choices of ours that a refutation may rest on


class _Section(NamedTuple):
    """The clauses after a word such as "for" or "then"."""

    word: str
    is_scope: bool
    clauses: list[Clause]


class _Hypothesis(NamedTuple):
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
        word = str((scopes or marks or [""])[-1])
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


def _is_a_range(clause: Clause, named: Collection[str]) -> bool:
    """Whether it only bounds variables that no hypothesis names, as the end of "log x < x, x > 0" does."""
    if not clause.relations and is_a(clause.first, "brackets"):
        inner = items(clause.first)[0]
        return is_a(inner, "chain") and _is_a_range(
            Clause([[x] for x in inner.children[::2]], inner.children[1::2]), named
        )
    own = {*clause.names}
    return bool(own) and own.isdisjoint(named) and _names_of(clause) <= own | _CONSTANTS.keys()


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
        if section.word != "given" and (section.clauses[i].joint == "and" or section is not later[-1]):
            if section.clauses[i].joint == "and" or later[-1].word != "given":
                reader.ask(section.clauses[i].first, "a hypothesis, after `given`,", "a second conclusion")
    first = next((i for i, clause in enumerate(conclusion) if clause.joint == ","), len(conclusion))
    for clause in conclusion[first:]:
        if not _is_a_range(clause, named):
            reader.ask(clause.first, "a hypothesis, after `given`,", "a second conclusion, after `and`")
    return [*sections[:place], _Section("given", True, conclusion[first:]), *later], conclusion[:first]


def _definition(source: Source, clause: Clause) -> tuple[str, Definition] | None:
    """Of f(x) = x², or of c := 2x."""
    if [*map(len, clause.groups)] != [1, 1] or clause.relations[0] not in ("==", ":="):
        return None
    head, (body,) = clause.first, clause.groups[1]
    if is_a(head, "name") and clause.relations[0] == ":=":
        return str(head.children[0]), Definition(source, (), body)
    if is_a(head, "call") and head.children[0].startswith("defined ") and len(head.children) == 2:
        given = items(head.children[1])
        parameters = tuple(str(one.children[0]) for one in given if is_a(one, "name"))
        if len({*parameters}) == len(given):
            return head.children[0].removeprefix("defined "), Definition(source, parameters, body)
    return None


def _without_definitions(hypotheses: list[_Hypothesis]) -> tuple[list[_Hypothesis], dict[str, Definition]]:
    kept, definitions = [], dict[str, Definition]()
    for hypothesis in hypotheses:
        if (found := _definition(hypothesis.source, hypothesis.clause)) is None:
            kept.append(hypothesis)
        elif definitions.setdefault(*found) is not found[1]:
            raise BadInput(f"{found[0]} is defined twice")
    return kept, definitions


def _terms(shared: Shared, hypotheses: list[_Hypothesis]) -> tuple[list[Term], list[Term]]:
    """The ranges and the other hypotheses. A name that stands alone, as in ∀x, asks nothing."""
    ranges, others = list[Term](), list[Term]()
    for source, clause, is_range in hypotheses:
        if clause.relations or not is_range or not all(is_a(tree, "name") for tree in clause.groups[0]):
            found = joined("and", conditions_of(Reader(source, shared, True), clause, declares=True))
            (ranges if is_range and clause.relations == ["in"] else others).extend(operands("and", found))
    return ranges, others


def _check_sequences(variables: Collection[str], indices: Mapping[str, frozenset[str]]) -> None:
    """a_n and a_1 are free to differ here, which they are not at n = 1."""
    for a, b in combinations(sorted(name for name in indices if "_" in name), 2):
        if a.rpartition("_")[0] == b.rpartition("_")[0] and (
            shared := (indices[a] | indices[b]) & {*variables}
        ):
            raise BadInput(
                f"{a} and {b} are terms of a sequence, since {min(shared)} is a variable; a text has no "
                "sequences, so give them names of their own, or define a function"
            )


def _spelt(name: str, spellings: Mapping[str, str], known: Collection[str]) -> str:
    """The variable that a user means by a name such as ℓ, ell or \\ell."""
    if name in known or len(pieces := scanned(Source(name))) != 1:
        return name
    return spellings.get(names.key(pieces[0].name), name)


def _texts(inequality: str, given: Sequence[str]) -> list[names.Text]:
    sources = [*map(Source, (inequality, *given))]
    return [names.Text(one, punctuated(one, scanned(one)), i > 0) for i, one in enumerate(sources)]


def _sorted(texts: list[names.Text], shared: Shared) -> tuple[list[_Hypothesis], list[Clause]]:
    trees: list[Any] = [parsed(text.source, text.pieces) for text in texts]
    given = []
    for text, tree in zip(texts[1:], trees[1:], strict=True):
        for section in _sections(reader := Reader(text.source, shared), tree):
            if section.word in ("if", "implies", "then", ":"):
                reader.refuse(section.clauses[0].first, "in a hypothesis, write `or` for an implication")
            given += [_Hypothesis(text.source, clause) for clause in section.clauses]
    named = {name for hypothesis in given for name in _names_of(hypothesis.clause)}
    sections, conclusion = _parted(Reader(source := texts[0].source, shared), trees[0], named)
    return [
        _Hypothesis(source, x, one.word == "for") for one in sections for x in one.clauses
    ] + given, conclusion


def read(
    inequality: str,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    values: Mapping[str, Term | None] | None = None,
    products: Collection[str] | None = None,
) -> Lemma:
    """`values` are numbers to put for some names, or None for a name that is only known to be a number.

    With `products`, the text has been read before, and nothing is asked about its names again.
    """
    texts, values = _texts(inequality, given), values or {}
    declared = [piece.name for name in (*integers, *values) for piece in scanned(Source(name))[:1]]
    names.split(texts, found := [*(names.products_in(texts, declared) if products is None else products)])
    if products is None:
        names.ask_about_look_alikes(texts)
    keys, pieces = names.spell_alike(texts), [piece for text in texts for piece in text.pieces]
    indices = {piece.text: piece.indices for piece in pieces if piece.type in ("NAME", "VARIABLE")}
    spellings = {name: _spelt(name, keys, indices) for name in (*integers, *values)}
    wholes = [spellings[name] for name in integers]
    names.settle_brackets(texts, spellings.values())
    for text in texts:
        names.mark_calls(text)

    hypotheses, concluding = _sorted(texts, Shared(_CONSTANTS, {}, indices))
    hypotheses, definitions = _without_definitions(hypotheses)
    # e and π are variables where a hypothesis compares them with a number, as 0 < e < 1 does.
    ranges, others = _terms(trial := Shared(_INFINITIES, definitions, indices), hypotheses)
    bounded = {*wholes, *trial.kinds, *(name for name, _ in filter(None, map(compared, ranges + others)))}
    bounded -= {piece.text for piece in pieces if piece.type == "VARIABLE"}
    constants = {name: term for name, term in _CONSTANTS.items() if name not in bounded} | _INFINITIES
    constants |= {spellings[name]: term for name, term in values.items() if term}

    ranges, others = _terms(shared := Shared(constants, definitions, indices), hypotheses)
    reader = Reader(texts[0].source, shared)
    conclusion = joined("and", [term for clause in concluding for term in conditions_of(reader, clause)])
    used = {name for term in (conclusion, *ranges, *others) for name in free_variables(term)} | {
        *shared.kinds
    }
    _check_sequences(used, indices if products is None else {})
    listed = [name for one in hypotheses if one.is_range for name in one.clause.names if name in used]
    kinds = dict.fromkeys(shared.counts, True) | shared.kinds | dict.fromkeys(wholes, True)
    variables = {name: kinds.get(name, False) for name in (*listed, *sorted(used))}
    remarks = [f"The set of {name} is read with 0 in it." for name in sorted(shared.with_zero & used)]
    remarks += [f"{name} is read as one variable." for name in variables if len(name) > 1 and {*name} <= used]
    return Lemma(variables, ranges, others, conclusion, found, spellings, remarks)
