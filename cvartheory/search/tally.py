"""Counts the distinct cases of a search in batches, in a fixed amount of memory.

A case sets a flag that a hash of its numbers chooses. Two cases may share one, so the count errs low.
"""

import numpy as np

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.scales import clamped
from cvartheory.interface.checks import Array

_BITS = 22
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Tally:
    """Only the share `rate` of the cases that floats left open got a closer look."""

    def __init__(self, rate: float) -> None:
        self.rate, self.count, self._flags = rate, 0, np.zeros(2**_BITS, bool)
        self._sums: dict[int, tuple[Values, float]] = {}

    def keys(self, numbers: Array) -> Array:
        """Two flags for each row: by its first number alone, and by them all. Each counts to nine digits."""
        words = ((numbers + 0.0).view(np.uint64) + np.uint64(2**21)) >> np.uint64(22)
        mixed = words * np.full(numbers.shape[1], _ODD).cumprod()
        mixed ^= mixed >> np.uint64(29)
        both = np.stack((mixed[:, 0], mixed.sum(axis=1) + _ODD))
        return (both * _ODD >> np.uint64(64 - _BITS)).astype(int)

    def are_new(self, keys: Array) -> Array:
        return ~self._flags[keys[1]]

    def add(self, keys: Array) -> None:
        self.count += len(set(keys[1, self.are_new(keys)].tolist()))
        self._flags[keys] = True

    def lacks(self, cases: list[Values]) -> int:
        """How many of these exact cases it has surely not counted. Their first number is as in `Tree`."""
        for case in cases:
            if id(case) not in self._sums:
                entries = (x for one in case.values() for x in (one if type(one) is tuple else [one]))
                self._sums[id(case)] = (
                    case,
                    sum(weight**0.5 * clamped(x) for weight, x in enumerate(entries, 2)),
                )
        sums = [self._sums[id(case)][1] for case in cases]
        return int((~self._flags[self.keys(np.array(sums, float).reshape(-1, 1))[0]]).sum())
