"""From a claim to its verdict."""

import hashlib
from dataclasses import replace
from random import Random

from cvartheory.arithmetic.floats import PLAUSIBLE_ERROR
from cvartheory.arithmetic.relation import OPPOSITE
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.evidence import Trial
from cvartheory.claims.outcome import Outcome, Status, failure, settle
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.tactics.paving import within
from cvartheory.search import tightness
from cvartheory.search.explore import EFFORTS, Search, explore
from cvartheory.search.revisiting import revisit
from cvartheory.search.shrink import shrink
from cvartheory.verdicts import certificate
from cvartheory.verdicts.finding import Finding

SHORT_PROOF = 120_000


def _certified(search: Search, seed: int) -> Outcome | None:
    """A shrunk violation, evaluated rigorously, or the last failure to get one. None if there was none."""
    claim, violations = search.claim, search.outcomes(Status.VIOLATED)
    if not violations:
        return None
    if family := claim.family:
        violations.sort(key=lambda outcome: family.complexity(outcome.inputs))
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
    return f"In {len(doubts):,} cases the result is not certain: {doubts[0]}." if doubts else ""


def _caveats(search: Search) -> list[str]:
    """What a reader must know of the cases that support a claim."""
    caveats, decided = [], search.decided
    if ties := [outcome.digits for outcome in decided if outcome.digits is not None]:
        caveats.append(
            f"Ties: in {len(ties):,} of them the two sides agree to at least {min(ties):,} digits."
        )
    if undecided := search.outcomes(Status.UNDECIDED):
        caveats.append(f"Left open: {len(undecided):,} more, because {undecided[0].message}.")
    if doubt := _doubt(decided):
        caveats.append(doubt)
    elif floats := sorted(frozenset().union(*(outcome.floats for outcome in decided))):
        caveats.append(f"It takes the float {', '.join(floats[:3])}, of unknown origin, at face value.")
    return caveats


def _no_evidence(decided: list[Outcome], revisited: list[Outcome]) -> str | None:
    """Why cases that show no violation may still say nothing for the claim."""
    if all(one.message and one.relation and one.relation.tied() for one in decided):
        return f"Every case is a tie within the error of a float: {decided[0].message}."
    mostly_ties = sum(one.status == Status.TIED for one in decided) > 0.9 * len(decided)
    if mostly_ties and revisited and sum(one.blind for one in revisited) >= 0.9 * len(revisited):
        return "Nearly every case is a tie, in which a term is too small beside another to be seen."
    return None


def _judge_search(finding: Finding, search: Search, seed: int) -> None:
    revisited = revisit(search)
    claim, decided = search.claim, search.decided
    undecided = search.outcomes(Status.UNDECIDED)
    finding.cases, finding.error, finding.region = len(decided), search.error, tightness.region(search)
    finding.tried = finding.region["summary"]
    if search.closest and not claim.exists:
        finding.closest = search.closest.sides()
        finding.closest_interior = search.elites["interior"].sides() if "interior" in search.elites else None

    proven = _certified(search, seed)
    if proven and proven.status == Status.VIOLATED and claim.exists:
        sides = proven.sides()
        finding.witness = replace(sides, relation=OPPOSITE[sides.relation])
        finding.verdict, finding.reason = "supported", "A witness was found and checked exactly."
    elif proven and proven.status == Status.VIOLATED:
        finding.counterexample, finding.certificate = proven.sides(), certificate.write(claim, proven)
        finding.verdict, finding.reason = "refuted", "A counterexample is certified in proven arithmetic."
        if proven.floats:
            finding.reason += (
                f" It rests on the float {', '.join(sorted(proven.floats))}, of unknown origin, and survives "
                f"a relative error of {PLAUSIBLE_ERROR:g} in it."
            )
    elif search.error:
        finding.reason = "The claim failed to run."
    elif proven:
        finding.reason = (
            f"Floats show a violation that could not be certified: {proven.message or 'it vanishes'}."
        )
    elif doubted := search.outcomes(Status.DOUBTED):
        finding.reason = f"A violation was seen, and does not count: {doubted[0].message}."
    elif claim.exists:
        finding.reason = "No witness was found."
    elif search.surplus_undecided > 0:
        finding.reason = f"{len(undecided):,} cases were left open, because {undecided[0].message}."
    elif not decided:
        forgotten = {one.message for one in search.seen.values() if one.message.endswith("None")}
        finding.reason = f"No case met the hypotheses{''.join(f', since {why}' for why in forgotten)}."
    elif reason := _no_evidence(decided, revisited):
        finding.reason = reason
    else:
        finding.verdict, finding.doubt = "supported", _doubt(decided)
        finding.reason = " ".join([f"No violation in {len(decided):,} cases.", *_caveats(search)])


def _try_proof(finding: Finding, search: Search, seed: int) -> None:
    """Try a short proof.

    Its limit is counted in work and not in seconds, so that the report is the same on every machine.
    """
    attempt = Attempt(search.claim)
    within(SHORT_PROOF, attempt.run())
    if found := attempt.violation or (attempt.paving.obstacle if attempt.paving else None):
        search.record(search.name(found.inputs), found)
        finding.verdict, finding.doubt = "inconclusive", ""
        _judge_search(finding, search, seed)
    elif attempt.certificate:
        finding.proved, finding.proof_certificate = True, attempt.certificate
        finding.reason = attempt.reason


def claim_seed(claim: Definition, seed: int) -> int:
    """Each claim has its own stream, so that its result does not depend on which others are run."""
    return int.from_bytes(hashlib.sha256(f"{seed} {claim.id}".encode()).digest()[:8], "big")


def longest_first(claims: list[Claim]) -> list[Claim]:
    """An order that keeps all the workers busy to the end."""
    return sorted(claims, key=lambda claim: (claim.over is None, definition_of(claim).study is not None))[
        ::-1
    ]


def judge(public: Claim, effort: str, seed: int, thorough: bool = True) -> Finding:
    """Search, sample and give the verdict. Unless `thorough`, stop at a violation and plot nothing."""
    claim = definition_of(public)
    seed = claim_seed(claim, seed)
    trial = Trial(seed, effort == "full")
    finding = Finding(
        claim.id,
        "inconclusive",
        0,
        "",
        claim.expect,
        claim.title,
        claim.statement,
        claim.note,
        claim.about,
    )
    if claim.over is not None:
        search = explore(claim, EFFORTS[effort], seed, thorough)
        _judge_search(finding, search, seed)
        if finding.verdict == "supported" and thorough:
            _try_proof(finding, search, seed)
        if thorough and not search.error:
            finding.charts += tightness.chart(search)
            finding.looseness = tightness.looseness(claim)
        if thorough:
            formula = claim.formula(finding.certificate)
            finding.formula, finding.latex = formula.text, formula.latex
            finding.statement = claim.statement or formula.latex
            finding.no_formula = "" if formula.text else formula.missing
    try:
        if claim.exhibit and thorough:
            finding.charts.insert(0, claim.exhibit(trial))
        if claim.study:
            evidence = claim.study(trial)
            if claim.over is None or finding.verdict == "supported":
                finding.verdict = "supported" if evidence.passed else "inconclusive"
            finding.reason = f"{finding.reason} {evidence.summary}".strip()
            finding.cases += evidence.cases
            finding.region = finding.region or {"summary": "Only the instances that this entry lists."}
            finding.tables += evidence.tables
            finding.charts += evidence.charts
    except Exception as error:
        finding.error = failure(claim, error, None)
        if finding.verdict != "refuted":
            finding.verdict, finding.reason = "inconclusive", "The sampled check failed to run."
    return finding
