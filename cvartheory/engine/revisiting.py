"""After a search, a closer look at some of the cases whose two sides it could not tell apart.

That look is too slow for them all. It goes to the simplest such case of each niche, so that true equalities
in one part of the range do not hide a slight violation in another.
"""

import math
from collections.abc import Iterator
from typing import Any

from cvartheory.arithmetic.rationals import key
from cvartheory.engine.outcome import Outcome, Status, look_closer
from cvartheory.engine.search import AFFORDABLE, Search

_BANDS = 10  # of complexity, which are the only classes that the cases of a foreign strategy have


def _one_of_each_class(search: Search, status: Status) -> Iterator[Outcome]:
    family, outcomes = search.claim._family, search.outcomes(status)
    outcomes.sort(key=lambda one: family.complexity(one.inputs) if family else len(repr(one.inputs)))
    covered: set[Any] = set()
    for i, outcome in enumerate(outcomes):
        classes = {i * _BANDS // len(outcomes)}
        if family:
            classes |= {*family.niches(outcome.inputs, family.distances(outcome.inputs) or {})}
        if not classes <= covered:
            covered |= classes
            yield outcome


def revisit(search: Search) -> list[Outcome]:
    """The new outcomes, which also take the place of the old ones in the search."""
    claim = search.claim
    found: list[Outcome] = []
    most = math.ceil(search.effort.revisited * min(claim._share, 1))
    for status in (Status.UNDECIDED, Status.TIED):
        chosen = [*_one_of_each_class(search, status)]
        for outcome in chosen[:: math.ceil(len(chosen) / most) or 1]:
            if search.violated or search.error:
                return found
            found.append(closer := look_closer(claim, outcome, AFFORDABLE))
            search.seen[key(outcome.inputs) if claim._family else repr(outcome.inputs)] = closer
            search.violated = closer.status == Status.VIOLATED
    return found
