"""What the statement files share: their place in the report, and their sampled checks and plots."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cvartheory.engine.claim import Claim
from cvartheory.engine.evidence import About, Chart, Evidence, Trial
from cvartheory.engine.paper import Paper

MAIN = "The paper’s lemmas and theorems"
APPENDIX = "The paper’s other statements and proof steps"
REPAIR = "Our repairs"
OURS = "Our sharper versions and conjecture"

PAPER = Paper(
    "Thompson Sampling for CVaR bandits",
    "Dorian Baudry, Romain Gautron, Emilie Kaufmann and Odalric-Ambrym Maillard, "
    "“Optimal Thompson Sampling strategies for support-aware CVaR bandits”, ICML 2021",
    groups=(MAIN, APPENDIX, REPAIR, OURS),
    summary="No repair changes a rate, so none of these faults threatens Theorems 1 to 3.",
    notation=(
        "The CVaR at level α is the mean of the lowest α of the mass. A support has M points, β has the sum "
        "n, and p = β/n. P is the chance that the CVaR under Dirichlet(β) weights reaches c. Kinf is the "
        "least KL divergence from p to a law whose CVaR reaches c.",
        "The reference instance has the support (0, ½, 1), masses in the proportions 3 : 4 : 3, α = ½ and "
        "c = 0.4. Where a statement needs them, the second law is (0.1, 0.4, 0.5), ε = 0.1, a level below "
        "the CVaR is 0.1, and any other real number is in the middle of its range.",
    ),
)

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
