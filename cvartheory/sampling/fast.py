"""The sums in floats, with a margin for their error. They only steer a search, and load numba.

The user's function runs on arrays. The terms that this leaves open get a plain call each, from the heaviest
down, until the rest are too light to matter.
"""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy

from cvartheory.arithmetic.balls import current, rounding
from cvartheory.arithmetic.enclosure import Enclosure, enclosing, value
from cvartheory.arithmetic.floats import face, floats_in
from cvartheory.arithmetic.operations import finite_log
from cvartheory.formulas import arrays
from cvartheory.formulas.arrays import FALSE, TRUE, UNKNOWN, Inputs, Truths
from cvartheory.formulas.intervals import EPS
from cvartheory.formulas.totals import TOLERANCE, check_calls, exp_around, weighted_total
from cvartheory.formulas.vectorising import A_CALL
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import ONE, ZERO, Ball, Plain, between
from cvartheory.kernel.work import Undecided
from cvartheory.sampling import lattice
from cvartheory.sampling.sample import Question, Sample, terms
from cvartheory.workers.limits import spend

_A_SUM, _A_COUNT = 3e-4, 8e-9  # seconds, roughly


class _Lattice(NamedTuple):
    counts: Array  # with the sizes in a last row
    log_chances: Array
    error: float  # in the log of any sum of the chances

    def at(self, rank: int) -> list[int]:
        return self.counts[:-1, rank].tolist()


@functools.lru_cache(4)
def log_factorials(bits: int) -> Array:
    return scipy.special.gammaln(np.arange(1.0, 2**bits + 1))


def _lattice(question: Question) -> _Lattice:
    n, masses, every_size = question.n, [value(mass) for mass in question.masses], question.start is not None
    total = terms(len(masses), n, every_size)
    spend(_A_SUM + _A_COUNT * total * (len(masses) + 2 * every_size))
    if not question.has_logs:
        raise Undecided("a mass of the law may be 0")
    current.get().floats |= floats_in(*masses)
    logs = rounding(lambda: [Ball(finite_log(face(mass))) for mass in masses])  # type: ignore[arg-type]
    log_masses, spread = np.array([*map(float, logs)]), max(float(log.rad()) for log in logs)
    table = log_factorials(max(n.bit_length(), 12))
    counts, log_chances = lattice.count_vectors(log_masses, table, 0 if every_size else n, total)
    # A log is a sum of terms of this size, each right to a few EPS. Adding the chances costs EPS for each.
    size = (n + 2) * (2 * math.log(n + 2) - log_masses.min())
    return _Lattice(counts, log_chances, n * spread + EPS * (4 * (len(masses) + 2) * size + total))


def of_inputs(question: Question, function: Callable[[Sample], Any]) -> Callable[[Inputs], Any]:
    points = len(question.held)

    def on(inputs: Inputs) -> Any:
        n = Enclosure(question.n) if question.start is None else inputs(points)
        return function(question.sample(n, [*map(inputs, range(points))]))

    return on


class _Weighed(NamedTuple):
    logs: Array  # of the chance of each vector. For `ever`, that of arriving there before the event happens.
    totals: Array  # the logs of their sums, by the truth of the event


def _weigh(question: Question, vectors: _Lattice, truths: Array) -> _Weighed:
    if question.start is None:
        return _Weighed(vectors.log_chances, lattice.log_totals(vectors.log_chances, truths))
    logs, lost = lattice.first_meetings(vectors.counts, vectors.log_chances, truths)
    totals = lattice.log_totals(logs, truths)
    if lost:
        totals[UNKNOWN] = np.logaddexp(totals[UNKNOWN], math.log(question.n * lattice.RAREST))
    return _Weighed(logs, totals)


def _decide_heaviest(question: Question, vectors: _Lattice, found: Truths, weighed: _Weighed) -> None:
    """Plain calls, until what is open is small beside the chance of the event and beside its complement.

    The rarest sample gets one too, since an event that has no value somewhere most often has none there.
    """
    logs, totals = weighed
    ranks = np.flatnonzero((found.truths == UNKNOWN) & (logs > -np.inf))
    ranks = ranks[np.argsort(-logs[ranks], kind="stable")]
    still_open = np.logaddexp.accumulate(logs[ranks][::-1])[::-1] - math.log(TOLERANCE)
    decided = [totals[FALSE], totals[TRUE]]
    if len(ranks) > 1:
        question.happens(vectors.at(ranks[-1]))
    for calls, (rank, rest) in enumerate(zip(ranks.tolist(), still_open.tolist(), strict=True)):
        if calls and rest < min(decided):
            return
        if calls == 1:
            check_calls(int(np.count_nonzero(still_open >= min(decided))), found.obstacle)
        spend(A_CALL)
        if (answer := question.happens(vectors.at(rank))) is not None:
            found.truths[rank] = TRUE if answer else FALSE
            if answer or question.start is None or vectors.counts[-1, rank] == question.n:
                decided[answer] = np.logaddexp(decided[answer], logs[rank])


def _chance(totals: Array, error: float) -> Plain:
    """A chance near 1 is found from its complement. What is open may have been counted on either side."""
    false, true, unknown = (exp_around(log, error) for log in totals.tolist())
    if not true > 0.5:
        if true == 0 and unknown == 0:
            return ZERO
        return between(true.lower(), (true + unknown).upper().min(Ball(1)))
    if false == 0 and unknown == 0:
        return ONE
    return 1 - between((false - unknown).lower().max(Ball(0)), (false + unknown).upper())


def probability(question: Question) -> Enclosure:
    """At the size n, or with a `start` at any size from there to n."""
    vectors = _lattice(question)
    skipped = 0 if question.start is None else terms(len(question.held), question.start - 1, every_size=True)
    found = arrays.truths(of_inputs(question, question.condition), vectors.counts[:, skipped:])
    if skipped:
        found = Truths(np.concatenate((np.full(skipped, FALSE, np.int8), found.truths)), found.obstacle)
    weighed = _weigh(question, vectors, found.truths)
    if weighed.totals[UNKNOWN] > -np.inf:
        _decide_heaviest(question, vectors, found, weighed)
        weighed = _weigh(question, vectors, found.truths)
    return enclosing(rounding(_chance, weighed.totals, vectors.error))


def expectation(question: Question) -> Enclosure:
    vectors = _lattice(question)
    found = arrays.values(of_inputs(question, question.function), vectors.counts)
    return weighted_total(
        found, vectors.log_chances, vectors.error, lambda i: question.statistic(vectors.at(i))
    )
