"""The report of `cvartheory verify`."""

import shlex
from collections import Counter
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from pathlib import Path

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.evidence import Chart, false_alarm_rate
from cvartheory.claims.paper import Paper, Step, illustrated
from cvartheory.report.entries import (
    badge,
    best_constant,
    found,
    owner,
    printed,
    repairs,
    routine,
    said,
    stands,
    tightness,
    to_use,
)
from cvartheory.report.grounds import Grounds, grounds_of, in_all
from cvartheory.report.markup import Links
from cvartheory.report.outline import FOLDER, Page, outline
from cvartheory.report.pages import FORMAT, remove_other_pages, start_report, versions
from cvartheory.storage.atomic import safe_name, write_atomically
from cvartheory.storage.formats import json_text
from cvartheory.verdicts.constants.result import growth_chart, variants_of
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.variant import Variant

_STEPS = "proof~steps.html"  # `safe_name` gives no id a tilde
_LONG = 200  # characters of a formula that is not typeset beside its author's statement


@dataclass(frozen=True)
class Run:
    """`flags` choose the claims from the report's folder. `whole` says that none of them was left out."""

    seed: int
    effort: str
    flags: list[str]
    paper: Paper | None
    whole: bool = True
    name: str = ""  # of the user's file or folder

    @property
    def title(self) -> str:
        return f"A check of {self.paper.title if self.paper else self.name or self.flags[-1]}"

    def command(self, *words: str) -> str:
        return shlex.join(["cvartheory", *words, *self.flags])


def certificate_path(finding: Finding) -> str | None:
    return f"certificates/{safe_name(finding.id)}.json" if finding.certificate else None


def proof_path(finding: Finding) -> str | None:
    return f"proofs/{safe_name(finding.id)}.json" if finding.proof_certificate else None


def _variant_files(finding: Finding) -> dict[str, Variant]:
    """The changed claims that have a certificate, by the path of its file."""
    variants = variants_of(finding.constant) if finding.constant else {}
    if finding.failure and finding.failure.repair:
        variants["hypothesis"] = finding.failure.repair
    name = safe_name(finding.id)
    return {f"variants/{name}.{kind}.json": one for kind, one in variants.items() if one.certificate}


def _charts(finding: Finding) -> list[Chart]:
    growth = growth_chart(finding.constant) if finding.constant else None
    return [*finding.charts, growth] if growth else finding.charts


def _stored(finding: Finding) -> Json:
    """One flat record. It names the files of the certificates, and leaves out the charts."""
    leading = {
        "id": finding.id,
        "verdict": finding.verdict,
        "cases": finding.cases,
        "certificate": certificate_path(finding),
        "best_constant": best_constant(finding),
        "proved": finding.proved,
        "proof_certificate": proof_path(finding),
    }
    details: Json = asdict(finding) | asdict(finding.about) | {"title": finding.title}
    saved = {variant.change: path for path, variant in _variant_files(finding).items()}
    for record in filter(None, (details["failure"], details["constant"])):
        for kind in record.keys() & {"repair", "bolder", "safer", "proved"}:
            if record[kind]:
                record[kind]["certificate"] = saved.get(record[kind]["change"])
    return leading | {
        key: value for key, value in details.items() if key not in (*leading, "about", "charts")
    }


def _false_alarm(findings: list[Finding]) -> float:
    return false_alarm_rate(sum(finding.sampled for finding in findings))


def _grounds(findings: list[Finding], run: Run) -> dict[str, list[Grounds]]:
    by_id, cited = {finding.id: finding for finding in findings}, run.paper.cited if run.paper else ()
    return {id: steps for id, finding in by_id.items() if (steps := grounds_of(finding, by_id, cited))}


def results(findings: list[Finding], run: Run) -> Json:
    """The content of results.json."""
    grounds = _grounds(findings, run)
    claims = [_stored(one) | {"proof_steps": [*map(asdict, grounds.get(one.id, []))]} for one in findings]
    settings: Json = {"format": FORMAT, "seed": run.seed, "effort": run.effort}
    if paper := run.paper:
        settings["paper"] = {name: asdict(paper)[name] for name in ("title", "citation", "version", "steps")}
    return settings | {"claims": claims, "false_alarm_rate": _false_alarm(findings), "versions": versions()}


def _entry(finding: Finding, run: Run, findings: dict[str, Finding]) -> Json:
    path = certificate_path(finding) or proof_path(finding)
    options = ["--effort", run.effort, "--seed", str(run.seed), "--out", "rerun"]
    files = ({path: ""} if path else {}) | {file: one.change for file, one in _variant_files(finding).items()}
    replay = [run.command("check", file) for file in files]
    if finding.id.startswith("-"):
        replay.append(f"{run.command('verify', *options)} -- {shlex.quote(finding.id)}")
    else:
        replay.append(run.command("verify", finding.id, *options))
    use, instead = to_use(finding)
    return vars(finding) | {
        "printed": printed(finding),
        "owner": owner(finding),
        "said": said(finding),
        "found": found(finding),
        "routine": routine(finding),
        "tightness": tightness(finding),
        "use": use,
        "instead": instead if stands(instead, findings) else "",
        "repairs": repairs(finding, findings),
        "files": files,
        "replay": "\n".join(replay),
        "badge": badge(finding),
        "is_folded": len(finding.formula) > _LONG
        and finding.statement != finding.latex
        and not finding.proved,
    }


def summary_row(finding: Finding) -> list[str]:
    """For the terminal."""
    verdict = badge(finding) + ("" if finding.verdict == finding.expect else f" (expected {finding.expect})")
    return [finding.id, verdict, f"{finding.cases:,} cases", tightness(finding) or finding.reason]


def _tally(findings: list[Finding]) -> str:
    counts = Counter(map(badge, findings))
    return ", ".join(
        f"{counts[v]} {v}" for v in ("proved", "supported", "refuted", "inconclusive") if counts[v]
    )


def _coverage(paper: Paper) -> dict[str, Json]:
    proofs: dict[str, list[Step]] = {}
    for step in paper.steps:
        proofs.setdefault(step.proof, []).append(step)
    return {
        proof: {"steps": steps, "counts": Counter(s.status for s in steps)} for proof, steps in proofs.items()
    }


def _write_certificates(finding: Finding, folder: Path) -> None:
    if path := certificate_path(finding) or proof_path(finding):
        write_atomically(folder / path, json_text(finding.certificate or finding.proof_certificate) + "\n")
    for path, variant in _variant_files(finding).items():
        write_atomically(folder / path, json_text(variant.certificate) + "\n")


def _by_group(findings: list[Finding]) -> dict[str, list[Finding]]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.about.group, []).append(finding)
    return groups


def _links(pages: list[Page], start: str) -> Links:
    return {
        part.id: start + page.path + (f"#claim-{safe_name(part.id)}" if len(page.parts) > 1 else "")
        for page in pages
        for part in page.parts
    }


def write_verification(
    findings: list[Finding], run: Run, folder: Path, executor: Executor | None = None
) -> None:
    """The HTML has an opening page and a page for each statement. The Markdown has all that in one file."""
    for finding in findings:
        _write_certificates(finding, folder)
    paper, by_id = run.paper or Paper(""), {finding.id: finding for finding in findings}
    main, others = outline(findings, run.whole)
    apart = _by_group([page.parts[0] for page in others])
    coverage = _coverage(paper) if run.whole else {}
    grounds = _grounds(findings, run)
    charts = {finding.id: _charts(finding) for finding in findings}
    write = start_report(
        folder,
        charts,
        results(findings, run),
        executor,
        run=run,
        paper=paper,
        main=main,
        groups=_by_group(findings),
        apart={name: {"tally": _tally(some), "findings": some} for name, some in apart.items()},
        entries={finding.id: _entry(finding, run, by_id) for finding in findings},
        illustrated=[id for id in illustrated(paper) if charts.get(id)],
        advice=paper.advice if run.whole and all(finding.as_expected for finding in findings) else (),
        coverage=coverage,
        grounds=grounds,
        all_grounds=[in_all(id, steps) for id, steps in grounds.items()],
        false_alarm=_false_alarm(findings),
    )
    write("report.md", "verification.md", links={id: f"#{safe_name(id).lower()}" for id in by_id})
    pages, inside = main + others, _links(main + others, "")
    written = {write(f"{FOLDER}/{one.path}", "statement.html", page=one, links=inside) for one in pages}
    if coverage:
        written.add(write(f"{FOLDER}/{_STEPS}", "steps.html", links=inside))
    write("index.html", "verification.html", links=_links(pages, f"{FOLDER}/"), folder=FOLDER, steps=_STEPS)
    remove_other_pages(folder / FOLDER, written)
