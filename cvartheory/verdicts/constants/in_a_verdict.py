"""What a best constant adds to the verdict on a claim that has `constant=`."""

from dataclasses import replace

from cvartheory._limits import limit
from cvartheory.claims.amending import as_stored
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Status, evaluate
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS, Effort, Search
from cvartheory.verdicts.conclusion import Conclusion
from cvartheory.verdicts.constants.best import Hunt
from cvartheory.verdicts.constants.dial import dial_of
from cvartheory.verdicts.constants.result import Constant
from cvartheory.verdicts.variant import concluded

_SHARE = 0.7  # of the time that is left
_MOST_FED = 100


def _run(hunt: Hunt, first: Search) -> Constant | None:
    if not first.error and not first.cut_short:
        with limit(share=_SHARE):
            hunt.run(first)
    return hunt.result if hunt.result.reason else None


def beside_the_printed_value(search: Search, seed: int) -> Constant | None:
    """A case that needs more than the printed value goes into the search, where it may refute the claim."""
    claim = search.claim
    hunt = Hunt(
        claim.id,
        dial_of(claim, claim.constant),
        search.effort,
        seed,
        brief=search.effort == EFFORTS["quick"],
    )
    constant, printed = _run(hunt, search), hunt.needs.height(hunt.dial.start)
    if not search.violated:
        needy = sorted(hunt.needs.found.values(), key=lambda one: one.score)
        if hunt.beyond.case and hunt.beyond.case_height > printed + 1e-9:
            needy.append(Outcome(hunt.beyond.case, Status.HOLDS, score=hunt.beyond.case_height))
        for need in [one for one in needy if one.score > printed + 1e-9][:_MOST_FED]:
            if (outcome := evaluate(claim, need.inputs)).status == Status.VIOLATED:
                search.record(search.name(need.inputs), outcome)
    return constant


def _left_open(hunt: Hunt) -> Conclusion:
    reason = f"No value of {hunt.dial.name} was found that will do, and no case can refute such a claim."
    return Conclusion(
        "inconclusive", f"{reason} The formula and the cases are for {hunt.dial.words(hunt.dial.start)}."
    )


def for_some_value(
    claim: Definition, effort: Effort, seed: int
) -> tuple[Search, Conclusion, Constant | None]:
    """No case can refute such a claim. It returns the search at the value that the verdict is about."""
    hunt = Hunt(claim.id, dial_of(claim, claim.constant), effort, seed)
    first = explore(hunt.claim, effort, seed, thorough=True)
    constant = _run(hunt, first)
    if constant and constant.growth and constant.growth.unbounded:
        return first, _left_open(hunt), constant
    if constant and constant.safer and hunt.conclusion:
        search, conclusion, variant = hunt.search, hunt.conclusion, constant.proved or constant.safer
        change = variant.change
        if constant.proved:
            conclusion = replace(conclusion, reason=variant.reason, proof_certificate=variant.certificate)
            search = replace(search, claim=as_stored(claim, (variant.certificate or {})["amended"]))
    elif not first.violated and not (constant and constant.monotone):
        search, conclusion, change = first, concluded(first, seed), hunt.dial.words(hunt.dial.start)
    else:
        return first, _left_open(hunt), constant
    if conclusion.verdict == "refuted":
        return first, _left_open(hunt), constant
    return search, replace(conclusion, reason=f"It was checked with {change}. {conclusion.reason}"), constant
