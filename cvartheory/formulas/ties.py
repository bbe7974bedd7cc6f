"""A closer look at two numbers whose enclosures overlap.

No precision tells 1 − 2·exp(−n) from 1 − exp(−n) at every n, and none shows that two numbers are equal. So
the claim runs once more, and each ball keeps the formula that it came from. Algebra cancels what the two
formulas share. What is left is enclosed at a precision that its own smallest term calls for.
"""

import math
import operator
from typing import NamedTuple

from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Evaluation, magnitude, rounding
from cvartheory.arithmetic.floats import Doubtful, Value, face
from cvartheory.arithmetic.functions.beta import lower_beta
from cvartheory.arithmetic.functions.factorials import plain_factorial, plain_gamma
from cvartheory.arithmetic.functions.incomplete_gamma import lower_gamma, upper_gamma
from cvartheory.arithmetic.history import HISTORY
from cvartheory.arithmetic.operations import E
from cvartheory.arithmetic.relation import agreeing_digits
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.formulas.sources import Sources
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.algebra import NOUGHT, RATIONAL, UNIT, built, is_rational
from cvartheory.kernel.functions import ERFC, LGAMMA, polygamma
from cvartheory.kernel.numbers import PI, PRECISIONS, ZERO, Ball, Operation, Plain, Rational
from cvartheory.kernel.operations import add, divide, multiply, power, subtract
from cvartheory.kernel.polynomials import Polynomial, Polynomials, Quotient, Ratio, combined
from cvartheory.kernel.terms import Term, as_term, node

_EQUAL_DIGITS = 1000
_MOST_PARTS = 1000  # of a formula that is simplified
_HIGHEST_POWER = 20  # that is multiplied out
_MOST_BITS, _MOST_SLOW_BITS = 2**17, 2**14
_WORK = 2**22  # bits, times the number of parts that are computed to so many
_SLOW = (LGAMMA, ERFC, plain_gamma, lower_beta, plain_factorial, lower_gamma, upper_gamma, polygamma(0))
_CONSTANTS = {id(PI): Ball.pi, id(E): Ball.const_e}  # which can be had to any precision


class _Look(NamedTuple):
    difference: Plain | None  # with a proven sign
    blind: bool = False  # a term is too small beside another to show at any precision that we can afford


def _finite(value: Value) -> bool:
    return type(value) is Rational or (type(value) is Ball and value.is_finite())


def _whole_or_not(base: Plain, exponent: Plain) -> Plain:
    """A power that the algebra leaves as it is."""
    return operations.power(base, exponent)


def _power(base: Term, exponent: Term) -> Term:
    n = exponent.leaf
    if type(n) is not Rational or n.q != 1 or not 0 < abs(n) <= _HIGHEST_POWER:
        return node(_whole_or_not, base, exponent)
    return node(power, base, n) if n > 0 else node(divide, 1, node(power, base, -n))


def _values(term: Term) -> dict[Term, Plain]:
    def visit(part: Term, *arguments: Plain) -> Plain:
        if not isinstance(part.operation, str):
            return part.operation(*arguments)
        return _CONSTANTS[id(part.leaf)]() if id(part.leaf) in _CONSTANTS else part.leaf

    values: dict[Term, Plain] = {}
    term.fold(visit, values)
    return values


def _log2(value: Plain) -> float:
    return magnitude(value.abs_upper() if type(value) is Ball else value).log_size / math.log(2)


def _depth(term: Term, values: dict[Term, Plain]) -> float:
    """How many bits it takes to see the least term of each sum, and the effect of each argument."""
    depths = [0.0]

    def summands(part: Term, *arguments: list[float]) -> list[float]:
        """The logs of the sizes of a part's least and greatest summands."""
        if part.operation in (add, subtract):
            sizes = [size for argument in arguments for size in argument] or [0.0]
            depths.append(max(sizes) - min(sizes))
            return [min(sizes), max(sizes)]
        if type(part.leaf) is Rational:
            depths.append(part.leaf.height_bits())
        elif part.operation not in (multiply, divide, power):
            depths.extend(abs(_log2(x)) for x in map(values.__getitem__, part.arguments) if x > 0 or x < 0)
        return [] if values[part] == ZERO else [_log2(values[part])]

    term.fold(summands)
    return max(depths)


def _affordable_bits(parts: list[Term]) -> int:
    """No more than the balls of unknown origin have, since those cannot be computed again."""
    most = _MOST_SLOW_BITS if any(part.operation in _SLOW for part in parts) else _MOST_BITS
    given = [part.leaf for part in parts if type(part.leaf) is Ball and id(part.leaf) not in _CONSTANTS]
    most = max(min(most, _WORK // len(parts)), PRECISIONS[-1])
    return min([most, *(ball.rel_accuracy_bits() for ball in given)])


def _has_sign(value: Plain) -> bool:
    return value == ZERO or value > 0 or value < 0


def _polynomial_term(polynomial: Polynomial, atoms: list[Term]) -> Term:
    """The polynomial, with the atoms in place of its variables."""
    total = NOUGHT
    for exponents, coefficient in polynomial.terms():
        monomial = as_term(coefficient)
        for i, exponent in enumerate(exponents):
            if exponent:
                monomial = built(multiply, monomial, built(power, atoms[i], int(exponent)))
        total = built(add, total, monomial)
    return total


def _quotient(term: Term) -> Quotient:
    """With no identity of a function, since those need a box."""
    candidates = [part for part in term.parts() if part.operation not in RATIONAL and not is_rational(part)]
    ring = Polynomials.get(("z", len(candidates) + 1), "lex")
    one = ring.constant(1)
    places: dict[Term, int] = {}

    def as_formula(ratio: Ratio) -> Term:
        return built(divide, *(_polynomial_term(one, list(places)) for one in ratio))

    def visit(part: Term, *arguments: Ratio) -> Ratio:
        if part.operation in RATIONAL:
            return combined(part, arguments[0], arguments[1])
        if callable(part.operation):  # with its arguments in lowest terms, so that equal atoms are one
            part = built(part.operation, *map(as_formula, arguments))
        if is_rational(part):
            return one * part.leaf, one
        return ring.gen(places.setdefault(part, len(places))), one

    top, bottom = term.fold(visit)
    return Quotient(top, bottom, list(places))


def _look(difference: Term) -> _Look:
    top, bottom = difference, UNIT
    if len(difference.parts()) <= _MOST_PARTS:
        try:
            ratio = _quotient(difference)
            top, bottom = (
                _polynomial_term(ratio.top, ratio.atoms),
                _polynomial_term(ratio.bottom, ratio.atoms),
            )
        except ArithmeticError:  # it is too long, and a higher precision may still do
            pass
    simplified = node(divide, top, bottom)
    values = _values(simplified)
    found = values[simplified]
    if not _has_sign(found):
        depth = _depth(simplified, values)
        most = _affordable_bits(simplified.parts())
        if depth + 64 > max(most, PRECISIONS[0]):
            return _Look(None, blind=True)
        if (bits := min(int(3 * depth) + 256, most)) > PRECISIONS[-1]:  # enough for terms of the third order
            found = Evaluation(bits).run(rounding, _values, simplified)[simplified]
    return _Look(found if _has_sign(found) else None)


class Origins(Tracer):
    """Keeps the formula of each ball in one run of a claim."""

    expands = True

    def __init__(self) -> None:
        self._origins = Sources()
        self._looks: dict[Term, _Look] = {}
        self._told: set[int] = set()

    @property
    def blind(self) -> bool:
        return any(look.blind for look in self._looks.values())

    def _term(self, value: Value) -> Term:
        HISTORY.retell(value, self, self._told)
        return self._origins.term(value)

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        if type(result) in (Rational, Doubtful) or not all(map(_finite, (result, *values))):
            return
        if any(result is value for value in values):
            return
        terms = [*map(self._term, values)]
        if operation is operator.neg:
            origin = node(subtract, 0, *terms)
        elif operation is operations.power:
            origin = _power(*terms)
        elif operation is ERFC and face(values[0]) < 0:  # erfc(x) = 2 − erfc(−x) shows what is small
            origin = node(subtract, 2, node(ERFC, node(subtract, 0, *terms)))
        else:
            origin = node(operations.IN_TERMS.get(operation, operation), *terms)
        self._origins.keep(result, origin)

    def _looked(self, a: Plain, b: Plain) -> _Look:
        if not (_finite(a) and _finite(b)):
            return _Look(None)
        difference = node(subtract, self._term(a), self._term(b))
        if difference not in self._looks:
            try:
                self._looks[difference] = Evaluation(PRECISIONS[-1]).run(rounding, _look, difference)
            except (ArithmeticError, BadInput):  # in its new form, a part comes too near a domain's edge
                self._looks[difference] = _Look(None, blind=True)
        return self._looks[difference]

    def difference(self, a: Plain, b: Plain) -> Plain | None:
        return self._looked(a, b).difference

    def seems_equal(self, a: Plain, b: Plain) -> bool:
        if not (_finite(a) and _finite(b)) or self._looked(a, b).blind:
            return False
        return rounding(agreeing_digits, a, b) >= _EQUAL_DIGITS
