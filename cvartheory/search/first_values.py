"""A search of their own for the least few values of each whole number and of each length.

Many bounds fail only there, where few random cases fall and a climb seldom stays.
"""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.case import Case
from cvartheory.claims.outcome import Outcome
from cvartheory.search.walker import Walker, by_score

_VALUES = 4


class _Group(NamedTuple):
    """The cases at which a measure has one value."""

    name: str
    value: int
    seen: list[Outcome]


def _groups(walker: Walker) -> list[_Group]:
    """The values are those of decided cases, so they meet the hypotheses. Tied lengths count as one."""
    decided = walker.search.decided
    measured = [walker.family.measures(one.inputs) for one in decided]
    names = [name for name, measure in measured[0].items() if type(measure) is int] if measured else []
    columns = {tuple(one[name] for one in measured): name for name in reversed(names)}
    return [
        _Group(name, value, [one for one, here in zip(decided, column, strict=True) if here == value])
        for column, name in columns.items()
        if len(values := sorted({*column}, key=abs)) > 1
        for value in values[:_VALUES]
    ]


def _fresh(walker: Walker, group: _Group, draws: int) -> Iterator[Values]:
    """Random cases of the group, most of them away from the edges."""
    family, (name, value, _) = walker.family, group
    for drawn in walker.drawn(draws):
        values = family.changed(drawn, {name: value}) if name in family.fields else drawn
        if (
            values
            and family.measures(values)[name] == value
            and (walker.rng.random() < 0.1 or walker.is_inner(values))
        ):
            yield values


def _search(walker: Walker, group: _Group, steps: int) -> None:
    search, family, (name, value, tried) = walker.search, walker.family, group

    def attempt(values: Values | None) -> Outcome | None:
        if not values or family.measures(values)[name] != value:
            return None
        outcome = walker.boundary.attempt(values)
        if outcome and outcome.relation:
            tried.append(outcome)
        return outcome

    leaders = search.leaders if name in family.fields else []
    brought = [family.changed(one.inputs, {name: value}) for one in leaders]
    fresh = _fresh(walker, group, 6 * steps) if family.kind is Case or name in family.fields else ()
    with search.with_new_elites():
        for outcome in [*by_score(tried)[:20], *tried[:100]]:
            search.enter_niches(outcome)
        for values in chain(brought, islice(fresh, steps // 3)):
            attempt(values)
        walker.refine(attempt, steps * 2 // 3)
        walker.polish(2)
        if walker.has_hypotheses() or family.kind is Case or search.budget.used:
            starts = [*walker.inner(tried), *by_score(search.leaders)[:2]]
            walker.boundary.slide_from([one.inputs for one in starts], steps, ("common",))


def search_first_values(walker: Walker, steps: int) -> None:
    """The groups share the steps. Laws with no sums get half, since small ones are often drawn."""
    steps //= 1 if walker.family.kind is Case or walker.search.budget.used else 2
    groups = [] if walker.search.violated else _groups(walker)
    for group in groups:
        if not walker.search.violated and not walker.search.finished:
            _search(walker, group, steps // max(len(groups), _VALUES) + 1)
