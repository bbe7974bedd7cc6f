"""A claim that is given as text, such as "log(1+x) <= x" with the hypothesis "x > -1"."""

import hashlib
import json
import operator
import os
import re
from collections.abc import Iterable
from functools import partial, reduce

from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.arithmetic.rationals import Json, parse_exact
from cvartheory.calculus import extrema, roots, sums  # noqa: F401  (a text may use them)
from cvartheory.claims.case import Case, inputs_of
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import Claim, claim_from
from cvartheory.claims.definition import Definition, Text
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.narrowing import with_ranges
from cvartheory.claims.reals import field_for
from cvartheory.formulas.logic import operands
from cvartheory.formulas.statement import Bounds, bounds_of
from cvartheory.formulas.values import evaluated
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.algebra import substituted
from cvartheory.kernel.boxes import REALS
from cvartheory.kernel.statement import BINDERS, Part
from cvartheory.kernel.terms import VARIABLE, Term, as_term
from cvartheory.reading.lemma import Lemma, read
from cvartheory.reading.macros import expanded, macros_in
from cvartheory.reading.symbols import plain_characters

_MOST_HYPOTHESES, _MOST_VARIABLES = 50, 50
_LISTS = {"given": _MOST_HYPOTHESES, "integers": _MOST_VARIABLES, "products": 2000}  # and their longest

Macros = str | os.PathLike[str] | None


def is_inequality(text: str) -> bool:
    """Whether text is meant as an inequality, and not as the id of a claim."""
    return bool(re.search(r"[<>=≤≥≠∈()+*^\\$]", plain_characters(text)))


def _comparison(conditions: list[Term], case: Case) -> Comparison:
    point = {name: getattr(case, name) for name in inputs_of(case)}
    return reduce(operator.and_, (evaluated(condition, point) for condition in conditions))


def _texts(name: str, given: object, most: int) -> list[str]:
    texts = [given] if isinstance(given, str) else [*given] if isinstance(given, Iterable) else None
    if texts is None or not all(isinstance(text, str) for text in texts):
        raise BadType(f"{name} must be a list of texts, got {given!r:.80}")
    if len(texts) > most:
        raise BadInput(f"{name} has {len(texts)} items, above the limit of {most}")
    return texts


def stating(id: str, text: Text) -> Definition:
    """The claim that a text's statement makes."""
    (sides, filters, *_), _ = with_ranges(text.part)
    names = [*sides]
    fields = {name: field_for(bounds_of(sides[name]), tuple(names[:i])) for i, name in enumerate(names)}
    family = Family(Case, fields, tuple(partial(_comparison, [one]) for one in filters))
    function = partial(_comparison, operands("and", text.part.conclusion))
    return Definition(id=id, function=function, over=Strategy(family), text=text)


def solved(claim: Definition) -> Definition:
    """With the right side of each hypothesis x = … in place of x, since no rational x may meet that."""
    if claim.text is None:
        return claim
    variables, hypotheses, conclusion, _ = claim.text.part
    for equation in (one for one in hypotheses if one.operation == "=="):
        for x, by in (equation.arguments, equation.arguments[::-1]):
            is_free = x.operation == VARIABLE and variables[x.leaf] == REALS and x not in by.parts()
            if is_free and not _binds(claim.text.part, by - x):
                others = tuple(substituted(one, {x: by}) for one in hypotheses if one is not equation)
                rest = {name: side for name, side in variables.items() if name != x.leaf}
                part = Part(rest, others, substituted(conclusion, {x: by}))
                return solved(stating(claim.id, claim.text._replace(part=part)))
    return claim


def _binds(part: Part, term: Term) -> bool:
    """Whether a sum or the like has one of a term's variables as its own."""
    parts = (x for one in (*part.hypotheses, part.conclusion) for x in one.parts())
    return any(x.operation in BINDERS and x.arguments[0] in term.parts() for x in parts)


def _claim(source: Json, lemma: Lemma) -> Claim:
    """A variable is any real number, or any integer, for which the hypotheses hold."""
    names = [*lemma.variables]
    if len(names) > _MOST_VARIABLES:
        raise BadInput(f"the text has {len(names)} variables, above the limit of {_MOST_VARIABLES}")
    if stray := [name for name in source["integers"] if lemma.spellings[name] not in names]:
        raise BadInput(f"integers names {stray[0]!r:.40}, and the variables are {', '.join(names) or 'none'}")
    kinds = {name: Bounds(whole=whole).side for name, whole in lemma.variables.items()}
    ranged, _ = with_ranges(Part(kinds, tuple(lemma.ranges), lemma.conclusion))
    part = ranged._replace(hypotheses=(*ranged.hypotheses, *lemma.hypotheses))
    digest = hashlib.sha256(json.dumps(source, sort_keys=True).encode()).hexdigest()
    return claim_from(stating(f"inequality-{digest[:8]}", Text(source, part, tuple(lemma.remarks))))


def with_names(
    names: Iterable[str], inequality: str, given: Iterable[str], integers: Iterable[str], macros: Macros
) -> tuple[Claim, dict[str, str]]:
    """The claim of a text, and the variable that each of some names stands for, however the text spells it.

    Its source has the macros written out, and the words that were read as products, so it reads alike later.
    """
    known = {} if macros is None else macros_in(macros)
    texts = (
        [inequality],
        _texts("given", given, _MOST_HYPOTHESES),
        _texts("integers", integers, _MOST_VARIABLES),
    )
    (inequality,), given, integers = ([expanded(x, known) if known else x for x in one] for one in texts)
    lemma = read(inequality, given, integers, dict.fromkeys(names))
    source: Json = {"inequality": inequality, "given": given, "integers": integers}
    return _claim(source | ({"products": lemma.products} if lemma.products else {}), lemma), lemma.spellings


def text_claim(
    inequality: str, given: Iterable[str] = (), integers: Iterable[str] = (), macros: Macros = None
) -> Claim:
    return with_names((), inequality, given, integers, macros)[0]


def claim_or_text(claim: Claim | str, given: Iterable[str], integers: Iterable[str], macros: Macros) -> Claim:
    """A claim itself, the built-in one that has this id, or that of an inequality."""
    if isinstance(claim, str) and is_inequality(claim):
        return text_claim(claim, given, integers, macros)
    if given or integers or macros:
        raise BadInput('given, integers and macros belong to an inequality in text, such as "log(1+x) <= x"')
    return as_claim(claim)


def stored_claim(source: object) -> Claim:
    """The claim that a certificate holds. Its "values" are numbers that stand for names of the text."""
    match source:
        case {"inequality": str(inequality), "given": _, "integers": _} if isinstance(source, dict):
            values, others = (
                source.get("values", {}),
                source.keys() - _LISTS.keys() - {"inequality", "values"},
            )
            if isinstance(values, dict) and not others:
                given, integers, products = (_texts(x, source.get(x, []), most) for x, most in _LISTS.items())
                numbers = {name: as_term(parse_exact(name, x)) for name, x in values.items()}
                return _claim(source, read(inequality, given, integers, numbers, products))
    raise BadInput('the "text" of a certificate must have the fields "inequality", "given" and "integers"')
