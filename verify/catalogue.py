"""The paper's claims, gathered from the files of its folder."""

import functools
import importlib
import pkgutil
from pathlib import Path

from cvartheory.engine.claim import Claim
from cvartheory.verify.baudry2021._paper import GROUPS


@functools.cache
def paper_claims() -> dict[str, Claim]:
    """By id, in the order of the report."""
    names = [
        m.name
        for m in pkgutil.iter_modules([str(Path(__file__).with_name("baudry2021"))])
        if not (m.ispkg or m.name.startswith("_"))
    ]
    claims = [
        value
        for name in sorted(names, key=lambda name: (not name.startswith(("lemma", "theorem")), name))
        for value in vars(importlib.import_module(f"{__package__}.baudry2021.{name}")).values()
        if isinstance(value, Claim)
    ]
    return {claim.id: claim for claim in sorted(claims, key=lambda claim: GROUPS.index(claim._about.group))}
