"""The groups of the report, and the cases that several lemmas share."""

import cvartheory as ct

LEMMAS = "The paper’s numbered lemmas"
STEPS = "Steps of its proofs"
READINGS = "Our own readings, which count against nothing"
REPAIRS = "Our repairs"

OPEN_UNIT = ct.cases.interval(0, 1, "()")
COUNTS = "α₀, …, α_M are positive integers with the sum N, P_α = α/N, and L ~ Dir(α)."
HALF_SPACES = ct.cases.numbers(
    alpha=ct.cases.vector(range(1, 201), range(2, 9)), u=ct.cases.vector((0, 1), "alpha"), mu=OPEN_UNIT
)


def half_space(case: ct.cases.Case, added: int = 0) -> ct.cases.Crossing:
    """The set S = {x : u·x ≥ μ} under Dir(α + added). Kinf for the mean is the least KL to it."""
    ct.assume(case.mu < ct.maximum(*case.u))
    return ct.cases.build(case.u, beta=[count + added for count in case.alpha], alpha=1, c=case.mu)
