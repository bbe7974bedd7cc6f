"""The groups of the report, and the range and the hypotheses that many statements share."""

import cvartheory as ct

OPEN_UNIT = ct.cases.interval(0, 1, "()")

LEMMAS = "The paper’s numbered lemmas"
THEOREMS = "The paper’s theorems"
STEPS = "Steps of its proofs, and its other statements"
READINGS = "Our own readings, which count against nothing"
REPAIRS = "Our repairs"
OURS = "Our sharper bounds, a guess and a forecast"
OUR_STEPS = "Our proofs of the two crossing bounds, step by step"
OUR_PROOFS = "Our proofs of Theorems 2 and 3, step by step"
OUR_NUMBERS = "Our proofs: the steps about plain numbers"

POINTS = "The points x₁ < … < x_M lie in [0, B], and α is in (0, 1]."
COUNTS = f"{POINTS} β holds M positive integers with the sum n, and p = β/n."
ANY_SCALE = (
    "Neither side changes when the points and c are shifted or scaled, so the search takes any real points."
)
