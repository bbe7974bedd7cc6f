"""Inequalities for the prover, each with a false neighbour. The tests use them too."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import cvartheory as ct

LINE, UNIT = (-math.inf, math.inf), (0, 1)


class Inequality(NamedTuple):
    """`sides(f, x…, k)` is true for k = 1 and false for k = `wrong`. `f` holds the functions."""

    ranges: dict[str, Any]
    sides: Callable[..., Any]
    wrong: str

    def claim(self, true: bool = True) -> ct.Claim:
        factor = ct.Enclosure(1 if true else self.wrong)

        def compare(case: Any) -> ct.Comparison:
            small, large = self.sides(ct, *(getattr(case, name) for name in self.ranges), factor)
            return small <= large

        return ct.claim("inequality", statement="", over=ct.cases.numbers(**self.ranges))(compare)


def _ramanujan(f: Any, n: Any, k: Any) -> Any:
    masses = (f.binomial(n, j) * (j / n) ** j * (1 - j / n) ** (n - j) for j in range(int(n) + 1))
    return sum(masses), 2 * k * f.sqrt(n)


INEQUALITIES = {
    "roots": Inequality({"x": (1, 2)}, lambda f, x, k: (f.sqrt(x) + f.sqrt(3), f.pi + 0.01 * k), "0.4"),
    "polynomial for exp": Inequality(
        {"x": (-0.010831, 0.010831)},
        lambda f, x, k: (
            abs(f.exp(x) - 1 - x - x**2 * 8388676 / 2**24 - x**3 * 11184876 / 2**26),
            k * 23 / 27 / 2**33,
        ),
        "0.99",
    ),
    "touches at an end": Inequality(
        {"x": UNIT}, lambda f, x, k: (f.exp(x) - 1 - x, k * x**2 * f.exp(x)), "0.499"
    ),
    "touches at a kink": Inequality(
        {"x": (-0.9, 10)}, lambda f, x, k: (2 * abs(x) / (2 + x), k * abs(f.log(1 + x))), "0.999999"
    ),
    "Bennett and Bernstein": Inequality(
        {"u": (0, 1000)}, lambda f, u, k: (u**2 / (2 + 2 * k * u / 3), (1 + u) * f.log(1 + u) - u), "0.999"
    ),
    "Pinsker on a box": Inequality(
        {"p": (0.1, 0.4), "q": (0.45, 0.9)}, lambda f, p, q, k: (2 * k * (p - q) ** 2, f.kl(p, q)), "1.05"
    ),
    "edge of a domain": Inequality(
        {"x": (-1, 1)}, lambda f, x, k: (f.sqrt(1 - x**2), 1 + k / 1000 - x**2 / 2), "-0.001"
    ),
    "integers": Inequality({"n": range(1, 201)}, _ramanujan, "0.999"),
    "Pinsker on the square": Inequality(
        {"p": UNIT, "q": UNIT}, lambda f, p, q, k: (2 * k * (p - q) ** 2, f.kl(p, q)), "1.001"
    ),
    "Hoeffding’s lemma": Inequality(
        {"p": UNIT, "t": LINE},
        lambda f, p, t, k: (f.log(1 - p + p * f.exp(t)) - p * t, k * t**2 / 8),
        "0.999",
    ),
    "exp on the line": Inequality({"x": LINE}, lambda f, x, k: (1 + k * x, f.exp(x)), "1.000001"),
}
