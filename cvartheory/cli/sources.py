"""Where a command's claims come from: a paper that ships with the package, or a user's file or folder."""

import functools
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from cvartheory._errors import BadInput
from cvartheory.claims import catalogue
from cvartheory.claims.claim import Claim, made
from cvartheory.claims.files import known_texts, read_text
from cvartheory.claims.gathering import Audit, gather, look_up
from cvartheory.cli.user_code import UserCode
from cvartheory.report.pages import versions
from cvartheory.storage.hashes import file_hash, package_hash, users_files

FULL_PATHS = "cvartheory-paths.json"  # beside a report's copy of the claims, the copy of each file so named


def _copied_texts(code: UserCode) -> dict[str, str]:
    """The texts of the files that a copy of some claims names by their full paths on another machine."""
    listing = Path(code.files[0].absolute).with_name(FULL_PATHS) if code.files else None
    if listing is None or not listing.is_file():
        return {}
    try:
        places = json.loads(read_text(listing)).items()
        return {path: read_text(listing.parent / place) for path, place in places}
    except (json.JSONDecodeError, AttributeError, TypeError):
        raise BadInput(f"{listing} is damaged; get the report's folder again") from None


@functools.cache
def environment() -> dict[str, str]:
    return versions() | {"code": package_hash()}


def _load(code: UserCode, texts: dict[str, str]) -> Audit:
    """Run the code. A file that it names comes from `texts`, or else from the disk and into `texts`."""
    created: list[Claim] = []
    made_before, texts_before = made.set(created), known_texts.set(texts)
    try:
        return gather(code.modules(), created, code.name)
    finally:
        made.reset(made_before)
        known_texts.reset(texts_before)


@dataclass(frozen=True)
class Source:
    """It holds only text, so it can travel to a worker that has none of the user's files."""

    paper: str = catalogue.DEFAULT
    code: UserCode | None = None
    texts: tuple[tuple[str, str], ...] = ()  # the path and the text of each file that the code names

    @classmethod
    def of(cls, path: Path | None, paper: str | None = None, ids: list[str] | None = None) -> "Source":
        """With no path and no paper, it is the built-in paper that has the first of the ids."""
        if path and paper:
            raise BadInput("--claims takes the place of --paper, so give only one of them")
        if path:
            return cls._of_user(UserCode.of(path))
        if ids and not paper:
            paper = catalogue.paper_of(ids[0])
        return cls(paper or catalogue.DEFAULT)

    @classmethod
    def _of_user(cls, code: UserCode) -> "Source":
        """Only running the code shows which other files it needs."""
        texts = _copied_texts(code)
        audit = _load(code, texts)
        source = cls(code=code, texts=tuple(texts.items()))
        _remember(source, audit)
        return source

    def audit(self) -> Audit:
        if self.code is None:
            return catalogue.built_in(self.paper)
        if (audit := _last_loaded.get(self)) is None:
            audit = _load(self.code, dict(self.texts))
            _remember(self, audit)
        return audit

    def known(self) -> dict[str, Claim]:
        """For a command that is given an id. The ids of the built-in papers are all distinct."""
        return self.audit().claims if self.code else catalogue.every_claim()

    def flags(self) -> list[str]:
        """Those that choose this source on the command line."""
        if self.code:
            return ["--claims", self.code.name]
        if self.paper != catalogue.DEFAULT:
            return ["--paper", self.paper]
        return []

    def select(self, ids: list[str] | None) -> list[Claim]:
        """The claims with these ids in their usual order, or all of them."""
        claims, known = self.audit().claims, self.known()
        wanted = [look_up(known, id) for id in ids or claims]
        for claim in wanted:
            if claim.id not in claims:
                raise BadInput(
                    f"{claim.id} is a claim of {catalogue.paper_of(claim.id)}, and this run is of "
                    f"{self.paper}; take one paper at a time"
                )
        return [claim for claim in claims.values() if claim in wanted]

    def fingerprint(self) -> str:
        """Of the user's code, with the modules of their own that it has imported."""
        imported = [*map(file_hash, users_files())] if self.code else []
        return hashlib.sha256(repr((self, imported)).encode()).hexdigest()


# A process runs a user's code once, and holds the modules of only one user's code at a time.
_last_loaded: dict[Source, Audit] = {}


def _remember(source: Source, audit: Audit) -> None:
    _last_loaded.clear()
    _last_loaded[source] = audit
