"""Each displayed step in the proofs of Theorems 2 and 3, and the slips that we saw elsewhere."""

from cvartheory.audit import Step

_RUN = "It is an inclusion of events over a whole run, with no number to compare."
_LARGE = "It holds for n large enough, which no finite case can test."


def _steps(proof: str, *rows: tuple[str, str, str, str, str]) -> tuple[Step, ...]:
    return tuple(
        Step(proof, place, what, status, tuple(ids.split()), remark)
        for place, what, status, ids, remark in rows
    )


CHECKED, MISPRINT, NO = "checked", "misprint", "not checkable"

COVERAGE = (
    *_steps(
        "Theorem 2",
        ("3.2", "The pulls split into those after convergence and those before.", NO, "", _RUN),
        (
            "B.1",
            "The first n₀ pulls are set aside, and the rest are bounded by crossing probabilities.",
            NO,
            "",
            _RUN,
        ),
        ("B.1", "Lemma 1 bounds each crossing probability.", CHECKED, "lemma-1", ""),
        (
            "B.1",
            "Kinf changes little when p and c do.",
            CHECKED,
            "lemma-6 lemma-6-repaired lemma-6-repaired-in-p",
            "",
        ),
        ("B.1", "The polynomial factor is absorbed in the exponent.", CHECKED, "polynomial-factor", ""),
        (
            "B.1",
            "The bound D is summed over T rounds.",
            NO,
            "",
            "It only substitutes the two steps before it.",
        ),
        (
            "B.1",
            "The choice of n₀(T) gives the leading term.",
            MISPRINT,
            "",
            "n₀ is written with Kinf at c* − ε₁, where the displays before and after it have c*.",
        ),
        ("B.2", "The pulls before convergence split in two.", NO, "", _RUN),
        ("B.2", "Few pulls are made with a wrong empirical law.", CHECKED, "pulls-with-a-wrong-law", ""),
        ("B.2", "A is bounded through the rounds in which the best arm’s index is low.", NO, "", _RUN),
        ("B.2", "The sum over m is geometric.", CHECKED, "geometric-sums pre-convergence", ""),
        ("B.2", "A splits into A₁, A₂ and A₃.", NO, "", "The three indicators cover every case."),
        (
            "B.2.1",
            "Lemma 8 bounds the mass of the convex set {CVaR ≤ c}.",
            CHECKED,
            "lemma-8 sets-convex",
            "",
        ),
        ("B.2.1", "The divergence δ between two levels is positive.", CHECKED, "pinsker-sharp", ""),
        (
            "B.2.1",
            "A₁ is at most n₁ plus a convergent sum.",
            NO,
            "",
            f"{_LARGE} The first n₁ terms are each at most e − 1, by lemma-5-sharp, and not 1.",
        ),
        ("B.2.2", "The numerator of A₂ is dropped.", NO, "", "It bounds a probability by 1."),
        ("B.2.2", "Lemma 2’s third bound is applied.", CHECKED, "lemma-2c lemma-2c-repaired", ""),
        (
            "B.2.2",
            "A₂ is at most a polynomial times a deviation probability.",
            MISPRINT,
            "",
            "The factor (n + M)^((M + 1)/2) appears once with the power 3M/2 + 1, and then with n for n + M.",
        ),
        ("B.2.2", "The prior moves each frequency little.", CHECKED, "posterior-bias", ""),
        (
            "B.2.2",
            "The prior moves the CVaR little.",
            CHECKED,
            "posterior-bias-cvar lemma-7 lemma-7-any-sign",
            "",
        ),
        ("B.2.2", "A deviation of ε₁/2 with the prior is one of ε₁/3 without it.", NO, "", _LARGE),
        (
            "B.2.2",
            "Brown’s inequality bounds the deviation, and A₂ is finite.",
            MISPRINT,
            "lemma-9-lower",
            "Both displays lose the divisor B² in the exponent. The sum converges with it too.",
        ),
        ("B.2.3", "The numerator of A₃ is dropped.", NO, "", "It bounds a probability by 1."),
        (
            "B.2.3",
            "Lemma 2’s second bound is applied.",
            MISPRINT,
            "lemma-2b",
            "It has (βⱼ − 1)! where the lemma gives βⱼ!. The lost factor Π βⱼ is polynomial in n.",
        ),
        (
            "B.2.3",
            "The likelihood ratio is exp(−n·KL), and that KL is at least Kinf.",
            CHECKED,
            "likelihood-ratio",
            "The step divides by each mass of the best arm, so it needs them to be positive.",
        ),
        ("B.2.3", "The sum over β is at most n times its largest term.", CHECKED, "count-vectors", ""),
        ("B.2.3", "The sum of n·exp(−n·δ₁) is finite.", CHECKED, "geometric-sums", ""),
        ("B.2.3", "δ₁ is attained and positive.", CHECKED, "lemma-6 lemma-6-increasing", ""),
    ),
    *_steps(
        "Theorem 3",
        ("C.1", "The first n₀ pulls are set aside.", NO, "", _RUN),
        (
            "C.1",
            "Lemma 3 bounds each crossing probability.",
            MISPRINT,
            "lemma-3 lemma-3-sharp",
            "The factor B is lost, and Kinf is taken at the true law where the lemma has the empirical one.",
        ),
        (
            "C.1",
            "Kinf is continuous in the Lévy distance, which gives the leading term.",
            NO,
            "",
            "It is a limit over continuous laws with no rate, and the paper quotes it from Agrawal and "
            "others.",
        ),
        ("C.2", "The pulls before convergence split in two.", NO, "", _RUN),
        (
            "C.2",
            "Few pulls are made with a wrong empirical law.",
            MISPRINT,
            "levy-distance",
            "The exponent lacks the square on ε₂ − 1/(n − 1) that the DKW inequality gives. The sum "
            "converges with it.",
        ),
        ("C.2", "Ā is a sum of odds, which splits into Ā₁, Ā₂ and Ā₃.", NO, "", _RUN),
        (
            "C.2.1",
            "Rounding lowers the CVaR by at most 1/M, in both indicators.",
            CHECKED,
            "cvar-quantisation",
            "",
        ),
        ("C.2.1", "Rounding makes a low index likelier.", CHECKED, "rounding", ""),
        ("C.2.1", "Ā₁ is bounded by the rounded sum.", MISPRINT, "", "The indicator has a stray argument w."),
        (
            "C.2.1",
            "Lemma 8 bounds the chance of a low index.",
            MISPRINT,
            "lemma-8",
            "The exponent shows Kinf, which is 0 on this event. It should be the least KL to {CVaR ≤ c* − "
            "ε₁}.",
        ),
        ("C.2.2", "The numerator of Ā₂ is dropped.", NO, "", "It bounds a probability by 1."),
        (
            "C.2.2",
            "Lemma 5 bounds 1/P.",
            MISPRINT,
            "lemma-5 lemma-5-sharp",
            "The sum over n and the factor B are lost. With lemma-5-sharp, the rest of this section is not "
            "needed.",
        ),
        ("C.2.2", "The quantile is at least the CVaR.", CHECKED, "quantile-above-cvar", ""),
        (
            "C.2.2",
            "The density of the least observation bounds the chance of each interval.",
            NO,
            "",
            "It speaks of any density. It needs a bounded one, which Theorem 3 does not assume.",
        ),
        ("C.2.2", "Ā₂ splits into A₂₁ and A₂₂.", NO, "", "The two indicators cover every case."),
        (
            "C.2.2",
            "Brown’s inequality bounds A₂₁.",
            MISPRINT,
            "lemma-9-lower",
            "The exponent has a₀ + ε₁, but the event gives the empirical CVaR a deviation of only ε₁/2.",
        ),
        (
            "C.2.2",
            "The peeling intervals cover the rest, with a finite sum.",
            CHECKED,
            "peeling-sequence",
            "",
        ),
        (
            "C.2.2",
            "A₂₂ falls exponentially.",
            MISPRINT,
            "",
            "The exponent’s sign makes the bound grow with n, and a₀ is lost from the argument of F₁.",
        ),
        ("C.2.3", "The numerator of Ā₃ is dropped.", NO, "", "It bounds a probability by 1."),
        (
            "C.2.3",
            "The points are rounded, and the level is lowered by 1/M.",
            CHECKED,
            "rounding-with-a-lower-level rounding",
            "",
        ),
        (
            "C.2.3",
            "The indicator’s level is lowered too.",
            MISPRINT,
            "",
            "That shrinks the event inside an upper bound, and the indicator has a stray argument w.",
        ),
        (
            "C.2.3",
            "Lemma 2’s first bound is applied.",
            MISPRINT,
            "lemma-2a",
            "The factorials of the βᵢ are lost.",
        ),
        ("C.2.3", "The likelihood ratio is exp(−n·KL).", CHECKED, "likelihood-ratio", ""),
        (
            "C.2.3",
            "δ₂ is positive, so Ā₃ is finite.",
            MISPRINT,
            "lemma-6-increasing",
            "δ₂ takes Kinf at c*, but the rounded best arm is sure to reach only c* − 1/M.",
        ),
    ),
    *_steps(
        "Other proofs",
        ("D.1", "Theorem 1’s limit.", MISPRINT, "theorem-1", "It prints lim where the proof gives liminf."),
        (
            "D.4",
            "The second case of Lemma 4.",
            MISPRINT,
            "lemma-4",
            "The proof, like the lemma, drops the logarithm.",
        ),
        ("E.1", "The formulas for a discrete CVaR, and the mean at α = 1.", CHECKED, "cvar-formulas", ""),
        (
            "E.1",
            "A continuous law’s CVaR is a conditional mean, and is continuous in α.",
            NO,
            "",
            "Both follow from the CVaR being a mean of quantiles, which is our definition of it.",
        ),
        (
            "E.4",
            "The bound on φ′.",
            MISPRINT,
            "",
            "The signs in its denominator should be plus, as the next display has.",
        ),
        (
            "E.4",
            "The last bound on φ′ uses (1 − η)c ≥ c.",
            MISPRINT,
            "lemma-3",
            "That is false, and the constant needs a further 1/(1 − η). The final bound holds all the same "
            "for B = 1.",
        ),
        ("G.1.2", "The order of the four Gaussian mixtures.", CHECKED, "mixture-order", ""),
    ),
)
