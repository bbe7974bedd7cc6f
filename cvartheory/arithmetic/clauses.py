"""Relations joined by "and" and "or". They are kept as clauses, each of which needs a relation that holds."""

import math
from collections.abc import Callable, Iterable
from itertools import chain, product
from typing import TypeVar

from cvartheory.arithmetic.floats import Value
from cvartheory.arithmetic.relation import Relation
from cvartheory.kernel.statement import OPPOSITE
from cvartheory.kernel.work import Undecided

Clause = tuple[Relation, ...]
Clauses = tuple[Clause, ...]

_MOST = 100_000
_Part = TypeVar("_Part")


def _multiplied_out(*choices: tuple[_Part, ...]) -> Iterable[tuple[_Part, ...]]:
    if math.prod(map(len, choices)) > _MOST:
        raise Undecided("a comparison has too many parts joined by | and ~; write `or` and `not` in an `if`")
    return product(*choices)


def either(a: Clauses, b: Clauses) -> Clauses:
    return tuple(first + second for first, second in _multiplied_out(a, b))


def _opposites(relation: Relation) -> Clause:
    symbols = ["<", ">"] if relation.symbol == "==" else [OPPOSITE[relation.symbol]]
    return tuple(relation._replace(symbol=symbol) for symbol in symbols)


def negation(clauses: Clauses) -> Clauses:
    return tuple(tuple(chain(*map(_opposites, picked))) for picked in _multiplied_out(*clauses))


def truth(clauses: Clauses, holds: Callable[[Relation], bool | None] = Relation.holds) -> bool | None:
    """None where the answer turns on a relation that is not decided."""
    answer: bool | None = True
    for clause in clauses:
        answers = [holds(relation) for relation in clause]
        if True not in answers:
            if None not in answers:
                return False
            answer = None
    return answer


def sides(clauses: Clauses) -> list[Value]:
    return [side for clause in clauses for left, _, right in clause for side in (left, right)]


def with_sides(clauses: Clauses, change: Callable[[Value], Value]) -> Clauses:
    return tuple(
        tuple(Relation(change(left), symbol, change(right)) for left, symbol, right in clause)
        for clause in clauses
    )


def words(clauses: Clauses) -> str:
    return " and ".join(" or ".join(map(repr, clause)) for clause in clauses)
