"""Numbers that are exact while they are rational and a proven ball after that, and their comparisons."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from cvartheory._errors import BadType
from cvartheory.arithmetic import operations
from cvartheory.arithmetic.balls import Plain, Rational, Undecided, current, rounding
from cvartheory.arithmetic.floats import Doubtful, advice, apply, face, floats_in, value_of, wide
from cvartheory.arithmetic.relation import OPPOSITE, Relation, text
from cvartheory.arithmetic.terms import Term

ESCAPED = (
    "the claim turned an enclosure into a float, which has no proven error; write ct.exp, ct.log and "
    "ct.sqrt in place of the functions of math and NumPy, and leave out float()"
)


def value(number: Any) -> Any:
    """The value inside an enclosure, or that of any other number."""
    kind = type(number)
    if kind is int:
        return Rational(number)
    return number._value if kind is Enclosure or isinstance(number, Enclosure) else value_of(number)


def enclosing(inner: Any) -> Enclosure:
    """The enclosure of a value that is already plain or doubtful."""
    result = object.__new__(Enclosure)
    result._value = inner
    return result


def computed(operation: Callable[..., Plain], *numbers: Any) -> Enclosure:
    return enclosing(apply(operation, *map(value, numbers)))


def _no_variable(inner: Any) -> Any:
    if type(inner) is Term:
        raise Undecided("the claim rounds a variable, or passes it where a fixed number is needed")
    return inner


def rational(number: Any) -> Any:
    """The number as a Rational, or None if it is not known exactly."""
    inner = _no_variable(value(number))
    if type(face(inner)) is not Rational:
        return None
    if type(inner) is Doubtful:
        _rely_on(inner.floats, certain=False)
    return face(inner)


def _rely_on(floats: frozenset[str], certain: bool) -> None:
    """Record that floats of unknown origin decided something."""
    evaluation = current.get()
    evaluation.floats = frozenset(sorted(evaluation.floats | floats)[:10])
    evaluation.doubt = evaluation.doubt if certain else advice(floats)


def _operator(exactly: Callable[[Any, Any], Any], operation: Callable[[Plain, Plain], Plain]) -> Any:
    """A method and its reflected twin. Two short rationals, the usual case, need no precision."""

    def method(self: Enclosure, other: Any) -> Enclosure:
        a, b = self._value, value(other)
        if type(a) is Rational and type(b) is Rational and b:
            result = exactly(a, b)
            if result.height_bits() <= operations.EXACT_BITS:
                return enclosing(result)
        return enclosing(apply(operation, a, b))

    return method, lambda self, other: method(enclosing(value(other)), self)


def _comparing(symbol: str) -> Any:
    return lambda self, other: Comparison(((Relation(self._value, symbol, value(other)),),))


class Enclosure:
    """A real number inside a claim, known exactly or within a proven interval.

    Arithmetic keeps it an enclosure, and ``<=``, ``>=``, ``<``, ``>`` and ``==`` build a `Comparison`.
    A whole number also serves as an index and in ``range``.

    Parameters
    ----------
    value : number or str
        Integers, fractions and text such as "0.12345678901234567" or "1/3" are exact. A float of at most
        12 digits is the decimal that was typed. A longer float is of unknown origin, and a violation that
        rests on it counts only if it survives an error of one part in a million.

    Examples
    --------
    >>> import cvartheory as ct
    >>> ct.Enclosure(0.1) + 0.2
    3/10
    >>> ct.sqrt(2)
    [1.41421356237, 1.41421356238]
    """

    __slots__ = ("_value",)
    __array_ufunc__ = None  # NumPy would round it to a float
    __hash__ = None  # type: ignore[assignment]
    _value: Any

    def __init__(self, value: Any) -> None:
        self._value = value._value if isinstance(value, Enclosure) else value_of(value)

    __add__, __radd__ = _operator(operator.add, operations.add)
    __sub__, __rsub__ = _operator(operator.sub, operations.subtract)
    __mul__, __rmul__ = _operator(operator.mul, operations.multiply)
    __truediv__, __rtruediv__ = _operator(operator.truediv, operations.divide)
    __le__, __ge__, __lt__, __gt__, __eq__ = map(_comparing, ("<=", ">=", "<", ">", "=="))

    def __pow__(self, other: Any) -> Enclosure:
        return computed(operations.power, self, other)

    def __rpow__(self, other: Any) -> Enclosure:
        return computed(operations.power, other, self)

    def __neg__(self) -> Enclosure:
        return enclosing(-self._value) if type(self._value) is Rational else computed(operator.neg, self)

    def __pos__(self) -> Enclosure:
        return self

    def __abs__(self) -> Enclosure:
        return (
            enclosing(abs(self._value))
            if type(self._value) is Rational
            else computed(operations.absolute, self)
        )

    def __bool__(self) -> bool:
        return self != 0

    def __floor__(self) -> int:
        whole = rounding(operations.floor, face(_no_variable(self._value)))
        if whole is None:
            raise Undecided("an enclosure that is being rounded holds a whole number")
        if type(self._value) is Doubtful:
            _rely_on(self._value.floats, rounding(operations.floor, self._value.wide) == whole)
        return whole

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    def __index__(self) -> int:
        if (number := rational(self)) is None or number.q != 1:
            raise BadType(f"{self!r} is not a whole number")
        return int(number.p)

    def __float__(self) -> float:
        current.get().doubt = ESCAPED
        if type(self._value) is Term:
            raise Undecided(ESCAPED)
        return float(face(self._value))

    def __repr__(self) -> str:
        return text(self._value)

    def _repr_latex_(self) -> str:
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", f"${self!r}$".replace("inf", r"\infty"))


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """The result of comparing enclosures with ``<=``, ``>=``, ``<``, ``>`` or ``==``.

    Join comparisons with ``&`` for "and", and with ``|`` for "or". In an ``if``, a comparison is true or
    false where the enclosures decide it. Where they don't, the claim is run again at a higher precision.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool((ct.pi >= 3.14) & (ct.pi <= 3.15))
    True
    """

    _clauses: tuple[tuple[Relation, ...], ...]  # each clause must have a relation that holds

    @property
    def _relations(self) -> list[Relation]:
        return [relation for clause in self._clauses for relation in clause]

    def __and__(self, other: Comparison) -> Comparison:
        return Comparison(self._clauses + other._clauses) if isinstance(other, Comparison) else NotImplemented

    def __or__(self, other: Comparison) -> Comparison:
        if not isinstance(other, Comparison):
            return NotImplemented
        return Comparison(tuple(a + b for a, b in product(self._clauses, other._clauses)))

    def __invert__(self) -> Comparison:
        def opposites(relation: Relation) -> tuple[Relation, ...]:
            symbols = "<>" if relation.symbol == "==" else [OPPOSITE[relation.symbol]]
            return tuple(relation._replace(symbol=symbol) for symbol in symbols)

        return Comparison(tuple(sum(map(opposites, picked), ()) for picked in product(*self._clauses)))

    def _truth(self, reading: Callable[[Any], Plain]) -> bool | None:
        truth: bool | None = True
        for clause in self._clauses:
            answers = [relation.holds(reading) for relation in clause]
            if True not in answers:
                if None not in answers:
                    return False
                truth = None
        return truth

    def __bool__(self) -> bool:
        sides = [side for left, _, right in self._relations for side in (left, right)]
        kinds = [*map(type, sides)]
        if Term in kinds:
            return current.get().tracer.decide(self)
        if (answer := self._truth(face)) is None:
            raise Undecided(f"the enclosures cannot decide {self!r}")
        if Doubtful in kinds:
            _rely_on(floats_in(*sides), self._truth(wide) == answer)
        return answer

    def __repr__(self) -> str:
        return " and ".join(" or ".join(map(repr, clause)) for clause in self._clauses)
