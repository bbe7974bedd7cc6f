"""The words of a claim's entry in a report."""

import os
from dataclasses import dataclass, fields

from cvartheory._checks import choice
from cvartheory._errors import BadType
from cvartheory.claims.files import beside_caller, read_text

FAULTS = ("misprint", "wrong constant", "missing assumption", "invalid step")


@dataclass(frozen=True)
class About:
    """What the report says of a statement. `fault` and `effect` show only if it is refuted."""

    title: str = ""
    group: str = "Claims"
    source: str = ""
    hypotheses: str = ""
    fault: str = ""
    repair: str = ""
    effect: str = ""
    proof: str = ""
    method: str = ""
    sharper: str = ""
    proof_format: str = "text"  # or "markdown", for a proof that was read from a file


_KEYWORDS = [field.name for field in fields(About) if field.name != "proof_format"]


def described(about: dict[str, str], proof: str | os.PathLike[str]) -> About:
    """From the keywords that a user gave to `claim` or `study`."""
    for name, text in about.items():
        choice("argument", name, [*_KEYWORDS, "statement"])
        if not isinstance(text, str):
            raise BadType(f"{name} must be a string, got {text!r}")
    if about.get("fault"):
        choice("fault", about["fault"], FAULTS)
    if isinstance(proof, str):
        return About(**about, proof=proof)
    if not isinstance(proof, os.PathLike):
        raise BadType(f"proof must be a string, or the Path of a Markdown file, got {proof!r}")
    return About(**about, proof=read_text(beside_caller(proof)).rstrip(), proof_format="markdown")
