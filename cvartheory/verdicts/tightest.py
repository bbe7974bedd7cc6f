"""The case at which a bound comes closest to the true value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cvartheory.arithmetic.rationals import show
from cvartheory.claims.certificates import formula_as_read
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.outcome import LONGEST_NUMBER, Status
from cvartheory.claims.text_claim import Macros, claim_or_text
from cvartheory.interface import checks
from cvartheory.interface.checks import Seed
from cvartheory.interface.display import Result, formula_row, from_log
from cvartheory.interface.errors import BadInput
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS
from cvartheory.search.revisiting import revisit
from cvartheory.verdicts.verdict import claim_seed

WORDS = {
    Status.HOLDS: "holds",
    Status.TIED: "equal",
    Status.VIOLATED: "violated",
    Status.UNDECIDED: "undecided",
    Status.DOUBTED: "undecided",
}


@dataclass(frozen=True, repr=False)
class TightestCase(Result):
    """What `tightest` returns: the case that came closest to failing, or that failed by the most.

    Attributes
    ----------
    id : str
        The claim's id.
    case : dict
        The inputs, with fractions written as text. ``probe(id, **case)`` explores around them.
    truth, bound : str
        The left and the right side. They are decimal text, since they may be too small for a float.
    log10_ratio : float or None
        The logarithm to base 10 of the side that should be smaller, divided by the other. It is None unless
        the two sides have the same sign.
    status : str
        One of "holds", "equal" and "violated". A violation here has no certificate, and ``cvartheory verify``
        gives one.
    cases : int
        The number of cases that were compared.
    formula : str
        An inequality in text, as it was read. It is empty for any other claim.
    """

    id: str
    case: Any
    truth: str
    bound: str
    log10_ratio: float | None
    status: str
    cases: int
    formula: str = ""

    def _rows(self) -> list[tuple[str, str]]:
        ratio = "none" if self.log10_ratio is None else from_log(self.log10_ratio * math.log(10))
        sides = [("true value", self.truth), ("bound", self.bound), ("ratio", f"{ratio} ({self.status})")]
        return [
            ("claim", self.id),
            *formula_row(self.formula),
            ("case", show(self.case, LONGEST_NUMBER)),
            *sides,
            ("searched", f"{self.cases:,} cases"),
        ]


def tightest(
    claim: Claim | str,
    *,
    effort: str = "quick",
    seed: Seed = 0,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    macros: Macros = None,
) -> TightestCase:
    """Search for the case in which a bound comes closest to the true value.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, the id of one that ships with the package, or an inequality as text.
    effort : {"quick", "full"}
        How long to search. "full" tries about eight times as many cases.
    seed : int or numpy.random.Generator
        The same seed gives the same search.
    given, integers, macros
        The hypotheses, the integers and the macros of an inequality in text, as for `prove`.

    Returns
    -------
    TightestCase
        The closest case that the search found. A closer one may exist.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("peak", statement=r"x(1-x) \\le 1/2", over=ct.cases.numbers(x=(0, 1)))
    ... def peak(case):
    ...     return case.x * (1 - case.x) <= 0.5
    >>> ct.tightest(peak).case
    {'x': '1/2'}
    """
    bound = definition_of(claim_or_text(claim, given, integers, macros))
    budget, seed = EFFORTS[checks.choice("effort", effort, EFFORTS)], checks.entropy(seed)
    if bound.over is None or bound.exists:
        raise BadInput(f"{bound.id} is no bound on single cases, so it has no tightest one")
    search = explore(bound, budget, claim_seed(bound, seed), thorough=True)  # as `verify` searches
    revisit(search)
    closest = search.closest
    if search.error or closest is None:
        raise BadInput(search.error or f"no case of {bound.id} could be decided")
    sides = closest.sides()
    return TightestCase(
        id=bound.id,
        case=sides.case,
        truth=sides.left,
        bound=sides.right,
        log10_ratio=sides.log10_ratio,
        status=WORDS[closest.status],
        cases=search.cases,
        formula=formula_as_read(bound),
    )
