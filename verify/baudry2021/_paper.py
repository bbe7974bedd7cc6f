"""What the statement files share: their place in the report, and their sampled checks and plots."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cvartheory.engine.claim import Claim
from cvartheory.engine.evidence import About, Chart, Evidence, Trial

CITATION = (
    "Dorian Baudry, Romain Gautron, Emilie Kaufmann and Odalric-Ambrym Maillard, "
    "“Optimal Thompson Sampling strategies for support-aware CVaR bandits”, ICML 2021"
)

MAIN = "The paper’s lemmas and theorems"
APPENDIX = "The paper’s other statements and proof steps"
REPAIR = "Our repairs"
OURS = "Our sharper versions and conjecture"
GROUPS = (MAIN, APPENDIX, REPAIR, OURS)

MISPRINT, WRONG_CONSTANT, MISSING_ASSUMPTION = "misprint", "wrong constant", "missing assumption"

Study = Callable[[Trial], Evidence]


def about(
    title: str,
    group: str,
    source: str = "",
    *,
    study: Study | None = None,
    exhibit: Callable[[Trial], Chart] | None = None,
    exists: bool = False,
    share: float = 1.0,
    **notes: str,
) -> Callable[[Claim], Claim]:
    """Describe a claim for the report. `notes` are the other fields of `About`."""
    changes: dict[str, Any] = {"_study": study, "_exhibit": exhibit, "_exists": exists, "_share": share}
    return lambda claim: replace(claim, _about=About(title, group, source, **notes), **changes)


def sampled(
    id: str, title: str, group: str, source: str, *, statement: str, method: str
) -> Callable[[Study], Claim]:
    """A claim that no single case can settle. Its study makes it supported or inconclusive."""
    return lambda study: Claim(
        id, statement, None, "supported", study, About(title, group, source, method=method), study
    )
