"""The report of `cvartheory verify`."""

import shlex
from collections import Counter
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from pathlib import Path

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.evidence import Chart, false_alarm_rate
from cvartheory.claims.paper import Paper, Step
from cvartheory.report.entries import best_constant, found, owner, printed, routine, said, tightness, to_use
from cvartheory.report.pages import FORMAT, versions, write_report
from cvartheory.storage.atomic import safe_name, write_atomically
from cvartheory.storage.formats import json_text
from cvartheory.verdicts.constants.result import growth_chart, variants_of
from cvartheory.verdicts.finding import Finding
from cvartheory.verdicts.variant import Variant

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


def results(findings: list[Finding], run: Run) -> Json:
    """The content of results.json."""
    claims = [_stored(finding) for finding in findings]
    settings: Json = {"format": FORMAT, "seed": run.seed, "effort": run.effort}
    if paper := run.paper:
        settings["paper"] = {name: asdict(paper)[name] for name in ("title", "citation", "version", "steps")}
    return settings | {"claims": claims, "false_alarm_rate": _false_alarm(findings), "versions": versions()}


def _entry(finding: Finding, run: Run) -> Json:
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
        "instead": instead,
        "files": files,
        "replay": "\n".join(replay),
        "badge": badge(finding),
        "is_folded": len(finding.formula) > _LONG
        and finding.statement != finding.latex
        and not finding.proved,
    }


def badge(finding: Finding) -> str:
    return "proved" if finding.proved else finding.verdict


def summary_row(finding: Finding) -> list[str]:
    """For the terminal."""
    verdict = badge(finding) + ("" if finding.verdict == finding.expect else f" (expected {finding.expect})")
    return [finding.id, verdict, f"{finding.cases:,} cases", tightness(finding) or finding.reason]


def _tally(findings: list[Finding]) -> str:
    counts = Counter(map(badge, findings))
    return ", ".join(
        f"{counts[v]} {v}" for v in ("proved", "supported", "refuted", "inconclusive") if counts[v]
    )


def _failing(findings: list[Finding]) -> str:
    """The numbered results with a refuted entry. A source such as "Lemma 2, Section 3" starts with one."""
    faulty = (f for f in findings if f.verdict == "refuted" and not f.about.is_only_a_reading)
    names = (f.about.source.partition(",")[0] or f.id for f in faulty)
    return "; ".join(dict.fromkeys(names))


def _coverage(paper: Paper) -> dict[str, Json]:
    proofs: dict[str, list[Step]] = {}
    for step in paper.steps:
        proofs.setdefault(step.proof, []).append(step)
    return {
        proof: {"steps": steps, "counts": Counter(s.status for s in steps)} for proof, steps in proofs.items()
    }


def write_verification(
    findings: list[Finding], run: Run, folder: Path, executor: Executor | None = None
) -> None:
    members: dict[str, list[Finding]] = {}
    for finding in findings:
        members.setdefault(finding.about.group, []).append(finding)
        if path := certificate_path(finding) or proof_path(finding):
            write_atomically(
                folder / path, json_text(finding.certificate or finding.proof_certificate) + "\n"
            )
        for path, variant in _variant_files(finding).items():
            write_atomically(folder / path, json_text(variant.certificate) + "\n")
    groups = {
        name: {"entries": [_entry(f, run) for f in some], "tally": _tally(some), "failing": _failing(some)}
        for name, some in members.items()
    }
    paper = run.paper or Paper("")
    write_report(
        folder,
        "verification",
        {finding.id: _charts(finding) for finding in findings},
        results(findings, run),
        executor,
        run=run,
        paper=paper,
        groups=groups,
        badges={finding.id: badge(finding) for finding in findings},
        findings={finding.id: finding for finding in findings},
        tally=_tally(findings),
        advice=paper.advice if run.whole and all(finding.as_expected for finding in findings) else (),
        coverage=_coverage(paper) if run.whole else {},
        false_alarm=_false_alarm(findings),
    )
