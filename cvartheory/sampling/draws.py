"""The public `samples`, and the choice between proven arithmetic and floats."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

from cvartheory.arithmetic.balls import Evaluation, current
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import doubtful, face
from cvartheory.arithmetic.functions.entry import varies, whole
from cvartheory.arithmetic.names import BINDERS, binder
from cvartheory.arithmetic.relation import middle
from cvartheory.claims.running import refuse_identity
from cvartheory.distributions.discrete import Discrete, law_of
from cvartheory.distributions.enclosed import checked, is_zero
from cvartheory.distributions.risk import as_enclosed
from cvartheory.formulas.lists import QUANTITIES, is_written, length_of, quantity, symbol_list, written
from cvartheory.formulas.vectorising import A_CALL
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.terms import as_term
from cvartheory.kernel.work import Undecided
from cvartheory.sampling import proven
from cvartheory.sampling.known_laws import known_law
from cvartheory.sampling.means import Means
from cvartheory.sampling.sample import NO_SYMBOLS, Question, Sample, TooLong, terms
from cvartheory.workers.limits import spend

PROVEN_TERMS = 25_000  # outside a claim, a longer sum is in floats unless the user asks for a proof
MAX_TERMS = 5_000_000
_MAX_COUNTS = 30_000_000  # terms times points


def _length(points: int, n: int, every_size: bool) -> int:
    """The number of terms in a sum, unless it is too long."""

    def is_too_long(n: int) -> bool:
        return n > MAX_TERMS or terms(points, n, every_size) > min(MAX_TERMS, _MAX_COUNTS // points)

    if not is_too_long(n):
        return terms(points, n, every_size)
    largest = bisect_left(range(MAX_TERMS + 2), True, key=is_too_long) - 1
    advice = f"it takes n up to {largest:,} there" if largest else "use fewer points"
    what = "ever" if every_size else "a sum over samples"
    size = f"n = {n:,}" if n < 10**12 else "n above 10¹²"
    raise TooLong(f"{what} with {size} on {points:,} points is above the limit; {advice}")


def _size(name: str, given: Any) -> int:
    if isinstance(given, Enclosure) and varies(given):
        raise Undecided("it sums over samples whose size is a variable")
    if isinstance(given, bool | str) or (number := whole(given)) is None or number < 1:
        raise BadInput(f"{name} must be a whole number of at least 1, got {given!r}")
    return number


@dataclass(frozen=True, repr=False, eq=False)
class Draws:
    """n independent draws from a law, as `samples` gives them.

    Each method takes a function of the `Sample`, and returns an `Enclosure`. The function is ordinary claim
    code. It sees how often each point was drawn, and not in what order.
    """

    _law: Discrete
    _n: int
    _proven: bool

    def probability(self, event: Callable[[Sample], Any]) -> Enclosure:
        """The chance that the sample meets the event, which returns a comparison or True or False."""
        return self._answer(event)

    def expectation(self, statistic: Callable[[Sample], Any]) -> Enclosure:
        """The expected value of a number that is computed from the sample."""
        return self._answer(statistic, of_a_number=True)

    def ever(self, event: Callable[[Sample], Any], start: Any = 1) -> Enclosure:
        """The chance that the first s draws meet the event for some s from `start` to n.

        The sample that the event receives has s as its ``n``.
        """
        first = _size("start", start)
        return self._answer(event, start=first) if varies(self._n) or first <= self._n else Enclosure(0)

    def _answer(self, function: Any, start: int | None = None, of_a_number: bool = False) -> Enclosure:
        if not callable(function):
            raise BadType(f"give a function of the sample, such as lambda s: s.mean >= 0.5, got {function!r}")
        if current.get().tracer.writes:
            return self._written(function, start, of_a_number)
        held = [i for i, mass in enumerate(self._law.probs) if not is_zero(mass)]
        question = Question(function, self._law, held, self._n, start, of_a_number)
        length = _length(len(held), self._n, every_size=start is not None)
        if not (evaluation := current.get()).in_claim:
            return _outside_a_claim(question, is_proven=self._proven or length <= PROVEN_TERMS)
        if evaluation.tracer.nests_samples and start is None:
            from cvartheory.sampling import nested

            return nested.total(question, cast(Any, evaluation.tracer))
        if varies(*self._law.support, *self._law.probs):
            raise Undecided(NO_SYMBOLS)
        seconds = length * A_CALL * (1 + evaluation.bits / 1024)
        affordable = seconds <= evaluation.seconds or (length <= PROVEN_TERMS and not question.has_logs)
        if is_proven := self._proven or affordable or length <= evaluation.tracer.followed_terms:
            spend(seconds)
        before, evaluation.sample_terms = evaluation.sample_terms, length
        try:
            return proven.total(question, closely=False) if is_proven else _in_floats(question)
        finally:
            evaluation.sample_terms = before

    def _written(self, function: Any, start: int | None, of_a_number: bool) -> Enclosure:
        """In a formula, the sample is the list of its counts."""
        support, name = (
            self._law.support,
            "expectation" if of_a_number else "probability" if start is None else "ever",
        )

        def of_counts(counts: Enclosure) -> Any:
            listed = symbol_list(as_term(value(counts)), length_of(support))
            sample = Sample(support, quantity("total", listed) if start else Enclosure(self._n), listed)
            sample.probs = symbol_list(written("frequencies", listed), length_of(support))
            sample.mean = quantity("mean", support, sample.probs)
            return function(sample)

        draws = enclosing(written("samples", support, self._law.probs, self._n))
        return BINDERS[name].function(of_counts, draws, start or 1)  # type: ignore[return-value]

    def __repr__(self) -> str:
        return f"<{self._n:,} draws from a law on {len(self._law.support):,} points>"


def _in_floats(question: Question) -> Enclosure:
    from cvartheory.sampling import fast  # numba is slow to import

    return fast.expectation(question) if question.of_a_number else fast.probability(question)


def _outside_a_claim(question: Question, is_proven: bool) -> Enclosure:
    """A sum in floats counts as a float of unknown origin, so that no later refutation takes it as proven."""
    evaluation = Evaluation(sample_terms=1)
    if is_proven:
        evaluation.seconds = math.inf
        found = evaluation.run(proven.total, question, True)
    else:
        try:
            near = face(value(evaluation.run(_in_floats, question)))
        except Undecided:
            return _outside_a_claim(question, is_proven=True)
        found = enclosing(near if isinstance(near, float) else doubtful(near, middle(near, 16)))
    evaluation.run(refuse_identity, [question.function])
    return found


def samples(law: Any, n: Any, *, proven: bool = False) -> Draws | Means:
    """n independent draws from a law on a few points, for exact probabilities and expectations.

    The result is a sum with one term for each way to share the draws among the points. A sum of over five
    million terms is refused. In a claim, a refutation always rests on rationals and Arb's balls. Outside a
    claim, so does a sum of up to 25,000 terms. A longer one is computed in floats, and then counts as a float
    of unknown origin, which prints with a margin of one part in a million.

    Parameters
    ----------
    law : Discrete, array_like of values that are equally likely, Normal, Exponential or Poisson
        The law of one draw. The last three may also come from scipy.stats. With them, a function sees only
        the sample's ``mean`` and ``n``, and the result is always proven.
    n : int or Enclosure
        The number of draws.
    proven : bool
        If true, use proven arithmetic however long it takes. That is about a second for 10,000 terms.

    Returns
    -------
    Draws or Means
        It has the methods ``probability``, ``expectation`` and ``ever``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> draws = ct.samples(ct.Discrete([0, 1], [0.5, 0.5]), 10)
    >>> draws.probability(lambda s: s.mean >= 0.8)
    7/128
    >>> draws.expectation(lambda s: s.variance)
    9/40
    >>> draws.ever(lambda s: s.mean >= 0.8, start=5)
    101/512
    """
    if known := known_law(law):
        return Means(known, n if isinstance(n, Enclosure) and varies(n) else Enclosure(_size("n", n)))
    return _draws(law, n, proven)


def _draws(law: Any, n: Any, proven: bool = False) -> Draws:
    numbers = as_enclosed("law", law)
    if is_written(numbers.support, numbers.probs, n):
        return Draws(numbers, n, bool(proven))
    if varies(*numbers.support, *numbers.probs) and not current.get().tracer.nests_samples:
        raise Undecided(NO_SYMBOLS)
    return Draws(numbers, _size("n", n), bool(proven))


def _of_a_formula(support: Any, probs: Any, n: Any) -> Draws:
    """The counts of its samples are those of these points, in this order."""
    checked(support, probs)
    return _draws(law_of(support, probs), n)


QUANTITIES["samples"] = _of_a_formula


@binder(latex=r"P_{#1 \sim #3}\left(#2\right)", name="probability")
def _probability(event: Any, draws: Draws, _: Any) -> Enclosure:
    return draws.probability(lambda sample: event(sample.counts))


@binder(latex=r"E_{#1 \sim #3}\left(#2\right)", name="expectation")
def _expectation(statistic: Any, draws: Draws, _: Any) -> Enclosure:
    return draws.expectation(lambda sample: statistic(sample.counts))


@binder(latex=r"P_{#1 \sim #3}\left(#2 \text{ at some size from } #4\right)", name="ever")
def _ever(event: Any, draws: Draws, start: Any) -> Enclosure:
    return draws.ever(lambda sample: event(sample.counts), start)
