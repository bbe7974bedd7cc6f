"""Where a command's claims come from: a paper that ships with the package, or a user's file or folder."""

import functools
from dataclasses import dataclass
from pathlib import Path

from cvartheory._errors import BadInput
from cvartheory.claims import catalogue
from cvartheory.claims.claim import Claim, made
from cvartheory.claims.gathering import Audit, gather, look_up
from cvartheory.cli.user_code import UserCode, diverted
from cvartheory.report.pages import versions
from cvartheory.storage.hashes import package_hash, require_same
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.verdict import judge


@functools.cache
def environment() -> dict[str, str]:
    return versions() | {"code": package_hash()}


@functools.lru_cache(1)
def _load(code: UserCode) -> Audit:
    created: list[Claim] = []
    token = made.set(created)
    try:
        return gather(code.modules(), created, code.name)
    finally:
        made.reset(token)


@dataclass(frozen=True)
class Source:
    code: UserCode | None
    paper: str

    @classmethod
    def of(cls, path: Path | None, paper: str | None = None, ids: list[str] | None = None) -> "Source":
        """With no path and no paper, it is the built-in paper that has the first of the ids."""
        if path and paper:
            raise BadInput("--claims takes the place of --paper, so give only one of them")
        if ids and not path and not paper:
            paper = catalogue.paper_of(ids[0])
        return cls(UserCode.of(path) if path else None, paper or catalogue.DEFAULT)

    def audit(self) -> Audit:
        return _load(self.code) if self.code else catalogue.built_in(self.paper)

    def known(self) -> dict[str, Claim]:
        """For a command that is given an id. The ids of the built-in papers are all distinct."""
        return self.audit().claims if self.code else catalogue.every_claim()

    def flags(self) -> list[str]:
        """Those that choose this source on the command line."""
        if self.code:
            return ["--claims", self.code.name]
        return ["--paper", self.paper] * (self.paper != catalogue.DEFAULT)

    def select(self, ids: list[str] | None) -> list[Claim]:
        """The claims with these ids in their usual order, or all of them."""
        claims = self.audit().claims
        wanted = [look_up(self.known(), id) for id in ids or claims]
        if stray := next((claim.id for claim in wanted if claim.id not in claims), None):
            raise BadInput(
                f"{stray} is a claim of {catalogue.paper_of(stray)}, and this run is of {self.paper}; "
                "take one paper at a time"
            )
        return [claim for claim in claims.values() if claim in wanted]

    def judge(self, id: str, effort: str, seed: int, wanted: dict[str, str]) -> Finding:
        """`wanted` is the `environment` of the process that writes the report."""
        require_same(wanted, environment())
        with diverted():
            return judge(self.audit().claims[id], effort, seed)
