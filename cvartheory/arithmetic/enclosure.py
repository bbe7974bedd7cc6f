"""Numbers that are exact while they are rational and a proven ball after that, and their comparisons."""

from __future__ import annotations

import math
import operator
import re
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn, Self

import numpy as np

from cvartheory.arithmetic import clauses, operations
from cvartheory.arithmetic.balls import current, rounding, whole_part
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.floats import Doubtful, Value, advice, apply, face, floats_in, value_of, wide
from cvartheory.arithmetic.names import named
from cvartheory.arithmetic.relation import Relation, text
from cvartheory.interface.errors import BadType
from cvartheory.kernel.numbers import Operation, Rational
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided, check_limits

ESCAPED = (
    "the claim turned an enclosure into a float, which has no proven error; write ct.exp, ct.log and "
    "ct.sqrt in place of the functions of math and NumPy, and leave out float()"
)
_PRESUMED = "it rests on two numbers being equal, which agree to over 1,000 digits and are not proven equal"
_TRUTH = bool | np.bool_


def value(number: Any) -> Value:
    """The value inside an enclosure, or that of any other number."""
    kind = type(number)
    if kind is int:
        return Rational(number)
    if kind is Enclosure or isinstance(number, _Number):
        return number._value  # noqa: SLF001
    return value_of(number)


def enclosing(inner: Value) -> Enclosure:
    """The enclosure of a value that is already plain or doubtful."""
    check_limits()
    result = object.__new__(Enclosure)
    result._value = inner
    return result


def computed(operation: Operation, *numbers: object) -> Enclosure:
    return enclosing(apply(operation, *map(value, numbers)))


def _no_variable(inner: Value) -> Value:
    return current.get().tracer.pinned(inner) if type(inner) is Term else inner


def rational(number: object) -> Rational | None:
    """The number as a Rational, or None if it is not known exactly."""
    inner = _no_variable(value(number))
    at_face = face(inner)
    if not isinstance(at_face, Rational):
        return None
    if type(inner) is Doubtful:
        _rely_on(inner.floats, certain=False)
    return at_face


def _rely_on(floats: frozenset[str], certain: bool) -> None:
    """Record that floats of unknown origin decided something."""
    evaluation = current.get()
    evaluation.floats = frozenset(sorted(evaluation.floats | floats)[:10])
    evaluation.doubt = evaluation.doubt if certain else advice(floats)


def _truth(held: Clauses) -> bool:
    if (answer := clauses.truth(held)) is None:
        if (answer := clauses.truth(held, Relation.presumed)) is None:
            raise Undecided(f"the enclosures cannot decide {clauses.words(held)}")
        current.get().doubt = _PRESUMED
    if Doubtful in map(type, sides := clauses.sides(held)):
        _rely_on(floats_in(*sides), clauses.truth(held, lambda one: one.holds(wide)) == answer)
    return answer


_Method = Callable[["_Number", object], "Enclosure"]


def _operator(
    exactly: Callable[[Rational, Rational], Rational], operation: Operation
) -> tuple[_Method, _Method]:
    """A method and its reflected twin. Two short rationals, the usual case, need no precision."""

    def method(self: _Number, other: object) -> Enclosure:
        try:
            a, b = self._value, value(other)
        except BadType:
            if hasattr(other, "_takes_enclosures"):  # a matrix
                return NotImplemented
            raise
        if type(a) is Rational and type(b) is Rational and b:
            result = exactly(a, b)
            if result.height_bits() <= operations.EXACT_BITS:
                return enclosing(result)
        return enclosing(apply(operation, a, b))

    return method, lambda self, other: method(enclosing(value(other)), self)


def _comparing(symbol: str) -> Callable[[_Number, object], Comparison]:
    return lambda self, other: Comparison(((Relation(self._value, symbol, value(other)),),))


def _refusing(message: str) -> Any:
    def method(*_: object) -> NoReturn:
        raise BadType(message)

    return method


class _Number:
    """The arithmetic that enclosures share with comparisons, which count as 1 and 0 as True and False do."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy would round it to a float
    _value: Value

    __add__, __radd__ = _operator(operator.add, operations.add)
    __sub__, __rsub__ = _operator(operator.sub, operations.subtract)
    __mul__, __rmul__ = _operator(operator.mul, operations.multiply)
    __truediv__, __rtruediv__ = _operator(operator.truediv, operations.divide)
    __le__ = _comparing("<=")
    __ge__ = _comparing(">=")
    __lt__ = _comparing("<")
    __gt__ = _comparing(">")

    def __pow__(self, other: object) -> Enclosure:
        return computed(operations.power, self, other)

    def __rpow__(self, other: object) -> Enclosure:
        caller = sys._getframe(1)
        if caller.f_code is Fraction.__pow__.__code__:  # in Python 3.11 it has rounded the base to a float
            other = caller.f_locals[caller.f_code.co_varnames[0]]
        return computed(operations.power, other, self)

    def __floordiv__(self, other: object) -> Enclosure:
        return Enclosure(math.floor(self / other))

    def __rfloordiv__(self, other: object) -> Enclosure:
        return Enclosure(other) // self

    @named()
    def __mod__(self, other: object) -> Enclosure:
        return self - self // other * other

    def __rmod__(self, other: object) -> Enclosure:
        return Enclosure(other) % self

    def __divmod__(self, other: object) -> tuple[Enclosure, Enclosure]:
        return self // other, self % other

    def __rdivmod__(self, other: object) -> tuple[Enclosure, Enclosure]:
        return divmod(Enclosure(other), self)

    def __neg__(self) -> Enclosure:
        inner = self._value
        return enclosing(-inner if type(inner) is Rational else apply(operator.neg, inner))

    def __pos__(self) -> Enclosure:
        return enclosing(self._value)

    def __abs__(self) -> Enclosure:
        inner = self._value
        return enclosing(abs(inner) if type(inner) is Rational else apply(operations.absolute, inner))

    @named(latex=r"\left\lfloor #1 \right\rfloor")
    def __floor__(self) -> int:
        inner = _no_variable(self._value)
        whole = rounding(whole_part, face(inner))
        if whole is None:
            raise Undecided("an enclosure that is being rounded holds a whole number")
        if type(inner) is Doubtful:
            _rely_on(inner.floats, rounding(whole_part, inner.wide) == whole)
        return whole

    @named(latex=r"\left\lceil #1 \right\rceil")
    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        number = enclosing(_no_variable(self._value))
        return math.floor(number) if number >= 0 else math.ceil(number)

    __trunc__ = __int__

    def __round__(self, digits: Any = None) -> Any:
        if digits is not None:
            unit = Enclosure(10) ** -operator.index(digits)
            return round(self / unit) * unit
        raised = self + Rational(1, 2)
        whole = math.floor(raised)
        return whole - 1 if raised == whole and whole % 2 else whole  # a half goes to the even neighbour

    def __index__(self) -> int:
        if (number := rational(self)) is None or number.q != 1:
            raise BadType(f"{text(self._value)} is not a whole number")
        return int(number.p)

    def __format__(self, style: str) -> str:
        return format(float(self), style) if style else str(self)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class Enclosure(_Number):
    """A real number inside a claim, known exactly or within a proven interval.

    Arithmetic keeps it an enclosure, and ``<=``, ``>=``, ``<``, ``>``, ``==`` and ``!=`` build a
    `Comparison`. A whole number also serves as an index and in ``range``.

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

    def __init__(self, value: object) -> None:
        self._value = value._value if isinstance(value, _Number) else value_of(value)  # noqa: SLF001

    __eq__ = _comparing("==")  # type: ignore[assignment]
    __hash__ = _refusing(
        "an enclosure is unhashable, since its equality may be unknown; use a list in place of a set, and "
        "int(n) as the key for a whole number n"
    )
    __and__ = __rand__ = __or__ = __ror__ = __invert__ = _refusing(
        "&, | and ~ join comparisons, and not numbers; put each comparison in brackets: (x > 0) & (y > 0)"
    )
    __xor__ = __rxor__ = _refusing("^ is no power in Python; write x**2")

    def __ne__(self, other: object) -> Any:
        return _Unequal(clauses.negation((self == other)._clauses))

    def __bool__(self) -> bool:
        return not bool(self == 0)

    def __reduce__(self) -> Any:
        if type(self._value) is Term:
            raise Undecided("the claim pickles a number, and a proof cannot follow it there")
        if type(self._value) not in (Rational, float):
            raise BadType(f"only an exact enclosure can be pickled, and {text(self._value)} is not one")
        if current.get().tracer.is_guided:
            raise Undecided("a pickle may serve as a key")
        return enclosing, (self._value,)

    def __float__(self) -> float:
        current.get().doubt = ESCAPED
        if type(self._value) is Term:
            raise Undecided(ESCAPED)
        return float(face(self._value))

    def __repr__(self) -> str:
        """A claim may use text as a key, so there it has every digit, and no two numbers share it."""
        evaluation = current.get()
        if type(self._value) is Term:
            return evaluation.tracer.text()
        if not evaluation.in_claim:
            return text(self._value)
        digits = (
            str(self._value)
            if type(self._value) is Rational
            else text(self._value, evaluation.bits // 3 + 20)
        )
        return f"{digits} (run {evaluation.serial})" if evaluation.tracer.is_guided else digits

    def _repr_latex_(self) -> str:
        return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", f"${self!r}$".replace("inf", r"\infty"))


class Comparison(_Number):
    """The result of comparing enclosures with ``<=``, ``>=``, ``<``, ``>``, ``==`` or ``!=``.

    Join comparisons with ``&`` for "and", ``|`` for "or" and ``==`` for "if and only if", and negate one with
    ``~``. In arithmetic a comparison is 1 or 0, so ``weight * (x >= u)`` is an indicator. In an ``if``, it is
    true or false where the enclosures decide it. Where they don't, the claim is run again at a higher
    precision.

    Examples
    --------
    >>> import cvartheory as ct
    >>> bool((ct.pi >= 3.14) & (ct.pi <= 3.15))
    True
    """

    __slots__ = ("_held",)

    def __init__(self, held: Clauses) -> None:
        self._held = held
        if (evaluation := current.get()).in_claim:
            evaluation.unread[id(self)] = self

    @property
    def _clauses(self) -> Clauses:
        current.get().unread.pop(id(self), None)
        return self._held

    @property
    def _value(self) -> Value:  # type: ignore[override]
        return Rational(int(bool(self)))

    def __and__(self, other: object) -> Comparison:
        return Comparison(self._clauses + clauses_of(other))

    def __or__(self, other: object) -> Comparison:
        return Comparison(clauses.either(self._clauses, clauses_of(other)))

    def __invert__(self) -> Comparison:
        return Comparison(clauses.negation(self._clauses))

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Comparison):
            return other if self else ~other
        if isinstance(other, _TRUTH):
            return self if other else ~self
        return +self == other

    def __ne__(self, other: object) -> Any:
        return ~(self == other)

    def __xor__(self, other: object) -> Comparison:
        return self != Comparison(clauses_of(other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __bool__(self) -> bool:
        held, tracer = self._clauses, current.get().tracer
        return tracer.decide(held) if Term in map(type, clauses.sides(held)) else tracer.branch(held, _truth)

    def __float__(self) -> float:
        return float(bool(self))

    def __hash__(self) -> int:
        return hash(bool(self))

    def __reduce__(self) -> Any:
        return bool, (bool(self),)

    def __repr__(self) -> str:
        """In a claim it is True or False, as on exact numbers."""
        evaluation, held = current.get(), self._clauses
        if Term in map(type, clauses.sides(held)):
            return evaluation.tracer.text()
        decided = evaluation.in_claim and clauses.truth(held) is not None
        return str(bool(self)) if decided else clauses.words(held)


class _Unequal(Comparison):
    """The result of ``!=``. A count such as ``sum(p != 0 for p in probs)`` is a plain integer."""

    __slots__ = ()

    def __radd__(self, other: Any) -> Any:
        return other + bool(self)


def clauses_of(truth: object) -> Clauses:
    """Those of a comparison, or of True or False."""
    if isinstance(truth, Comparison):
        return truth._clauses  # noqa: SLF001
    if not isinstance(truth, _TRUTH):
        raise BadType(
            f"&, | and ^ join comparisons, got {type(truth).__name__}; put each comparison in brackets, and "
            "write `not` in place of ~ on a plain True or False"
        )
    return ((Relation(Rational(int(truth)), ">=", operations.ONE),),)
