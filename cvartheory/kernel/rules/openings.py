"""The first steps of a proof, which act on a part of the statement. The last of them gives its goals."""

from collections.abc import Iterator
from itertools import product
from types import MappingProxyType

from ..boxes import Side, narrowed
from ..goals import Task
from ..meaning import Goals, Path, goals_of
from ..normal import algebra_on
from ..numbers import Ball, Rational, rational_from
from ..statement import Part
from ..terms import VARIABLE, as_term, variable
from ..work import expect, require

# The signs that x − c may have where x stands in this relation to c.
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, ">=": {0, 1}, ">": {1}}


def narrow(part: Part, index: str, end: str) -> Iterator[Part]:
    """A hypothesis x ≥ c, for a constant c ≥ a, lets the side of x start at a. So it is with x ≤ c ≤ a."""
    hypothesis, a = part.hypotheses[int(index)], rational_from(end)
    (x, c), signs = hypothesis.arguments, _SIGNS[str(hypothesis.operation)]
    if c.operation == VARIABLE:
        x, c, signs = c, x, {-sign for sign in signs}
    gap = (path := Path({}, {}, [])).number(c) - a
    require(not path.goals)  # the term is the value of c
    require(not path.answers)  # on the only path
    pairs = product(signs, algebra_on({}).signs(gap))  # x − a is the sum of x − c and c − a
    possible = {sign for s, t in pairs for sign in ({-1, 0, 1} if s * t < 0 else {s or t})}
    side = narrowed(old := part.variables[x.leaf], a, frozenset(possible))
    side = side.integers() if old.whole else side
    expect(side.low < side.high)
    yield part._replace(variables={**part.variables, x.leaf: side})


def omit(part: Part, *indices: str) -> Iterator[Part]:
    """What holds without some of the hypotheses holds with them."""
    kept = (one for i, one in enumerate(part.hypotheses) if str(i) not in indices)
    yield part._replace(hypotheses=tuple(kept))


def each(part: Part, name: str) -> Iterator[Part]:
    """What holds for each value of an integer holds for all of them."""
    side = part.variables[name]
    require(side.whole)
    low, high = side.finite_ends()
    for n in map(Rational, range(int(low), int(high) + 1)):
        yield part._replace(variables={**part.variables, name: Side(n, n, whole=True)})


def with_constants(part: Part, names: tuple[str, ...]) -> Goals:
    """A variable with a bounded side is some number in a ball around that side."""
    ends = {name: part.variables[name].finite_ends() for name in names}
    return goals_of(part, {variable(name): as_term(Ball(a).union(Ball(b))) for name, (a, b) in ends.items()})


def goals(part: Part, *constants: str) -> Iterator[Task]:
    """A part follows from its goals, as `meaning.py` explains. The named variables count as constants."""
    box, found, _ = with_constants(part, constants)
    return (Task(goal, MappingProxyType(box)) for goal in found)  # type: ignore[arg-type]


OPENINGS = {"narrow": narrow, "omit": omit, "each": each, "goals": goals}
