import pytest

from cvartheory.verdicts.verdict import judge
from tests.mutation.variants import MUTANTS, TRUTHS


@pytest.mark.parametrize("id", list(MUTANTS)[::4])
def test_a_false_variant_is_refuted(id):
    assert judge(MUTANTS[id], "quick", 0, thorough=False).verdict == "refuted"


def test_an_equality_between_computed_quantities_is_supported():
    assert judge(TRUTHS["total-probability"], "quick", 0, thorough=False).verdict == "supported"
