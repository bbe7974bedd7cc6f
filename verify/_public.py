"""The public `probe`, `tightest` and `prove`, which take a built-in claim by its id."""

from collections.abc import Mapping, Sequence
from typing import Any

from cvartheory import _checks
from cvartheory._checks import Seed
from cvartheory._errors import BadInput, BadType
from cvartheory.engine.claim import Claim, look_up
from cvartheory.engine.proving import ProofResult, prove_claim
from cvartheory.engine.search import EFFORTS
from cvartheory.engine.sweep import TightestCase, sweep_grid, tightest_case
from cvartheory.engine.text_claim import is_inequality, text_claim
from cvartheory.report.probe import ProbeResult
from cvartheory.verify.catalogue import every_claim


def _as_claim(claim: Claim | str) -> Claim:
    if not isinstance(claim, Claim | str):
        raise BadType(f"claim must be an id or a function decorated with @ct.claim, got {claim!r}")
    return look_up(every_claim(), claim) if isinstance(claim, str) else claim


def probe(claim: Claim | str, /, sweep: Mapping[str, Any] | None = None, **instance: Any) -> ProbeResult:
    """Compare a bound with the true value while one or two of the claim's inputs vary.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, or the id of one that ships with the package.
    sweep : dict, optional
        The values to try for one or two inputs, such as ``{"n": [10, 100]}``. The default varies n, if the
        claim has one. For a crossing probability, "n" scales the counts `beta` and keeps their proportions as
        nearly as integers can. "scale" multiplies the support, c and epsilon.
    **instance
        The inputs that stay fixed, such as ``support``, ``beta``, ``alpha`` and ``c``. A float means the
        decimal that you typed. The defaults are the points (0, ½, 1) with masses in the proportions 3 : 4 :
        3, alpha = ½ and c = 0.4.

    Returns
    -------
    ProbeResult
        Both sides of the inequality at each case, which it can also plot and save.

    Examples
    --------
    >>> import cvartheory as ct
    >>> result = ct.probe("lemma-1", sweep={"n": [10, 100]}, beta=[3, 4, 3])
    >>> round(float(result.truth[0]), 8)
    0.07973745
    >>> result.status.tolist()
    ['holds', 'holds']
    >>> figure = result.figure()
    """
    claim = _as_claim(claim)
    return ProbeResult(claim.id, sweep_grid(claim, instance, sweep))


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
    return tightest_case(_as_claim(claim), _checks.choice("effort", effort, EFFORTS), _checks.entropy(seed))


def prove(
    claim: Claim | str, seconds: float = 60, *, given: Sequence[str] = (), integers: Sequence[str] = ()
) -> ProofResult:
    """Prove or refute a claim about single numbers, for all the values in their ranges.

    Parameters
    ----------
    claim : Claim or str
        An inequality as text, a claim of your own over `cases.numbers`, or the id of one that ships with the
        package. Text is read by a strict grammar and never run as Python. Every number in it is exact, and
        ``^`` and ``**`` both mean a power.
    seconds : float
        About how long to try before giving the verdict "inconclusive".
    given : list of str
        The hypotheses of an inequality in text, such as ``["0 <= p <= 1", "n >= 1"]``. A name that they give
        no range is any real number.
    integers : list of str
        The names in that text that stand for integers.

    Returns
    -------
    ProofResult
        The verdict, with the proof, the counterexample or the ranges that are still open.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("tangent", statement=r"e^x \\ge 1 + x", over=ct.cases.numbers(x=(-5, 5)))
    ... def tangent(case):
    ...     return ct.exp(case.x) >= 1 + case.x
    >>> ct.prove(tangent).verdict
    'proved'
    >>> result = ct.prove("log(1+x) <= x", given=["x > -1"])
    >>> result.verdict, result.formula
    ('proved', 'log(1 + x) <= x for real x, given x > -1')
    """
    if not _checks.real("seconds", seconds) > 0:
        raise BadInput(f"seconds must be positive, got {seconds}")
    if isinstance(claim, str) and is_inequality(claim):
        return prove_claim(text_claim(claim, given, integers), float(seconds))
    if given or integers:
        raise BadInput('given and integers belong to an inequality in text, such as "log(1+x) <= x"')
    return prove_claim(_as_claim(claim), float(seconds))
