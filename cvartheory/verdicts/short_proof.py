"""A try at a proof after a search. Its limit is in work, so that a report is the same on every machine."""

from collections.abc import Iterator
from dataclasses import replace

from cvartheory._limits import Limit, limit
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.rules.tracing import has_box
from cvartheory.prover.tactics.paving import within
from cvartheory.search.explore import Search
from cvartheory.verdicts.conclusion import Conclusion, conclude

SHORT_PROOF = 120_000
_SHORT_OPERATIONS = 10**6  # on enclosures and terms, since one run of a claim may be long
_OPERATIONS_A_STEP = 50


def _earning(allowed: Limit, work: Iterator[int]) -> Iterator[int]:
    """Each step earns a few more operations, so a proof may go on through many integers if each is cheap."""
    for done in work:
        allowed.operations += _OPERATIONS_A_STEP
        yield done


def short_attempt(claim: Definition, share: float = 1.0) -> Attempt:
    """A claim about vectors gets less work, since each of its steps is slower."""
    attempt, work = Attempt(claim), share * SHORT_PROOF / (1 if has_box(claim) else 4)
    with limit(share=0.5, operations=_SHORT_OPERATIONS) as allowed:
        within(round(work), _earning(allowed, attempt.run()))
    return attempt


def missed_by_the_search(attempt: Attempt) -> Outcome | None:
    return attempt.violation or (attempt.paving.obstacle if attempt.paving else None)


def with_short_proof(search: Search, supported: Conclusion, seed: int) -> Conclusion:
    attempt = short_attempt(search.claim)
    if missed := missed_by_the_search(attempt):
        search.record(search.name(missed.inputs), missed)
        return conclude(search, seed)
    if attempt.certificate:
        return replace(supported, reason=attempt.reason, proof_certificate=attempt.certificate)
    return supported
