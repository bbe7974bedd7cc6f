"""The public `best_constant`, with its words and its plot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cvartheory.arithmetic.rationals import show
from cvartheory.claims.certificates import formula_as_read
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.outcome import LONGEST_NUMBER
from cvartheory.claims.text_claim import Macros, claim_or_text, is_inequality
from cvartheory.interface import checks
from cvartheory.interface.checks import Seed
from cvartheory.interface.display import Result, formula_row
from cvartheory.interface.errors import BadInput
from cvartheory.search.record import EFFORTS
from cvartheory.verdicts.constants.best import ConstantSearch
from cvartheory.verdicts.constants.result import Constant, growth_chart, variants_of
from cvartheory.verdicts.constants.tunable import tunable_of, tunable_text
from cvartheory.verdicts.verdict import claim_seed, overran
from cvartheory.workers.limits import limit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class BestConstant(Constant, Result):
    """What `best_constant` returns. A *bolder* value makes a stronger claim, and a *safer* one a weaker.

    Attributes
    ----------
    id, name : str
        The claim's id, and the name of the constant.
    value : float or None
        The safest value that any case was seen to need, or the limit of that need. `bolder` and `proved` say
        what is certain. It is None if no constant will do, if the need still moves where the search ends, or
        if the claim is not monotone in the constant.
    reason : str
        That result in words.
    monotone : bool or None
        Whether, on the cases and the values that were tried, the claim only gets safer as the constant moves
        one way. It is None if no case changed its verdict.
    safer_is : str
        That way, which is "larger" or "smaller".
    bolder : Variant or None
        The refutation of a slightly bolder value, with its certificate.
    safer : Variant or None
        The verdict on a slightly safer value, from a fresh search and a short try at a proof.
    proved : Variant or None
        The proof for the boldest value that could be proved, which may be `value` itself.
    tightest : dict or None
        The case that needs the safest value, with fractions written as text.
    growth : Growth or None
        The best constant as a function of one input.
    formula : str
        An inequality in text, as it was read. It is empty for any other claim.
    """

    formula: str = ""

    def figure(self) -> "Figure":
        """Draw the best constant against one input, as a matplotlib figure."""
        from cvartheory.report.figures import draw

        if (chart := growth_chart(self)) is None:
            raise BadInput(f"there is no curve to draw. {self.reason}")
        return draw(chart)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("claim", self.id), *formula_row(self.formula), ("result", self.reason)]
        if self.safer_is:
            rows.append(("direction", f"A {self.safer_is} {self.name} is safer."))
        rows += [(one.verdict, f"{one.change}. {one.reason}") for one in variants_of(self).values()]
        if self.tightest:
            rows.append(("tightest", show(self.tightest, LONGEST_NUMBER)))
        if (growth := self.growth) and growth.order and growth.order not in self.reason:
            rows.append(("growth", f"A fit to the cases that were tried gives the order {growth.order}."))
        return rows


def best_constant(
    claim: Claim | str,
    constant: str | None = None,
    *,
    against: str | None = None,
    effort: str = "quick",
    seed: Seed = 0,
    seconds: float = 300,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    macros: Macros = None,
) -> BestConstant:
    """Find the best value of a constant in a claim, with a verdict on each side of it.

    Parameters
    ----------
    claim : Claim or str
        A claim of your own, the id of one that ships with the package, or an inequality as text.
    constant : str, optional
        The constant's name. In a claim it is a further argument of the function, as C is in
        ``def bound(case, C=1)``. The default is the claim's own ``constant``, and "C" for text.
    against : str, optional
        The input against which to give the best constant as a curve, such as "n", or "M" for the number of
        points. By default it is one with which the constant grows, if there is one.
    effort : {"quick", "full"}
        How long each search is. "full" tries about eight times as many cases.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    seconds : float
        A limit on the time, after which the result has what was found so far and says so.
    given, integers, macros
        The hypotheses, the integers and the macros of an inequality in text, as for `prove`.

    Returns
    -------
    BestConstant
        The best value that was found, what is refuted, supported and proved beside it, and the tightest case.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("peak", over=ct.cases.numbers(x=(0, 1)), constant="C")
    ... def peak(case, C=1):
    ...     return case.x * (1 - case.x) <= C
    >>> best = ct.best_constant(peak, "C")
    >>> best.value, best.bolder.verdict, best.safer.verdict
    (0.25, 'refuted', 'proved')
    """
    budget, seed = EFFORTS[checks.choice("effort", effort, EFFORTS)], checks.entropy(seed)
    if not checks.real("seconds", seconds) > 0:
        raise BadInput(f"seconds must be positive, got {seconds}")
    if isinstance(claim, str) and is_inequality(claim):
        tunable = tunable_text(claim, constant or "C", given, integers, macros)
    else:
        bound = definition_of(claim_or_text(claim, given, integers, macros))
        if not (name := constant or bound.constant):
            raise BadInput(f"{bound.id} names no constant; give the name of an argument of its function")
        tunable, seed = tunable_of(bound, name), claim_seed(bound, seed)
    finder = ConstantSearch(tunable, budget, seed, against)
    with limit(float(seconds)) as allowed:
        finder.run()
    reason = f"{finder.result.reason} {overran(seconds) if allowed.late else ''}".strip()
    return BestConstant(**vars(replace(finder.result, reason=reason)), formula=formula_as_read(tunable.whole))
