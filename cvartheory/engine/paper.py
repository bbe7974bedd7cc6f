"""What a report says of the paper as a whole."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Paper:
    """`groups` orders the report. `summary` opens it if every verdict is as expected."""

    title: str
    citation: str = ""
    groups: tuple[str, ...] = ()
    summary: str = ""
    notation: tuple[str, ...] = ()
