"""What each step of a written proof rests on, by the claims and the cited theorems that it names."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, pairwise

from cvartheory.report.markup import ids_in
from cvartheory.verdicts.finding import Finding

# A step starts with words in bold, or with the number of an item.
_START = re.compile(r"^(?:\*\*(?P<words>[^*\n]+?)[.:]?\*\*|(?P<number>\d+)\. )", re.MULTILINE)
_BRACKETED = re.compile(r"(?<!\S)\(([^()$]*)\)")  # an id with no hyphen could elsewhere be a plain word


@dataclass(frozen=True)
class Grounds:
    """`proved` has the ids of the claims that the kernel has checked, and `unproved` those of the others."""

    step: str
    proved: list[str]
    cited: list[str]
    unproved: list[str]


def _steps(proof: str) -> list[tuple[str, str]]:
    starts = [*_START.finditer(proof)]
    names = [
        "Opening" if starts else "The proof",
        *(one["words"] or f"Step {one['number']}" for one in starts),
    ]
    places = [0, *(one.start() for one in starts), len(proof)]
    texts = (" ".join(proof[a:b].split()) for a, b in pairwise(places))
    return [(name, text) for name, text in zip(names, texts, strict=True) if text]


def _plain(text: str) -> str:
    return " ".join(text.split()).casefold().replace("’", "'").replace("–", "-")


def grounds_of(finding: Finding, findings: Mapping[str, Finding], cited: Iterable[str]) -> list[Grounds]:
    """It is empty unless the proof is shown, and names a claim or a cited theorem."""
    found = []
    for step, text in _steps(finding.about.proof) if finding.verdict == "supported" else ():
        listed = (word.strip() for inside in _BRACKETED.findall(text) for word in inside.split(","))
        ids = [id for id in dict.fromkeys([*ids_in(text), *listed]) if id in findings and id != finding.id]
        theorems = [name for name in cited if _plain(name) in _plain(text)]
        proved = [id for id in ids if findings[id].proved]
        found.append(Grounds(step, proved, theorems, [id for id in ids if id not in proved]))
    return found if any(one.proved or one.cited or one.unproved for one in found) else []


def in_all(id: str, steps: list[Grounds]) -> Grounds:
    """One row for a whole proof."""
    columns = zip(*((one.proved, one.cited, one.unproved) for one in steps), strict=True)
    return Grounds(id, *([*dict.fromkeys(chain(*column))] for column in columns))
