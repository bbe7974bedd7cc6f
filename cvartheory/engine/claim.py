"""A claim: a statement, the cases that it speaks of, and the function that compares its two sides."""

import difflib
import inspect
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from hypothesis.strategies import SearchStrategy

from cvartheory._checks import choice
from cvartheory._errors import BadInput, BadType
from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.engine.evidence import About, Chart, Evidence, Trial
from cvartheory.engine.family import Family, Strategy

VERDICTS = ("supported", "refuted", "inconclusive")

# While a user's file loads, this gathers the claims that it makes.
made: ContextVar[list["Claim"] | None] = ContextVar("made", default=None)


class Unmet(Exception):
    """The case lies outside the claim's hypotheses."""


@dataclass(frozen=True, repr=False, eq=False)
class Claim:
    """What `claim` makes of a function. Calling it calls that function.

    Attributes
    ----------
    id, title, statement, expect : str
    over : hypothesis.strategies.SearchStrategy
    """

    id: str
    statement: str
    over: SearchStrategy[Any] | None
    expect: str
    _function: Callable[[Any], Any]
    _about: About = field(default_factory=About)
    _study: Callable[[Trial], Evidence] | None = None  # a check by sampling, which never refutes
    _exhibit: Callable[[Trial], Chart] | None = None  # a plot that plays no part in the verdict
    _exists: bool = False  # the claim is that some case satisfies the comparison
    _share: float = 1.0  # of the usual number of cases, for a claim that is slow to evaluate

    def __call__(self, case: Any) -> Comparison:
        return self._function(case)

    @property
    def _family(self) -> Family | None:
        return self.over.family if isinstance(self.over, Strategy) else None

    @property
    def _note(self) -> str:
        return (
            " ".join((inspect.getdoc(self._function) or "").split())
            if inspect.isroutine(self._function)
            else ""
        )

    @property
    def title(self) -> str:
        return self._about.title or self._note.split(". ")[0].rstrip(".")

    def __repr__(self) -> str:
        return f"<Claim {self.id!r}: {self.statement}>"


def claims_of(module: ModuleType, created: list[Claim]) -> list[Claim]:
    """Those that a file's own functions made, and those made elsewhere that it names."""
    own = [one for one in created if getattr(one._function, "__module__", None) == module.__name__]
    for value in vars(module).values():
        items = value if isinstance(value, list | tuple) else [value]
        own += [item for item in items if isinstance(item, Claim)]
    return own


def by_id(claims: Iterable[Claim], where: str) -> dict[str, Claim]:
    """Ids name files, so they must differ by more than case."""
    found: dict[str, Claim] = {}
    for one in claims:
        if found.setdefault(one.id.casefold(), one) is not one:
            raise BadInput(
                f"{where} has two claims with the id {one.id!r}; ids must differ by more than case"
            )
    return {one.id: one for one in found.values()}


def look_up(claims: Mapping[str, Claim], id: str) -> Claim:
    if id not in claims:
        close = difflib.get_close_matches(id, claims, 3)
        hint = f"did you mean {' or '.join(close)}? " if close else ""
        raise BadInput(f"unknown claim {id!r}; {hint}`cvartheory list` shows the ids")
    return claims[id]


def claim(
    id: str, *, statement: str, over: SearchStrategy[Any], expect: str = "supported"
) -> Callable[[Callable[[Any], Comparison]], Claim]:
    """Turn a function from a case to a `Comparison` into a claim.

    Write the true value on the left and its bound on the right: plots label them so.

    Parameters
    ----------
    id : str
    statement : str
        In LaTeX, without dollar signs.
    over : hypothesis.strategies.SearchStrategy
        A family from `cvartheory.cases`, or any strategy of numbers and of tuples, lists or dicts of them.
        Only a family gets the local search and `probe`'s sweeps.
    expect : {"supported", "refuted", "inconclusive"}
        It decides the exit status of ``cvartheory verify``, and never the verdict.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("tangent", statement=r"e^x \\ge 1 + x", over=ct.cases.numbers(x=(-5, 5)))
    ... def tangent(case):
    ...     return ct.exp(case.x) >= 1 + case.x
    >>> ct.assert_holds(tangent)
    """
    if not isinstance(id, str) or not id.strip() or not id.isprintable() or len(id) > 200:
        raise BadInput(f"id must be 1 to 200 printable characters, got {id!r}")
    if not isinstance(statement, str):
        raise BadType(f"statement must be a string of LaTeX, got {statement!r}")
    if not isinstance(over, SearchStrategy):
        raise BadType(f"over must be a Hypothesis strategy such as ct.cases.crossing(), got {over!r}")
    choice("expect", expect, VERDICTS)

    def decorate(function: Callable[[Any], Comparison]) -> Claim:
        result = Claim(id, statement, over, expect, function)
        if (claims := made.get()) is not None:
            claims.append(result)
        return result

    return decorate


def assume(condition: Any) -> None:
    """Inside a claim, leave out a case that does not meet a hypothesis.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("square", statement=r"x^2 \\ge x", over=ct.cases.numbers(x=(0, 5)))
    ... def square(case):
    ...     ct.assume(case.x >= 1)
    ...     return case.x**2 >= case.x
    >>> ct.assert_holds(square)
    """
    if not condition:
        raise Unmet("the case does not meet an assumption of the claim")
