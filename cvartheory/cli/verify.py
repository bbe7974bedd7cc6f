"""`cvartheory verify`."""

from pathlib import Path
from typing import Annotated

import typer

from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows

_SECONDS = {"quick": 600, "full": 3600}


def command(
    ids: Annotated[
        list[str] | None, typer.Argument(help="The ids of the claims to check. The default is all.")
    ] = None,
    effort: options.Effort = "quick",
    seed: options.Seed = 0,
    seconds: Annotated[
        str | None,
        typer.Option(help="How long each claim may take. The default is 600, or 3600 with --effort full."),
    ] = None,
    out: options.Out = Path("reports/latest"),
    claims: options.Claims = None,
    paper: options.Paper = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Hunt for counterexamples to each claim, and write the report."""
    from cvartheory._checks import choice
    from cvartheory.cli.enclosed_code import enclose, require_no_clash
    from cvartheory.cli.jobs import pool
    from cvartheory.cli.judging import Job, check_all, environment
    from cvartheory.cli.sources import Source
    from cvartheory.report.verification import Run, results, summary_row, write_verification
    from cvartheory.search.record import EFFORTS
    from cvartheory.storage.atomic import require_folder
    from cvartheory.storage.copies import remove_copies
    from cvartheory.storage.saved import SavedWork
    from cvartheory.workers.pools import worker_count

    choice("effort", effort, EFFORTS)
    limit = _SECONDS[effort] if seconds is None else options.seconds(seconds)
    source = Source.of(claims, paper, ids)
    chosen = source.select(ids)
    require_folder(out)
    require_no_clash(source, out)
    job, saved = Job(source, effort, seed, limit, environment()), SavedWork(out / "saved")
    paper_checked, every_claim = source.audit()
    whole, name = len(chosen) == len(every_claim), claims.resolve().name if claims else ""
    with pool(scheduler, workers, lambda n: job.processes(min(worker_count(n), len(chosen)))) as executor:
        checked = check_all(chosen, job, saved, executor)
        findings = [one.finding for one in checked]
        flags, needed = enclose(source, dict(item for one in checked for item in one.modules.items()), out)
        run = Run(seed, effort, flags, paper_checked, whole, name)
        write_verification(findings, run, out, None if scheduler else executor)
    saved.clear()
    remove_copies(out, needed)
    if json:
        print_json(results(findings, run))
    else:
        print_rows([summary_row(finding) for finding in findings])
    for finding in findings:
        for text in filter(None, (finding.doubt, finding.cut_short and finding.reason, finding.error)):
            note(f"{finding.id}: {text}")
    note(f"Report: {out / 'index.html'}")
    raise typer.Exit(0 if all(finding.as_expected for finding in findings) else 1)
