"""The points at which a run of a claim can be watched, as it is when its formula is written down."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from cvartheory.interface.errors import BadType
from cvartheory.kernel.work import Undecided

if TYPE_CHECKING:
    from cvartheory.arithmetic.clauses import Clauses
    from cvartheory.arithmetic.floats import Value
    from cvartheory.kernel.numbers import Operation, Plain, Rational
    from cvartheory.kernel.terms import Term

STALE = "the claim uses a number that it kept from an earlier run; compute each value from the case alone"


class Tracer:
    """This one lets an ordinary run go by. A *symbol* is a number that stands for all values of an input."""

    has_symbols = False
    writes = False  # it writes down a formula
    on_arrays = False  # its symbols stand for floats, on which a quantity such as Kinf has a kernel
    nests_samples = False  # it can follow a sum over samples that depends on its symbols
    is_guided = False  # it may take a branch the wrong way, so nothing from the run may be remembered
    followed_terms = 0  # a sum over samples that is this short runs term by term, for it to see
    expands = False  # functions such as erf are to be written through the basic ones, also at fixed numbers

    def apply(self, operation: Operation, *values: Value) -> Value:
        """An operation on values, of which some depend on a symbol."""
        raise BadType(STALE)

    def decide(self, clauses: Clauses) -> bool:
        """Which way to go at a comparison that depends on a symbol."""
        raise BadType(STALE)

    def pinned(self, symbol: Term) -> Rational:
        """The value of a symbol, where nothing but a fixed number will do."""
        raise Undecided("the claim rounds a variable, or passes it where a fixed number is needed")

    def branch(self, clauses: Clauses, truth: Callable[[Clauses], bool]) -> bool:
        """Which way to go at a comparison of fixed numbers."""
        return truth(clauses)

    def text(self) -> str:
        """The text of something that depends on a symbol."""
        return "a formula"

    def call(self, name: str, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """One of the functions that formulas show by name."""
        return function(*arguments, **options)

    def bind(self, name: str, compute: Callable[..., Any], function: Any, low: Any, high: Any) -> Any:
        """A sum, an integral, an extremum or a root of a function between two limits."""
        return compute(function, low, high)

    def written(self, argument: Any) -> Any:
        """The term of a number or of a list, if it `writes`."""
        raise BadType(STALE)

    def note(self, result: Value, operation: Operation, values: tuple[Value, ...]) -> None:
        """An operation on fixed numbers has given this result."""

    def difference(self, a: Plain, b: Plain) -> Plain | None:
        """a − b with a proven sign, for two values whose enclosures overlap. None if that cannot be had."""
        return None

    def seems_equal(self, a: Plain, b: Plain) -> bool:
        """Whether two such values agree to a precision that is enough for every term that they came from."""
        return False
