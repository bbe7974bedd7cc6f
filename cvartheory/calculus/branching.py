"""Runs a function on a whole piece of its range, once for each way that its branches may go there."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

from cvartheory.arithmetic import clauses
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.arithmetic.relation import Relation
from cvartheory.formulas.vectorising import Item, Vectorised
from cvartheory.kernel.numbers import ZERO, Plain
from cvartheory.kernel.work import Undecided

_MOST_BRANCHES = 5  # that stay open on one way

OfOneNumber = Callable[[Enclosure], Any]


class Branching(Vectorised[Item]):
    """If `whole`, the variable takes only whole values."""

    whole = False
    _script: list[bool]  # the answers at the branches that the piece leaves open
    _taken: int

    @abstractmethod
    def signed(self, a: Item) -> Plain:
        """At each point of the piece, the item has the sign of some number in this."""

    def _holds(self, relation: Relation) -> bool | None:
        difference = self.subtract(self.item(relation.left), self.item(relation.right))
        return Relation(self.signed(difference), relation.symbol, ZERO).by_enclosures()

    def decide(self, condition: Clauses) -> bool:
        if (answer := clauses.truth(condition, self._holds)) is not None:
            return answer
        if self._taken == _MOST_BRANCHES:
            raise Undecided("it has too many branches")
        if self._taken == len(self._script):
            self._script.append(True)
        self._taken += 1
        return self._script[self._taken - 1]

    def branches(self, function: OfOneNumber, x: Item) -> list[Item]:
        """At each point of the piece, the function has the value of one of these."""
        found, self._script = [], []
        while True:
            self._taken = 0
            found.append(self.item(value(function(self.symbol(x)))))
            while self._script and not self._script[-1]:
                self._script.pop()
            if not self._script:
                return found
            self._script[-1] = False
