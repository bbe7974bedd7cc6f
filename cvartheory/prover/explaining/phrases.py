"""The prover's terms, goals and boxes as text. It runs inside `rounding`."""

import re
from collections.abc import Iterable
from contextlib import suppress

from cvartheory.arithmetic.relation import middle
from cvartheory.formulas.statement import text_of_side, text_of_term
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, UNIT, Endless, Sum, built, is_rational, minus, product, total
from cvartheory.kernel.boxes import Box, Side, finite
from cvartheory.kernel.functions import EXP, Function
from cvartheory.kernel.goals import OPERATORS, Sign, Task
from cvartheory.kernel.normal import algebra_on
from cvartheory.kernel.numbers import PI, Rational
from cvartheory.kernel.operations import (
    absolute,
    add,
    divide,
    maximum,
    power,
    raising,
    relative_entropy,
    subtract,
)
from cvartheory.kernel.terms import CONSTANT, Term, as_term, node, variable
from cvartheory.prover.tactics.goal_view import fresh

LONG = "a long formula"
_LONGEST = 240  # characters of a term
_SYMBOLS: dict[object, str] = {operation: symbol for symbol, operation in OPERATORS.items()}
_NAMES: dict[object, str] = {power: "^", raising: "^", absolute: "abs", maximum: "maximum"}


def _call(function: Function, x: Term) -> Term:
    if function.exponent is not None:
        return node("sqrt", x) if function.exponent == Rational(1, 2) else node("^", x, function.exponent)
    if function is EXP and x.operation == "lgamma":
        return node("gamma", *x.arguments)
    if function is EXP and x.operation == "*" and x.arguments[1].operation == "log":
        return node("^", *x.arguments[1].arguments, x.arguments[0])
    name = re.sub(r"polygamma (\d+)", lambda found: "digamma" + "′" * int(found[1]), function.name)
    return node(name if " " not in name else f"[{name}]", x)


def _size(term: Term) -> Term | None:
    """The term without its leading minus, if it has one."""
    if term.operation == "negative":
        return term.arguments[0]
    return as_term(-term.leaf) if is_rational(term) and term.leaf < 0 else None


def _negative(term: Term) -> Term:
    if term.operation == "maximum" and all(sizes := [*map(_size, term.arguments)]):
        return node("minimum", *sizes)
    return _size(term) or (term if term is NOUGHT else node("negative", term))


def _arithmetic(symbol: str, a: Term, b: Term) -> Term:
    """Without needless signs, zeros and ones."""
    if symbol in "+-":
        if size := _size(b):
            return _arithmetic("-" if symbol == "+" else "+", a, size)
        if a is NOUGHT:
            return b if symbol == "+" else _negative(b)
        return a if b is NOUGHT else node(symbol, a, b)
    if _size(a) or _size(b):
        sizes = _arithmetic(symbol, _size(a) or a, _size(b) or b)
        return sizes if _size(a) and _size(b) else _negative(sizes)
    if b is UNIT or (a is UNIT and symbol == "*"):
        return a if b is UNIT else b
    if symbol == "*" and b.operation == "*" and b.fold(lambda _, *sizes: 1 + sum(sizes)) < _LONGEST:
        return _arithmetic("*", _arithmetic("*", a, b.arguments[0]), b.arguments[1])
    return node(symbol, a, b)


def _spelt(part: Term, *arguments: Term) -> Term:
    """In the operations that the printer knows."""
    operation = part.operation
    if operation == CONSTANT and not is_rational(part):
        return node("pi") if part.leaf is PI else variable(middle(part.leaf))
    if operation in _SYMBOLS:
        return _arithmetic(_SYMBOLS[operation], *arguments)
    if operation is relative_entropy:
        return node("*", arguments[0], node("log", node("/", *arguments)))
    if isinstance(operation, Function):
        return _call(operation, *arguments)
    if isinstance(operation, Sum):
        taken = part.variables()
        is_free = operation.index.isalnum() and operation.index not in taken
        k = variable(operation.index if is_free else fresh(taken, "ijl"))
        last = node("inf") if isinstance(operation, Endless) else arguments[1]
        return node("sum", k, operation.term_at(k, part.arguments[2:]).fold(_spelt), arguments[0], last)
    return node(_NAMES[operation], *arguments) if arguments else part


def _short(spelt: Term) -> str:
    return found if len(found := text_of_term(spelt)) <= _LONGEST else LONG


def text(term: Term) -> str:
    return _short(term.fold(_spelt))


def _factored(term: Term, box: Box) -> Term:
    """A factor that the box makes negative is turned round."""
    algebra = algebra_on(box)
    unit, powers = algebra.factors(term)
    above, below = [as_term(Rational(abs(unit.p)))], [as_term(Rational(unit.q))]
    for base, k in powers:
        if k % 2 and 1 not in algebra.signs(base):
            base, unit = algebra.normal(minus(base)), -unit
        (above if k > 0 else below).append(built(power, base, abs(k)))
    size = built(divide, product(above), product(below))
    return size if unit >= 0 else minus(size)


def _plainest(term: Term, box: Box, in_factors: bool = False) -> Term:
    forms = [term]
    with suppress(ArithmeticError, BadInput):
        factored = _factored(term, box)
        if in_factors and text(factored) != LONG:
            return factored
        forms += [algebra_on(box).normal(term), factored]
    return min(forms, key=lambda form: _LONGEST + 1 if (found := text(form)) == LONG else len(found))


def plainly(term: Term, box: Box, in_factors: bool = False) -> str:
    """The shortest of a term's forms. `in_factors` prefers the one from which its sign can be read."""
    return text(_plainest(term, box, in_factors))


def _relation(sign: Sign, box: Box | None, denied: bool) -> Term:
    """With what is subtracted on the right. Given a box, it takes the shortest form."""
    left, taken = sign.term if box is None else _plainest(sign.term, box), list[Term]()
    while left.operation is subtract:
        left, last = left.arguments
        taken.insert(0, last)
    sides, rising = [left.fold(_spelt), total(taken).fold(_spelt)], not denied
    if left is NOUGHT:
        sides, rising = sides[::-1], denied
    return node(f"{'>' if rising else '<'}{'=' * (sign.strict == denied)}", *sides)


def _worded(relation: Term) -> str:
    return f" {relation.operation} ".replace("==", "=").join(map(_short, relation.arguments))


def inequality(sign: Sign, box: Box | None = None, denied: bool = False) -> str:
    return _worded(_relation(sign, box, denied))


def listed(items: Iterable[str]) -> str:
    *first, last = dict.fromkeys(items)
    return f"{', '.join(first)} and {last}" if first else last


def place(name: str, side: Side) -> str:
    if side.low == side.high:
        return f"{name} = {side.low}"
    kind = "integer " if side.whole else "" if finite(side.low) or finite(side.high) else "real "
    return f"{kind}{name} in {text_of_side(side)}" if side.finite_ends() else kind + name


def _are_opposite(a: Sign, b: Sign, box: Box) -> bool:
    """Whether the two alternatives together say that a term is not 0."""
    return a.strict and b.strict and plainly(node(add, a.term, b.term), box) == "0"


def conditions(task: Task, plainest: bool = False) -> list[Term]:
    """The last alternative is the conclusion, which comes first. The others deny its hypotheses."""
    found, left, box = list[Term](), [*task.goal], task.box
    while left:
        sign, is_hypothesis = left.pop(), bool(found)
        found.append(_relation(sign, box if plainest else None, denied=is_hypothesis))
        if twin := next((other for other in left if _are_opposite(sign, other, box)), None):
            left.remove(twin)
            found[-1] = node("==" if is_hypothesis else "!=", *found[-1].arguments)
    return found[:1] + found[:0:-1]


def asked(task: Task, as_it_is: bool = False, scope: bool = False) -> str:
    conclusion, *given = map(_worded, conditions(task, plainest=not as_it_is))
    names = {name for sign in task.goal for name in sign.term.variables()}
    places = [place(name, side) for name, side in task.box.items() if name in names and scope]
    where = f" for {listed(places)}" if places else ""
    return conclusion + where + (f", given {listed(given)}" if given else "")
