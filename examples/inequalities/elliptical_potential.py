import cvartheory as ct

CASES = ct.cases.numbers(
    V=ct.cases.positive_definite(range(1, 4)), X=ct.cases.vectors((-2, 2), range(1, 7), "V")
)
STATEMENT = r"\sum_t \min\left(1, x_t^\top V_{t-1}^{-1} x_t\right) \le 2\log\frac{\det V_n}{\det V_0}"
TWIN = r"\sum_t x_t^\top V_{t-1}^{-1} x_t \le 2\log\frac{\det V_n}{\det V_0}"


def sides(case):
    V, squares = case.V, []
    for x in case.X:
        squares.append(x @ ct.inverse(V) @ x)
        V = V + ct.outer(x)
    return squares, 2 * ct.log(ct.det(V) / ct.det(case.V))


@ct.claim("elliptical-potential", statement=STATEMENT, over=CASES)
def potential(case):
    """The elliptical potential lemma, where Vₜ = Vₜ₋₁ + xₜxₜᵀ. The twin leaves out the minimum."""
    squares, bound = sides(case)
    return sum(ct.minimum(1, square) for square in squares) <= bound


@ct.claim("elliptical-potential-uncapped", statement=TWIN, over=CASES, expect="refuted")
def uncapped(case):
    squares, bound = sides(case)
    return sum(squares) <= bound
