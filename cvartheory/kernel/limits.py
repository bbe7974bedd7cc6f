"""The limit of a term as one variable goes to an end of its side, with the others held fixed.

The variable is written through t → ∞, and each part as a few terms c·scale and a remainder O(scale). A
coefficient c is a term in the other variables. Wherever the calculation needs the sign of one, it guesses,
and that sign becomes a condition. The result is right at each point at which all the conditions hold.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache, cmp_to_key
from typing import Any, NamedTuple

from .algebra import NOUGHT, UNIT, built, derivative, is_rational, minus, substituted
from .boxes import End, finite, inner_point
from .functions import EXP, LOG, UP_TO_1, Function, raised
from .identities import reflected
from .normal import Algebra
from .numbers import ONE, Rational
from .operations import add, divide, multiply, power, relative_entropy, subtract
from .ranges import range_of
from .terms import VARIABLE, Term, as_term, label, node, variable
from .work import Undecided

# A scale is exp(Σ c·b). Each b is a scale that grows, or else a number k, for log t with k logs in all.
Scale = frozenset[tuple["Scale | int", Term]]
ONE_SCALE: Scale = frozenset()
LENGTHS = (1, 3, 7)  # of the expansions that are tried in turn
_X = variable("x")


class Expansion(NamedTuple):
    """The terms go from the largest scale down. With no `error`, their sum is exact."""

    terms: tuple[tuple[Scale, Term], ...] = ()
    error: Scale | None = None

    @property
    def size(self) -> Scale | None:
        """It is O(size), and None stands for 0."""
        return self.terms[0][0] if self.terms else self.error


class TooShort(Undecided):
    """More terms might do."""


def _as_scale(b: Scale | int) -> Scale:
    return frozenset({(b + 1, UNIT)}) if isinstance(b, int) else b


def _as_exponent(scale: Scale) -> Scale | int:
    (b, c), *others = scale
    return b - 1 if isinstance(b, int) and b > 1 and c is UNIT and not others else scale


def _order(scale: Scale | int) -> tuple[int, list[Any]]:
    """It makes the conditions the same in every run."""
    return (scale, []) if isinstance(scale, int) else (0, sorted((_order(b), label(c)) for b, c in scale))


class Approach:
    """`positive` gathers the conditions, which are terms that must be positive."""

    def __init__(self, algebra: Algebra, name: str, end: End, inward: int, length: int) -> None:
        self._algebra, self._name, self._length = algebra, name, length
        self.positive: dict[Term, None] = {}
        self.expand = cache(self._visit)
        if finite(end):  # x = end ± 1/t
            x = [(ONE_SCALE, as_term(end)), (frozenset({(1, as_term(-1))}), as_term(inward))]
        else:
            x = [(_as_scale(0), as_term(-inward))]
        self._x = self._sum(x)

    def _new(self, operation: Callable[..., object], *arguments: object) -> Term:
        made = built(operation, *arguments)
        return made if is_rational(made) else self._algebra.normal(made)

    def sign(self, c: Term) -> int:
        if is_rational(c) and c.leaf:
            return 1 if c.leaf > 0 else -1
        somewhere = inner_point({name: self._algebra.box[name] for name in c.variables()})
        sign = 1 if range_of(c, somewhere).high > 0 else -1
        self.positive[c if sign > 0 else minus(c)] = None
        return sign

    def _times(self, a: Scale, b: Scale, exponent: Rational = ONE) -> Scale:
        found = dict(a)
        for key, c in b:
            found[key] = self._new(add, found.get(key, NOUGHT), built(multiply, exponent, c))
        return frozenset(pair for pair in found.items() if pair[1] is not NOUGHT)

    def _compare_exponents(self, a: Scale | int, b: Scale | int) -> int:
        if isinstance(a, int) and isinstance(b, int):  # the keys of a scale differ
            return b - a
        if not (found := self.compare(_as_scale(a), _as_scale(b))):
            raise Undecided("one scale has two spellings")
        return found

    def compare(self, a: Scale, b: Scale = ONE_SCALE) -> int:
        """1 if a/b → ∞, and −1 if a/b → 0. The largest term of log(a/b) decides."""
        if not (ratio := dict(self._times(a, b, -ONE))):
            return 0
        return self.sign(ratio[max(sorted(ratio, key=_order), key=cmp_to_key(self._compare_exponents))])

    def _sum(self, terms: Iterable[tuple[Scale, Term]], *errors: Scale | None) -> Expansion:
        rank, gathered = cmp_to_key(self.compare), dict[Scale, Term]()
        error = max((one for one in errors if one is not None), key=rank, default=None)
        for scale, c in terms:
            if error is None or self.compare(scale, error) > 0:
                scale = next((one for one in gathered if one == scale or not self.compare(one, scale)), scale)
                gathered[scale] = built(add, gathered.get(scale, NOUGHT), c)
        kept: list[tuple[Scale, Term]] = []
        for scale in sorted(gathered, key=rank, reverse=True):
            if (c := self._new(add, NOUGHT, gathered[scale])) is not NOUGHT:
                if len(kept) == self._length:
                    return Expansion(tuple(kept), scale)
                kept.append((scale, c))
        return Expansion(tuple(kept), error)

    def _constant(self, c: Term) -> Expansion:
        return self._sum([(ONE_SCALE, c)])

    def _add(self, a: Expansion, b: Expansion) -> Expansion:
        return self._sum(a.terms + b.terms, a.error, b.error)

    def _multiply(self, a: Expansion, b: Expansion) -> Expansion:
        pairs = ((a.size, b.error), (a.error, b.size))
        errors = [self._times(x, y) for x, y in pairs if x is not None and y is not None]
        terms = ((self._times(s, t), built(multiply, c, d)) for s, c in a.terms for t, d in b.terms)
        return self._sum(terms, *errors)

    def _taylor(self, formula: Term, at: Term, rest: Expansion) -> Expansion:
        """A formula in x that is smooth near `at`, at `at` + rest."""
        if rest.size is not None and self.compare(rest.size) >= 0:
            raise TooShort("a remainder does not vanish")
        total, rest_power = Expansion(), self._constant(UNIT)
        for j in range(self._length + 1):
            c = node(divide, substituted(formula, {_X: at}), math.factorial(j))
            total = self._add(total, self._multiply(rest_power, self._constant(c)))
            formula, rest_power = derivative(formula, _X.leaf), self._multiply(rest_power, rest)
        return self._add(total, Expansion(error=rest_power.size))

    def _relative(self, a: Expansion, positive: bool) -> tuple[Scale, Term, Expansion]:
        """a = c·scale·(1 + rest)."""
        if not a.terms:
            raise TooShort("the terms cancel")
        scale, c = a.terms[0]
        if self.sign(c) < 0 and positive:
            raise Undecided("the formula has no value near the end")
        inverse = Expansion(((self._times(ONE_SCALE, scale, -ONE), node(divide, 1, c)),))
        return scale, c, self._multiply(Expansion(a.terms[1:], a.error), inverse)

    def _power(self, a: Expansion, exponent: Rational) -> Expansion:
        if exponent.q == 1 and exponent >= 1:
            if exponent == 1:
                return a
            half = self._power(a, Rational(exponent.p // 2))
            square = self._multiply(half, half)
            return self._multiply(square, a) if exponent.p % 2 else square
        scale, c, rest = self._relative(a, positive=exponent.q > 1)
        first = self._sum([(self._times(ONE_SCALE, scale, exponent), raised(c, exponent))])
        return self._multiply(first, self._taylor(raised(_X, exponent), UNIT, rest))

    def _log(self, a: Expansion) -> Expansion:
        scale, c, rest = self._relative(a, positive=True)
        exponent = sorted(scale, key=lambda pair: _order(pair[0]))
        first = self._sum([*((_as_scale(b), k) for b, k in exponent), (ONE_SCALE, node(LOG, c))])
        return self._add(first, self._taylor(node(LOG, _X), UNIT, rest))

    def _function(self, part: Term, a: Expansion) -> Expansion:
        function, (x,) = part.operation, part.arguments
        assert isinstance(function, Function)
        large = [(scale, c) for scale, c in a.terms if self.compare(scale) > 0]
        at = dict(a.terms).get(ONE_SCALE, NOUGHT)
        rest = Expansion(tuple(one for one in a.terms[len(large) :] if one[0] != ONE_SCALE), a.error)
        if function is EXP:
            first = Expansion(((frozenset((_as_exponent(scale), c) for scale, c in large), UNIT),))
            return self._multiply(first, self._taylor(node(EXP, _X), at, rest))
        if not large:
            self.positive |= dict.fromkeys(function.margins(at))
            return self._taylor(node(function, _X), at, rest)
        if function.bounds:
            return Expansion(error=ONE_SCALE)
        if self.sign(large[0][1]) < 0:
            return self.expand(reflected(function, x))
        if function.asymptote is None:
            raise Undecided(f"nothing is known of {function.name} far out")
        return self.expand(function.asymptote(x))

    def _visit(self, part: Term) -> Expansion:
        operation = part.operation
        if part.leaf is UP_TO_1:
            return Expansion(error=ONE_SCALE)
        if not any(one.leaf is UP_TO_1 for one in part.parts()) and self._name not in part.variables():
            return self._constant(part)
        if operation == VARIABLE:
            return self._x
        x, y = part.arguments[0], part.arguments[-1]
        if operation is relative_entropy:
            return self.expand(node(multiply, x, node(LOG, node(divide, x, y))))
        a, b = self.expand(x), self.expand(y)
        if operation in (add, subtract):
            return self._add(a, b if operation is add else self._multiply(b, self._constant(as_term(-1))))
        if operation in (multiply, divide):
            return self._multiply(a, b if operation is multiply else self._power(b, -ONE))
        if exponent := y.leaf if operation is power else getattr(operation, "exponent", None):
            return self._power(a, exponent)
        if not isinstance(operation, Function):
            raise Undecided("the formula is not smooth")
        return self._log(a) if operation is LOG else self._function(part, a)

    def limit(self, term: Term) -> Term:
        """The limit, or 1 if that is +∞. It is not −∞ where the conditions hold."""
        found = self.expand(term)
        if found.size is None or self.compare(found.size) < 0:
            return NOUGHT
        if not found.terms:
            raise TooShort("the terms cancel")
        scale, c = found.terms[0]
        if scale == ONE_SCALE:
            return c
        self.positive[c] = None
        return UNIT
