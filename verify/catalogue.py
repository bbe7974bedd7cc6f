"""The paper's claims, gathered from the files of its folder."""

import functools
import importlib
import pkgutil
from pathlib import Path
from typing import Any

from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.relation import ends, middle
from cvartheory.engine.claim import Claim, by_id
from cvartheory.engine.outcome import evaluate
from cvartheory.verify.baudry2021._paper import APPENDIX, PAPER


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
    return by_id(sorted(claims, key=lambda claim: PAPER.groups.index(claim._about.group)), PAPER.title)


def crossing_bounds(inputs: dict[str, Any]) -> list[dict[str, Any]]:
    """The bound of each claim on the crossing probability whose hypotheses these inputs meet."""
    bounds = []
    for claim in paper_claims().values():
        family = claim._family
        if not family or set(family.fields) != set(inputs) or claim._about.group == APPENDIX:
            continue
        if family.problem(values := family.parse(inputs)) or not (
            relation := evaluate(claim, values).relation
        ):
            continue
        if ends(relation.left, 20) == ends(value(family.case(values).probability), 20):
            bound = {"id": claim.id, "relation": relation.symbol, "bound": middle(relation.right)}
            bounds.append(bound | {"holds": relation.holds()})
    return bounds
