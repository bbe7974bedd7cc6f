"""A certificate of format 3, which is a JSON object.

Its "graph" has the statement. In the list of "terms", a text is a rational, ["variable", name] is a variable,
and [operation, i, j, …] applies an operation to earlier terms. Each of its "parts" has "variables", which
gives each name a range such as ["0", "inf", "[)", "real"], and the places of its "hypotheses" and its
"conclusion". A refutation adds a "case". A proof adds "steps", and may have a list of "lemmas". Each of those
is a proof too, with a "key" by which the later ones use it.
"""

import json
from typing import Any

from .boxes import ABOVE, BELOW, Side
from .numbers import Rational, rational_from
from .printing import printed
from .statement import Part, Statement, validate
from .terms import CONSTANT, VARIABLE, Term, as_term, node, variable
from .theorem import Theorem, check
from .work import BadInput, Undecided

FORMAT = 3
MAX_BYTES, MOST_TERMS = 32_000_000, 200_000


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):  # a reader might go by the first, and Python takes the last
        raise ValueError("an object has the same key twice")
    return found


def parsed(data: bytes, most: int = MAX_BYTES) -> dict[str, Any]:
    if len(data) > most:
        raise BadInput(f"the certificate is above the limit of {most:,} bytes")
    try:
        content = json.loads(data, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    except RecursionError:
        raise BadInput("the certificate is nested too deeply") from None
    except ValueError as error:
        raise BadInput(f"the certificate is not valid JSON: {error}") from None
    if not isinstance(content, dict) or type(content.get("format")) is not int:
        raise BadInput('a certificate is a JSON object with the number of its "format"')
    return content


def _earlier(terms: list[Term], place: object) -> Term:
    if type(place) is not int or not 0 <= place < len(terms):
        raise BadInput(f"the statement refers to {place!r:.40}, which is the place of no earlier term")
    return terms[place]


def _term(entry: object, terms: list[Term]) -> Term:
    match entry:
        case str():
            return as_term(rational_from(entry))
        case ["variable", str(name)]:
            return variable(name)
        case [str(operation), *places] if operation not in (VARIABLE, CONSTANT):
            return node(operation, *(_earlier(terms, place) for place in places))
    raise BadInput(f"term {len(terms)} of the statement is malformed")


def _side(entry: object) -> Side:
    match entry:
        case [str(low), str(high), str(ends), "real" | "integer" | "real list" | "integer list" as kind]:
            first = BELOW if low == "-inf" else rational_from(low)
            return Side(first, ABOVE if high == "inf" else rational_from(high), ends, "integer" in kind)
    raise BadInput("a range of the statement is malformed")


def _part(entry: object, terms: list[Term]) -> Part:
    match entry:
        case {"variables": dict(ranges), "hypotheses": list(places), "conclusion": place}:
            variables = {name: _side(side) for name, side in ranges.items()}
            lists = frozenset(name for name, side in ranges.items() if side[-1].endswith("list"))
            *hypotheses, conclusion = (_earlier(terms, one) for one in (*places, place))
            return Part(variables, tuple(hypotheses), conclusion, lists)
    raise BadInput('a part of the statement needs "variables", "hypotheses" and a "conclusion"')


def statement_in(content: dict[str, Any]) -> Statement:
    match content:
        case {"format": 3, "graph": {"terms": list(entries), "parts": list(parts)}}:
            if len(entries) + len(parts) > MOST_TERMS:
                raise BadInput(f"the statement has over {MOST_TERMS:,} terms")
            terms: list[Term] = []
            for entry in entries:
                terms.append(_term(entry, terms))
            validate(statement := Statement(tuple(_part(part, terms) for part in parts)))
            return statement
        case {"format": 3}:
            raise BadInput('the certificate has no "graph" with "terms" and "parts"')
    raise BadInput(f"the kernel reads format {FORMAT}; `cvartheory check` reads the earlier formats too")


def check_formula(content: dict[str, Any], statement: Statement) -> None:
    """A reader of the file may go by its "formula"."""
    if content.get("formula", text := printed(statement)) != text:
        raise Undecided('its "formula" is not the statement that it holds')


def steps_in(content: dict[str, Any]) -> list[list[str]]:
    match content.get("steps"):
        case list(steps) if all(isinstance(step, list) and {*map(type, step)} == {str} for step in steps):
            return steps
    raise BadInput('the "steps" of a proof must be lists of text')


def theorem_in(content: dict[str, Any]) -> Theorem:
    """Each proof is checked with the lemmas that come before it."""
    lemmas, known = content.get("lemmas", []), dict[str, Theorem]()
    if not isinstance(lemmas, list) or not all(type(x) is dict and type(x.get("key")) is str for x in lemmas):
        raise BadInput('the "lemmas" of a proof must be a list of proofs, each with a text as its "key"')
    for one in (*lemmas, content | {"key": ""}):
        check_formula(one, statement := statement_in(one))
        known[one["key"]] = check(statement, steps_in(one), known)
    return known[""]


def case_in(content: dict[str, Any]) -> dict[str, Rational]:
    """The entries of a list p are the variables p[0], p[1] and so on."""
    if not isinstance(content.get("case"), dict):
        raise BadInput('a certificate has the "steps" of a proof, or a "case" that gives each input a value')
    case: dict[str, Rational] = {}
    for name, given in content["case"].items():
        if isinstance(given, list):
            case |= {f"{name}[{i}]": rational_from(x) for i, x in enumerate(given)}
        else:
            case[name] = rational_from(given)
    return case
