"""No verdict, case or printed formula may contradict the same Python on exact numbers."""

import json
from collections import Counter
from dataclasses import replace

import pytest

import cvartheory as ct
from cvartheory.claims.claim import claim_from, definition_of
from cvartheory.claims.outcome import Status, settle
from cvartheory.claims.written import formula
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.tactics.paving import within
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge as search
from tests.formulas.generated import GRID, claim_of, judge, judge_formula, source_of

MEANINGS = {Status.HOLDS: True, Status.TIED: True, Status.VIOLATED: False, Status.SKIPPED: None}


def verdicts(source):
    """Those of the prover alone and of the search alone, each checked against the judge."""
    claim, truths = claim_of(source), [judge(source, point) for point in GRID]
    attempt = Attempt(definition_of(claim))
    within(9000, attempt.run())
    if attempt.certificate:
        assert False not in truths and judge(source, attempt.certificate["example"]) is True
        yield "proved"
    elif attempt.violation:
        assert judge(source, attempt.violation.inputs) is False
        yield "refuted by the prover"

    found = search(claim_from(replace(definition_of(claim), share=0.02)), "quick", 0, thorough=False)
    assert found.error is None
    if found.verdict == "refuted":
        assert judge(source, found.certificate["case"]) is False and not attempt.certificate
        assert certificate.check(json.dumps(found.certificate).encode(), lambda: {claim.id: claim}).valid
    yield found.verdict

    shown = formula(definition_of(claim))
    for point, truth in list(zip(GRID, truths, strict=True))[::3]:
        assert (
            MEANINGS.get(settle(definition_of(claim), definition_of(claim).family.parse(point)).status, truth)
            == truth
        ), point
        if not shown.missing and "a formula of over" not in shown.text:
            assert judge_formula(shown.text, point) == truth, (point, shown.text)
    yield "no formula" if shown.missing else "formula"


def tally(seeds):
    counts = Counter()
    for seed in seeds:
        try:
            counts.update(verdicts(source := source_of(seed)))
        except AssertionError as error:
            raise AssertionError(f"seed {seed}:\n{source}\n{error}") from error
    return counts


@pytest.mark.parametrize("start", range(0, 80, 40))
def test_no_verdict_contradicts_exact_numbers(start):
    counts = tally(range(start, start + 40))
    assert counts["proved"] >= 8 and counts["refuted"] >= 5 and counts["formula"] >= 20, counts


@pytest.mark.parametrize(
    ("kind", "method", "broken"),
    [
        (ct.Comparison, "__eq__", lambda a, b: a is b),
        (ct.Comparison, "__hash__", id),
        (ct.Enclosure, "__repr__", lambda a: "a number"),
    ],
    ids=["equality", "hash", "text"],
)
def test_the_judge_notices_a_broken_protocol(monkeypatch, kind, method, broken):
    monkeypatch.setattr(kind, method, (lambda *arguments: broken(*arguments)))
    with pytest.raises(AssertionError, match="seed"):
        tally(range(120))
