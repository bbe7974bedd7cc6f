"""Inequalities that we did not choose. They come from the test suites of other provers, and from papers.

Each is an inequality in text, and then its hypotheses. The names n and T stand for integers. The sources say
where a form of each is known from, and we have not compared the wording with them.
"""

from functools import reduce

_COINS = "0 <= p <= 1, 0 < q < 1"


def _polynomial(x: str, coefficients: str) -> str:
    """In Horner's form, with the constant first."""
    return reduce(lambda inner, c: f"{c} + ({x})*({inner})", reversed(coefficients.split()))


_RADIUS = _polynomial(
    "(715/512)^2 - x^2", "4439091/4 9023647/4 13868737/64 13233647/2048 (-1898597/16384) (-6661427/131072)"
)
_TRUE_RADIUS = "(6378137/sqrt(1 + (1 - 10^9/298257223563)^2*tan(x)^2))"
_MINIMAX = _polynomial(
    "x", "9491875/2^27 1388077/2^31 12575645/2^24 (-3473267/2^28) (-13477879/2^27) (11406127/2^28)"
)
_PULLS = "max(1, ceil(4/d^2*log(n*d^2/4)))"
_STIRLING = "sqrt(2*pi*n)*(n/e)^n"

PRINTED = {
    "MetiTarski, exp and abs": "abs(exp(x) - (1 + x/2)^2) <= abs(exp(abs(x)) - (1 + abs(x)/2)^2)",
    "MetiTarski, Shafer's bound": "8*sqrt(3)*x/(3*sqrt(3) + sqrt(75 + 80*x^2)) < atan(x) | x > 0",
    "MetiTarski, cos and sinc": "cos(x) < (sin(x)/x)^2 | 0 < x < pi/2",
    "MetiTarski, a step to Stirling's formula": (
        "1 + 1/(12*x + 1/4) - 1/(12*(x + 1) + 1/4) < (x + 1/2)*log(1 + 1/x) | x >= 2"
    ),
    "Polya, a chain of hypotheses": "2*u^2*x < v*y^2 | 0 < u < v < 1, 2 <= x <= y",
    "Coq-Interval, the earth's radius": (
        f"abs(({_RADIUS} - {_TRUE_RADIUS})/{_TRUE_RADIUS}) <= 23/2^24 | 0 <= x <= 715/512"
    ),
    "Coq-Interval, a minimax polynomial": (
        f"abs(({_MINIMAX} - cos(1.5*cos(x)))/cos(1.5*cos(x))) <= 3/2^12 | -1 <= x <= 1/2"
    ),
    "Coq-Interval, magnetism": (
        "x0^2 + 2*(x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2) - x0 >= -0.25001 | "
        + ", ".join(f"-1 <= x{i} <= 1" for i in range(7))
    ),
    "Isabelle, atan": "abs(atan(x) - 0.91) < 0.455 | 0.5 <= x <= 4.5",
    "LIPS, three squares": "a*b + b*c + c*a <= a^2 + b^2 + c^2",
    "LIPS, on a simplex": (
        "1/a + 1/b + 1/c <= 3 + 2*(a^3 + b^3 + c^3)/(a*b*c) | a > 0, b > 0, c > 0, a + b + c = 1"
    ),
    "O-Forge, Young's inequality": "x*y <= x*log(x) + exp(y) | x >= 1, y >= 0",
    "KL after a shift": "kl(p, q - s) <= kl(p, q) - 2*s^2 | 0 < p < 1, 0 < q < 1, 0 <= s <= 1, p <= q - s",
    "KL and chi-square": f"kl(p, q) <= (p - q)^2/(q*(1 - q)) | {_COINS}",
    "KL in Fano's form": f"p*log(1/q) - log(2) <= kl(p, q) | {_COINS}",
    "KL at a confidence level": "log(1/(2.4*d)) <= kl(d, 1 - d) | 0 < d < 1",
    "Ordentlich and Weinberger's Pinsker": (
        "log((1 - q)/q)/(1 - 2*q)*(p - q)^2 <= kl(p, q) | 0 <= p <= 1, 0 < q < 1/2"
    ),
    "Kearns and Saul": (
        "(1 - p)*exp(-t*p) + p*exp(t*(1 - p)) <= exp((1 - 2*p)*t^2/(4*log((1 - p)/p))) | 0 < p < 1/2"
    ),
    "cosh": "(exp(x) + exp(-x))/2 <= exp(x^2/2)",
    "Bernstein's bound on exp": "exp(x) - 1 - x <= x^2/(2*(1 - x/3)) | 0 <= x < 3",
    "Bennett's function": "9*(1 + u/3 - sqrt(1 + 2*u/3)) <= (1 + u)*log(1 + u) - u | u >= 0",
    "Bennett's step": "exp(t*x) <= 1 + t*x + x^2*(exp(t) - 1 - t) | x <= 1, t > 0",
    "Exp3's bound on exp": "exp(x) <= 1 + x + (e - 2)*x^2 | x <= 1",
    "the elliptical potential": "min(1, u) <= 2*log(1 + u) | u >= 0",
    "Mills's ratio": "sqrt(pi)/2*erfc(x) <= exp(-x^2)/(x + sqrt(x^2 + 4/pi)) | x >= 0",
    "half of Chernoff's bound": "normal_tail(x) <= exp(-x^2/2)/2 | x >= 0",
    "inverting a logarithm": "a*log(x) + b <= x | a >= 1, b > 0, x > 0, x >= 4*a*log(2*a) + 2*b",
    "the worst gap": "d*exp(-n*d^2/2) <= 1/sqrt(e*n) | d > 0, n >= 1",
    "explore, then commit": (
        f"{_PULLS}*d + n*d*exp(-{_PULLS}*d^2/4) <= d + 4/d*(1 + max(0, log(n*d^2/4))) | d > 0, n >= 1"
    ),
    "Robbins": f"{_STIRLING}*exp(1/(12*n + 1)) < factorial(n) < {_STIRLING}*exp(1/(12*n)) | n >= 1",
    "a sum of inverse roots": "sum(1/sqrt(t) for t from 1 to T) <= 2*sqrt(T) | T >= 1",
}
