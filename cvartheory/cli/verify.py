"""`cvartheory verify`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows, progress

if TYPE_CHECKING:
    from cvartheory.verdicts.finding import Finding


def _row(finding: "Finding") -> list[str]:
    from cvartheory.report.entries import tightness
    from cvartheory.report.verification import badge

    surprise = "" if finding.verdict == finding.expect else f" (expected {finding.expect})"
    return [
        finding.id,
        badge(finding) + surprise,
        f"{finding.cases:,} cases",
        tightness(finding) or finding.reason,
    ]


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
    from cvartheory.report.verification import Run, results, write_verification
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
    paper_checked, every_claim = source.audit()
    run = Run(seed, effort, flags=source.flags(), paper=paper_checked, whole=len(chosen) == len(every_claim))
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
        print_rows([_row(finding) for finding in findings])
    for finding in findings:
        if finding.doubt:
            note(f"{finding.id}: {finding.doubt}")
        if finding.error:
            note(f"{finding.id}: {finding.error}")
    note(f"Report: {out / 'index.html'}")
    raise typer.Exit(0 if all(finding.as_expected for finding in findings) else 1)
