"""Settles a claim on its whole box: a proof, a counterexample, or the boxes that stay open."""

import json
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random

from cvartheory.arithmetic.rationals import Json, show
from cvartheory.claims.amending import is_unnamed
from cvartheory.claims.certificates import refutation_of, shown_formula
from cvartheory.claims.claim import Claim, claim_from, definition_of
from cvartheory.claims.definition import Definition
from cvartheory.claims.outcome import LONGEST_NUMBER, Outcome, Status, settle
from cvartheory.claims.text_claim import Macros, claim_or_text, is_inequality
from cvartheory.formulas.statement import Formula, text_of_side
from cvartheory.interface import checks
from cvartheory.interface.display import Result
from cvartheory.interface.errors import BadInput
from cvartheory.kernel.boxes import Box
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.explaining.goals_left import goals_left
from cvartheory.prover.explaining.outline import outline
from cvartheory.prover.explaining.trouble import trouble
from cvartheory.prover.lemmas import Lemma, library
from cvartheory.prover.narrowing import proved_parts
from cvartheory.prover.tactics.paving import Paving
from cvartheory.search.explore import COMPILING
from cvartheory.search.shrink import shrink
from cvartheory.storage.atomic import write_atomically
from cvartheory.verdicts.using import Offered, lemmas_for, offered
from cvartheory.verdicts.verdict import judge
from cvartheory.workers.limits import limit

_SHOWN = 8  # parts of a statement
_GRACE = 1.2  # seconds past the limit, to finish a step and to word the result


@dataclass(frozen=True, repr=False)
class ProofResult(Result):
    """What `prove` returns. A *box* is a range for each of the claim's inputs.

    Attributes
    ----------
    id : str
        The claim's id.
    verdict : str
        One of "proved", "refuted" and "inconclusive".
    reason : str
        The verdict, explained in a sentence.
    formula, latex : str
        What was checked, as text and as LaTeX: the formula that the claim computes, with its ranges and
        hypotheses. Both are empty if the claim could not be traced.
    proof : dict or None
        The claim's statement, and the steps that prove it.
    counterexample : dict or None
        The inputs at which the claim fails, with fractions written as text.
    certificate : dict or None
        The proof or the refutation, in the form that ``cvartheory check`` reads.
    open_boxes : list of dict
        The smaller boxes on which the claim is neither proved nor refuted, with the largest first.
    open_share : float
        An upper bound on the fraction of the claim's box that those boxes fill.
    outline : str
        The proof in words, with one numbered paragraph on each line. It is empty if there is no proof.
    trouble : str
        Where an inconclusive attempt is stuck, such as "as x → ∞". It is empty if no place stands out.
    proved_box : dict or None
        A smaller box on which an inconclusive claim is proved, if one was found.
    goals : list of str
        What an inconclusive attempt has left to prove. Each is a text that `prove` reads.
    lemmas : list of str
        The formula of each lemma that the proof uses.
    """

    id: str
    verdict: str
    reason: str
    certificate: Json | None = None
    open_boxes: list[dict[str, str]] = field(default_factory=list)
    open_share: float = 0.0
    formula: str = ""
    latex: str = ""
    outline: str = ""
    trouble: str = ""
    proved_box: dict[str, str] | None = None
    goals: list[str] = field(default_factory=list)
    lemmas: list[str] = field(default_factory=list)

    @property
    def proof(self) -> Json | None:
        return self.certificate if self.verdict == "proved" else None

    @property
    def counterexample(self) -> Json | None:
        return self.certificate.get("case") if self.certificate else None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON."""
        if self.certificate is None:
            raise BadInput(f"{self.id} is inconclusive, so it has no certificate to save")
        write_atomically(Path(path), json.dumps(self.certificate) + "\n")

    def _rows(self) -> list[tuple[str, str]]:
        parts = self.formula.splitlines()
        parts[_SHOWN:] = (
            [f"and {len(parts) - _SHOWN:,} more, which the certificate has"] if parts[_SHOWN:] else []
        )
        checked = [("" if i else "formula", part) for i, part in enumerate(parts)]
        rows = [("claim", self.id), *checked, ("verdict", self.verdict), ("reason", self.reason)]
        if self.open_boxes:
            share = f"{100 * self.open_share:.3g}%"
            rows.append(("open", f"{len(self.open_boxes):,} boxes, with at most {share} of the whole"))
        for box in self.open_boxes[:3]:
            rows.append(("", ", ".join(f"{name} in {side}" for name, side in box.items())))
        rows += [("left", goal) for goal in self.goals] + [("lemma", lemma) for lemma in self.lemmas]
        return rows + [("" if i else "outline", line) for i, line in enumerate(self.outline.splitlines())]


def _work_until(work: Iterator[int], deadline: float) -> None:
    for _ in work:
        if time.monotonic() > deadline:
            return


def _shrunk(claim: Definition, violation: Outcome) -> Json:
    assert claim.family is not None
    plainer = settle(claim, shrink(claim, claim.family, violation, Random(0)).inputs)
    return refutation_of(claim, plainer if plainer.status == Status.VIOLATED else violation)


def _searched(claim: Definition, seconds: float) -> Json | None:
    """The certificate of a counterexample that a brief search finds."""
    if claim.over is None or (claim.family and not claim.family.fields):
        return None
    brief = replace(
        claim, share=claim.share * min(seconds / 20, 1), study=None, compiled=seconds >= COMPILING
    )
    with limit(share=0.4):
        return judge(claim_from(brief), effort="quick", seed=0, thorough=False).certificate
    return None


def _attempted(claim: Definition, seconds: float, lemmas: tuple[Lemma, ...]) -> tuple[Attempt, Json | None]:
    """The prover goes first. Then the search looks for a counterexample, and the prover goes on.

    The prover stops between two steps. One that is cut off inside a step has to start again.
    """
    start, attempt, refutation = time.monotonic(), Attempt(claim, lemmas), None
    work = attempt.run()
    with limit(share=0.7) as first:
        _work_until(work, start + min(0.6 * seconds, 6))
    if first.reached:
        attempt = Attempt(claim, lemmas)
        work = attempt.run()
    if not attempt.certificate and not attempt.violation:
        refutation = _searched(claim, seconds)
    with limit(start + seconds + _GRACE / 3 - time.monotonic()) as last:
        if refutation is None:
            _work_until(work, start + 0.9 * seconds)  # the rest is for a smaller box
    if attempt.violation and refutation is None:
        return attempt, _shrunk(claim, attempt.violation)
    return Attempt(claim) if last.reached else attempt, refutation


def _shown(box: Box) -> dict[str, str]:
    return {name: text_of_side(side) for name, side in box.items()}


def _inconclusive(attempt: Attempt) -> ProofResult:
    reason = f"There is no proof, since {attempt.reason}."
    result = ProofResult(attempt.claim.id, "inconclusive", reason, open_share=1.0)
    if paving := attempt.paving:
        boxes = paving.open_boxes()
        return replace(result, open_boxes=[*map(_shown, boxes)], open_share=paving.open_share(boxes))
    return result


def _explained(result: ProofResult, paving: Paving) -> Iterator[ProofResult]:
    """Each says more than the last, for as long as there is time."""
    if result.verdict == "proved":
        yield replace(result, outline=outline(paving))
    elif result.verdict == "inconclusive" and paving.steps is None:
        yield (result := replace(result, goals=goals_left(paving)))
        if paving.lemmas != library():  # the rest is found by halving, which knows no lemma
            return
        with limit(share=0.7):
            if where := trouble(paving):
                result = replace(result, reason=f"{result.reason} The trouble is {where}.", trouble=where)
        yield result
        for box, scope in proved_parts(paving):
            yield replace(result, reason=f"{result.reason} It is proved{scope}.", proved_box=_shown(box))


def _lemmas_in(proof: Json) -> list[str]:
    keys = {step[1] for step in proof["steps"] if step[0] == "use"}
    return [one.get("formula", one["key"]) for one in proof.get("lemmas", []) if one["key"] in keys]


def _settled(claim: Definition, seconds: float, using: list[Offered]) -> ProofResult:
    as_read = shown_formula(claim, None) if claim.text else Formula()
    result = replace(_inconclusive(Attempt(claim)), formula=as_read.text, latex=as_read.latex)
    end, lemmas, notes = time.monotonic() + seconds, library(), ["The time ran out on the lemmas."]
    with limit(seconds + _GRACE):
        with limit(0.9 * seconds):
            lemmas, notes = lemmas_for(claim, using)
        attempt, refutation = _attempted(claim, end - time.monotonic() if using else seconds, lemmas)
        if refutation:
            case = show(refutation["case"], LONGEST_NUMBER)
            reason = f"It fails at {case}." if case else "It is false."
            reason = " ".join([reason, *(claim.text.remarks if claim.text else ())])
            result = ProofResult(claim.id, "refuted", reason, refutation)
        elif attempt.certificate:
            used = _lemmas_in(attempt.certificate)
            result = ProofResult(claim.id, "proved", attempt.reason, attempt.certificate, lemmas=used)
        else:
            result = _inconclusive(attempt)
        formula = as_read if claim.text else shown_formula(claim, result.certificate)
        result = replace(result, formula=formula.text, latex=formula.latex)
        with suppress(ArithmeticError, BadInput):  # the verdict stands without its explanation
            for fuller in _explained(result, attempt.paving) if attempt.paving else ():
                result = fuller
    return replace(result, reason=" ".join([result.reason, *notes]))


def prove(
    claim: Claim | str,
    seconds: float = 60,
    *,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    macros: Macros = None,
    using: Iterable[object] = (),
) -> ProofResult:
    """Prove or refute a claim about numbers or short vectors, for all the values in their ranges.

    Parameters
    ----------
    claim : Claim or str
        An inequality as text, a claim of your own over `cases.numbers`, or the id of one that ships with the
        package. Text may be LaTeX, Unicode or plain, and is never run as Python. What has two readings
        is refused, and the result shows the formula as it was read.
    seconds : float
        How long to try before giving the verdict "inconclusive". The call returns at most a second or two
        later.
    given : list of str
        The hypotheses of an inequality in text, such as ``["0 <= p <= 1", "n >= 1"]``. A name that they give
        no range is any real number.
    integers : list of str
        The names in that text that stand for integers.
    macros : str or path, optional
        A file with the paper's own ``\\newcommand`` lines, or those lines as text.
    using : list
        Lemmas that the proof may use, with any terms in place of their variables. Each is an inequality in
        text, a claim or its id, a result of `prove`, or the path of a saved proof. A text or a claim is
        proved first, with the help of the lemmas before it. A text that does not hold as it stands is taken
        under the claim's hypotheses. A lemma that is not proved is not used, and the reason says so.

    Returns
    -------
    ProofResult
        The verdict, with the proof, the counterexample or the ranges that are still open.

    Examples
    --------
    >>> import cvartheory as ct
    >>> @ct.claim("tangent", statement=r"e^x \\ge 1 + x", over=ct.cases.numbers(x=(-5, 5)))
    ... def tangent(case):
    ...     return ct.exp(case.x) >= 1 + case.x
    >>> ct.prove(tangent).verdict
    'proved'
    >>> result = ct.prove("log(1+x) <= x", given=["x > -1"])
    >>> result.verdict, result.formula
    ('proved', 'log(1 + x) <= x for real x, given x > -1')
    >>> ct.prove(r"\\frac{x}{1+x} \\le \\ln(1+x)", given=[r"x \\in (-1, \\infty)"]).formula
    'x/(1 + x) <= log(1 + x) for real x, given x > -1'
    >>> ct.prove("cosh(a)*cosh(b) <= exp((a^2 + b^2)/2)", using=["cosh(x) <= exp(x^2/2)"]).lemmas
    ['cosh(x) <= exp(x^2/2) for real x']
    """
    if not checks.real("seconds", seconds) > 0:
        raise BadInput(f"seconds must be positive, got {seconds}")
    lemmas = offered(using, macros)
    if lemmas and not (isinstance(claim, str) and is_inequality(claim)):
        macros = None  # they were for the lemmas
    if is_unnamed(bound := definition_of(claim_or_text(claim, given, integers, macros))):
        raise BadInput(
            f"{bound.id} gives {bound.constant} no value; best_constant finds one and tries a proof"
        )
    return _settled(bound, float(seconds), lemmas)
