"""Gathers the claims of a file or a folder, and the paper that they are about."""

import re
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import Any, NamedTuple

from cvartheory._errors import BadInput
from cvartheory.engine.claim import Claim
from cvartheory.engine.paper import Paper


class Audit(NamedTuple):
    paper: Paper | None
    claims: dict[str, Claim]  # by id, in the order of the report


def by_id(claims: Iterable[Claim], where: str) -> dict[str, Claim]:
    """Ids name files, so they must differ by more than case."""
    found: dict[str, Claim] = {}
    for one in claims:
        if found.setdefault(one.id.casefold(), one) is not one:
            raise BadInput(
                f"{where} has two claims with the id {one.id!r}; ids must differ by more than case"
            )
    return {one.id: one for one in found.values()}


def statement_files(names: Iterable[str]) -> list[str]:
    """The modules of a folder that hold claims, with lemma_2 before lemma_10. A leading _ marks a helper."""
    public = (name for name in names if not name.startswith(("_", ".")))
    return sorted(public, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))


def _named(module: ModuleType) -> list[Any]:
    return [
        item
        for value in vars(module).values()
        for item in (value if type(value) in (list, tuple) else [value])
    ]


def gather(modules: Sequence[ModuleType], created: Sequence[Claim], where: str) -> Audit:
    """The claims that the modules' own functions made, and those made elsewhere that they name."""
    names, named = {module.__name__ for module in modules}, [item for m in modules for item in _named(m)]
    claims = [one for one in created if getattr(one._function, "__module__", None) in names]
    claims += [item for item in named if isinstance(item, Claim)]
    papers = {id(item): item for item in named if isinstance(item, Paper)}
    if not claims:
        raise BadInput(f"{where} has no claims; decorate a function with @ct.claim")
    if len(papers) > 1:
        raise BadInput(f"{where} describes {len(papers)} papers; give each its own folder")
    paper = next(iter(papers.values()), None)
    order = list(paper.groups) if paper else []
    if order:
        claims.sort(key=lambda one: [*order, one._about.group].index(one._about.group))
    found = by_id(claims, where)
    mentioned = [name for one in claims for name in (one._about.repair, one._about.sharper)]
    mentioned += [paper.figure] if paper else []
    for name in [*mentioned, *(name for step in (paper.steps if paper else ()) for name in step.claims)]:
        if name and name not in found and paper:
            raise BadInput(f"{where} refers to the claim {name!r}, and has none with that id")
    return Audit(paper, found)
