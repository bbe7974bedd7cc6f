"""A claim: a statement, the cases that it speaks of, and the function that compares its two sides."""

import difflib
import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hypothesis.strategies import SearchStrategy

from cvartheory._checks import choice, real
from cvartheory._errors import BadInput, BadType
from cvartheory.arithmetic.enclosure import Comparison
from cvartheory.engine.evidence import About, Chart, Evidence, Trial
from cvartheory.engine.family import Family, Strategy
from cvartheory.engine.running import is_met
from cvartheory.engine.written import formula_of
from cvartheory.formulas.paths import Unmet
from cvartheory.formulas.statement import Formula

VERDICTS = ("supported", "refuted", "inconclusive")
FAULTS = ("misprint", "wrong constant", "missing assumption", "invalid step")

# While a user's file loads, this gathers the claims that it makes.
made: ContextVar[list["Claim"] | None] = ContextVar("made", default=None)


class Text(NamedTuple):
    """What was typed for a claim that is given as text, and the formula that it was read as."""

    source: dict[str, Any]
    formula: Formula


@dataclass(frozen=True, repr=False, eq=False)
class Claim:
    """A statement that can be checked, as `claim` makes it. Calling it on a case calls its function.

    Attributes
    ----------
    id : str
        Its name on the command line and in reports.
    title : str
        Its heading in a report. The default is the first sentence of the function's docstring.
    statement : str
        The inequality, in LaTeX. The default is the formula that the function computes.
    over : hypothesis.strategies.SearchStrategy
        The cases that it speaks of.
    expect : str
        The verdict that its author expects.
    """

    id: str
    _statement: str
    over: SearchStrategy[Any] | None
    expect: str
    _function: Callable[[Any], Any]
    _about: About = field(default_factory=About)
    _study: Callable[[Trial], Evidence] | None = None  # a check by sampling, which never refutes
    _exhibit: Callable[[Trial], Chart] | None = None  # a plot that plays no part in the verdict
    _exists: bool = False  # the claim is that some case satisfies the comparison
    _share: float = 1.0  # of the usual number of cases, for a claim that is slow to evaluate
    _text: Text | None = None

    def __call__(self, case: Any) -> Comparison:
        return self._function(case)

    @property
    def _family(self) -> Family | None:
        return self.over.family if isinstance(self.over, Strategy) else None

    def _formula(self, certificate: dict[str, Any] | None = None) -> Formula:
        """It is traced each time, since a constant that the function reads may have changed.

        With the certificate of a refutation, it is a formula that applies to that counterexample.
        """
        if self._text:
            return self._text.formula
        family, case = self._family, None
        if family and family.bounds() and certificate and "case" in certificate:
            case = family.parse(certificate["case"])
            case = None if family.problem(case) else case
        return formula_of(family, self._function, self._exists, case)

    @property
    def statement(self) -> str:
        return self._statement or self._formula().latex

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
        return f"<Claim {self.id!r}: {self._statement or self._formula().text}>"

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {statement}$" if (statement := self.statement) else None


def look_up(claims: Mapping[str, Claim], id: str) -> Claim:
    if id not in claims:
        close = difflib.get_close_matches(id, claims, 3)
        hint = f"did you mean {' or '.join(close)}? " if close else ""
        raise BadInput(f"unknown claim {id!r}; {hint}`cvartheory list` shows the ids")
    return claims[id]


def _described(id: str, statement: str, about: dict[str, str]) -> About:
    if not isinstance(id, str) or not id.strip() or not id.isprintable() or len(id) > 200:
        raise BadInput(f"id must be 1 to 200 printable characters, got {id!r}")
    for name, text in (about | {"statement": statement}).items():
        choice("argument", name, [*vars(About()), "statement"])
        if not isinstance(text, str):
            raise BadType(f"{name} must be a string, got {text!r}")
    if about.get("fault"):
        choice("fault", about["fault"], FAULTS)
    return About(**about)


def _registered(result: Claim) -> Claim:
    if (claims := made.get()) is not None:
        claims.append(result)
    return result


def claim(
    id: str,
    *,
    statement: str = "",
    over: SearchStrategy[Any],
    expect: str = "supported",
    exists: bool = False,
    share: float = 1.0,
    study: Callable[[Trial], Evidence] | None = None,
    exhibit: Callable[[Trial], Chart] | None = None,
    **about: str,
) -> Callable[[Callable[[Any], Comparison]], Claim]:
    """A decorator that turns a function into a claim, which the toolkit can then search or prove.

    The function receives a *case*, which is one choice of the inputs, and returns a comparison such as
    ``ct.exp(case.x) >= 1 + case.x``. Write the true value on the left and its bound on the right, since plots
    label the two sides so.

    Parameters
    ----------
    id : str
        The claim's name on the command line and in reports.
    statement : str, optional
        The inequality as you would print it, in LaTeX without dollar signs. Nothing checks it against the
        function, so results also give the formula that the function computes. The default is that formula,
        which only a claim about single numbers has.
    over : hypothesis.strategies.SearchStrategy
        The cases that the claim speaks of. This is usually a family from `cvartheory.cases`. Any Hypothesis
        strategy of numbers, or of tuples, lists or dicts of them, works too, but gets a weaker search and
        cannot be probed or proved.
    expect : {"supported", "refuted", "inconclusive"}
        The verdict that you expect. It decides the exit status of ``cvartheory verify``, and never the
        verdict.
    exists : bool
        If true, the claim is only that some case satisfies the inequality.
    share : float
        The fraction of the usual number of cases to try, for a claim that is slow to evaluate.
    study : callable, optional
        A further check by simulation or sampling. It takes an `audit.Trial` and returns an `audit.Evidence`.
    exhibit : callable, optional
        A function that takes an `audit.Trial` and returns an `audit.Chart` for the report. The chart plays no
        part in the verdict.
    **about : str
        The words of the claim's entry in the report: ``title``, ``group``, ``source`` (where the paper prints
        it), ``hypotheses``, ``method`` and ``proof``. ``sharper`` is the id of a stronger claim. For a
        refuted claim, ``repair`` is the id of the claim to use in its place, ``effect`` says what it means
        for the paper's theorems, and ``fault`` is "misprint", "wrong constant", "missing assumption" or
        "invalid step".

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("tangent", statement=r"e^x \\ge 1 + x", over=ct.cases.numbers(x=(-5, 5)))
    ... def tangent(case):
    ...     return ct.exp(case.x) >= 1 + case.x
    >>> ct.assert_holds(tangent)
    """
    described = _described(id, statement, about)
    if not isinstance(over, SearchStrategy):
        raise BadType(f"over must be a Hypothesis strategy such as ct.cases.crossing(), got {over!r}")
    choice("expect", expect, VERDICTS)
    if not 0 < real("share", share) <= 100:
        raise BadInput(f"share must lie in (0, 100], got {share}")
    return lambda function: _registered(
        Claim(id, statement, over, expect, function, described, study, exhibit, exists, share)
    )


def study(id: str, *, statement: str, **about: str) -> Callable[[Callable[[Trial], Evidence]], Claim]:
    """A decorator for a claim that is checked by simulation or sampling, since no single case can settle it.

    A statement about a limit is such a claim. The function takes a `Trial` and returns an `Evidence`. The
    verdict is supported or inconclusive, since sampling never refutes. The arguments are those of
    `cvartheory.claim`.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.audit.study("harmonic", statement=r"\\sum 1/n = \\infty")
    ... def harmonic(trial):
    ...     return ct.audit.Evidence(sum(1 / n for n in range(1, 10**4)) > 9, "The sum passes 9.", 1)
    >>> ct.assert_holds(harmonic)
    """
    described = _described(id, statement, about)
    return lambda function: _registered(
        Claim(id, statement, None, "supported", function, described, function)
    )


def assume(condition: Any) -> None:
    """Inside a claim, leave out a case that does not meet a hypothesis.

    The hypothesis is one comparison, or True or False. Join several with ``&``.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("square", statement=r"x^2 \\ge x", over=ct.cases.numbers(x=(0, 5)))
    ... def square(case):
    ...     ct.assume(case.x >= 1)
    ...     return case.x**2 >= case.x
    >>> ct.assert_holds(square)
    """
    if not is_met(condition):
        raise Unmet("assume got None" if condition is None else "")
