"""`python -m manual.library` proves the lemmas of the prover's library, and writes their proofs."""

import json
from collections import deque
from typing import NamedTuple

from cvartheory.claims.claim import Claim, definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.prover.attempt import Attempt
from cvartheory.prover.lemmas import LIBRARY, Lemma, entries_for, lemma_from
from cvartheory.storage.atomic import write_atomically
from cvartheory.workers.limits import limit


class Entry(NamedTuple):
    """The names k, m and n stand for integers. An entry that is not `tried` is only a step to a later one."""

    inequality: str
    given: str
    uses: int = 0  # an earlier entry, where −1 is the last one
    tried: bool = True


REST = "exp(x) - sum(x^i/factorial(i) for i from 0 to n - 1)"
LAW = "binomial(n, i)*p^i*(1 - p)^(n - i)"
ENTROPY = "(m + n)*log(m + n) - m*log(m) - n*log(n)"
MIDDLE = "lgamma(m + 1) + lgamma(n + 1) <= lgamma(k + 1) + lgamma(m + n - k + 1)"
HALVES = "lgamma(floor(n/2) + 1) + lgamma(n - floor(n/2) + 1)"
ARCSIN = "sum(sqrt(1 - y^2)*4^j/binomial(2*j, j)*y^(2*j - 1)/(2*j) for j from 1 to {})"
SQUARE = "sum(4^i/binomial(2*i, i)*y^(2*i)/(2*i^2) for i from 1 to n)"
INTEGRAL = f"sum((asin(y) - {ARCSIN.format('i')})/(2*i^2) for i from 1 to n)"
TAIL = "sum(binomial(n, i)*y^i for i from 0 to k)"

ENTRIES = [
    Entry(f"log(binomial(m + n, m)) <= {ENTROPY}", "m >= 1, n >= 1"),
    Entry(f"log(binomial(m + n, m)) >= {ENTROPY} - log(8*m*n/(m + n))/2", "m >= 1, n >= 1"),
    Entry("lgamma(a) + lgamma(b) <= lgamma(c) + lgamma(a + b - c)", "0 < c <= a, c <= b"),
    Entry(MIDDLE, "0 <= k <= m <= n", tried=False),
    Entry(MIDDLE, "0 <= m <= n <= m + 1, 0 <= k <= m + n", uses=-1, tried=False),
    Entry(f"{HALVES} <= lgamma(k + 1) + lgamma(n - k + 1)", "0 <= k <= n", uses=-1),
    Entry(f"{REST} >= x^n/factorial(n)", "x > 0, n >= 0"),
    Entry(f"{REST} <= x^n/factorial(n)*exp(x)", "x > 0, n >= 0"),
    Entry(f"{REST} <= x^n/factorial(n)*(n + 1)/(n + 1 - x)", "0 < x < n + 1, n >= 0"),
    Entry(f"-(-x)^n/factorial(n) <= {REST} <= (-x)^n/factorial(n)", "x < 0, n >= 0"),
    Entry(f"sum({LAW} for i from 0 to n) = 1", "0 < p < 1, n >= 0"),
    Entry(f"sum({LAW} for i from 0 to k) <= 1", "0 < p < 1, 0 <= k <= n"),
    # Two values of x give Chernoff's bound, and Sauer and Shelah's.
    Entry(f"{TAIL} <= (1 + y)^n", "y > 0, 0 <= k <= n", uses=-1, tried=False),
    Entry(f"{TAIL} <= (1 + x)^n*(y/x)^k", "0 < x <= y, 0 <= k <= n", uses=-1, tried=False),
    Entry(f"{TAIL} <= (1 + k/(n - k))^n*(y*(n - k)/k)^k", "1 <= k < n, k <= y*(n - k), y > 0", uses=-1),
    Entry("sum(binomial(n, i) for i from 0 to k) <= (1 + k/n)^n*(n/k)^k", "1 <= k <= n", uses=-2),
    # The series of arcsin² is integrated term by term, which gives Euler's sum at y = 1.
    Entry(f"{ARCSIN.format('n')} <= asin(y)", "0 < y < 1, n >= 0", tried=False),
    Entry(f"{SQUARE} <= asin(y)^2", "0 < y < 1, n >= 0", uses=-1, tried=False),
    Entry(f"{INTEGRAL} <= asin(y)^3/3", "0 <= y <= 1, n >= 0", uses=-1, tried=False),
    Entry("sum(1/i^2 for i from 1 to n) <= pi^2/6", "n >= 0", uses=-1),
]


def claim_of(entry: Entry) -> Claim:
    return text_claim(entry.inequality, entry.given.split(", "), [x for x in "kmn" if x in entry.given])


def proved(entry: Entry, lemmas: tuple[Lemma, ...]) -> Lemma:
    attempt = Attempt(definition_of(claim_of(entry)), lemmas)
    with limit(120):
        deque(attempt.run(), maxlen=0)
    if attempt.certificate is None:
        raise ArithmeticError(f"{entry.inequality} has no proof, since {attempt.reason}")
    return lemma_from(attempt.certificate)


def main() -> None:
    lemmas: list[Lemma] = []
    for entry in ENTRIES:
        lemmas.append(proved(entry, (lemmas[entry.uses],) if entry.uses else ()))
    tried = [lemma for lemma, entry in zip(lemmas, ENTRIES, strict=True) if entry.tried]
    lines = ",\n".join(map(json.dumps, entries_for(("use", lemma) for lemma in tried)))
    write_atomically(LIBRARY, f'{{"tried": {json.dumps(tried)},\n"lemmas": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
