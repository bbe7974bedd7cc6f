"""Where a command's claims come from: the paper, or a user's file."""

import functools
import sys
import traceback
import types
from contextlib import AbstractContextManager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from cvartheory._errors import BadInput
from cvartheory.engine.claim import Claim, by_id, claims_of, look_up, made
from cvartheory.engine.evidence import Finding
from cvartheory.engine.verdict import judge
from cvartheory.report.pages import versions
from cvartheory.storage.hashes import package_hash, require_same
from cvartheory.verify.catalogue import paper_claims


@functools.cache
def environment() -> dict[str, str]:
    return versions() | {"code": package_hash()}


def diverted() -> AbstractContextManager[object]:
    """What a user's code prints is no part of the results."""
    return redirect_stdout(sys.stderr)


@dataclass(frozen=True)
class Source:
    """A user's file travels with its text, so that a worker on another machine can load it."""

    name: str | None = None
    code: bytes = b""

    @classmethod
    def of(cls, path: Path | None) -> "Source":
        return cls() if path is None else cls(str(path), path.read_bytes())

    def claims(self) -> dict[str, Claim]:
        return paper_claims() if self.name is None else _load(self.name, self.code)

    def select(self, ids: list[str] | None) -> list[Claim]:
        """The claims with these ids in their usual order, or all of them."""
        claims = self.claims()
        wanted = [look_up(claims, id) for id in ids or claims]
        return [claim for claim in claims.values() if claim in wanted]

    def judge(self, id: str, effort: str, seed: int, wanted: dict[str, str]) -> Finding:
        """`wanted` is the `environment` of the process that writes the report."""
        require_same(wanted, environment())
        with diverted():
            return judge(self.claims()[id], effort, seed)


@functools.cache
def _load(name: str, code: bytes) -> dict[str, Claim]:
    module = sys.modules["cvartheory_user_claims"] = types.ModuleType("cvartheory_user_claims")
    module.__file__ = name
    sys.path.append(str(Path(name).resolve().parent))
    created: list[Claim] = []
    token = made.set(created)
    try:
        with diverted():
            exec(compile(code, name, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == name
        ]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise BadInput(f"{name}:{line}: {type(error).__name__}: {error}") from None
    finally:
        made.reset(token)

    if not (claims := by_id(claims_of(module, created), name)):
        raise BadInput(f"{name} has no claims; decorate a function with @ct.claim")
    return claims
