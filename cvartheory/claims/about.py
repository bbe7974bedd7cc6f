"""The words of a claim's entry in a report."""

from dataclasses import dataclass

from cvartheory._checks import choice
from cvartheory._errors import BadType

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


def described(about: dict[str, str]) -> About:
    """From the keywords that a user gave to `claim` or `study`."""
    for name, text in about.items():
        choice("argument", name, [*vars(About()), "statement"])
        if not isinstance(text, str):
            raise BadType(f"{name} must be a string, got {text!r}")
    if about.get("fault"):
        choice("fault", about["fault"], FAULTS)
    return About(**about)
