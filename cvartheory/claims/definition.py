"""All that was given for a claim. It is the record behind the public `Claim`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from hypothesis.strategies import SearchStrategy

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.about import About
from cvartheory.claims.evidence import Chart, Evidence, Trial
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.running import UsersFunction
from cvartheory.kernel.statement import Part


class Text(NamedTuple):
    """What was typed for a claim that is given as text, and the statement that it was read as."""

    source: Json
    part: Part
    remarks: tuple[str, ...] = ()  # on choices in reading it, on which a refutation may rest


@dataclass(frozen=True, eq=False, kw_only=True)
class Definition:
    id: str
    function: UsersFunction
    over: SearchStrategy[object] | None = None  # None if only a study checks it
    statement: str = ""  # as its author wrote it, which may be not at all
    expect: str = "supported"
    about: About = field(default_factory=About)
    study: Callable[[Trial], Evidence] | None = None  # a check by sampling, which never refutes
    exhibit: Callable[[Trial], Chart] | None = None  # a plot that plays no part in the verdict
    exists: bool = False  # the claim is that some case satisfies the comparison
    share: float = 1.0  # of the usual number of cases, for a claim that is slow to evaluate
    compiled: bool = True  # the search may run it as a program, in batches
    text: Text | None = None
    constant: str = ""  # the argument of the function whose best value a report gives
    amended: Json = field(default_factory=dict)  # how it differs from the claim that has its id

    @property
    def family(self) -> Family | None:
        return self.over.family if isinstance(self.over, Strategy) else None

    @property
    def note(self) -> str:
        """The docstring of the function, on one line."""
        if not inspect.isroutine(self.function):
            return ""
        return " ".join((inspect.getdoc(self.function) or "").split())

    @property
    def title(self) -> str:
        first_sentence, _, _ = self.note.partition(". ")
        return self.about.title or first_sentence.rstrip(".")
