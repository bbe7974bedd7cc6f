"""What an event or a statistic receives, and one plain call of it."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from cvartheory.arithmetic import clauses
from cvartheory.arithmetic.balls import Evaluation, current
from cvartheory.arithmetic.clauses import Clauses
from cvartheory.arithmetic.enclosure import Comparison, Enclosure, clauses_of, value
from cvartheory.arithmetic.floats import face
from cvartheory.claims.running import UsersFunction
from cvartheory.distributions.discrete import Discrete
from cvartheory.distributions.enclosed import Enclosures, is_zero, total
from cvartheory.formulas.ties import Origins
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.numbers import PRECISIONS
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided

_Result = TypeVar("_Result")
NO_SYMBOLS = "it sums over samples, with a law or an event that depends on a variable"


class TooLong(Undecided, BadInput):
    """A search leaves such a case open, and anywhere else it is an error."""


class Sample(Discrete):
    """The result of n draws, as the function of `Draws` receives it. It is also their empirical law.

    So it has the `mean`, `variance`, `cdf` and `expect` of a `Discrete`, and `cvar` and `kinf` take it. Every
    number on it is an enclosure.

    Attributes
    ----------
    n : Enclosure
        The number of draws.
    support : tuple of Enclosure
        All the points of the law that was drawn from, in increasing order.
    counts, probs : tuple of Enclosure
        How often each point was drawn, and those counts divided by n.
    """

    def __init__(self, support: Enclosures, n: Enclosure, counts: Enclosures) -> None:
        self.support, self.n, self.counts = support, n, counts
        self.low, self.high = support[0], support[-1]

    @cached_property
    def probs(self) -> Enclosures:
        return tuple(count if is_zero(count) else count / self.n for count in self.counts)

    @cached_property
    def mean(self) -> Enclosure:
        pairs = zip(self.counts, self.support, strict=True)
        return total(count * x for count, x in pairs if not (is_zero(count) or is_zero(x))) / self.n

    @cached_property
    def variance(self) -> Enclosure:
        return self.expect(lambda x: (x - self.mean) ** 2)

    def __repr__(self) -> str:
        return f"Sample(support={list(self.support)}, counts={list(self.counts)})"


def terms(points: int, n: int, every_size: bool) -> int:
    """The number of vectors of counts, of the size n or of every size from 0 to n."""
    return math.comb(n + points, points) if every_size else math.comb(n + points - 1, points - 1)


class Question(NamedTuple):
    """A user's function of n draws. `held` are the places of the law's points that have some mass."""

    function: UsersFunction
    law: Discrete
    held: list[int]
    n: int
    start: int | None = None  # the first size to look at, if the event may happen at any size up to n
    of_a_number: bool = False  # the function is a statistic, and no event

    @property
    def masses(self) -> list[Enclosure]:
        return [self.law.probs[i] for i in self.held]

    @property
    def has_logs(self) -> bool:
        """Whether every mass is surely positive, as the sum in floats needs."""
        return all(face(value(mass)) > 0 for mass in self.masses)

    def sample(self, n: Enclosure, counts: Sequence[Enclosure]) -> Sample:
        """`counts` are those of the points that have mass."""
        every = [Enclosure(0)] * len(self.law.support)
        for i, count in zip(self.held, counts, strict=True):
            every[i] = count
        return Sample(self.law.support, n, tuple(every))

    def condition(self, sample: Sample) -> Clauses:
        if not isinstance(result := self.function(sample), Comparison | bool | np.bool_):
            raise BadType(
                f"an event must return a comparison such as s.mean >= 0.5, got {type(result).__name__}; "
                "for the mean of a number, use expectation"
            )
        return clauses_of(result)

    def _call(self, function: Callable[[Sample], _Result], counts: Sequence[int]) -> _Result:
        return function(self.sample(Enclosure(sum(counts)), [*map(Enclosure, counts)]))

    def _truth(self, sample: Sample) -> bool:
        condition = self.condition(sample)
        if Term in map(type, clauses.sides(condition)):
            raise Undecided(NO_SYMBOLS)
        return bool(Comparison(condition))

    def happens(self, counts: Sequence[int], closely: bool = False) -> bool | None:
        """None where the enclosures cannot tell. If `closely`, a tie first gets a closer look."""
        evaluation = current.get()
        doubt = evaluation.doubt
        try:
            return self._call(self._truth, counts)
        except Undecided:
            if evaluation.tracer.has_symbols:
                raise
        evaluation.doubt = doubt
        if not closely:
            return None
        closer = Evaluation(PRECISIONS[-1], evaluation.seconds, tracer=Origins(), sample_terms=1)
        answer = closer.run(self.happens, counts)
        return None if closer.doubt else answer

    def statistic(self, counts: Sequence[int]) -> Enclosure:
        result = Enclosure(self._call(self.function, counts))
        if type(value(result)) is Term:
            raise Undecided(NO_SYMBOLS)
        return result
