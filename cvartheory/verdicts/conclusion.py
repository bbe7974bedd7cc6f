"""What a search shows of a claim, and the words for it."""

from dataclasses import dataclass, replace
from random import Random

from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR, TYPED_DIGITS, advice
from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.certificates import refutation_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Sides, Status, settle
from cvartheory.kernel.statement import OPPOSITE
from cvartheory.search.record import Search
from cvartheory.search.revisiting import revisit
from cvartheory.search.shrink import plainness, shrink
from cvartheory.workers.limits import limit


@dataclass(frozen=True)
class Conclusion:
    """A verdict with its grounds. The fields are those of a `Finding`."""

    verdict: str
    reason: str
    doubt: str = ""
    counterexample: Sides | None = None
    witness: Sides | None = None
    certificate: Json | None = None
    proof_certificate: Json | None = None


def _certified(search: Search, seed: int) -> Outcome | None:
    """A shrunk violation, evaluated rigorously, or the last failure to get one. None if there was none."""
    claim, violations = search.claim, search.outcomes(Status.VIOLATED)
    if family := claim.family:
        violations = [outcome for outcome in violations if not family.problem(outcome.inputs)]
    if not violations:
        return None
    if family:
        violations.sort(key=lambda outcome: plainness(family, outcome.inputs))
        starts = [violations[0], max(violations, key=lambda outcome: outcome.score)]
        candidates = (shrink(claim, family, start, Random(seed)) for start in starts)
    else:
        candidates = (outcome for outcome in (search.elites.get("shrunk", violations[0]), violations[0]))
    for candidate in candidates:
        proven = settle(claim, candidate.inputs)
        if proven.status == Status.VIOLATED:
            break
    return proven


def _doubt(decided: list[Outcome]) -> str:
    doubts = [outcome.message for outcome in decided if outcome.message]
    return f"In {_cases(len(doubts))} the result is not certain: {doubts[0]}." if doubts else ""


def _cases(count: int) -> str:
    return f"{count:,} case{'' if count == 1 else 's'}"


def _put_off(search: Search) -> list[str]:
    count = search.put_off
    return [f"To save time, the search passed over {_cases(count)} with long sums."] if count else []


def _caveats(search: Search) -> list[str]:
    """What a reader must know of the cases that support a claim."""
    caveats, decided = [], search.decided
    if ties := [outcome.digits for outcome in decided if outcome.digits is not None]:
        caveats.append(
            f"Ties: in {len(ties):,} of them the two sides agree to at least {min(ties):,} digits."
        )
    if undecided := search.outcomes(Status.UNDECIDED):
        caveats.append(f"Left open: {len(undecided):,} more, because {undecided[0].message}.")
    if search.nearly:
        caveats.append(
            f"Nor was there one in {len(search.nearly):,} that meet an equation only to many digits."
        )
    caveats += _put_off(search)
    if doubt := _doubt(decided):
        caveats.append(doubt)
    elif floats := sorted(frozenset().union(*(outcome.floats for outcome in decided))):
        caveats.append(f"It takes the float {', '.join(floats[:3])}, of unknown origin, at face value.")
    return caveats


def _rests_on_rounding(outcome: Outcome) -> bool:
    """A short float of unknown origin, such as 0.0 from `math`, has lost all that would break a tie."""
    return bool(outcome.message) or any(len(name) <= TYPED_DIGITS for name in outcome.floats)


def _no_evidence(decided: list[Outcome], revisited: list[Outcome]) -> str | None:
    """Why cases that show no violation may still say nothing for the claim."""
    if all(_rests_on_rounding(one) and one.relation and one.relation.tied() for one in decided):
        why = decided[0].message or advice(decided[0].floats)
        return f"Every case is a tie within the error of a float: {why}."
    mostly_ties = sum(one.status == Status.TIED for one in decided) > 0.9 * len(decided)
    if mostly_ties and revisited and sum(one.blind for one in revisited) >= 0.9 * len(revisited):
        return "Nearly every case is a tie, in which a term is too small beside another to be seen."
    return None


def _from_violation(claim: Definition, proven: Outcome) -> Conclusion:
    """A witness is a violation of the opposite."""
    sides = proven.sides()
    if claim.exists:
        witness = replace(sides, relation=OPPOSITE[sides.relation])
        return Conclusion("supported", "A witness was found and checked exactly.", witness=witness)
    reason = "A counterexample is certified in proven arithmetic."
    if proven.floats:
        reason += (
            f" It rests on the float {', '.join(sorted(proven.floats))}, of unknown origin, and survives "
            f"a relative error of {PLAUSIBLE_ERROR:g} in it."
        )
    return Conclusion("refuted", reason, counterexample=sides, certificate=refutation_of(claim, proven))


def _why_inconclusive(search: Search, revisited: list[Outcome], uncertified: Outcome | None) -> str | None:
    """For a search with no proven violation. None if it supports the claim."""
    if search.error:
        return "The claim failed to run."
    if uncertified:
        return f"Floats show a violation that could not be certified: {uncertified.message or 'it vanishes'}."
    if doubted := search.outcomes(Status.DOUBTED):
        return f"A violation was seen, and does not count: {doubted[0].message}."
    if search.cut_short:
        return f"The search did not finish, and decided {_cases(search.cases)}."
    if search.claim.exists:
        return "No witness was found."
    if search.surplus_undecided > 0:
        undecided = search.outcomes(Status.UNDECIDED)
        return f"The search left {_cases(len(undecided))} open, because {undecided[0].message}."
    if not search.decided and search.nearly:
        nearly = _cases(len(search.nearly))
        return f"No case in exact fractions met the hypotheses. The claim held in {nearly} that nearly do."
    if not search.decided:
        forgotten = {one.message for one in search.seen.values() if one.message.endswith("None")}
        return f"No case met the hypotheses{''.join(f', since {why}' for why in forgotten)}."
    return _no_evidence(search.decided, revisited)


def conclude(search: Search, seed: int) -> Conclusion:
    """It first takes a closer look at the search's ties and open cases."""
    revisited = []
    with limit(share=0.5) as allowed:
        revisited = [] if search.cut_short else revisit(search)
    search.cut_short |= allowed.reached
    proven = _certified(search, seed)
    if proven and proven.status == Status.VIOLATED:
        search.record(search.name(proven.inputs), proven)
        return _from_violation(search.claim, proven)
    if reason := _why_inconclusive(search, revisited, uncertified=proven):
        return Conclusion("inconclusive", " ".join([reason, *_put_off(search)]))
    decided = search.decided
    reason = " ".join([f"No violation in {_cases(search.cases)}.", *_caveats(search)])
    return Conclusion("supported", reason, doubt=_doubt(decided))
