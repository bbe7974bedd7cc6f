"""What a best constant adds to the verdict on a claim that has `constant=`."""

from dataclasses import replace

from cvartheory.claims.amending import as_stored
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Status, evaluate
from cvartheory.search.explore import explore
from cvartheory.search.record import EFFORTS, Effort, Search
from cvartheory.verdicts.conclusion import Conclusion
from cvartheory.verdicts.constants.best import ConstantSearch
from cvartheory.verdicts.constants.result import Constant
from cvartheory.verdicts.constants.tunable import tunable_of
from cvartheory.verdicts.variant import concluded
from cvartheory.workers.limits import limit

_SHARE = 0.7  # of the time that is left
_MOST_FED = 100


def _run(finder: ConstantSearch, first: Search) -> Constant | None:
    if not first.error and not first.cut_short:
        with limit(share=_SHARE):
            finder.run(first)
    return finder.result if finder.result.reason else None


def beside_the_printed_value(search: Search, seed: int) -> Constant | None:
    """A case that needs more than the printed value goes into the search, where it may refute the claim."""
    claim = search.claim
    is_quick = search.effort == EFFORTS["quick"]
    finder = ConstantSearch(tunable_of(claim, claim.constant), search.effort, seed, brief=is_quick)
    constant, printed = _run(finder, search), finder.critical.height(finder.tunable.start)
    if not search.violated:
        found, beyond = sorted(finder.critical.found.values(), key=lambda one: one.score), finder.beyond
        heights = [*((one.score, one.inputs) for one in found), (beyond.case_height, beyond.case)]
        for inputs in [inputs for height, inputs in heights if height > printed + 1e-9][:_MOST_FED]:
            if (outcome := evaluate(claim, inputs)).status == Status.VIOLATED:
                search.record(search.name(inputs), outcome)
    return constant


def for_some_value(
    claim: Definition, effort: Effort, seed: int
) -> tuple[Search, Conclusion, Constant | None]:
    """No case can refute such a claim. It returns the search at the value that the verdict is about."""
    finder = ConstantSearch(tunable := tunable_of(claim, claim.constant), effort, seed)
    first = explore(finder.claim, effort, seed, thorough=True)
    constant = _run(finder, first)
    change = tunable.words(tunable.start)
    reason = f"No value of {tunable.name} was found that will do, and no case can refute such a claim."
    left_open = Conclusion("inconclusive", f"{reason} The formula and the cases are for {change}.")
    search, conclusion = first, None
    if constant and constant.growth and constant.growth.unbounded:
        return first, left_open, constant
    if constant and constant.safer and finder.conclusion:
        search, conclusion, variant = finder.search, finder.conclusion, constant.proved or constant.safer
        change = variant.change
        if constant.proved:
            conclusion = replace(conclusion, reason=variant.reason, proof_certificate=variant.certificate)
            search = replace(search, claim=as_stored(claim, (variant.certificate or {})["amended"]))
    elif not first.violated and not (constant and constant.monotone):
        conclusion = concluded(first, seed)
    if conclusion is None or conclusion.verdict == "refuted":
        return first, left_open, constant
    return search, replace(conclusion, reason=f"It was checked with {change}. {conclusion.reason}"), constant
