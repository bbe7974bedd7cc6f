"""Kernels on the vectors of counts.

Write Sⱼ for the sum of the first j counts. The vector has the rank Σⱼ C(Sⱼ + j − 1, j). So the vectors of one
size come together, after all those of a smaller size.
"""

import math

import numpy as np

from cvartheory.formulas.arrays import TRUE, UNKNOWN
from cvartheory.interface.checks import Array
from cvartheory.workers.jit import compiled

NEGLIGIBLE = 50.0  # a term that is this far under the largest, in its logarithm, is left to the error
VAST = 1e200  # minus the log of a mass of 0
RAREST = 1e-290  # the least share of the ways to a vector that floats follow


@compiled
def count_vectors(
    log_masses: Array, log_factorials: Array, first_size: int, total: int
) -> tuple[Array, Array]:
    """`total` vectors from that size on, and the log of the chance of each among those of its size.

    The first result has a row for each point's counts, and a last row for the sizes.
    """
    points = len(log_masses)
    counts, log_chances = np.empty((points + 1, total), np.int32), np.empty(total)
    sums = np.zeros(points + 1, np.int64)
    sums[points] = first_size
    for rank in range(total):
        counts[points, rank] = sums[points]
        log_chance = log_factorials[sums[points]]
        for i in range(points):
            counts[i, rank] = k = sums[i + 1] - sums[i]
            log_chance += k * log_masses[i] - log_factorials[k]
        log_chances[rank] = log_chance
        j = 1
        while j < points and sums[j] == sums[j + 1]:
            sums[j], j = 0, j + 1
        sums[j] += 1
    return counts, log_chances


@compiled
def first_meetings(counts: Array, log_chances: Array, truths: Array) -> tuple[Array, bool]:
    """The log of the chance to arrive at each vector before the event has happened, for all sizes from 0.

    It is given for the vectors where the event may happen, and for the last size. Of the ways to a vector,
    the share that are still going is Σᵢ (countᵢ/size)·(the share with one count less at i). The second result
    says whether a share was too small to follow.
    """
    points, total, n = len(counts) - 1, counts.shape[1], counts[-1, -1]
    fewer = np.ones((points, n + 1), np.int64)  # what a unit less in Sⱼ takes from the rank
    for j in range(1, points):
        fewer[j, 0] = 0
        for s in range(1, n + 1):
            fewer[j, s] = fewer[j, s - 1] + fewer[j - 1, s]
    going, found, lost = np.ones(total), np.full(total, -np.inf), False
    for rank in range(1, total):
        size = counts[points, rank]
        share, before, held = 0.0, rank, size
        for i in range(points - 1, -1, -1):
            before -= fewer[i, held]
            held -= counts[i, rank]
            if counts[i, rank] > 0:
                share += counts[i, rank] * going[before]
        share /= size
        if 0 < share < RAREST:
            share, lost = 0.0, True
        if share > 0 and (size == n or truths[rank] == TRUE or truths[rank] == UNKNOWN):
            found[rank] = log_chances[rank] + math.log(share)
        going[rank] = 0.0 if truths[rank] == TRUE else share
    return found, lost


@compiled
def log_totals(logs: Array, classes: Array) -> Array:
    """The log of the sum of the terms in each of three classes."""
    tops, totals = np.full(3, -np.inf), np.zeros(3)
    for i in range(len(logs)):
        if logs[i] > tops[classes[i]]:
            tops[classes[i]] = logs[i]
    for i in range(len(logs)):
        if logs[i] - tops[classes[i]] > -NEGLIGIBLE:
            totals[classes[i]] += math.exp(logs[i] - tops[classes[i]])
    return tops + np.log(totals)


@compiled
def row_totals(
    counts: Array, log_ways: Array, log_masses: Array, ends: Array, scale: Array, has_sizes: bool
) -> Array:
    """For each row of masses, the mean of the values that have these `ends` and `scale`, one for each vector.

    It gives two ends, the mean size, the scale of those three, and the least value that has any chance.
    Unless `has_sizes`, the values are at most 1, so that light terms can be passed over.
    """
    total, found = len(log_ways), np.zeros((len(log_masses), 5))
    logs, reach = np.empty(total), 600 if has_sizes else NEGLIGIBLE
    for row in range(len(log_masses)):
        first, top, lowest = row * total, -VAST, math.inf
        for k in range(total):
            logs[k] = log_ways[k] + scale[first + k] * math.log(2)
        for i in range(len(counts) - 1):
            for k in range(total):
                logs[k] += counts[i, k] * log_masses[row, i]
        for k in range(total):
            if logs[k] > -VAST / 2:
                lowest = min(lowest, ends[0, first + k])
                top = top if ends[0, first + k] == ends[1, first + k] == 0 else max(top, logs[k])
        unit = top // math.log(2) if top > -VAST else 0.0
        least = most = size = 0.0
        for k in range(total):
            low, high, log = ends[0, first + k], ends[1, first + k], logs[k] - unit * math.log(2)
            if logs[k] > -VAST / 2 and not low == high == 0:
                weight, largest = math.exp(log) if log > -reach else 0.0, max(high, -low)
                lost = 0.0 if weight else largest * (1e-260 if has_sizes else 1e-21)
                least, most, size = (
                    least + weight * low - lost,
                    most + weight * high + lost,
                    size + weight * largest,
                )
        found[row, 0], found[row, 1], found[row, 2], found[row, 3], found[row, 4] = (
            least,
            most,
            size,
            unit,
            lowest,
        )
    return found
