"""`cvartheory verify`."""

from pathlib import Path
from typing import Annotated

import typer

from cvartheory.cli import options
from cvartheory.cli.jobs import long_job
from cvartheory.cli.output import note, print_either
from cvartheory.cli.sources import Source
from cvartheory.interface.checks import choice
from cvartheory.storage.copies import remove_copies
from cvartheory.workers.pools import worker_count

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
    from cvartheory.cli.enclosed_code import enclose, require_no_clash
    from cvartheory.cli.judging import Checker, check_all, environment
    from cvartheory.report.verification import Run, results, summary_row, write_verification
    from cvartheory.search.record import EFFORTS

    choice("effort", effort, EFFORTS)
    limit = _SECONDS[effort] if seconds is None else options.seconds(seconds)
    source = Source.of(claims, paper, ids)
    chosen = source.select(ids)
    require_no_clash(source, out)
    checker = Checker(source, effort, seed, limit, environment())
    local = min(worker_count(workers), len(chosen))
    paper_checked, every_claim = source.audit()
    whole, name = len(chosen) == len(every_claim), claims.resolve().name if claims else ""
    with long_job(out / "saved", scheduler, workers, lambda _: checker.processes(local)) as job:
        checked = check_all(chosen, checker, job)
        findings = [one.finding for one in checked]
        flags, needed = enclose(source, dict(item for one in checked for item in one.modules.items()), out)
        run = Run(seed, effort, flags, paper_checked, whole, name)
        write_verification(findings, run, out, None if scheduler else job.executor)
    remove_copies(out, needed)
    print_either(json, results(findings, run), [*map(summary_row, findings)])
    for finding in findings:
        for text in filter(None, (finding.doubt, finding.cut_short and finding.reason, finding.error)):
            note(f"{finding.id}: {text}")
    note(f"Report: {out / 'index.html'}")
    raise typer.Exit(0 if all(finding.as_expected for finding in findings) else 1)
