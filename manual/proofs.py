"""`python -m manual.proofs` writes the page of proofs, from the claims of the built-in papers."""

from pathlib import Path

from cvartheory.claims.catalogue import every_claim
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.report.markup import Links, linked_markdown, markdown_math
from cvartheory.report.written_proofs import proof_markdown

PAGE = Path(__file__).parent.parent / "docs/proofs.md"
_OPENING = """# Proofs of the repairs, the sharper bounds and the theorems

These proofs are in words, and were written for this project by a language model. The kernel has proved their
steps about plain numbers, which they name in brackets, and no machine has checked the rest. The search tests
each inequality. [The report](../reports/paper/report.md) says what each step rests on.
[Concepts](concepts.md) defines the CVaR C_α, Kinf and the crossing
probability P. The laws whose CVaR reaches c form a union of [convex sets](quantities.md#kinf) Sₘ, one for
each point xₘ above c, and Kₘ is the least divergence from p to Sₘ. An arm's *index* is the CVaR under its
random weights, and N_k(T) counts the pulls of arm k in T rounds.
The ids that start with `riou-` use the notation of [their
report](../reports/riou2020/report.md).
"""


def _section(claim: Claim, ids: Links) -> str:
    about = definition_of(claim).about
    if about.proof_format == "markdown":
        proof = proof_markdown(about.proof, ids)
    else:
        proof = linked_markdown(about.proof, ids)
    opening = f"{claim.title}. {about.hypotheses}".replace("*", r"\*").strip()
    return "\n\n".join([f"## {claim.id}", opening, markdown_math(claim.statement), "*Proof.*", proof]) + "\n"


def page() -> str:
    proved = {id: claim for id, claim in every_claim().items() if definition_of(claim).about.proof}
    links = {id: f"#{id}" for id in proved}
    return "\n".join([_OPENING, *(_section(claim, links) for claim in proved.values())])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
