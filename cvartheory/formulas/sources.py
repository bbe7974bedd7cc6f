"""The formulas that fixed numbers came from."""

from cvartheory.arithmetic.floats import Value
from cvartheory.kernel.terms import Term, as_term


class Sources:
    """Two equal balls may hold different numbers, so a value is known by its identity."""

    def __init__(self) -> None:
        self._terms: dict[int, Term] = {}
        self._values: dict[int, Value] = {}  # holding a value keeps its id its own

    def keep(self, value: Value, term: Term) -> None:
        self._terms[id(value)], self._values[id(value)] = term, value

    def term(self, value: Value) -> Term:
        """A value with no known source is a constant."""
        return self._terms.get(id(value)) or as_term(value)
