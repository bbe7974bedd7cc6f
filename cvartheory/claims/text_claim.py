"""A claim that is given as text, such as "log(1+x) <= x" with the hypothesis "x > -1"."""

import hashlib
import json
import operator
import re
from collections.abc import Iterable
from functools import partial, reduce

from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.claims.case import Case, inputs_of
from cvartheory.claims.claim import Claim, claim_from
from cvartheory.claims.definition import Definition, Text
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.narrowing import compared, with_ranges
from cvartheory.claims.reals import field_for
from cvartheory.formulas.logic import operands
from cvartheory.formulas.reading import CONSTANTS, INFINITIES, read
from cvartheory.formulas.statement import Bounds, bounds_of
from cvartheory.formulas.values import evaluated
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.statement import Part, free_variables
from cvartheory.kernel.terms import Term

_MOST_HYPOTHESES, _MOST_VARIABLES = 50, 50


def is_inequality(text: str) -> bool:
    """Whether text is meant as an inequality, and not as the id of a claim."""
    return bool(re.search(r"[<>=≤≥≠()+*^]", text))


def _comparison(conditions: list[Term], case: Case) -> Comparison:
    point = {name: getattr(case, name) for name in inputs_of(case)}
    return reduce(operator.and_, (evaluated(condition, point) for condition in conditions))


def _texts(name: str, given: object, most: int) -> tuple[str, ...]:
    if isinstance(given, str):
        return (given,)
    texts = tuple(given) if isinstance(given, Iterable) else None
    if texts is None or not all(isinstance(text, str) for text in texts):
        raise BadType(f"{name} must be a list of texts, got {given!r:.80}")
    if len(texts) > most:
        raise BadInput(f"{name} has {len(texts)} items, above the limit of {most}")
    return texts


def _constants(given: tuple[str, ...], integers: tuple[str, ...]) -> dict[str, Term]:
    """e and pi are variables where a hypothesis compares them with a number, as 0 < e < 1 does."""
    hypotheses = [part for text in given for part in operands("and", read(text, INFINITIES))]
    bounded = {*integers, *(name for name, _ in filter(None, map(compared, hypotheses)))}
    return {name: term for name, term in CONSTANTS.items() if name not in bounded} | INFINITIES


def text_claim(inequality: str, given: Iterable[str] = (), integers: Iterable[str] = ()) -> Claim:
    """A variable is any real number, or any integer, for which the hypotheses hold."""
    given, integers = _texts("given", given, _MOST_HYPOTHESES), _texts("integers", integers, _MOST_VARIABLES)
    constants = _constants(given, integers)
    conclusion = read(inequality, constants)
    hypotheses = [part for text in given for part in operands("and", read(text, constants))]
    names = sorted({name for term in (conclusion, *hypotheses) for name in free_variables(term)})
    if len(names) > _MOST_VARIABLES:
        raise BadInput(f"the text has {len(names)} variables, above the limit of {_MOST_VARIABLES}")
    if stray := [name for name in integers if name not in names]:
        raise BadInput(f"integers names {stray[0]!r:.40}, and the variables are {', '.join(names) or 'none'}")

    kinds = {name: Bounds(whole=name in integers).side for name in names}
    source = {"inequality": inequality, "given": list(given), "integers": list(integers)}
    text = Text(source, Part(kinds, tuple(hypotheses), conclusion))
    (sides, filters, *_), _ = with_ranges(text.part)
    fields = {name: field_for(bounds_of(sides[name]), tuple(names[:i])) for i, name in enumerate(names)}
    family = Family(Case, fields, tuple(partial(_comparison, [one]) for one in filters))
    function = partial(_comparison, operands("and", conclusion))
    digest = hashlib.sha256(json.dumps(source, sort_keys=True).encode()).hexdigest()
    return claim_from(
        Definition(id=f"inequality-{digest[:8]}", function=function, over=Strategy(family), text=text)
    )


def stored_claim(source: object) -> Claim:
    """The claim that a certificate holds."""
    if not isinstance(source, dict) or set(source) != {"inequality", "given", "integers"}:
        raise BadInput(
            'the "text" of a certificate must have the fields "inequality", "given" and "integers"'
        )
    return text_claim(**source)
