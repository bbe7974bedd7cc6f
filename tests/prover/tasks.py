"""The prover's terms and tasks, from text."""

from benchmarks.lemmas import lemma
from cvartheory._limits import limit
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.prover.rules.goals import Task
from cvartheory.prover.rules.tracing import box_of, cells
from cvartheory.prover.tactics.reasoning import Reasoning


def run(function, *arguments):
    return Evaluation().run(rounding, function, *arguments)


def task_of(text):
    """That of the comparison in "inequality | hypotheses"."""
    claim = definition_of(text_claim(*lemma(text)))
    [(box, traced)] = cells(claim, box_of(claim), listed=False)
    [goal] = traced.results
    return Task(goal, box)


def term_of(text):
    return task_of(f"{text} >= 0").goal[-1].term.arguments[0]


def is_proved(task, moves=40):
    """By algebra alone, with no search for a counterexample."""
    reasoning = Reasoning(task)
    with limit():
        for _ in range(moves):
            if reasoning.proof or reasoning.advance() is None:
                break
    return reasoning.proof is not None
