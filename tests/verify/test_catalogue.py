"""Every claim of the paper as a property-based test. Its sampled checks share a false-alarm rate of 1e-6."""

import json
import math
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import cvartheory as ct
from cvartheory.claims.catalogue import built_in, every_claim
from cvartheory.claims.claim import claim_from, definition_of
from cvartheory.claims.collecting import by_id
from cvartheory.claims.evidence import MAX_STUDIES
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge
from cvartheory.verify.baudry2021.sharp_upper import ramanujan

CLAIMS = every_claim()


@pytest.mark.parametrize("id", CLAIMS)
def test_a_claim_gets_its_expected_verdict(id):
    claim = CLAIMS[id]
    if claim.expect == "supported" and not definition_of(claim).exists:  # the report runs the whole search
        claim = claim_from(replace(definition_of(claim), share=definition_of(claim).share / 5))
    found = judge(claim, "quick", seed=1, thorough=False)
    assert found.as_expected, (found.reason, found.error, found.counterexample)
    if "plain numbers" in definition_of(claim).about.group:
        assert ct.prove(claim).verdict == "proved"
    if found.verdict == "refuted":
        assert certificate.check(json.dumps(found.certificate).encode(), lambda: CLAIMS).valid
    if id in ("lemma-2-chain", "lemma-2c", "lemma-4", "lemma-6"):  # the paper's supports start at 0 or above
        assert all(0 <= Fraction(x) <= 1 for x in found.certificate["case"]["support"])


@pytest.mark.parametrize("id", [id for id, claim in CLAIMS.items() if claim.expect == "refuted"])
def test_a_refutation_has_an_effect_and_a_proved_repair(id):
    about = definition_of(CLAIMS[id]).about
    assert (
        about.effect
        and CLAIMS[about.repair].expect == "supported"
        and definition_of(CLAIMS[about.repair]).about.proof
    )
    assert bool(about.fault) != about.group.startswith("Our")  # only what a paper prints counts against it


def test_each_entry_has_its_hypotheses_and_its_place():
    for about in (definition_of(claim).about for claim in CLAIMS.values()):
        assert about.title and about.hypotheses and (about.source or about.group.startswith("Our"))


def test_a_reading_is_never_given_to_the_paper():
    for id, claim in CLAIMS.items():
        about = definition_of(claim).about
        if about.group.startswith("Our"):
            assert bool(about.source) == bool(about.printed) == ("readings" in about.group), id
        if about.source and not about.printed:
            assert not re.search(r"\b(we|our|ours|search|check)\b", about.hypotheses, re.IGNORECASE), id


def test_each_step_about_plain_numbers_is_named_by_a_proof():
    about = {id: definition_of(claim).about for id, claim in CLAIMS.items()}
    proofs = " ".join(" ".join(one.proof.split()) for one in about.values())
    assert all(re.search(rf"\b{id}\b", proofs) for id, one in about.items() if "plain numbers" in one.group)
    assert all(name.lower() in proofs.lower() for name in built_in().paper.cited)


def test_each_step_is_checked_or_has_a_reason():
    for step in built_in().paper.steps:
        assert step.claims if step.status == "checked" else step.remark


def test_ramanujans_function_is_the_sum_of_binomial_masses():
    for n in (1, 2, 7, 300):
        exact = sum(
            math.comb(n, j) * Fraction(j, n) ** j * Fraction(n - j, n) ** (n - j) for j in range(1, n + 1)
        )
        assert 0 <= ramanujan(n) - exact < Fraction(1, 10**350)


def test_the_false_alarm_rate_covers_every_study():
    assert sum(definition_of(claim).study is not None for claim in CLAIMS.values()) <= MAX_STUDIES


def test_two_claims_cannot_share_an_id():
    with pytest.raises(ValueError, match="two claims with the id 'Lemma-1'"):
        by_id([CLAIMS["lemma-1"], replace(CLAIMS["lemma-2b"], id="Lemma-1")], "the paper")
