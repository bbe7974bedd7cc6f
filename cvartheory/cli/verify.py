"""`cvartheory verify`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows, progress


def command(
    ids: Annotated[
        list[str] | None, typer.Argument(help="The ids of the claims to check. The default is all.")
    ] = None,
    effort: options.Effort = "quick",
    seed: options.Seed = 0,
    out: options.Out = Path("reports/latest"),
    claims: options.Claims = None,
    paper: options.Paper = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Hunt for counterexamples to each claim, and write the report."""
    from cvartheory._checks import choice
    from cvartheory._parallel import completed, processes
    from cvartheory.cli.jobs import pool
    from cvartheory.cli.sources import Source, environment
    from cvartheory.report.entries import tightness
    from cvartheory.report.verification import Run, badge, results, write_verification
    from cvartheory.search.explore import EFFORTS
    from cvartheory.storage.atomic import require_folder
    from cvartheory.verdicts.verdict import longest_first

    choice("effort", effort, EFFORTS)
    source = Source.of(claims, paper, ids)
    chosen = source.select(ids)
    require_folder(out)
    queue = longest_first(chosen)
    tasks = [partial(source.judge, claim.id, effort, seed, environment()) for claim in queue]
    found = {}
    run = Run(
        seed, effort, source.flags(), source.audit().paper, whole=len(chosen) == len(source.audit().claims)
    )
    with pool(scheduler, workers, processes) as executor:
        with progress("Checking claims", len(tasks)) as advance:
            for _, finding in completed(tasks, executor):
                found[finding.id] = finding
                advance()
        findings = [found[claim.id] for claim in chosen]
        write_verification(findings, run, out, None if scheduler else executor)
    if json:
        print_json(results(findings, run))
    else:
        verdicts = [badge(f) + (f" (expected {f.expect})" if f.verdict != f.expect else "") for f in findings]
        print_rows(
            [
                (f.id, v, f"{f.cases:,} cases", tightness(f) or f.reason)
                for f, v in zip(findings, verdicts, strict=True)
            ]
        )
    for finding in findings:
        if finding.doubt:
            note(f"{finding.id}: {finding.doubt}")
        if finding.error:
            note(f"{finding.id}: {finding.error}")
    note(f"Report: {out / 'index.html'}")
    raise typer.Exit(0 if all(finding.as_expected for finding in findings) else 1)
