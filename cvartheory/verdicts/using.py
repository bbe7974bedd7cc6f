"""Turns what a user passes as `using` into proved lemmas. None is ever taken on trust."""

import json
import os
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cvartheory.arithmetic.rationals import Json, show, to_json
from cvartheory.claims.catalogue import as_claim
from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import LONGEST_NUMBER
from cvartheory.claims.text_claim import Macros, is_inequality, stating, text_claim
from cvartheory.claims.written import traced
from cvartheory.interface.errors import BadInput, BadType
from cvartheory.kernel.boxes import REALS
from cvartheory.kernel.statement import Part, free_variables
from cvartheory.kernel.work import Undecided
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.lemmas import Lemma, lemma_from, library
from cvartheory.verdicts.certificate import MAX_BYTES, checked_proof
from cvartheory.workers.limits import limit

_MOST = 50


class Offered(NamedTuple):
    """A claim that is still to be proved, or the bytes of a certificate, or else why it is of no use."""

    name: str
    claim: Definition | None = None
    certificate: bytes = b""
    fault: str = ""


def _offered(item: Any, macros: Macros) -> Offered:
    if isinstance(item, os.PathLike) or (isinstance(item, str) and item.lower().endswith(".json")):
        with Path(item).expanduser().open("rb") as file:
            return Offered(os.fspath(item), certificate=file.read(MAX_BYTES + 1))
    if isinstance(item, str) and is_inequality(item):
        return Offered(item, definition_of(text_claim(item, macros=macros)))
    if isinstance(item, str | Claim):
        return Offered((claim := as_claim(item)).id, definition_of(claim))
    if isinstance(item, dict):
        return Offered(str(item.get("formula", item.get("claim"))), certificate=json.dumps(item).encode())
    if not hasattr(item, "proof"):
        raise BadType(
            f"a lemma is a text, a claim, a result of prove or a certificate's path, got {item!r:.80}"
        )
    if item.proof is None:
        return Offered(item.formula or item.id, fault=f"it is {item.verdict}")
    return _offered(item.proof, macros)


def offered(using: object, macros: Macros) -> list[Offered]:
    """It reads them all first, so that a mistake in one costs no time."""
    using = () if using is None else using
    items = [*using] if isinstance(using, Iterable) and not isinstance(using, str | dict) else [using]
    if len(items) > _MOST:
        raise BadInput(f"using has {len(items)} lemmas, above the limit of {_MOST}")
    return [_offered(item, macros) for item in items]


def _as_a_step(lemma: Part, claim: Part) -> Part:
    """With the claim's ranges, and those of its hypotheses that bear on the lemma's variables."""
    names = {*lemma.variables}
    for _ in claim.hypotheses:
        names = names.union(*(own for own in map(free_variables, claim.hypotheses) if own & names))
    given = (one for one in claim.hypotheses if free_variables(one) & names)
    own = {
        name: side for name, side in lemma.variables.items() if side != REALS or name not in claim.variables
    }
    variables = {name: side for name, side in claim.variables.items() if name in names} | own
    return Part(variables, tuple(dict.fromkeys((*given, *lemma.hypotheses))), lemma.conclusion)


def _readings(lemma: Definition, claim: Definition) -> Iterator[Definition]:
    """A text is taken as it stands, and else as a step under the claim's hypotheses."""
    yield lemma
    with suppress(Undecided):
        if lemma.text and (step := _as_a_step(lemma.text.part, traced(claim, {}).part)) != lemma.text.part:
            yield stating(lemma.id, lemma.text._replace(part=step))


def _proof(one: Offered, claim: Definition, known: tuple[Lemma, ...]) -> Json | str:
    """Its certificate, or why it has none."""
    if one.claim is None:
        try:
            return one.fault or checked_proof(one.certificate)
        except (BadInput, Undecided) as error:
            raise BadInput(f"the lemma {one.name!r:.200} is no valid proof: {error}") from None
    *first, last = _readings(one.claim, claim)
    for reading in (*first, last):
        with limit(share=0.7 if reading is last else 0.2):
            deque((attempt := Attempt(reading, known)).run(), maxlen=0)
        if attempt.certificate:
            return attempt.certificate
    if attempt.violation:
        return f"it fails at {show(to_json(attempt.violation.inputs), LONGEST_NUMBER)}".removesuffix(" at ")
    return attempt.reason


def lemmas_for(claim: Definition, using: list[Offered]) -> tuple[tuple[Lemma, ...], list[str]]:
    """The lemmas to try, and a sentence on each one that was left out. Each may use those before it."""
    known, notes = library(), []
    for one in using:
        if isinstance(proof := _proof(one, claim, known), str):
            notes.append(f"The lemma {one.name} was not proved and so not used, since {proof}.")
        else:
            known = (lemma_from(proof), *known)
    return tuple(dict.fromkeys(known)), notes
