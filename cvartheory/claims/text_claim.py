"""A claim that is given as text, such as "log(1+x) <= x" with the hypothesis "x > -1"."""

import operator
import re
from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import NamedTuple

from cvartheory._errors import BadInput, BadType
from cvartheory.arithmetic.balls import Ball, Evaluation, Rational, decimal_end, rounding
from cvartheory.arithmetic.enclosure import Comparison, value
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import parse_exact
from cvartheory.arithmetic.terms import VARIABLE, Term
from cvartheory.claims.case import Case
from cvartheory.claims.claim import Claim, claim_from
from cvartheory.claims.definition import Definition, Text
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.reals import field_for
from cvartheory.formulas.digests import digest
from cvartheory.formulas.logic import RELATIONS, operands
from cvartheory.formulas.printing import printed
from cvartheory.formulas.reading import CONSTANTS, read
from cvartheory.formulas.statement import Bounds, formula
from cvartheory.formulas.values import BOUND, number

_MOST_HYPOTHESES, _MOST_VARIABLES = 50, 50
_LARGEST_END = 10**100
_COMPARE: dict[object, Callable[..., Comparison]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}


def is_inequality(text: str) -> bool:
    """Whether text is meant as an inequality, and not as the id of a claim."""
    return bool(re.search(r"[<>=≤≥≠()+*^]", text))


def _inputs(term: Term) -> list[str]:
    """Its variables, other than the indices of its sums."""
    return [name for name in term.variables() if not name.startswith(BOUND)]


def _comparison(condition: Term, case: Case) -> Comparison:
    """As in Python, `and` and `or` stop at the first part that decides, so "x = 0 or 1/x > 1" is defined."""
    if condition.operation in RELATIONS:
        point = {name: getattr(case, name) for name in _inputs(condition)}
        return _COMPARE[condition.operation](*(number(side, point) for side in condition.arguments))
    *first, last = condition.arguments
    for part in first:
        if bool(found := _comparison(part, case)) == (condition.operation == "or"):
            return found
    return _comparison(last, case)


def _all_of(conditions: list[Term], case: Case) -> Comparison:
    return reduce(operator.and_, (_comparison(condition, case) for condition in conditions))


class _Bounding(NamedTuple):
    """A hypothesis such as x > 0."""

    name: str
    symbol: str
    constant: Term


def _bounding(hypothesis: Term) -> _Bounding | None:
    if (symbol := str(hypothesis.operation)) not in _MIRRORED:
        return None
    left, right = hypothesis.arguments
    if right.operation == VARIABLE:
        left, symbol, right = right, _MIRRORED[symbol], left
    if left.operation != VARIABLE or right.variables():
        return None
    return _Bounding(left.leaf, symbol, right)


def _place(constant: Term, upper: bool) -> tuple[Rational | None, bool]:
    """A rational end at or beyond a constant, or None for no end, and whether that says all that it does."""
    try:
        found = face(value(Evaluation().run(number, constant, {})))
    except (ArithmeticError, BadInput):  # the hypothesis will report it
        return None, False
    if not isinstance(found, Rational | Ball):
        return None, (found > 0) == upper
    size = abs(found) if isinstance(found, Ball) else max(found, -found)
    if not (found == 0 or Rational(1, _LARGEST_END) < size < _LARGEST_END):
        return None, False
    if isinstance(found, Ball) or found.height_bits() > 1000:
        return parse_exact("an end", rounding(decimal_end, found, 6, upper)), False
    return found, True


class _End(NamedTuple):
    place: Rational
    is_open: bool


def _integer_end(end: _End, upper: bool) -> _End:
    """The last integer that an end lets in."""
    nearest = Rational(end.place.floor() if upper else end.place.ceil())
    if end.is_open and nearest == end.place:
        nearest += -1 if upper else 1
    return _End(nearest, is_open=False)


def _range(name: str, hypotheses: list[Term], whole: bool) -> tuple[Bounds, list[Term]]:
    """The range that the hypotheses give one variable, and the hypotheses that it makes needless."""
    lows: list[_End] = []
    highs: list[_End] = []
    needless = []
    for hypothesis in hypotheses:
        if (bounding := _bounding(hypothesis)) is None or bounding.name != name:
            continue
        _, symbol, constant = bounding
        limited_ends = [False, True] if symbol == "==" else [symbol.startswith("<")]
        for upper in limited_ends:
            place, exact = _place(constant, upper)
            if exact and symbol != "==":
                needless.append(hypothesis)
            if place is not None:
                end = _End(place, is_open=exact and "=" not in symbol)
                (highs if upper else lows).append(_integer_end(end, upper) if whole else end)

    low = max(lows, default=None)
    high = min(highs, key=lambda end: (end.place, not end.is_open), default=None)
    if low and high and low.place >= high.place:
        # That is one point or none, which the hypotheses pick from a wider range.
        return Bounds(low.place, low.place + 1, "[]", whole), []
    opening = "[" if low and not low.is_open else "("
    closing = "]" if high and not high.is_open else ")"
    return Bounds(
        low.place if low else None, high.place if high else None, opening + closing, whole
    ), needless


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
    endless = {name: term for name, term in CONSTANTS.items() if type(term.leaf) is float}
    bounded = set(integers)
    for text in given:
        for bounding in filter(None, map(_bounding, operands("and", read(text, endless)))):
            bounded.add(bounding.name)
    return {name: term for name, term in CONSTANTS.items() if name not in bounded} | endless


def text_claim(inequality: str, given: Iterable[str] = (), integers: Iterable[str] = ()) -> Claim:
    """A variable is any real number, or any integer, for which the hypotheses hold."""
    given, integers = _texts("given", given, _MOST_HYPOTHESES), _texts("integers", integers, _MOST_VARIABLES)
    constants = _constants(given, integers)
    conclusion = read(inequality, constants)
    hypotheses = [part for text in given for part in operands("and", read(text, constants))]
    names = sorted({name for term in (conclusion, *hypotheses) for name in _inputs(term)})
    if len(names) > _MOST_VARIABLES:
        raise BadInput(f"the text has {len(names)} variables, above the limit of {_MOST_VARIABLES}")
    if stray := [name for name in integers if name not in names]:
        raise BadInput(f"integers names {stray[0]!r:.40}, and the variables are {', '.join(names) or 'none'}")

    fields, filters = {}, list(hypotheses)
    for i, name in enumerate(names):
        bounds, needless = _range(name, hypotheses, name in integers)
        fields[name] = field_for(bounds, tuple(names[:i]))
        filters = [one for one in filters if one not in needless]
    family = Family(Case, fields, tuple(partial(_comparison, one) for one in filters))

    source = {"inequality": inequality, "given": list(given), "integers": list(integers)}
    kinds = {name: Bounds(whole=name in integers) for name in names}
    text = Text(source, formula(printed(conclusion), kinds, hypotheses, digest(source)))
    function = partial(_all_of, operands("and", conclusion))
    return claim_from(
        Definition(id=f"inequality-{digest(source)[:8]}", function=function, over=Strategy(family), text=text)
    )


def stored_claim(source: object) -> Claim:
    """The claim that a certificate holds."""
    if not isinstance(source, dict) or set(source) != {"inequality", "given", "integers"}:
        raise BadInput(
            'the "text" of a certificate must have the fields "inequality", "given" and "integers"'
        )
    return text_claim(**source)
