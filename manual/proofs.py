"""`python -m manual.proofs` writes the page of proofs, from the claims of the built-in papers."""

from pathlib import Path

from cvartheory.claims.catalogue import every_claim
from cvartheory.claims.claim import Claim, definition_of

PAGE = Path(__file__).parent.parent / "docs/proofs.md"
_OPENING = """# Proofs of the repairs and the sharper bounds

These proofs are in words, and were written for this project by a language model. No machine has checked them,
but the search tests each statement. [Concepts](concepts.md) defines the CVaR C_α, Kinf and the crossing
probability P. The laws whose CVaR reaches c form a union of convex sets Sₘ, one for each point xₘ above c,
and Kₘ is the least divergence from p to Sₘ. The ids that start with `riou-` use the notation of [their
report](../reports/riou2020/report.md).
"""


def _prose(text: str) -> str:
    return text.replace("*", "\\*").strip()


def _section(claim: Claim) -> str:
    about = definition_of(claim).about
    statement = f"```math\n{claim.statement}\n```"
    parts = [f"## {claim.id}", _prose(f"{claim.title}. {about.hypotheses}"), statement, _prose(about.proof)]
    return "\n\n".join(parts) + "\n"


def page() -> str:
    return "\n".join(
        [_OPENING, *(_section(claim) for claim in every_claim().values() if definition_of(claim).about.proof)]
    )


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
