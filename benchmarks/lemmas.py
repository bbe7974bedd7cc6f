"""True inequalities, from the text in which the other files list them."""

import re
from typing import NamedTuple

import cvartheory as ct


class Lemma(NamedTuple):
    inequality: str
    given: list[str]
    integers: list[str]

    def prove(self, seconds: float) -> ct.ProofResult:
        return ct.prove(self.inequality, seconds, given=self.given, integers=self.integers)


def lemma(text: str) -> Lemma:
    """From "inequality | hypothesis, hypothesis". The names k, m, n and T stand for integers."""
    inequality, _, hypotheses = text.partition(" | ")
    given = re.split(r", (?![^()]*\))", hypotheses) if hypotheses else []
    integers = [name for name in "kmnT" if re.search(rf"\b{name}\b", text) and f"for {name} " not in text]
    return Lemma(inequality, given, integers)
