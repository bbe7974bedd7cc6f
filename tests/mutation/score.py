"""`make mutation`: the share of false variants that each effort refutes, over several seeds."""

import argparse
import sys
from functools import partial

from cvartheory.cli.output import progress
from cvartheory.verdicts.verdict import judge
from cvartheory.workers.pools import Processes
from cvartheory.workers.tasks import run_all
from tests.mutation.variants import MUTANTS, TRUTHS

NEEDED = {"quick": 0.95, "full": 1.0}


def verdict(id, effort, seed):
    return judge((MUTANTS | TRUTHS)[id], effort, seed, thorough=False).verdict


def score(effort, seeds, workers):
    jobs = [(id, seed) for id in TRUTHS | MUTANTS for seed in seeds]
    found = {}
    with Processes(workers) as pool, progress(effort, len(jobs)) as shown:

        def keep(i, result):
            found[jobs[i]] = result
            shown.advance()

        run_all([partial(verdict, id, effort, seed) for id, seed in jobs], pool, keep)
    missed = [job for job in jobs if job[0] in MUTANTS and found[job] != "refuted"]
    wronged = [job for job in jobs if job[0] in TRUTHS and found[job] == "refuted"]
    total = len(MUTANTS) * len(seeds)
    print(
        f"{effort}, seeds {seeds}: refuted {total - len(missed)} of {total} false variants; missed {missed}"
    )
    print(f"{effort}, seeds {seeds}: refuted {len(wronged)} of {len(jobs) - total} true claims {wronged}")
    return not wronged and 1 - len(missed) / total >= NEEDED[effort]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--efforts", nargs="+", default=list(NEEDED), choices=NEEDED)
    parser.add_argument("--seeds", nargs="+", type=int, default=[11, 12, 13])
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    passes = [score(effort, options.seeds, options.workers) for effort in options.efforts]
    sys.exit(not all(passes))
