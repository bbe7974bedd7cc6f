"""The sums in rationals and Arb's balls, with one plain call of the user's function for each term."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from cvartheory.arithmetic.balls import current, hull
from cvartheory.arithmetic.enclosure import Enclosure, computed, enclosing, rational, value
from cvartheory.arithmetic.floats import on_fixed
from cvartheory.arithmetic.functions.extremes import minimum
from cvartheory.kernel.numbers import Ball, Plain
from cvartheory.sampling.carrying import Carried
from cvartheory.sampling.sample import Question

Counts = tuple[int, ...]

_EXACT, _EXACT_IN_A_SEARCH = 48, 4  # bits in an exact probability, for each bit of the precision


def _masses(question: Question) -> list[Enclosure]:
    """As balls, if their powers would be long rationals."""
    exact = [rational(mass) if type(value(mass)) is not Ball else None for mass in question.masses]
    bits = max(0 if mass is None else mass.height_bits() for mass in exact)
    if (
        question.n * bits
        <= (_EXACT if current.get().allowance > 0.1 else _EXACT_IN_A_SEARCH) * current.get().bits
    ):
        return question.masses
    return [enclosing(on_fixed(Ball, (value(mass),))) for mass in question.masses]


def _chances(masses: list[Enclosure], n: int) -> Iterator[tuple[Counts, Enclosure]]:
    """Each vector of counts, with its multinomial probability."""
    *others, last = masses
    power_of_last = cache(lambda k: last**k)
    waiting: list[tuple[Counts, int, Enclosure]] = [((), n, Enclosure(1))]
    while waiting:
        counts, left, chance = waiting.pop()
        if len(counts) == len(others) or not left:
            yield (*counts, *[0] * (len(others) - len(counts)), left), chance * power_of_last(left)
            continue
        for k in range(left + 1):
            waiting.append(((*counts, k), left - k, chance))
            chance = chance * others[len(counts)] * (left - k) / (k + 1)


def _from_to(low: Plain, high: Plain) -> Plain:
    return hull([low, high])


def with_undecided(surely: Enclosure, perhaps: Enclosure | None) -> Enclosure:
    return surely if perhaps is None else computed(_from_to, surely, minimum(surely + perhaps, 1))


def _probability(question: Question, closely: bool) -> Enclosure:
    """The upper end adds the samples that cannot be decided."""
    totals: dict[bool | None, Enclosure] = defaultdict(lambda: Enclosure(0))
    for counts, chance in _chances(_masses(question), question.n):
        totals[question.happens(counts, closely)] += chance
    return Enclosure(1) if set(totals) == {True} else with_undecided(totals[True], totals.get(None))


def _expectation(question: Question) -> Enclosure:
    terms = (
        chance * question.statistic(counts) for counts, chance in _chances(_masses(question), question.n)
    )
    return sum(terms, Enclosure(0))


def _ever(question: Question, closely: bool) -> Enclosure:
    """The counts are a chain, which moves one draw at a time."""
    masses, start = _masses(question), question.start or 1

    def moves(counts: Counts, _: int) -> list[tuple[Counts, Enclosure]]:
        return [((*counts[:i], counts[i] + 1, *counts[i + 1 :]), mass) for i, mass in enumerate(masses)]

    carried = Carried({(0,) * len(masses): Enclosure(1)}, {True: Enclosure(0)})
    for size in range(1, question.n + 1):
        carried = carried.stepped(
            moves, lambda counts, t: t >= start and question.happens(counts, closely), size
        )
    return with_undecided(carried.taken[True], carried.taken.get(None)) if carried.law else Enclosure(1)


def total(question: Question, closely: bool) -> Enclosure:
    """If `closely`, a sample at which the event is a tie gets a closer look at once."""
    if question.of_a_number:
        return _expectation(question)
    return _probability(question, closely) if question.start is None else _ever(question, closely)
