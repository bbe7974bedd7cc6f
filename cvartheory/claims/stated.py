"""A statement as a claim that can run, with no user's code."""

from contextlib import suppress
from functools import partial
from typing import Any

from cvartheory.arithmetic.balls import Evaluation, hull, rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import face
from cvartheory.arithmetic.rationals import Json, Values, parse_exact, parse_list
from cvartheory.claims.case import lifted
from cvartheory.claims.definition import Definition, Text
from cvartheory.claims.hypotheses import under_hypotheses
from cvartheory.formulas.logic import CONDITIONS
from cvartheory.formulas.values import evaluated
from cvartheory.kernel.numbers import Ball
from cvartheory.kernel.statement import LIST, Part, Statement, free_variables
from cvartheory.kernel.terms import CONSTANT, Term, node, variable
from cvartheory.kernel.work import BadInput


def point_in(part: Part, values: Values) -> dict[str, Any]:
    """The enclosure of each variable. One with no value here is a constant, which its side holds."""
    point = {}
    for name, side in part.variables.items():
        if name in values or side.low == side.high:
            point[name] = lifted(values.get(name, side.low))
        elif side.bounded and name not in part.lists:
            point[name] = enclosing(rounding(hull, side.finite_ends()))
        else:
            raise BadInput(f"the case gives no value for {name!r:.40}")
    return point


def values_in(part: Part, case: object) -> Values:
    """Exact inputs from their JSON form. The entries of a list p may be variables p[0], p[1] and so on."""
    if not isinstance(case, dict):
        raise BadInput('the "case" of a certificate must give each input a value')
    values: Values = {}
    for name, given in case.items():
        if name in part.lists:
            values[name] = tuple(parse_exact(name, x) for x in parse_list(name, given))
        elif isinstance(given, list):
            values |= {f"{name}[{i}]": parse_exact(name, x) for i, x in enumerate(given)}
        else:
            values[name] = parse_exact(name, given)
    return values


def outside_ranges(part: Part, values: Values) -> str | None:
    """The first input that lies outside its range."""
    for name, given in values.items():
        side = part.variables.get(name)
        if side is None or not all(map(side.has, given if type(given) is tuple else [given])):
            return name
    return None


def _run(part: Part, values: Values, _: Json) -> Any:
    point, known = point_in(part, values), dict[Any, Enclosure]()
    filters = [partial(evaluated, hypothesis, known=known) for hypothesis in part.hypotheses]
    return under_hypotheses(partial(evaluated, part.conclusion, known=known), point, filters)


def on_one_case(part: Part, values: Values) -> Definition:
    """A claim with no inputs, whose only case is {}."""
    return Definition(id="", function=partial(_run, part, values), text=Text({}, part))


def _numerically(part: Part) -> object:
    """With each irrational constant as its first digits, since a cached one has lost its formula."""
    sides = part.variables
    constants = {
        name
        for name, side in sides.items()
        if side.bounded and 0 < side.width() < abs(side.finite_ends()[0]) / 10**30
    }
    point = point_in(part._replace(variables={name: sides[name] for name in constants}), {})

    def visit(term: Term, *arguments: Term) -> Term:
        if term.operation not in (*CONDITIONS, CONSTANT, LIST, "if") and free_variables(term) <= constants:
            with suppress(ArithmeticError, BadInput, TypeError):
                return variable(rounding(Ball, face(value(evaluated(term, point)))).str(25, radius=False))
        return node(term.operation, *arguments) if arguments else term

    terms = [Evaluation().run(term.fold, visit) for term in (*part.hypotheses, part.conclusion)]
    return {name: side for name, side in sides.items() if name not in constants}, part.lists, terms


def is_same(first: Statement, second: Statement) -> bool:
    if len(first.parts) != len(second.parts):
        return False
    pairs = zip(first.parts, second.parts, strict=True)
    return all(
        a == b or (len(a.variables) != len(b.variables) and _numerically(a) == _numerically(b))
        for a, b in pairs
    )
