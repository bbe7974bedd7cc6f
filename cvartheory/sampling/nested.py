"""A sum over samples inside another that is running on arrays. All the pairs of samples run at once."""

import math

import numpy as np

from cvartheory.arithmetic.enclosure import Enclosure, value
from cvartheory.formulas import arrays
from cvartheory.formulas.arrays import FALSE, TRUE, Run
from cvartheory.formulas.columns import Column
from cvartheory.formulas.intervals import EPS
from cvartheory.formulas.totals import TOLERANCE
from cvartheory.interface.checks import Array
from cvartheory.sampling import lattice
from cvartheory.sampling.fast import log_factorials, of_inputs
from cvartheory.sampling.sample import Question, terms
from cvartheory.workers.limits import spend

_A_PAIR = 6e-9  # seconds, roughly, beside the user's function


def _log_masses(question: Question, outer: Run) -> tuple[Array, Array]:
    """A row for each outer sample, and the error in the log of an inner chance. The log of 0 is only vast."""
    low, high = np.array([outer.flat(outer.item(value(mass))) for mass in question.masses]).transpose(1, 2, 0)
    is_zero = (low == 0) & (high == 0)
    logs, spread = np.where(is_zero, 0.0, np.log(low)), np.where(is_zero, 0.0, (high - low) / low).max(axis=1)
    size = (question.n + 2) * (2 * math.log(question.n + 2) + np.abs(logs).max(axis=1))
    error = question.n * spread + 4 * EPS * (len(question.held) + 2) * size
    return np.ascontiguousarray(np.where(is_zero, -lattice.VAST, logs)), error


def _values(question: Question, counts: Array, outer: Run, places: Array) -> tuple[Array, Array]:
    """The ends and the scale of the function at each pair. An event is 0 or 1."""
    inner, pairs = Run(counts), np.empty((2, len(places), counts.shape[1]), np.intp)
    pairs[0], pairs[1] = np.arange(inner.size), places[:, None]
    if question.of_a_number:
        ends, scale, _ = arrays.values(
            of_inputs(question, question.function), pairs.reshape(2, -1), (inner, outer)
        )
    else:
        truths, _ = arrays.truths(
            of_inputs(question, question.condition), pairs.reshape(2, -1), (inner, outer)
        )
        ends, scale = np.array([truths == TRUE, truths != FALSE], float), np.zeros(len(truths))
    return ends, scale


def total(question: Question, outer: Run) -> Enclosure:
    """A symbol of the outer run. Each outer sample at which it is not known is left for a plain call."""
    count = terms(len(question.held), question.n, every_size=False)
    table = log_factorials(max(question.n.bit_length(), 12))
    counts, log_ways = lattice.count_vectors(np.zeros(len(question.held)), table, question.n, count)
    logs, error = _log_masses(question, outer)
    here, sums = np.flatnonzero(outer.here & ~outer.broken & (error < 1)), np.full((outer.size, 5), np.nan)
    spend(_A_PAIR * count * len(here))
    for first in range(0, len(here), rows := arrays.PAIRS // count or 1):
        places = here[first : first + rows]
        ends, scale = _values(question, counts, outer, places)
        sums[places] = lattice.row_totals(counts, log_ways, logs[places], ends, scale, question.of_a_number)
    least, most, size, scale, lowest = sums.T
    margin = 2 * (error + EPS * (count + 4 * np.abs(scale) + 3000)) * size
    ends = np.where(most - least <= TOLERANCE * size, [least - margin, most + margin], np.nan)
    if not question.of_a_number:  # an event that is sure has the chance 1 exactly
        ends[:, lowest == 1], scale[lowest == 1] = 1.0, 0.0
    outer.broken |= np.isnan(ends[0])
    is_plain = ~(np.abs(scale) > 500)
    ends *= np.exp2(np.where(is_plain, scale, 0))
    return outer.symbol(Column(ends, None if is_plain.all() else np.where(is_plain, 0, scale)))
