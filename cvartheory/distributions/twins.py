"""What the quantities of a law share when its numbers are variables.

Their arguments are a setting of their own, α, 1 − α, each point less the level, the masses, and the gaps
between the points. The differences are formed first, so that they lose no digits.
"""

import importlib
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from cvartheory.arithmetic.enclosure import Enclosure, computed
from cvartheory.arithmetic.functions.entry import OnArrays
from cvartheory.distributions.enclosed import Enclosures
from cvartheory.interface.checks import Array
from cvartheory.kernel.numbers import ZERO, Plain, Rational
from cvartheory.kernel.work import Undecided


def law_quantity(
    name: str, module: str, exactly: Callable[..., Plain] | None = None
) -> Callable[[Enclosures, Enclosures, Enclosure, Enclosure, Any], Enclosure]:
    """Its twin is the kernel `on_arrays` of a module. That loads on first use, as numba is slow to import.

    `exactly` takes the same as the result does, as rationals.
    """

    def twin(*arrays: Array) -> None:
        importlib.import_module(module).on_arrays(*arrays)

    def plain(setting: Plain, alpha: Plain, rest: Plain, *numbers: Any) -> Plain:
        points = (len(numbers) + 1) // 3
        if exactly is None or {*map(type, (alpha, *numbers))} != {Rational}:
            raise Undecided(f"{name} needs a plain run of the claim here")
        return exactly(numbers[:points], numbers[points : 2 * points], ZERO, alpha, setting)

    operation = OnArrays(name, twin, plain)

    def of_variables(
        support: Enclosures, masses: Enclosures, c: Enclosure, alpha: Enclosure, setting: Any
    ) -> Enclosure:
        gaps = (b - a for a, b in pairwise(support))
        return computed(operation, setting, alpha, 1 - alpha, *(x - c for x in support), *masses, *gaps)

    return of_variables
