"""A certificate of format 3 holds its statement, and its check runs no user's code."""

import functools
import json
import math
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

import cvartheory as ct
from cvartheory.arithmetic.rationals import to_json
from cvartheory.claims.catalogue import paper_claims
from cvartheory.claims.certificates import seal
from cvartheory.claims.claim import definition_of
from cvartheory.claims.outcome import Status, settle
from cvartheory.claims.stated import on_one_case, outside_ranges, values_in
from cvartheory.claims.written import formula, traced
from cvartheory.verdicts import certificate
from cvartheory.verdicts.verdict import judge

COIN = ct.cases.numbers(p=(0, 1), n=range(1, 30))
WHOLE_VECTOR = ct.cases.numbers(k=ct.cases.vector(range(5), range(1, 4)))


def draws(case):
    return ct.samples(ct.Discrete([0, 1], [1 - case.p, case.p]), case.n)


def alone(content):
    def no_claims():
        raise AssertionError("a claim was asked for")

    return certificate.check(json.dumps(content).encode(), no_claims, retrace=False)


def unsealed(content, **changes):
    return {name: item for name, item in (content | changes).items() if name not in ("left", "right")}


@pytest.mark.parametrize(
    ("over", "function", "shown"),
    [
        (ct.cases.crossing(), lambda c: c.probability <= 0.5, "crossing(support, beta, c, alpha) <= 0.5"),
        (ct.cases.law(), lambda c: c.kinf <= c.replace(alpha=1).kinf, "kinf(support, probs, c, 1)"),
        (ct.cases.law(), lambda c: ct.cvar(c.law, c.alpha) >= c.law.mean, ">= mean(support, probs)"),
        (
            ct.cases.pair(),
            lambda c: sum(abs(p - q) for p, q in zip(c.probs, c.other, strict=True)) <= 1,
            "abs(probs[0]",
        ),
        (
            ct.cases.deviation(),
            lambda c: c.lower_tail <= 0.1,
            "lower_tail(support, probs, n, epsilon, alpha)",
        ),
        (COIN, lambda c: draws(c).probability(lambda s: s.mean > c.p) <= 0.5, "for counts in samples([0, 1]"),
        (COIN, lambda c: draws(c).ever(lambda s: s.mean > 0.5 and s.n > 1) <= c.p, "ever("),
        (COIN, lambda c: draws(c).expectation(lambda s: s.variance) >= c.p * (1 - c.p), "expectation("),
        (COIN, lambda c: ct.integral(lambda x: x**c.n if x < c.p else x, 0, 1) >= 0.5, "if x < p else"),
        (WHOLE_VECTOR, lambda c: sum(c.k) <= 6, "k[0] + k[1]"),
        (ct.cases.numbers(x=ct.cases.vector((0, 1), 3)), lambda c: sum(c.x) <= 2, "x[0] + x[1] + x[2] <= 2"),
    ],
    ids=range(11),
)
def test_a_refutation_needs_no_claim(over, function, shown):
    content = judge(ct.claim("mine", over=over)(function), "quick", 0, thorough=False).certificate
    ruling = alone(content)
    assert content["format"] == 3 and ruling.valid and shown in ruling.formula.text


def test_a_proof_is_checked_with_no_file_of_claims_and_then_against_one(cli):
    source = (
        "import cvartheory as ct, pathlib\npathlib.Path('ran').touch()\n"
        "mine = ct.claim('mine', over=ct.cases.numbers(x=(0, 1)))(lambda case: ct.sin(case.x) <= {})\n"
    )
    Path("mine.py").write_text(source.format("case.x"))
    Path("other.py").write_text(source.format("2 * case.x"))
    assert cli("prove", "--claims", "mine.py", "--out", ".").returncode == 0
    Path("ran").unlink()
    done = cli("check", "mine.json")
    assert done.returncode == 0 and "sin(x) <= x for x in [0, 1]" in done.stdout and not Path("ran").exists()
    assert cli("check", "mine.json", "--claims", "mine.py").returncode == 0
    assert "another formula" in cli("check", "mine.json", "--claims", "other.py").stdout


def test_the_words_of_a_certificate_cannot_say_more_than_its_statement():
    claim = ct.claim("mine", statement="x < 9", over=ct.cases.numbers(x=(0, 1)))(lambda c: c.x <= 2)
    forged = ct.prove(claim).proof | {"statement": "P = NP", "latex": "P = NP"}
    assert not alone(forged).valid
    ruling = alone(forged | {"hash": seal(forged)})
    assert ruling.valid and "NP" not in ruling.statement + ruling.formula.text + ruling.formula.latex
    forged["formula"] = "x <= 0 for x in [0, 1]"
    assert not alone(forged | {"hash": seal(forged)}).valid


def test_a_case_outside_the_stated_hypotheses_refutes_nothing():
    content = judge(paper_claims()["lemma-2c"], "quick", 0, thorough=False).certificate
    assert alone(content).valid
    for change in ({"alpha": "2"}, {"c": "1e9"}, {"beta": [0] * len(content["case"]["beta"])}, {"beta": [1]}):
        assert "outside the hypotheses" in alone(unsealed(content, case=content["case"] | change)).reason


@pytest.mark.parametrize(
    "over",
    [
        ct.cases.crossing(level="reached", support="unit"),
        ct.cases.crossing(above_cvar=True, repeats=False, support="positive"),
        ct.cases.law(level="below", zeros=False, alpha=0.5),
        ct.cases.pair(),
        ct.cases.deviation(),
        ct.cases.numbers(n=range(1, 40), p=ct.cases.probabilities("n"), k=ct.cases.vector(range(3), "p")),
    ],
    ids=range(6),
)
def test_the_stated_hypotheses_are_those_of_the_family(over):
    """Inputs of two cases are mixed, and one is moved, so that each hypothesis is often broken."""
    claim = definition_of(ct.claim("mine", over=over)(lambda c: ct.Enclosure(1) >= 0))
    family, part, rng, seen = claim.family, traced(claim, {}).part, Random(0), []
    while len(seen) < 150:
        if (first := family.draw(rng.randint)) and (second := family.draw(rng.randint)):
            name = rng.choice([*first])
            own = first[name]
            moved = (
                [own[::-1], own[1:] or own, (*own[:-1], own[-1] + 1)]
                if type(own) is tuple
                else [own * 0, own + 1]
            )
            case = first | {name: rng.choice([second[name], own, *moved])}
            values = values_in(part, to_json(case))
            is_met = (
                not outside_ranges(part, values)
                and settle(on_one_case(part, values), {}).status == Status.HOLDS
            )
            assert is_met == (family.problem(case) is None), case
            seen.append(is_met)
    assert 20 < sum(seen) < 130


def test_most_of_the_papers_entries_have_a_formula():
    searched = [claim for claim in paper_claims().values() if claim.over is not None]  # a study has none
    missing = [claim.id for claim in searched if not formula(definition_of(claim)).text]
    assert len(missing) <= 5, missing


def test_a_constant_that_the_kernel_cannot_compute_is_named():
    series = "sum(sin(k)/k^3 for k from 1 to inf)"
    result = ct.prove(f"x*{series} <= 2", given=["0 <= x <= 1"])
    assert result.formula.startswith(f"x*{series} <= 2") and alone(result.proof).valid
    assert result.proof["formula"].startswith("x*c1 <= 2 for real x, c1 in [0.942")
    assert f"Here c1 is {series}, which is enclosed outside the kernel." in result.reason


def test_an_endless_sum_that_the_kernel_can_bound_needs_no_other_code():
    result = ct.prove("x*sum(1/k^2 for k from 1 to inf) <= 2", given=["0 <= x <= 1"])
    assert "enclosed" not in result.proof and alone(result.proof).valid


def test_a_proof_about_a_sum_shows_the_sum():
    def roots(case):
        return sum(1 / ct.sqrt(t) for t in range(1, int(case.T) + 1)) <= 2 * ct.sqrt(case.T)

    result = ct.prove(ct.claim("mine", over=ct.cases.numbers(T=ct.cases.integers(1)))(roots))
    assert result.formula.startswith("sum(1/sqrt(k) for k from 1 to T + 1 - 1) <= 2*sqrt(T) for T in {1, …}")


def test_a_claim_about_many_fixed_integers_is_decided_by_balls():
    over = ct.cases.numbers(n=range(990, 1000))
    assert ct.prove(ct.claim("mine", over=over)(lambda c: ct.factorial(c.n) > (c.n / ct.e) ** c.n)).proof
    assert math.factorial(990) > 2**3000  # which is beyond the kernel's ranges


@pytest.mark.parametrize("steps", [[], [["interval"]], [["signs"], ["split", "x", "0"], ["interval"]]])
def test_an_old_proof_with_damaged_steps_is_not_proved_afresh(steps):
    old = ct.prove("exp(x) >= 1 + x", given=["-5 <= x <= 5"]).proof
    kept = {name: old[name] for name in ("kind", "claim", "text", "example", "formula")}
    content = kept | {"format": 2, "box": {"x": "[-5, 5]"}, "integers_listed": False}
    assert alone(content | {"steps": old["steps"][old["steps"].index(["goals"]) + 1 :]}).valid
    assert not alone(content | {"steps": steps}).valid


@pytest.mark.parametrize(
    "left",
    [
        lambda c: ct.supremum(lambda t: t * c.x, 0, 1),
        lambda c: ct.infimum(lambda t: t + c.x, 0, 1),
        lambda c: ct.root(lambda t: t - c.x, -1, 3),
        lambda c: ct.integral(lambda t: ct.lambertw(t) + c.x, 1, 2),
    ],
    ids=["supremum", "infimum", "root", "integral"],
)
def test_a_new_process_knows_the_functions_of_a_formula(left, tmp_path):
    found = ct.prove(ct.claim("mine", over=ct.cases.numbers(x=(0, 2)))(lambda c: left(c) <= 1))
    (tmp_path / "mine.json").write_text(json.dumps(found.certificate))
    done = subprocess.run(
        [sys.executable, "-m", "cvartheory", "check", tmp_path / "mine.json"], capture_output=True
    )
    assert found.certificate["format"] == 3 and done.returncode == 0


def unused(case):
    ct.sqrt(abs(case.x - 0.123) - 0.001)
    return case.x >= 0


def same_either_way(case):
    if 1 / (case.x - 0.123) > 0:
        return case.x >= 0
    return case.x >= 0


@pytest.mark.parametrize(
    "function", [unused, same_either_way, lambda c: (c.x >= 0) | (1 / (c.x - 0.123) > 0)]
)
def test_a_part_that_the_formula_would_pass_over_must_have_a_value(function):
    def verdict(low):
        return ct.prove(ct.claim("mine", over=ct.cases.numbers(x=(low, 1)))(function)).verdict

    assert (verdict(0), verdict(0.5)) == ("inconclusive", "proved")


def test_a_product_with_millions_of_shared_factors_is_told():
    def squared(case):
        return functools.reduce(lambda y, _: y * y, range(24), case.x) <= 1

    assert ct.prove(ct.claim("mine", over=ct.cases.numbers(x=(0, 1)))(squared)).outline
