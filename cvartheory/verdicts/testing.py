"""One claim inside anybody's test suite."""

import warnings

from cvartheory.arithmetic.rationals import show
from cvartheory.claims.certificates import shown_formula
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.outcome import LONGEST_NUMBER
from cvartheory.interface import checks
from cvartheory.interface.checks import Seed
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.search.record import EFFORTS
from cvartheory.verdicts.verdict import judge


def assert_holds(claim: Claim, *, effort: str = "quick", seed: Seed = 0, seconds: float = 60) -> None:
    """Search for a counterexample, and raise an error unless the claim is supported. It is meant for pytest.

    It makes every check that ``cvartheory verify`` makes. A claim about numbers or short vectors then goes to
    the prover, as in `prove`, which may find a counterexample that the search has missed.

    Parameters
    ----------
    claim : Claim
        The claim to search. The verdict that it expects plays no part here.
    effort : {"quick", "full"}
        How long to search. "full" tries about eight times as many cases.
    seed : int or numpy.random.Generator
        The same seed gives the same search.
    seconds : float
        How long the prover may try. It stops sooner once it has a proof, or sees that it will find none.

    Raises
    ------
    AssertionError
        It gives a simplified counterexample if the claim is refuted, and the reason if it is inconclusive.

    Warns
    -----
    UserWarning
        If the claim is supported, but turned a number into a float, as the functions of `math` do.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("square", statement=r"x^2 \\ge x", over=ct.cases.numbers(x=(0, 5)))
    ... def square(case):
    ...     return case.x**2 >= case.x
    >>> ct.assert_holds(square)
    Traceback (most recent call last):
    AssertionError: square is refuted: 0.25 >= 0.5 is false at x = 1/2
    Checked: x^2 >= x for x in [0, 5]
    Replay: ct.assert_holds(square, effort='quick', seed=0)
    """
    __tracebackhide__ = True
    if not isinstance(claim, Claim):
        raise BadType(f"claim must be a function decorated with @ct.claim, got {claim!r}")
    seed = checks.entropy(seed)
    if not checks.real("seconds", seconds) > 0:
        raise BadInput(f"seconds must be positive, got {seconds}")
    finding = judge(claim, checks.choice("effort", effort, EFFORTS), seed, thorough=False, proving=seconds)
    if finding.verdict == "supported":
        if finding.doubt:
            warnings.warn(f"{claim.id} is supported, with a doubt. {finding.doubt}", stacklevel=2)
        return
    if sides := finding.counterexample:
        brief, exact = show(sides.case, LONGEST_NUMBER), show(sides.case)
        detail = f"{sides.left} {sides.relation} {sides.right} is false{sides.gap} at {brief}"
        if brief != exact:
            detail += f"\nExact case: {exact}"
    else:
        detail = f"{finding.reason} {finding.error or ''}".strip()
    name = getattr(definition_of(claim).function, "__name__", "claim").replace("<lambda>", "claim")
    replay = f"Replay: ct.assert_holds({name}, effort={effort!r}, seed={seed})"
    if formula := shown_formula(definition_of(claim), finding.certificate).text:
        detail += f"\nChecked: {formula}"
    raise AssertionError(f"{claim.id} is {finding.verdict}: {detail}\n{replay}")
