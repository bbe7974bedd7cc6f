"""Proved statements that a later proof may use, and the library of them that ships with the package."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path

from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.arithmetic.rationals import Json
from cvartheory.kernel import Part, files
from cvartheory.kernel.algebra import Endless
from cvartheory.kernel.goals import Task
from cvartheory.kernel.meaning import Goals
from cvartheory.kernel.rules import Step
from cvartheory.kernel.rules.openings import OPENINGS, with_constants
from cvartheory.workers.limits import OverLimit, limit

LIBRARY = Path(__file__).with_name("library.json")
_FIELDS = ("format", "formula", "graph", "steps")


def _opened(parts: Iterable[Part], openings: Iterator[list[str]]) -> Iterator[Goals]:
    for part in parts:
        name, *settings = next(openings)
        if name == "goals":
            yield with_constants(part, tuple(settings))
        else:
            yield from _opened(OPENINGS[name](part, *settings), openings)  # type: ignore[operator]


class Lemma(str):
    """A proof, as a certificate lists it. As text it is its key, so a step can hold it.

    Nothing here is trusted, since the kernel checks each lemma of the finished proof.
    """

    entry: Json
    needs: list["Lemma"]

    @classmethod
    def of(cls, entry: Json, earlier: Mapping[str, "Lemma"]) -> "Lemma":
        lemma = cls(entry["key"])
        lemma.entry, lemma.needs = entry, [earlier[step[1]] for step in entry["steps"] if step[0] == "use"]
        return lemma

    @cached_property
    def _goals(self) -> list[Goals]:
        openings = (step for step in self.entry["steps"] if step[0] in OPENINGS)
        with limit():  # this is done once, so it does not count as the work of one attempt
            return Evaluation().run(rounding, list, _opened(files.statement_in(self.entry).parts, openings))
        raise OverLimit

    @cached_property
    def tasks(self) -> list[Task]:
        """In the kernel's order."""
        return [Task(goal, box) for box, goals, _ in self._goals for goal in goals]

    @cached_property
    def results(self) -> list[int]:
        """The places of the tasks that say more than that a part has a value."""
        results = {goal for cell in self._goals for goal in cell.results}
        goals = ((i, goal) for i, (goal, _) in enumerate(self.tasks) if goal)
        return [i for i, goal in goals if goal in results or type(goal[-1].term.operation) is Endless]


def _by_key(entries: Iterable[Json]) -> dict[str, Lemma]:
    known: dict[str, Lemma] = {}
    for entry in entries:
        known[entry["key"]] = Lemma.of(entry, known)
    return known


def lemma_from(proof: Json) -> Lemma:
    """From a certificate that has been checked."""
    entry = {field: proof[field] for field in _FIELDS if field in proof}
    key = hashlib.sha256(json.dumps(entry).encode()).hexdigest()[:12]
    return Lemma.of({"key": key} | entry, _by_key(proof.get("lemmas", [])))


def entries_for(steps: Iterable[Step]) -> list[Json]:
    """The lemmas of a proof, each after those that it uses itself."""
    found: dict[str, Json] = {}

    def add(lemma: Lemma) -> None:
        if lemma not in found:
            for needed in lemma.needs:
                add(needed)
            found[lemma] = lemma.entry

    for step in steps:
        if step[0] == "use" and isinstance(step[1], Lemma):
            add(step[1])
    return [*found.values()]


@cache
def library() -> tuple[Lemma, ...]:
    """Those that the prover tries by itself. The others in the file are steps toward them."""
    content = json.loads(LIBRARY.read_bytes())
    return tuple(lemma for lemma in _by_key(content["lemmas"]).values() if lemma in content["tried"])


def own_lemmas(lemmas: tuple[Lemma, ...]) -> tuple[Lemma, ...]:
    """Those that a user gave."""
    return tuple(lemma for lemma in lemmas if lemma not in library())
