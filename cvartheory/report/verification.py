"""The report of `cvartheory verify`."""

import math
import shlex
from collections import Counter
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cvartheory._display import from_log
from cvartheory.arithmetic.rationals import show
from cvartheory.engine.evidence import FALSE_ALARM, Finding
from cvartheory.engine.paper import Paper
from cvartheory.report.pages import FORMAT, json_text, versions, write_report
from cvartheory.storage.atomic import safe_name, write_atomically


@dataclass(frozen=True)
class Run:
    """`claims_file` is a user's file as they named it, if the claims came from one."""

    seed: int
    effort: str
    claims_file: str | None
    paper: Paper | None

    def command(self, *words: str) -> str:
        return shlex.join(
            ["cvartheory", *words, *(["--claims", self.claims_file] if self.claims_file else [])]
        )


def certificate_path(finding: Finding) -> str | None:
    return f"certificates/{safe_name(finding.id)}.json" if finding.certificate else None


def best_constant(finding: Finding) -> str | None:
    """The factor on the right side that makes the closest case an equality."""
    closest = finding.closest
    if not closest or closest.log10_ratio is None or closest.relation == "==":
        return None
    flipped = (closest.relation[0] == ">") != closest.left.startswith("-")
    return from_log((-1 if flipped else 1) * closest.log10_ratio * math.log(10), 4)


def tightness(finding: Finding) -> str:
    """A few words for a table of verdicts."""
    if finding.verdict == "refuted":
        return finding.about.fault or "counterexample"
    if finding.error or finding.verdict == "inconclusive":
        return "failed to run" if finding.error else ""
    if finding.witness or not finding.closest:
        return "exact witness" if finding.witness else "computed on instances"
    if finding.closest.relation == "==":
        return "sides agree"
    ratio = finding.closest.log10_ratio
    return "no ratio" if ratio is None else f"ratio up to {from_log(ratio * math.log(10), 3)}"


def _facts(finding: Finding) -> list[tuple[str, str]]:
    """The labelled paragraphs of one claim."""
    facts = [("Method", finding.about.method), ("Error", finding.error or "")]
    for label, sides, truth in (
        ("Counterexample", finding.counterexample, "is false"),
        ("Witness", finding.witness, "holds"),
        ("Closest approach", None if finding.counterexample else finding.closest, ""),
    ):
        if sides:
            relation = {"<=": "≤", ">=": "≥", "==": "="}.get(sides.relation, sides.relation)
            facts.append((label, f"{sides.left} {relation} {sides.right} {truth} at {show(sides.case)}."))
    if finding.verdict == "refuted":
        facts += [
            ("Kind of fault", finding.about.fault.capitalize()),
            ("Effect on the theorems", finding.about.effect),
        ]
    if constant := best_constant(finding):
        facts.append(
            ("Best constant", f"With the right side times {constant}, the worst case found is an equality.")
        )
    if finding.looseness:
        orders = "; ".join(f"{value:.2f} at {size}" for size, value in finding.looseness.items())
        facts.append(("Looseness", f"Orders of magnitude to spare on the reference instance: {orders}."))
    facts += [("Tried", finding.tried), ("Proof", finding.about.proof)]
    return [(label, text) for label, text in facts if text]


def results(findings: list[Finding], run: Run) -> dict[str, Any]:
    """The content of results.json."""
    claims = []
    for finding in findings:
        entry = {"id": finding.id, "verdict": finding.verdict, "cases": finding.cases}
        entry |= {"certificate": certificate_path(finding), "best_constant": best_constant(finding)}
        details = asdict(finding)
        details |= details.pop("about") | {"title": finding.title}
        claims.append(entry | {key: value for key, value in details.items() if key not in (*entry, "charts")})
    settings = {"format": FORMAT, "seed": run.seed, "effort": run.effort}
    return settings | {"claims": claims, "false_alarm_rate": FALSE_ALARM, "versions": versions()}


def write_verification(
    findings: list[Finding], run: Run, folder: Path, executor: Executor | None = None
) -> None:
    entries = []
    for finding in findings:
        path = certificate_path(finding)
        options = ["--effort", run.effort, "--seed", str(run.seed)]
        replay = [run.command("verify", finding.id, *options)]
        if finding.id.startswith("-"):
            replay = [f"{run.command('verify', *options)} -- {shlex.quote(finding.id)}"]
        if path:
            write_atomically(folder / path, json_text(finding.certificate) + "\n")
            replay.insert(0, run.command("check", path))
        extras = {
            "path": path,
            "replay": "\n".join(replay),
            "facts": _facts(finding),
            "tightness": tightness(finding),
        }
        entries.append(vars(finding) | extras | {"as_expected": finding.as_expected})
    groups: dict[str, list[dict[str, Any]]] = {}
    for finding, entry in zip(findings, entries, strict=True):
        groups.setdefault(finding.about.group, []).append(entry)
    counts = Counter(finding.verdict for finding in findings)
    refuted = [finding for finding in findings if finding.verdict == "refuted"]
    verdicts = {finding.id: finding.verdict for finding in findings}
    write_report(
        folder,
        "verification",
        {finding.id: finding.charts for finding in findings},
        results(findings, run),
        executor,
        run=run,
        entries=entries,
        groups=groups,
        verdicts=verdicts,
        tally=", ".join(f"{counts[v]} {v}" for v in ("supported", "refuted", "inconclusive") if counts[v]),
        repaired=bool(refuted)
        and all(verdicts.get(finding.about.repair) == "supported" for finding in refuted),
        false_alarm=f"{FALSE_ALARM:g}",
    )
