"""A claim with another value for a constant, or with further hypotheses."""

import inspect
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from cvartheory.arithmetic.rationals import Json, Values, parse_exact, show
from cvartheory.claims.case import Case, inputs_of, lifted
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.reals import Between, Endless, field_for
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Rational

COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
}
_MOST_CHANGES = 10


def default_of(function: Callable[..., object], name: object) -> object:
    """The default of a constant, which is `inspect.Parameter.empty` if it has none."""
    try:
        _, *further = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        further = []
    known = {one.name: one for one in further if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)}
    if not isinstance(name, str) or name not in known:
        raise BadInput(
            f"the constant {name!r:.40} must be an argument of the claim's function, as C is in "
            f"`def bound(case, C=1)`; beside the case, it has {', '.join(known) or 'none'}"
        )
    return known[name].default


def is_unnamed(claim: Definition) -> bool:
    """Whether a claim is only that some value of its constant will do."""
    return bool(claim.constant) and default_of(claim.function, claim.constant) is inspect.Parameter.empty


class Hypothesis(NamedTuple):
    """It compares one of a case's `Family.features` with a number, or with another of them."""

    feature: str
    symbol: str
    other: Rational | str

    def holds(self, features: Values) -> bool:
        other = features[self.other] if isinstance(self.other, str) else self.other
        return bool(COMPARE[self.symbol](features[self.feature], other))

    def __str__(self) -> str:
        symbol = self.symbol.replace(">=", "≥").replace("<=", "≤")
        return f"{self.feature} {symbol} {show(str(self.other))}"


def _recorded(claim: Definition, change: str, **amended: Any) -> Definition:
    """The statement says what was changed, so that nothing shows the new verdict beside the old words."""
    words = change.replace("_", r"\_")
    statement = claim.statement and rf"{claim.statement} \quad \text{{({words})}}"
    return replace(claim, statement=statement, amended=claim.amended | amended, study=None, exhibit=None)


def with_constant(claim: Definition, name: str, number: Rational) -> Definition:
    default_of(claim.function, name)
    bound = replace(claim, function=partial(claim.function, **{name: lifted(number)}))
    constants = claim.amended.get("constants", {}) | {name: str(number)}
    return _recorded(bound, f"with {name} = {show(str(number))}", constants=constants)


def _narrowed(field: Field | None, hypothesis: Hypothesis) -> Field | None:
    """A side of a box with a new end, since a search and a proof do better there than behind a filter."""
    _, symbol, end = hypothesis
    if field is None or isinstance(end, str) or type(field) not in (Between, Endless, Whole):
        return None
    assert isinstance(field, Between | Whole)
    if (bounds := field.bounds()) is None or (isinstance(field, Between) and field.floats):
        return None
    is_inside = (bounds.low is None or bounds.low < end) and (bounds.high is None or end < bounds.high)
    if not is_inside or (bounds.whole and (end.denominator != 1 or "=" not in symbol)):
        return None
    if symbol[0] == ">":
        bounds = bounds._replace(low=end, ends=("[" if "=" in symbol else "(") + bounds.ends[1])
    else:
        bounds = bounds._replace(high=end, ends=bounds.ends[0] + ("]" if "=" in symbol else ")"))
    return field_for(bounds, field.peers)


def _meets(family: Family, hypothesis: Hypothesis, case: Case) -> object:
    """An input is read from the case, where a proof may have put a symbol."""

    def side(name: Rational | str) -> object:
        if not isinstance(name, str):
            return lifted(name)
        if name in family.fields:
            return getattr(case, name)
        return lifted(family.features(inputs_of(case))[name])

    return COMPARE[hypothesis.symbol](side(hypothesis.feature), side(hypothesis.other))


def with_hypothesis(claim: Definition, hypothesis: Hypothesis) -> Definition:
    family = claim.family
    assert family is not None
    if field := _narrowed(family.fields.get(hypothesis.feature), hypothesis):
        family = family.extended(**{hypothesis.feature: field})
    else:
        family = replace(family, conditions=(partial(_meets, family, hypothesis), *family.conditions))
    given = [*claim.amended.get("given", []), [*map(str, hypothesis)]]
    return _recorded(replace(claim, over=Strategy(family)), f"given {hypothesis}", given=given)


def _stored_hypothesis(claim: Definition, stored: object) -> Hypothesis:
    names = claim.family.features(claim.family.typical()) if claim.family else {}
    match stored:
        case [str(feature), str(symbol), str(other)] if feature in names and symbol in COMPARE:
            return Hypothesis(feature, symbol, other if other in names else parse_exact("a bound", other))
    raise BadInput(f"the certificate adds a hypothesis that this claim cannot have: {stored!r:.200}")


def as_stored(claim: Definition, amended: object) -> Definition:
    """The claim with the changes that a certificate records."""
    changes: Json = amended if isinstance(amended, dict) else {"unknown": amended}
    constants, given = changes.get("constants", {}), changes.get("given", [])
    is_known = set(changes) <= {"constants", "given"} and (type(constants), type(given)) == (dict, list)
    if not is_known or len(given) > _MOST_CHANGES or (changes and claim.text):
        raise BadInput('the "amended" of a certificate may hold only "constants" and "given"')
    for name, number in constants.items():
        claim = with_constant(claim, name, parse_exact(name, number))
    for stored in given:
        claim = with_hypothesis(claim, _stored_hypothesis(claim, stored))
    return claim


def in_words(claim: Definition) -> str:
    """What was changed, such as "with C = 2". It is empty for a claim as it was given."""
    constants = [f"with {name} = {show(x)}" for name, x in claim.amended.get("constants", {}).items()]
    given = [f"given {Hypothesis(*stored)}" for stored in claim.amended.get("given", [])]
    return ", ".join(constants + given)
