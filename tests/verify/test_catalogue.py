"""Every claim of the paper as a property-based test. Its sampled checks share a false-alarm rate of 1e-6."""

import json
from dataclasses import replace

import pytest

from cvartheory.engine import certificate
from cvartheory.engine.claim import by_id
from cvartheory.engine.evidence import MAX_STUDIES
from cvartheory.engine.verdict import judge
from cvartheory.verify.baudry2021._paper import MISPRINT, MISSING_ASSUMPTION, WRONG_CONSTANT
from cvartheory.verify.catalogue import paper_claims

CLAIMS = paper_claims()


@pytest.mark.parametrize("id", CLAIMS)
def test_a_claim_gets_its_expected_verdict(id):
    claim = CLAIMS[id]
    if claim.expect == "supported":  # the report runs the whole search
        claim = replace(claim, _share=claim._share / 3)
    found = judge(claim, "quick", seed=1, thorough=False)
    assert found.as_expected, (found.reason, found.error, found.counterexample)
    if found.verdict == "refuted":
        assert certificate.check(json.dumps(found.certificate).encode(), CLAIMS).valid


@pytest.mark.parametrize("id", [id for id, claim in CLAIMS.items() if claim.expect == "refuted"])
def test_a_refutation_has_a_class_an_effect_and_a_proved_repair(id):
    about = CLAIMS[id]._about
    assert about.fault in (MISPRINT, WRONG_CONSTANT, MISSING_ASSUMPTION) and about.effect
    assert CLAIMS[about.repair].expect == "supported" and CLAIMS[about.repair]._about.proof


def test_the_false_alarm_rate_covers_every_study():
    assert sum(claim._study is not None for claim in CLAIMS.values()) <= MAX_STUDIES


def test_two_claims_cannot_share_an_id():
    with pytest.raises(ValueError, match="two claims with the id 'Lemma-1'"):
        by_id([CLAIMS["lemma-1"], replace(CLAIMS["lemma-2b"], id="Lemma-1")], "the paper")
