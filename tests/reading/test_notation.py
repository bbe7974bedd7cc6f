"""Mathematics as people write it, against the same in the strictest plain text."""

import re

import pytest

from cvartheory.formulas.statement import text_of_term
from cvartheory.interface.errors import BadInput
from cvartheory.reading import lemma
from tests.reading.texts import shown


def rows(table):
    return [[cell.strip() for cell in line.split(" ▷ ")] for line in table.strip().splitlines()]


NUMBERS = r"""
\frac{x}{1+x} ▷ x/(1 + x)
\frac12 x + \tfrac1n + \dfrac xy ▷ 1/2*x + 1/n + x/y
{x \over y+1} + {n \choose k} + \binom{n}{2} ▷ x/(y + 1) + binomial(n, k) + binomial(n, 2)
2xy ▷ 2*x*y
4x(1-x) ▷ 4*x*(1 - x)
-2x(x+1)(y-1) ▷ -2*x*(x + 1)*(y - 1)
x^2y \, ▷ x^2*y
x^2 y + x^2(1-x) ▷ x^2*y + x^2*(1 - x)
x^ky^{n-k} ▷ x^k*y^(n - k)
e^{-2nx^2} + xe^x + \mathrm{e}^\frac{x}{2} ▷ exp(-2*n*x^2) + x*exp(x) + exp(x/2)
xe^x + 2πx ▷ x*exp(x) + 2*pi*x
x² + y⁻¹ + xⁿ⁺¹ + ½x ▷ x^2 + y^(-1) + x^(n + 1) + 1/2*x
√x + √(x+1) – 2·y × x ÷ 𝑦 ▷ sqrt(x) + sqrt(x + 1) - 2*y*x/y
\sqrt2x + \sqrt[3]{x} + \sqrt x ▷ sqrt(2)*x + x^(1/3) + sqrt(x)
\ln x + \log\log n + \log n \log x ▷ log(x) + log(log(n)) + log(n)*log(x)
\log_2 x + \log_{10}(x) ▷ log(x)/log(2) + log(x)/log(10)
log2(x) + log_2 x + log₂(x) ▷ log(x)/log(2) + log(x)/log(2) + log(x)/log(2)
\sin^2 x + \cos^2(x) + \sin 2x + \log^{3/2} n ▷ sin(x)^2 + cos(x)^2 + sin(2*x) + log(n)^(3/2)
\log x^2 + \log(x)^2 + \log x \cdot y + \log x / \log y ▷ log(x^2) + log(x)^2 + log(x)*y + log(x)/log(y)
\log\frac{1}{x} + \log n! + \log{(x)}y + \exp{-x} ▷ log(1/x) + log(factorial(n)) + log(x)*y + exp(-x)
\left(1+\frac1n\right)^n \Big[ x \bigl\{ y+1 \bigr\} \Big] ▷ (1 + 1/n)^n*(x*(y + 1))
|x| + 2|y| - |x||y| + ||x|-|y|| ▷ abs(x) + 2*abs(y) - abs(x)*abs(y) + abs(abs(x) - abs(y))
\left|x\right|y\lvert n\rvert + |x - 2|y|| ▷ abs(x)*y*abs(n) + abs(x - 2*abs(y))
|x||y||n| ▷ abs(x)*abs(y)*abs(n)
\lfloor x \rfloor + \left\lceil \frac n2 \right\rceil + ⌊y⌋ ▷ floor(x) + ceil(n/2) + floor(y)
\max\{x, y\} + \min\left(1, x, y\right) + (x \wedge 2y) ▷ max(x, y) + min(1, x, y) + min(x, 2*y)
(x-y)^+ + [x]_+^2 ▷ max(x - y, 0) + max(x, 0)^2
\mathrm{kl}(x, y) + \operatorname{KL}(x \| y) + {\rm kl}(x || y) ▷ kl(x, y) + kl(x, y) + kl(x, y)
\frac{n!}{k!(n-k)!} + 2n! ▷ factorial(n)/(factorial(k)*factorial(n - k)) + 2*factorial(n)
\sum_{i=1}^n \frac1i - \log n ▷ sum(1/i for i from 1 to n) - log(n)
\sum\limits^n_{i=1} i x^i \cdot y ▷ sum(i*x^i*y for i from 1 to n)
\sum_{i \geq 1} x^i + \sum_{0 \le i < n} i ▷ sum(x^i for i from 1 to inf) + sum(i for i from 0 to ceil(n) - 1)
\sum_{i \in [n]} \sum_{j > i} x^j ▷ sum(sum(x^j for j from floor(i) + 1 to inf) for i from 1 to n)
\prod_{i=1}^n (1+i) ▷ exp(sum(log(1 + i) for i from 1 to n))
\int_0^1 t + x \,\mathrm{d}t + \int_1^x \frac{dt}{t} ▷ integral(t + x for t from 0 to 1) + integral(1/t for t from 1 to x)
\int_x^\infty e^{-t^2}tdt ▷ integral(exp(-t^2)*t for t from x to inf)
∫₀¹ t² dt ▷ integral(t^2 for t from 0 to 1)
\sup_{u > 0} (ux - u^2) ▷ supremum(u*x - u^2 for u from 0 to inf)
\Gamma(x) + \log\Gamma(x) + W_{-1}(x) + \cot x ▷ gamma(x) + lgamma(x) + lambertw(x, -1) + cos(x)/sin(x)
\hat\mu_n + \bar{x} + \mu^*_1 + x' + \Delta_{\min}^2 + x^2_1 ▷ mu_hat_n + x_bar + mu_star_1 + x′ + Delta_min^2 + x_1^2
\mathbb{1}\{x > 0\} y ▷ (1 if x > 0 else 0)*y
\begin{cases} x, & \text{if } x>0, \\ 0 & \text{otherwise.} \end{cases} ▷ (x if x > 0 else 0)
10\,000 x + \underbrace{(x+y)}_{=: A} ▷ 10000*x + (x + y)
"""


@pytest.mark.parametrize(("text", "plain"), rows(NUMBERS), ids=range(len(rows(NUMBERS))))
def test_a_number_is_read_as_it_is_printed(text, plain):
    assert text_of_term(lemma.read(f"{text} < 0", ["x, y, n, k > 0"]).conclusion) == f"{plain} < 0"


LEMMAS = r"""
$x \leq 1$. ▷ x <= 1 for real x
\[ x \overset{(a)}{\leqslant} y < z \;, \] ▷ x <= y < z for real x, real y, real z
\begin{align*} x &\le y \label{a} \\ &\quad + 1 \nonumber \\ &= z \end{align*} ▷ x <= y + 1 and y + 1 == z for real x, real y, real z
x \le 1 \\ y \le 2 ▷ x <= 1 and y <= 2 for real x, real y
µ ⩽ μ ▷ μ <= μ for real μ
x < y ▷ x, y >= 0 ▷ x < y for real x, real y, given x >= 0 and y >= 0
x < y ▷ 0 < x, y < 1 ▷ x < y for real x, real y, given 0 < x < 1 and 0 < y < 1
x < y ▷ x > 0, y < 1 ▷ x < y for real x, real y, given x > 0 and y < 1
x < y ▷ x in [0,1], y \in ]0;1[ ▷ x < y for real x, real y, given 0 <= x <= 1 and 0 < y < 1
x < y ▷ (x, y) \in \mathbb{R}_+^2 ▷ x < y for real x, real y, given x >= 0 and y >= 0
k < n ▷ n \in \mathbb{N}^*, k \in \{0, 1, \dots, n\} ▷ k < n for integer k, integer n, given n >= 1 and 0 <= k <= n
x < n ▷ n ∈ ℕ ▷ x in {0, 1} ▷ x < n for integer n, real x, given n >= 0 and (x == 0 or x == 1)
k < n ▷ k = 1, \dots, n, n = 2, 3, \ldots ▷ k < n for integer k, integer n, given 1 <= k <= n and n >= 2
x < 1 ▷ x \in \mathbb{R} \setminus \{0\} ▷ x < 1 for real x, given x != 0
x \notin (0, 1] ▷ 0 >= x or x > 1 for real x
\sum_{k=1}^n k \le x! ▷ x \in \mathbb{R} ▷ sum(k for k from 1 to n) <= factorial(x) for integer n, real x
\log x < x, \quad x > 0 ▷ log(x) < x for real x, given x > 0
\log x < x \qquad (x > 0) ▷ log(x) < x for real x, given x > 0
\forall x > 0, y \in [0, 1], \ x y \le x ▷ x*y <= x for real x, y in [0, 1], given x > 0
\forall x, x^2 \ge 0 ▷ x^2 >= 0 for real x
x > 1 \implies x^2 > x ▷ x^2 > x for real x, given x > 1
For all positive integers $n$ and $k$, we have $n k \geq n$. ▷ n*k >= n for integer n, integer k, given n > 0 and k > 0
Let $x>0$. If $x<1$, then $x^2<x$. ▷ x^2 < x for real x, given x > 0 and x < 1
h(2x) \ge c \text{ where } h(u) = u - \ln u, c := 1 ▷ x > 0 ▷ 2*x - log(2*x) >= 1 for real x, given x > 0
S(k) > 0 ▷ S(m) = \sum_{k=1}^3 km ▷ sum(k′*k for k′ from 1 to 3) > 0 for real k
\alpha x_1 < \varepsilon ▷ α, x1, epsilon > 0 ▷ α*x1 < epsilon for real epsilon, real x1, real α, given α > 0 and x1 > 0 and epsilon > 0
\sqrt{eps} < \mathrm{gap} ▷ eps < gap ▷ sqrt(eps) < gap for real eps, real gap, given eps < gap
1 + x ≤ e^x. (12) ▷ 1 + x <= exp(x) for real x
\begin{lemma}[Ours] Fix $x \ge 1$. Then the following holds: $$x > 0 \eqno (A.3)$$ \end{lemma} ▷ x > 0 for real x, given x >= 1
n < d ▷ 1 \le n, d \le 1/2 ▷ n < d for real d, real n, given 1 <= n and d <= 1/2
n < x ▷ n = 0, 1, 2 ▷ x \in (0, 1) \cup \{2\} ▷ n < x for real n, real x, given (n == 0 or n == 1 or n == 2) and ((0 < x < 1) or x == 2)
a_{n+1} < a_1 ▷ a_k = 1/k; n \in \mathbb{Z}^+ ▷ 1/(n + 1) < 1/1 for integer n, given n >= 1
\mathrm{KL}(a, 1) < \mathrm{kl}(a, 1) ▷ KL(x, y) := x - y ▷ a - 1 < kl(a, 1) for real a
\sup_{u > 0} u x - u^2 < x ▷ supremum(u*x - u^2 for u from 0 to inf) < x for real x
For all integers $1 \le k < n$ and $m \ge 1$, $k < m$. ▷ k < m for integer k, integer m, integer n, given 1 <= k < n and m >= 1
p < 1 ▷ p \ne q \in (0, 1) ▷ p < 1 for real p, real q, given 0 < p < 1 and 0 < q < 1 and p != q
a_2 < e⁻ⁿᵖ ▷ a_n := 1/n ▷ 1/2 < exp(-n*p) for real n, real p
\log_+ x < \overline{\log}(x) ▷ \log_+(u) := 2u, \overline{\log}(K) = K ▷ 2*x < x for real x
Let $0 < s$, $d < 1$. Then $s < d$. ▷ s < d for real s, real d, given 0 < s and d < 1
\textbf{Lemma 3.} Let $n$ be a positive integer and $x$ a real number and let $y > 0$. Then $x < n$. ▷ x < n for integer n, real x, real y, given n > 0 and y > 0
For a positive integer $n$, if $\lambda n$ is an integer, then $\lambda < n$. ▷ lambda < n for integer n, real lambda, given n > 0 and lambda*n == floor(lambda*n)
a positive => Σ_{k=1}^n k > a ▷ sum(k for k from 1 to n) > a for real a, integer n, given a > 0
xy < x ▷ xy < x for real x, real xy
xy < 1 ▷ x > 0 ▷ xy < 1 for real x, real xy, given x > 0
xy < 1 ▷ x > 0 ▷ y > 0 ▷ x*y < 1 for real x, real y, given x > 0 and y > 0
xy < 1 ▷ x, y, xy > 0 ▷ xy < 1 for real x, real xy, real y, given x > 0 and y > 0 and xy > 0
in + real*to < log2 ▷ in + real*to < log2 for real in, real log2, real real, real to
"""


@pytest.mark.parametrize("row", rows(LEMMAS), ids=range(len(rows(LEMMAS))))
def test_a_lemma_is_read_with_its_hypotheses(row):
    assert shown(*row[:-1]).text == row[-1]


REFUSED = r"""
1/2x < 1 ▷ (…/2)*x and …/(2*x)
\log x^2 y < 1 ▷ \log(x^2)*y and \log(x^2*y)
\log n / n < 1 ▷ \log(n)/n and \log(n/n)
\log(1+x)^2 < 1 ▷ (\log(1+x))^{2} and \log((1+x)^{2})
√2x < 1 ▷ √(2)*x and √(2*x)
e^2x < 1 ▷ (e^2)*x and e^(2*x)
x^10 \le 1 ▷ {10} and {1}0
2e-3 \le 1 ▷ 2*10^(-3)
2\frac12 < x ▷ 2 + \frac12
a(b+c) < a ▷ a(x) = x^2 ▷ the product a*(b+c), or a function a
\Gamma(x+1) < \Gamma ▷ the product Gamma*(x+1), or a function
f(x+y) < 1 ▷ f is no function
N(t) < N ▷ N is no function
x < \mathcal{O}(1) ▷ no exact comparison
\sin^{-1} x < 1 ▷ an inverse
x^{(1)} < 1 ▷ a label
x^+ \le 1 ▷ max(x, 0)
{a+b}^2 \le 1 ▷ as its braces suggest
|a|b|c| < 1 ▷ abs(a) b abs(c)
n!! < 1 ▷ double factorial
2^n! \le 1 ▷ two readings
a \wedge b + c < 1 ▷ two readings
x > 0 \wedge y > 0 ▷ two readings
\sum_{k=1}^n x + k < 1 ▷ two readings
\sum_{i=1}^n x_i < 1 ▷ x_i varies with i
\sum_{k \in \mathbb{N}} 2^{-k} < 2 ▷ k ≥ 0 and k > 0
\max_{1 \le k \le 3} k < 4 ▷ interval of reals
a_{n+1} < a_n + n ▷ terms of a sequence
ε < ϵ ▷ are ε and ϵ one variable?
\epsilon < \varepsilon ▷ one variable?
α < 1 ▷ alpha > 0 ▷ are α and alpha one variable?
2xy < x^2 + y^2 ▷ x*y and one name
x + y > 2 ▷ x, y > 0 ▷ xy = 1 ▷ x*y and one name
\frac{delta}{2} < 1 ▷ \delta
xlog(x) \le 1 ▷ two readings
x > 0 small ▷ two readings
x < 1 ▷ a < b, c < d ▷ two readings
x < y, y + 1 < 3 ▷ a second conclusion
x^2 < 1 \text{ for } x \in (0, 1) \text{ and } x^3 < 1 ▷ a second conclusion
\forall x > 0, x < 1, x^2 < x ▷ where the conclusion starts
\|x\| \le 1 ▷ no vectors
x \lesssim 1 ▷ no exact comparison
x \le \eps ▷ pass its macros
x \le 1 \text{ for some } x ▷ one exists
x \le 1 \text{ almost surely} ▷ 'almost' is not known
x < 1 ▷ x \in \{2, 4, \dots, 10\} ▷ steps of 1
x \le 1{,}5 ▷ cannot read
x < 1 ▷ x \le 10,000 ▷ a decimal has a point
E[X^2] \le E[X]^2 ▷ no probabilities or expectations
x[1] < x ▷ x is no function
\mathrm{KL}(a, b) < 1 ▷ \mathrm{KL}(x, y) = x - y ▷ a definition, with :=
gamma(1-gamma) < 1 ▷ gamma*(…) and Γ(…)
x2 + y2 ≥ 2xy ▷ x, y > 0 ▷ x^2 and x_2
x_+ \le x ▷ max(x, 0)
µ* - µ > 0 ▷ μ_star
x \le 1, \quad y \le 2 ▷ a second conclusion
\binom{\alpha}{2} \ge 0 ▷ is alpha an integer?
\Delta_1 = \Delta_2 ▷ \Delta_i := 1 - \mu_i ▷ mu_i varies with i
sum(x_i for i from 1 to 3) < 1 ▷ x_i varies with i
Let $x > 0$. Then $x^2 \le x$, $x \le 1$. ▷ a second conclusion
\frac{d}{dx} x^2 \le x ▷ no derivatives
For all integers $n \ge 1$ and $p > 0$, $n < p$. ▷ is p an integer?
\prod_{k=1}^3 k \cdot \prod_{j=1}^3 j < 1 ▷ a product that ends before it
\{x\} < 1 ▷ fractional part
\log^+ x < 1 ▷ needs a hypothesis
\operatorname{sgn} x \le x ▷ a function sgn
(x)^- + 1 > 0 ▷ a negative part
n!=n(n-1)! ▷ a factorial
\log (1+x)(1-x) < 0 ▷ \log((1+x)(1-x))
f(x) < 1 ▷ f(x) = x, f(0) = 1 ▷ a special value
x < 1,5 ▷ a decimal has a point
y < 1 ▷ x < 1,5 < y ▷ a decimal comma
1 + \cdots + n > 0 ▷ dots stand only
f(x) < 1 ▷ f(x) = f(x) + 1 ▷ defined by itself
"""


@pytest.mark.parametrize("row", rows(REFUSED), ids=range(len(rows(REFUSED))))
def test_what_readers_would_disagree_on_is_refused(row):
    with pytest.raises(BadInput, match=re.escape(row[-1])):
        shown(*row[:-1])
