"""The case at which a bound comes closest to the true value."""

import math
from dataclasses import dataclass
from typing import Any

from cvartheory.arithmetic.rationals import show
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.outcome import LONGEST_NUMBER, Status
from cvartheory.interface import checks
from cvartheory.interface.checks import Seed
from cvartheory.interface.display import Result, from_log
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
    """

    id: str
    case: Any
    truth: str
    bound: str
    log10_ratio: float | None
    status: str
    cases: int

    def _rows(self) -> list[tuple[str, str]]:
        ratio = "none" if self.log10_ratio is None else from_log(self.log10_ratio * math.log(10))
        sides = [("true value", self.truth), ("bound", self.bound), ("ratio", f"{ratio} ({self.status})")]
        return [
            ("claim", self.id),
            ("case", show(self.case, LONGEST_NUMBER)),
            *sides,
            ("searched", f"{self.cases:,} cases"),
        ]


def tightest(claim: Claim | str, *, effort: str = "quick", seed: Seed = 0) -> TightestCase:
    """Search for the case in which a bound comes closest to the true value.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, or the id of one that ships with the package.
    effort : {"quick", "full"}
        How long to search. "full" tries about eight times as many cases.
    seed : int or numpy.random.Generator
        The same seed gives the same search.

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
    bound = definition_of(as_claim(claim))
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
    )
