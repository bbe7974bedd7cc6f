"""The papers that ship with the package. Each is a folder of `cvartheory.verify`, and loads on first use."""

import functools
import importlib
import pkgutil

from cvartheory.claims.claim import Claim
from cvartheory.claims.collecting import Audit, by_id, gather, look_up, statement_files
from cvartheory.interface.checks import choice
from cvartheory.interface.errors import BadType

DEFAULT = "baudry2021"
_PAPERS = "cvartheory.verify"


def _contents(package: str) -> list[pkgutil.ModuleInfo]:
    return list(pkgutil.iter_modules(importlib.import_module(package).__path__))


def papers() -> list[str]:
    return [module.name for module in _contents(_PAPERS) if module.ispkg]


@functools.cache
def built_in(paper: str = DEFAULT) -> Audit:
    folder = f"{_PAPERS}.{choice('paper', paper, papers())}"
    names = statement_files(module.name for module in _contents(folder) if not module.ispkg)
    return gather([importlib.import_module(f"{folder}.{name}") for name in names], [], paper)


def paper_claims() -> dict[str, Claim]:
    """Those of the default paper."""
    return built_in().claims


def every_claim() -> dict[str, Claim]:
    return by_id((claim for paper in papers() for claim in built_in(paper).claims.values()), "the catalogue")


def paper_of(id: str) -> str | None:
    """The built-in paper that has this claim, if there is one."""
    return next((paper for paper in papers() if id in built_in(paper).claims), None)


def as_claim(claim: Claim | str) -> Claim:
    """A claim itself, or the built-in one that has this id."""
    if not isinstance(claim, Claim | str):
        raise BadType(f"claim must be an id or a function decorated with @ct.claim, got {claim!r}")
    return look_up(every_claim(), claim) if isinstance(claim, str) else claim
