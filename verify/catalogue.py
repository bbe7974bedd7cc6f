"""The papers that ship with the package, gathered from the folders beside this file."""

import functools
import importlib
import pkgutil
from pathlib import Path
from typing import Any

from cvartheory._checks import choice
from cvartheory.arithmetic.enclosure import value
from cvartheory.arithmetic.relation import ends, middle
from cvartheory.engine.claim import Claim
from cvartheory.engine.gathering import Audit, by_id, gather, statement_files
from cvartheory.engine.outcome import evaluate
from cvartheory.verify.baudry2021._paper import READINGS, STEPS

DEFAULT = "baudry2021"
_HERE = Path(__file__).parent


def papers() -> list[str]:
    return [module.name for module in pkgutil.iter_modules([str(_HERE)]) if module.ispkg]


@functools.cache
def built_in(paper: str = DEFAULT) -> Audit:
    folder = _HERE / choice("paper", paper, papers())
    names = statement_files(path.stem for path in folder.glob("*.py"))
    return gather([importlib.import_module(f"{__package__}.{paper}.{name}") for name in names], [], paper)


def paper_claims() -> dict[str, Claim]:
    """Those of the default paper."""
    return built_in().claims


def every_claim() -> dict[str, Claim]:
    return by_id((claim for paper in papers() for claim in built_in(paper).claims.values()), "the catalogue")


def paper_of(id: str) -> str | None:
    """The built-in paper that has this claim, if there is one."""
    return next((paper for paper in papers() if id in built_in(paper).claims), None)


def crossing_bounds(inputs: dict[str, Any]) -> list[dict[str, Any]]:
    """The bound of each claim on the crossing probability whose hypotheses these inputs meet."""
    bounds = []
    for claim in paper_claims().values():
        family = claim._family
        if not family or set(family.fields) != set(inputs) or claim._about.group in (READINGS, STEPS):
            continue
        if family.problem(values := family.parse(inputs)) or not (
            relation := evaluate(claim, values).relation
        ):
            continue
        if ends(relation.left, 20) == ends(value(family.case(values).probability), 20):
            bound = {"id": claim.id, "relation": relation.symbol, "bound": middle(relation.right)}
            bounds.append(bound | {"holds": relation.holds()})
    return bounds
