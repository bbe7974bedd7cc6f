"""A report of plain sections, for `simulate` and `reproduce`."""

from dataclasses import dataclass, field
from pathlib import Path

from cvartheory.claims.evidence import Chart, Table
from cvartheory.report.pages import write_report


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    paragraphs: list[str]
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)


def write_sections(folder: Path, sections: list[Section], results: object) -> None:
    """The first section gives the page its title."""
    write_report(folder, "sections", {s.id: s.charts for s in sections}, results, sections=sections)
