"""After a search, a closer look at some of the cases whose two sides it could not tell apart.

That look is too slow for them all. It goes to the simplest such case of each niche, so that true equalities
in one part of the range do not hide a slight violation in another.
"""

import math
from collections.abc import Hashable, Iterator

from cvartheory.claims.outcome import Outcome, Status, look_closer
from cvartheory.search.record import AFFORDABLE, Search

_BANDS = 10  # of complexity, which are the only classes that the cases of a foreign strategy have


def _one_of_each_class(search: Search, status: Status) -> Iterator[Outcome]:
    family, outcomes = search.claim.family, search.outcomes(status)
    outcomes.sort(key=lambda one: family.complexity(one.inputs) if family else len(repr(one.inputs)))
    covered: set[Hashable] = set()
    for i, outcome in enumerate(outcomes):
        classes: set[Hashable] = {i * _BANDS // len(outcomes)}
        if family:
            classes |= {*family.niches(outcome.inputs, family.distances(outcome.inputs) or {})}
        if not classes <= covered:
            covered |= classes
            yield outcome


def _look(search: Search, outcome: Outcome) -> Outcome:
    closer = look_closer(search.claim, outcome, AFFORDABLE)
    search.record(search.name(outcome.inputs), closer)
    return closer


def revisit(search: Search) -> list[Outcome]:
    """The new outcomes, which also take the place of the old ones in the search."""
    found: list[Outcome] = []
    most = math.ceil(search.effort.revisited * min(search.claim.share, 1))
    for status in (Status.UNDECIDED, Status.TIED):
        chosen = [*_one_of_each_class(search, status)]
        for outcome in chosen[:: math.ceil(len(chosen) / most) or 1]:
            if search.violated or search.error:
                return found
            found.append(_look(search, outcome))

    # Where too many cases are open, go on for as long as the closer look mostly decides them.
    surplus, failures = search.surplus_undecided, 0
    for outcome in search.outcomes(Status.UNDECIDED):
        if surplus <= 0 or failures > most or search.violated:
            break
        if _look(search, outcome).status in (Status.HOLDS, Status.TIED):
            surplus -= 1
        else:
            failures += 1
    return found
