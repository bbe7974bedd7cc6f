"""Where a command's claims come from: a paper that ships with the package, or a user's file or folder."""

import json
from dataclasses import dataclass
from pathlib import Path

from cvartheory.claims import catalogue
from cvartheory.claims.claim import Claim, made
from cvartheory.claims.collecting import Audit, gather, look_up
from cvartheory.claims.files import known_texts, read_text
from cvartheory.cli.user_code import UserCode
from cvartheory.interface.errors import BadInput

FULL_PATHS = "cvartheory-paths.json"  # beside a report's copy of the claims, the copy of each file so named

# A process runs a user's code once, and holds the modules of only one user's code at a time.
_last_loaded: dict["Source", Audit] = {}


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


def _load(code: UserCode, texts: dict[str, str]) -> Audit:
    """Run the code. A file that it names comes from `texts`, or else from the disk and into `texts`."""
    _last_loaded.clear()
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
        if path:  # only running the code shows which other files it needs
            code = UserCode.of(path)
            audit = _load(code, texts := _copied_texts(code))
            source = cls(code=code, texts=tuple(texts.items()))
            _last_loaded[source] = audit
            return source
        return cls(paper or (catalogue.paper_of(ids[0]) if ids else None) or catalogue.DEFAULT)

    def audit(self) -> Audit:
        if self.code is None:
            return catalogue.built_in(self.paper)
        if self not in _last_loaded:
            _last_loaded[self] = _load(self.code, dict(self.texts))
        return _last_loaded[self]

    def known(self) -> dict[str, Claim]:
        """For a command that is given an id. The ids of the built-in papers are all distinct."""
        return self.audit().claims if self.code else catalogue.every_claim()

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
