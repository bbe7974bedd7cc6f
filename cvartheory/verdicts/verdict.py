"""From a claim to its verdict."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cvartheory.arithmetic.rationals import Json, to_json
from cvartheory.claims.amending import is_unnamed
from cvartheory.claims.certificates import shown_formula
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.evidence import Chart, Evidence, Trial
from cvartheory.claims.outcome import Sides, failure
from cvartheory.formulas.statement import Formula
from cvartheory.prover.plan import has_box
from cvartheory.search import tightness
from cvartheory.search.explore import MAIN_SHARE, explore
from cvartheory.search.record import EFFORTS
from cvartheory.verdicts.conclusion import Conclusion, conclude
from cvartheory.verdicts.constants.in_a_verdict import beside_the_printed_value, for_some_value
from cvartheory.verdicts.constants.result import Constant
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.repairing import Failure, failure_of
from cvartheory.verdicts.short_proof import after_the_search
from cvartheory.workers.limits import limit

_AFTER_VIOLATION = 0.1


def claim_seed(claim: Definition, seed: int) -> int:
    """Each claim has its own stream, so that its result does not depend on which others are run."""
    return int.from_bytes(hashlib.sha256(f"{seed} {claim.id}".encode()).digest()[:8], "big")


def longest_first(claims: list[Claim]) -> list[Claim]:
    """An order that keeps all the workers busy to the end. Samples and constants take the longest."""

    def length(one: Claim) -> tuple[bool, bool, float]:
        claim = definition_of(one)
        return claim.study is not None, bool(claim.constant), claim.share

    return sorted(claims, key=length, reverse=True)


class _Sampled(NamedTuple):
    """What a claim's exhibit and its study gave."""

    exhibits: list[Chart]
    evidence: Evidence | None = None
    error: str | None = None


def _sample(claim: Definition, trial: Trial, thorough: bool) -> _Sampled:
    exhibits = []
    try:
        if claim.exhibit and thorough:
            with limit(share=0.5):
                exhibits.append(claim.exhibit(trial))
        if not claim.study:
            return _Sampled(exhibits)
        evidence = Evidence(passed=False, summary="The sampled check did not finish.", cases=0)
        with limit(share=MAIN_SHARE):
            evidence = claim.study(trial)
        checked = Evidence(
            passed=bool(evidence.passed),
            summary=evidence.summary,
            cases=int(evidence.cases),
            tables=list(evidence.tables),
            charts=list(evidence.charts),
        )
        return _Sampled(exhibits, checked)
    except Exception as error:
        return _Sampled(exhibits, error=failure(claim, error, None))


def _with_samples(searched: Conclusion, sampled: _Sampled) -> Conclusion:
    """Sampling can withdraw support. It never refutes, and never undoes a refutation."""
    if sampled.error and searched.verdict != "refuted":
        return replace(searched, verdict="inconclusive", reason="The sampled check failed to run.")
    if sampled.evidence is None:
        return searched
    withdrawn = searched.verdict == "supported" and not sampled.evidence.passed
    reason = f"{searched.reason} {sampled.evidence.summary}".strip()
    return replace(searched, verdict="inconclusive" if withdrawn else searched.verdict, reason=reason)


@dataclass(frozen=True)
class _Searched:
    """What the search adds to a finding."""

    conclusion: Conclusion
    formula: Formula
    cases: int = 0
    error: str | None = None
    region: Json = field(default_factory=dict)
    closest: Sides | None = None
    closest_interior: Sides | None = None
    charts: list[Chart] = field(default_factory=list)
    looseness: dict[str, float] = field(default_factory=dict)
    failure: Failure | None = None
    constant: Constant | None = None


_NO_SEARCH = _Searched(Conclusion("supported", reason=""), Formula())  # so that a study alone decides


def _search(claim: Definition, effort: str, seed: int, thorough: bool, proving: float) -> _Searched:
    if is_unnamed(claim):
        search, conclusion, constant = for_some_value(claim, EFFORTS[effort], seed)
        claim = search.claim
    else:
        # A violation settles the verdict. A best constant still needs the worst one.
        planned = replace(EFFORTS[effort], after_violation=1.0 if claim.constant else _AFTER_VIOLATION)
        search = explore(claim, planned, seed, thorough)
        conclusion = conclude(search, seed)
        goes_on = thorough or (proving and conclusion.verdict == "supported")
        constant = beside_the_printed_value(search, seed) if claim.constant and goes_on else None
        if constant and search.violated and conclusion.verdict != "refuted":
            conclusion = conclude(search, seed)
        if conclusion.verdict == "supported" and goes_on and not claim.exists:
            conclusion = after_the_search(search, conclusion, seed, bool(proving) or has_box(claim), proving)
    closest = None if claim.exists else search.closest
    interior = search.elites.get("interior") if closest else None
    formula = shown_formula(claim, conclusion.certificate) if thorough else Formula()
    charts, looseness, where = list[Chart](), {}, None
    if thorough and not search.error and not search.cut_short:
        if conclusion.verdict == "refuted":
            where, charts = failure_of(search, seed, mend=effort == "full" or not claim.about.repair)
        with limit(share=0.5):
            charts = charts or ([] if constant and constant.growth else tightness.chart(search))
            looseness = tightness.looseness(claim)
    return _Searched(
        conclusion=conclusion,
        cases=search.cases,
        error=search.error,
        region=tightness.region(search),
        closest=closest.sides() if closest else None,
        closest_interior=interior.sides() if interior else None,
        charts=charts,
        looseness=looseness,
        formula=formula,
        failure=where,
        constant=constant,
    )


def _finding(claim: Definition, searched: _Searched, sampled: _Sampled) -> Finding:
    conclusion = _with_samples(searched.conclusion, sampled)
    evidence = sampled.evidence or Evidence(passed=False, summary="", cases=0)
    listed_instances = {"summary": "Only the instances that this entry lists."} if sampled.evidence else {}
    formula = searched.formula
    return Finding(
        id=claim.id,
        verdict=conclusion.verdict,
        cases=searched.cases + evidence.cases,
        reason=conclusion.reason,
        expect=claim.expect,
        title=claim.title,
        statement=claim.statement or formula.latex,
        note=claim.note,
        about=claim.about,
        formula=formula.text,
        latex=formula.latex,
        no_formula="" if formula.text else formula.missing,
        doubt=conclusion.doubt,
        tried=searched.region.get("summary", ""),
        region=searched.region or listed_instances,
        closest=searched.closest,
        closest_interior=searched.closest_interior,
        counterexample=conclusion.counterexample,
        witness=conclusion.witness,
        certificate=conclusion.certificate,
        proved=conclusion.proof_certificate is not None,
        proof_certificate=conclusion.proof_certificate,
        error=sampled.error or searched.error,
        looseness=searched.looseness,
        looseness_case=to_json(claim.family.typical()) if claim.family and searched.looseness else None,
        sampled=claim.study is not None,
        tables=evidence.tables,
        charts=[*sampled.exhibits, *searched.charts, *evidence.charts],
        failure=searched.failure,
        constant=searched.constant,
    )


def unfinished(public: Claim, reason: str) -> Finding:
    """For a claim whose check gave nothing."""
    nothing = _Searched(Conclusion("inconclusive", reason), Formula())
    return replace(_finding(definition_of(public), nothing, _Sampled([])), cut_short=True)


def judge(
    public: Claim,
    effort: str,
    seed: int,
    thorough: bool = True,
    seconds: float = math.inf,
    proving: float = 0,
) -> Finding:
    """Search, sample and give the verdict. Unless `thorough`, stop at a violation and plot nothing.

    The search has `seconds`, and its conclusion a quarter as long again. A claim that it supports goes on to
    the prover for `proving` seconds, or if that is 0 and the check is thorough, for a short try.
    """
    claim, finding = definition_of(public), unfinished(public, "")
    seed = claim_seed(claim, seed)
    with limit(seconds / MAIN_SHARE) as allowed:
        searched = _NO_SEARCH if claim.over is None else _search(claim, effort, seed, thorough, proving)
        finding = _finding(claim, searched, _sample(claim, Trial(seed, full=effort == "full"), thorough))
    if not allowed.late:
        return finding
    return replace(finding, reason=f"{finding.reason} {overran(seconds)}".strip(), cut_short=True)


def overran(seconds: float) -> str:
    return f"The check was cut short by its limit of {seconds:g} seconds."
