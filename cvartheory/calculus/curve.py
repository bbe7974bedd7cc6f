"""A user's function of one number, and what can be known of it on a piece."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from cvartheory.arithmetic.balls import current, hull, rounding, to_order
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import Doubtful, Value, face, floats_in, wide
from cvartheory.arithmetic.relation import middle
from cvartheory.arithmetic.tracer import Tracer
from cvartheory.calculus.branching import Branching, OfOneNumber
from cvartheory.calculus.growth import FIRST_T, TERMS, Asymptotics, Transseries
from cvartheory.calculus.pieces import Piece, of_an_interval
from cvartheory.calculus.taylor import Jet, Taylor
from cvartheory.formulas.vectorising import A_CALL, Unfollowed
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.numbers import Ball, Finite, Plain
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided
from cvartheory.workers.limits import spend

_Result = TypeVar("_Result")
_PATIENT = 0.1  # seconds. A run that allows a quantity more than this gets all its digits.
_ROUGH = 13  # bits
_AN_OPERATION = 3e-5  # seconds, roughly


class Effort(NamedTuple):
    bits: int  # of relative accuracy to aim for
    pieces: int


def _effort() -> Effort:
    if (seconds := current.get().allowance) <= _PATIENT:
        return Effort(bits=27, pieces=300)
    return Effort(bits=min(current.get().bits // 4, 200), pieces=int(min(1000 * seconds, 4000)))


class Curve:
    """`reading` takes each float of unknown origin at face value, or with its margin."""

    def __init__(self, function: OfOneNumber, reading: Callable[[Value], Plain], effort: Effort) -> None:
        self._function, self._reading, self.effort = function, reading, effort
        self.nests = False  # an extremum inside the function may give a jet of degree 1
        self.floats = frozenset[str]()
        self._followed, self._obstacle = False, ""

    def read(self, number: Any) -> Plain:
        if type(inner := value(number)) is Term:
            raise Undecided("it has a sum, an integral, an extremum or a root that depends on a variable")
        self.floats |= floats_in(inner)
        return self._reading(inner)

    def at(self, x: Finite) -> Plain:
        """An error of the function here is the user's."""
        spend(A_CALL / 3)
        return self.read(self._function(enclosing(x)))

    def at_an_end(self, x: Finite) -> Plain | None:
        """None if the function has no value there."""
        try:
            found = self.at(x)
        except (ZeroDivisionError, BadInput):
            return None
        return None if type(found) is Ball and found.is_nan() else found

    def perhaps_at(self, x: Finite) -> Plain | None:
        """None if nothing can be learnt, as is often so for a wide ball."""
        evaluation = current.get().aside(Tracer())
        try:
            found = evaluation.run(self.at, x)
        except (ArithmeticError, ValueError, TypeError):
            return None
        return None if evaluation.doubt or (type(found) is Ball and not found.is_finite()) else found

    def pieces(self, low: Plain, high: Plain) -> list[Piece]:
        """A plain call comes first, which shows at once an error of the function or a symbol in it."""
        found = rounding(lambda: [*of_an_interval(low, high)])
        inner = next(piece for piece in found if piece.far is not None)
        self.at(rounding(inner.point, (inner.near + 6 * inner.far) / 7))  # type: ignore[operator]
        return found

    def _follow(
        self, arithmetic: Branching[Any], piece: Piece, terms: int, work: Callable[[], _Result]
    ) -> _Result | None:
        arithmetic.whole = piece.whole
        try:
            found = to_order(terms, arithmetic.run, work)
            self._followed = True
            return found
        except Unfollowed as reason:
            self._obstacle = str(reason)
            return None
        finally:
            self.floats |= arithmetic.floats
            spend(
                2 * A_CALL + arithmetic.operations * _AN_OPERATION * (1 + terms**2 * current.get().bits / 1e5)
            )

    def _nested(self) -> Effort:
        """The function has an extremum inside it. That is slow, so a first look takes fewer digits."""
        self.effort = self.effort if current.get().allowance else self.effort._replace(bits=_ROUGH)
        return self.effort

    def degree(self, piece: Piece) -> int:
        """A series seldom converges on a wide piece."""
        return 2 if piece.is_wide else 2 * (self.effort.bits // 7 + 4)

    def jet(self, piece: Piece, degree: int) -> Jet | None:
        """On a bounded piece, to an even degree. Its u rises with d."""
        assert piece.far is not None
        taylor, centre, half = (
            Taylor(self._reading),
            (piece.near + piece.far) / 2,
            (piece.far - piece.near) / 2,
        )

        taylor.nesting = self._nested if self.nests else None

        def work() -> Jet:
            x = taylor.variable(Ball(piece.point(centre)), Ball(piece.step * half), piece.ball())
            first, *others = taylor.branches(self._function, x)
            return Jet(hull([jet.range() for jet in (first, *others)])) if others else first

        found = self._follow(taylor, piece, degree + 1, work)
        if found is None and (values := self.perhaps_at(rounding(piece.ball))) is not None:
            return Jet(values)
        return found

    def far_out(
        self, piece: Piece, conclude: Callable[[Asymptotics, list[Transseries]], _Result]
    ) -> _Result | None:
        """On a piece that reaches d = ∞ or d = 0, as a function of t = d or t = 1/d."""
        if piece.far is None:
            first, power = piece.near, 1
        elif piece.near == 0 and piece.far * FIRST_T <= 1 and not piece.whole:
            first, power = 1 / piece.far, -1
        else:
            return None
        growth = Asymptotics(self._reading)

        def work() -> _Result:
            growth.begin(first)
            growth.operations += 3
            return conclude(
                growth, growth.branches(self._function, growth.variable(piece.origin, piece.step, power))
            )

        return self._follow(growth, piece, TERMS, work)

    def give_up(self, what: str, piece: Piece) -> Undecided:
        """A plain call first, which raises the function's own error if it has none there."""
        where = f"toward {'−∞' if piece.backward else '∞'}"
        if piece.far is not None:
            x = rounding(piece.point, piece.near if piece.whole else (piece.near + piece.far) / 2)
            self.at(x)
            where = f"near {middle(x, 3)}"
        why = f", as {self._obstacle}" if self._obstacle and not self._followed else ""
        return Undecided(f"the {what} could not be bounded {where}{why}")


def enclose(function: OfOneNumber, compute: Callable[[Curve], Plain]) -> Enclosure:
    """If the function uses floats of unknown origin, it is computed again with their margins."""
    curve = Curve(function, face, _effort())
    at_face = compute(curve)
    if not curve.floats:
        return enclosing(at_face)
    evaluation = current.get()
    doubt = evaluation.doubt
    try:
        with_margins = compute(Curve(function, wide, Effort(bits=13, pieces=100)))
    except (ArithmeticError, BadInput):
        with_margins, evaluation.doubt = Ball.nan(), doubt
    return enclosing(Doubtful(at_face, with_margins, curve.floats))
