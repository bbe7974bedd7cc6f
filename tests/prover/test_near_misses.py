"""Each rule alone, on a true claim and on a twin that is false by 1e-40, beyond 1e40 or at one edge."""

from random import Random

import pytest

from cvartheory.kernel.goals import all_parts
from cvartheory.kernel.rules import RULES
from cvartheory.kernel.terms import Term
from cvartheory.prover.tactics import samples
from cvartheory.prover.tactics.tree import Node, text_of
from tests.prover.tasks import proof_of, run, task_of, term_of

BY, OVER, OPEN = ("0", "1e-40"), ("0", "(-1e-40)"), ("<", "<=")
STIRLING = "(x - 1/2)*log(x) - x + log(2*pi)/2"
# A claim, the two things that take the place of D, and a step. C is a seeded number from 1 to 2.
# In a step, =t is a term and #t is the place of that term in the goal.
NEAR = [
    ("(x - C)^2 >= D", BY, "signs"),
    ("C*x^2 + x >= D*x^3 | x >= 0", BY, "signs"),
    ("x*y + y^2*(1 - x) > 0 | 0 <= x <= 1, 0 D y, y <= C", OPEN, "signs"),
    ("exp(C*x) - 1 - C*x + 1e-41 > D | -1e-30 <= x <= 1e-30", BY, "series;4"),
    ("abs(x - C) + 1e-40 > D", BY, "cases;=x - C;>"),
    ("abs(x - C) + 1e-40 > D", BY, "cases;=x - C;>="),
    ("sqrt(C*x^2) <= sqrt(C)*x | x >= D", OVER, "simplify;0"),
    ("(x^2)^(3/2) <= x^3 | D <= x <= C", OVER, "simplify;0"),
    ("x*exp(C*x) > 0 | 0 D x", OPEN, "scale;0;=x"),
    ("x*exp(C*x) >= 0 | x >= D", OVER, "scale;0;=x"),
    ("x >= C*y | (C*y)^2 <= x^2, x >= D", OVER, "through;1;2;=x"),
    ("2*x >= C*x | x >= D", OVER, "through;0;2;=2*x"),
    ("exp(x) >= C*x*exp(1)/C + D | x > 0", BY, "through;0;log;=exp(x)"),
    ("C*y*x >= C*y*z | x >= z, y >= D", OVER, "combine;1;0;=C*y"),
    ("x^2 + C^2 >= 2*C*x + D", BY, "bound;0;=(x - C)^2"),
    ("x + y >= C*x*0 | x >= 0, y >= D", OVER, "bound;0;=y"),
    ("C*(n - m) >= C | n > m + D", OVER, "integers;0"),
    ("n >= D | n >= 0", BY, "integers;0"),
    ("(y - C*x)^3 > 0 | C*x D y", OPEN, "between;y;u;0;"),
    ("(y - x)*(x + C - y) > 0 | x < y, y D x + C", OPEN, "between;y;s;0;1"),
    ("x*y + C*x^2 > 0 | y > 0, 0 D x", OPEN, "rescale;x;s;=y"),
    ("x*y + C*x^2 >= 0 | y > 0, x >= D", OVER, "rescale;x;s;=y"),
    ("exp(C*x) > 1 | 0 D x", OPEN, "forget;#exp(C*x);s"),
    ("floor(C*x) > C*x - 1 + D", BY, "remainder;#floor(C*x);s;1"),
    ("C*x D ceil(C*x)", OPEN[::-1], "remainder;#ceil(C*x);s;1"),
    (f"lgamma(x) < {STIRLING} + 1/(12*x + D) | x >= C", BY, "remainder;#lgamma(x);s;1"),
    ("digamma(x) < log(x) - 1/(2*x - D) | x >= C", BY, "remainder;#digamma(x);s;1"),
    ("C/x >= D | x >= 1", BY, "slope;x;-;limit"),
    ("(1 + 1/x)^x <= exp(1) - D | x >= C", BY, "slope;x;-;limit"),
    ("x > log(1 + x) | 0 D x, x <= C", OPEN, "slope;x;+;slope"),
    ("C*y*log(x) + 1 >= 0 | x >= 1, y >= D", OVER, "slope;x;+;limit"),
    ("C*sqrt(x) >= D*x | x > 0", BY, "concave;x"),
    ("C*log(1 + x) > x/3 | 0 D x, x <= 1", OPEN, "concave;x"),
    ("x*log(x/C) + C*exp(-1) >= D | x > 0", BY, "critical;x"),
    ("x >= log(x) + D*x^2 + 1 | x > 0", BY, "critical;x"),
    ("sum(C*k for k from 1 to n) <= C*n*(n + 1)/2 - D*n*(n - 1) | n >= 1", BY, "induction;n"),
    ("sum(C for k from 1 to n) >= C | n >= D", ("1", "0"), "induction;n"),
    ("sum(C for k from 2 to n) <= 0 | n <= D", ("1", "2"), "unfold;#;empty"),
    ("sum(C for k from n to n - D) >= C", ("0", "1"), "unfold;#;last"),
    ("C*n^3 >= C*m^3 | m <= n + D", ("0", "1"), "telescope;j;=C*j^3;=m;=n"),
    ("sum(y/C^k for k from 1 to inf) <= y/(C - 1) - D | y >= 1", BY, "endless;#;j;0;0;=y/(C - 1) - D"),
    (
        "sum(y/C^k for k from 1 to inf) >= y/(C - 1) + D | y >= 1",
        BY,
        "endless;#;j;0;=y*(1 - C^(-j))/(C - 1) + D;=y/(C - 1)",
    ),
]


def setting(word, goal):
    if word == "#":
        return next(i for i, part in enumerate(all_parts(goal)) if hasattr(part.operation, "body"))
    if word.startswith("#"):
        return all_parts(goal).index(term_of(word[1:]))
    return term_of(word[1:]) if word.startswith("=") else word


def goes_through(claim, step):
    """Whether the step applies, and what it leaves can be proved."""
    one = Node(task_of(claim))
    settings = [setting(word, one.task.goal) for word in step.split(";")]
    words = [text_of(x, one.task.goal, "j") if type(x) is Term else str(x) for x in settings]
    return run(one.take, tuple(words)) and all(proof_of(child.task) for child in one.children)


@pytest.mark.parametrize(("claim", "twins", "step"), NEAR)
@pytest.mark.parametrize("seed", range(2))
def test_a_step_proves_a_claim_and_not_its_false_twin(claim, twins, step, seed, monkeypatch):
    number = f"(1.{Random(f'{seed} {claim}').randrange(1, 1000):03})"
    claim, step = claim.replace("C", number), step.replace("C", number)
    true, false = ((claim.replace("D", twin), step.replace("D", twin)) for twin in twins)
    assert goes_through(*true)
    monkeypatch.setattr(samples.Samples, "seems_true", lambda *_: True)  # so that only the rules can refuse
    assert not goes_through(*false)


def test_every_rule_meets_a_false_claim():
    assert {step.partition(";")[0] for *_, step in NEAR} | {
        "interval",
        "taylor",
        "split",
        "choose",
        "branch",
        "use",  # which test_using.py tries
    } == set(RULES)
