"""A lemma from its texts: its variables, its hypotheses and its conclusion."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from cvartheory.formulas.latex import LETTERS
from cvartheory.formulas.logic import compared, joined, operands
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.statement import free_variables
from cvartheory.kernel.terms import Term, node
from cvartheory.reading import applying, binders, functions, names  # noqa: F401  (the first two add their rules)
from cvartheory.reading.arithmetic import E
from cvartheory.reading.clauses import Clause
from cvartheory.reading.conditions import INFINITY, conditions_of
from cvartheory.reading.grammar import span
from cvartheory.reading.punctuation import punctuated
from cvartheory.reading.reader import Definition, Reader, Shared, is_a, items
from cvartheory.reading.scanning import scanned
from cvartheory.reading.sections import Hypothesis, sorted_out
from cvartheory.reading.source import Source

_INFINITIES = dict.fromkeys(names.CONSTANTS[3:], INFINITY)
_CONSTANTS = {"e": E, "pi": node("pi"), "π": node("pi")} | _INFINITIES
_REAL = re.compile(
    "|".join(["[u-z](?![a-z])", *(name for name in LETTERS if name not in ("ell", "tau"))])
)  # by custom


class Lemma(NamedTuple):
    """`ranges` are the hypotheses that stand as "for x ∈ [0, 1]"."""

    variables: dict[str, bool]  # whether each is an integer
    ranges: list[Term]
    hypotheses: list[Term]
    conclusion: Term
    products: list[str]  # the words that were split
    spellings: dict[str, str]  # the variable that each declared name stands for
    remarks: list[str]  # on choices of ours that a refutation may rest on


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
        if all(is_a(one, "number") for one in given) and is_a(body, "number"):
            source.refuse(
                span(head)[0], "a function has one definition, so give a special value with `cases`"
            )
    return None


def _without_definitions(hypotheses: list[Hypothesis]) -> tuple[list[Hypothesis], dict[str, Definition]]:
    kept, definitions = [], dict[str, Definition]()
    for hypothesis in hypotheses:
        if (found := _definition(hypothesis.source, hypothesis.clause)) is None:
            kept.append(hypothesis)
        elif definitions.setdefault(*found) is not found[1]:
            raise BadInput(f"{found[0]} is defined twice")
    return kept, definitions


def _terms(shared: Shared, hypotheses: list[Hypothesis]) -> tuple[list[Term], list[Term]]:
    """The ranges and the other hypotheses. A name that stands alone, as in ∀x, asks nothing."""
    ranges, others = list[Term](), list[Term]()
    of_integers = False
    for source, clause, is_range in hypotheses:
        of_integers = any(kind.startswith("PZ") for kind in clause.kinds) or (
            of_integers and bool(clause.joint)
        )
        shared.listed.update(str(tree.children[0]) for tree in clause.variables if of_integers)
        if clause.relations or not is_range or not all(is_a(tree, "name") for tree in clause.groups[0]):
            found = joined("and", conditions_of(Reader(source, shared, True), clause, declares=True))
            (ranges if is_range and clause.relations == ["in"] else others).extend(operands("and", found))
    return ranges, others


def _kinds(shared: Shared, used: set[str], wholes: list[str]) -> dict[str, bool]:
    """Whether each variable is an integer. Where only its place suggests so, its letter must too."""
    declared = shared.kinds | dict.fromkeys(wholes, True)
    unsure = {name for name in shared.counts if _REAL.match(names.key(name))}
    unsure |= {name for name in shared.listed if name[0].lower() not in "ijklmnt"}
    if asked := sorted(unsure & used - declared.keys()):
        raise BadInput(f"is {asked[0]} an integer? Add {asked[0]} ∈ ℤ or {asked[0]} ∈ ℝ to the hypotheses")
    return dict.fromkeys(shared.counts | shared.listed, True) | declared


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
    return [names.Text(one, punctuated(one, scanned(one), i > 0), i > 0) for i, one in enumerate(sources)]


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
    functions.sequences_as_functions(texts)
    declared = [piece.name for name in (*integers, *values) for piece in scanned(Source(name))[:1]]
    names.split(texts, found := [*(names.products_in(texts, declared) if products is None else products)])
    if products is None:
        names.ask_about_look_alikes(texts)
        names.ask_about_near_names(texts)
    keys, pieces = names.spell_alike(texts), [piece for text in texts for piece in text.pieces]
    known = {piece.text: piece.indices for piece in pieces if piece.type in ("NAME", "VARIABLE")}
    indices = known if products is None else {}
    spellings = {name: _spelt(name, keys, known) for name in (*integers, *values)}
    wholes = [spellings[name] for name in integers]
    functions.settle_brackets(texts, spellings.values())
    for text in texts:
        functions.mark_calls(text)

    hypotheses, concluding = sorted_out(texts, Shared(_CONSTANTS, {}, indices))
    hypotheses, definitions = _without_definitions(hypotheses)
    # e and π are variables where a hypothesis compares them with a number, as 0 < e < 1 does.
    ranges, others = _terms(trial := Shared(_INFINITIES, definitions, indices), hypotheses)
    bounded = {*wholes, *trial.kinds, *(name for name, _ in filter(None, map(compared, ranges + others)))}
    bounded -= {piece.text for piece in pieces if piece.type == "VARIABLE"}
    constants = {name: term for name, term in _CONSTANTS.items() if name not in bounded} | _INFINITIES
    constants |= {spellings[name]: term for name, term in values.items() if term}

    named = {name for one in hypotheses for name in one.clause.names}
    ranges, others = _terms(shared := Shared(constants, definitions, indices, named), hypotheses)
    reader = Reader(texts[0].source, shared)
    conclusion = joined("and", [term for clause in concluding for term in conditions_of(reader, clause)])
    used = set(shared.kinds).union(*map(free_variables, (conclusion, *ranges, *others)))
    _check_sequences(used, indices if any(text.source.is_latex for text in texts) else {})
    listed = [name for one in hypotheses if one.is_range for name in one.clause.names if name in used]
    kinds = _kinds(shared, used, wholes)
    variables = {name: kinds.get(name, False) for name in (*listed, *sorted(used))}
    remarks = [f"The set of {name} is read with 0 in it." for name in sorted(shared.with_zero & used)]
    words = [name for name in variables if len(name) > 1 and name.isalnum() and name not in LETTERS]
    remarks += [f"{name} is read as one variable." for name in words if used & {*name}]
    return Lemma(variables, ranges, others, conclusion, found, spellings, remarks)
