"""`cvartheory verify`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cvartheory.cli import options
from cvartheory.cli.output import note, print_json, print_rows

if TYPE_CHECKING:
    from cvartheory.verdicts.finding import Finding

_SECONDS = {"quick": 600, "full": 3600}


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
    from cvartheory._parallel import worker_count
    from cvartheory._processes import Processes
    from cvartheory.cli.enclosed_code import enclose, require_no_clash
    from cvartheory.cli.jobs import pool
    from cvartheory.cli.judging import Settings, check_on_a_worker, findings_of, load, start_check
    from cvartheory.cli.sources import Source, environment
    from cvartheory.report.verification import Run, results, write_verification
    from cvartheory.search.record import EFFORTS
    from cvartheory.storage.atomic import require_folder
    from cvartheory.storage.copies import remove_copies
    from cvartheory.storage.saved import SavedWork

    choice("effort", effort, EFFORTS)
    limit = _SECONDS[effort] if seconds is None else options.seconds(seconds)
    source = Source.of(claims, paper, ids)
    chosen = source.select(ids)
    require_folder(out)
    require_no_clash(source, out)
    settings = Settings(source, effort, seed, limit, environment())
    paper_checked, every_claim = source.audit()
    whole, name = len(chosen) == len(every_claim), claims.resolve().name if claims else ""
    saved, local = SavedWork(out / "saved"), min(worker_count(workers), len(chosen))
    with pool(scheduler, workers, lambda _: Processes(local, partial(load, source))) as executor:
        if scheduler:
            start, at_once = partial(executor.submit, check_on_a_worker, settings), executor.workers
        else:
            start, at_once = partial(start_check, executor, settings), lambda: local
        findings, imported = findings_of(
            chosen, settings, saved, start, at_once, executor if scheduler else None
        )
        enclosed = enclose(source, imported, out)
        run = Run(seed, effort, enclosed.flags, paper_checked, whole, name)
        write_verification(findings, run, out, None if scheduler else executor)
    saved.clear()
    remove_copies(out, enclosed.needed)
    if json:
        print_json(results(findings, run))
    else:
        print_rows([_row(finding) for finding in findings])
    for finding in findings:
        if finding.doubt:
            note(f"{finding.id}: {finding.doubt}")
        if finding.cut_short:
            note(f"{finding.id}: {finding.reason}")
        if finding.error:
            note(f"{finding.id}: {finding.error}")
    note(f"Report: {out / 'index.html'}")
    raise typer.Exit(0 if all(finding.as_expected for finding in findings) else 1)
