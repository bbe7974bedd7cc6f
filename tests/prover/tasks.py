"""The prover's terms and tasks, from text."""

from benchmarks.lemmas import lemma
from cvartheory.arithmetic.balls import Evaluation, rounding
from cvartheory.claims.claim import definition_of
from cvartheory.claims.text_claim import text_claim
from cvartheory.kernel.goals import Task
from cvartheory.prover.plan import Plan
from cvartheory.prover.tactics.reasoning import Reasoning
from cvartheory.workers.limits import limit


def run(function, *arguments):
    return Evaluation().run(rounding, function, *arguments)


def cell_of(claim):
    [cell] = Plan(definition_of(claim), listed=False).cells()
    return cell


def task_of(text):
    """The first one of the comparison in "inequality | hypotheses"."""
    cell = cell_of(text_claim(*lemma(text)))
    goal = next(goal for goal in cell.goals.goals if goal in cell.goals.results)
    return Task(goal, cell.box)


def term_of(text):
    return task_of(f"{text} >= 0").goal[-1].term.arguments[0]


def proof_of(task, moves=40):
    """By algebra alone, with no search for a counterexample."""
    reasoning = Reasoning(task, (), {})
    with limit():
        for _ in range(moves):
            if reasoning.proof or reasoning.advance() is None:
                break
    return reasoning.proof
