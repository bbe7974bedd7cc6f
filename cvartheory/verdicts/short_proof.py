"""What follows a search that found no violation: a try at a proof, and a look for what no case can show.

The limit of a short try is in work, so that a report is the same on every machine.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import Outcome, Status
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.plan import has_box
from cvartheory.prover.tactics.paving import within
from cvartheory.search.record import Search
from cvartheory.search.touching import touch
from cvartheory.verdicts.conclusion import Conclusion, conclude
from cvartheory.verdicts.far import failure_far_out
from cvartheory.workers.limits import Limit, limit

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


def _attempt(claim: Definition, seconds: float) -> Attempt:
    attempt = Attempt(claim)
    with limit(seconds):
        deque(attempt.run(), maxlen=0)
    return attempt


def after_the_search(
    search: Search, supported: Conclusion, seed: int, prove: bool, seconds: float = 0
) -> Conclusion:
    """What these find goes into the search. With no `seconds`, the try at a proof is a short one."""
    found = None
    with limit(share=0.5):
        found = touch(search, Random(seed)) or failure_far_out(search)
    if prove and not (found and found.status == Status.VIOLATED):
        attempt = _attempt(search.claim, seconds) if seconds and not found else short_attempt(search.claim)
        if attempt.certificate:
            return replace(supported, reason=attempt.reason, proof_certificate=attempt.certificate)
        found = missed_by_the_search(attempt) or found
    if found:
        search.record(search.name(found.inputs), found)
    return conclude(search, seed) if found or search.violated else supported
