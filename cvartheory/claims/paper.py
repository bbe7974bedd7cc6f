"""What a report says of a paper as a whole."""

import os
import tomllib
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, fields
from pathlib import Path

from cvartheory.claims.files import beside_caller, read_text
from cvartheory.interface.checks import choice
from cvartheory.interface.errors import BadInput, BadType

STATUSES = ("checked", "misprint", "gap", "not checkable")


@dataclass(frozen=True)
class Step:
    """One displayed step of a proof, for the report's table of the steps that were checked.

    Attributes
    ----------
    proof : str
        The name of the proof that it belongs to, such as "Theorem 2".
    place : str
        Where the paper prints it.
    what : str
        What it says, in a sentence.
    status : str
        One of "checked", "misprint", "gap" and "not checkable".
    claims : tuple of str
        The ids of the claims that check it.
    remark : str
        What the misprint or the gap is, or why the step cannot be checked.
    """

    proof: str
    place: str
    what: str
    status: str
    claims: tuple[str, ...] = ()
    remark: str = ""

    def __post_init__(self) -> None:
        choice("status", self.status, STATUSES)


def _step_from(table: dict[str, object]) -> Step:
    """From one [[step]] of a TOML file, whose keys are the fields of a step."""
    texts: dict[str, str] = {}
    ids: tuple[str, ...] = ()
    for key, value in table.items():
        choice("key", key, [field.name for field in fields(Step)])
        if key == "claims":
            if not isinstance(value, list) or not all(isinstance(id, str) for id in value):
                raise BadInput(f'claims must be a list of ids, such as ["lemma-1"], got {value!r}')
            ids = tuple(value)
        elif not isinstance(value, str):
            raise BadInput(f"{key} must be a string in quotes, got {value!r}")
        elif set(value) & set("\b\f\r\t"):
            raise BadInput(f"{key} has a control character; put a text with a backslash in single quotes")
        else:
            texts[key] = value
    for field in fields(Step):
        if field.default is MISSING and field.name not in table:
            raise BadInput(f"the key {field.name!r} is missing")
    return Step(**texts, claims=ids)


def _read_steps(path: Path) -> tuple[Step, ...]:
    try:
        content = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{path} is not valid TOML: {error}") from None
    for key in content:
        if key != "step":
            raise BadInput(f"{path}: unknown key {key!r}; each step must start with the line [[step]]")
    tables = content.get("step", [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise BadInput(f"{path}: each step must start with the line [[step]]")
    steps = []
    for number, table in enumerate(tables, 1):
        try:
            steps.append(_step_from(table))
        except BadInput as error:
            raise BadInput(f"{path}, step {number}: {error}") from None
    return tuple(steps)


def _as_steps(given: Iterable[Step] | os.PathLike[str]) -> tuple[Step, ...]:
    if isinstance(given, os.PathLike):
        return _read_steps(beside_caller(given))
    if isinstance(given, Iterable):
        steps = tuple(given)
        if all(isinstance(step, Step) for step in steps):
            return steps
    raise BadType(f'steps must be a tuple of Step, or a path such as Path("steps.toml"), got {given!r}')


@dataclass(frozen=True, init=False)
class Paper:
    """The paper that a file or a folder of claims is about. Assign it to a variable in any of the files.

    Attributes
    ----------
    title : str
        A short title, for the heading of the report.
    citation : str
        The full reference.
    version : str
        A sentence that says which text of the paper was read.
    groups : tuple of str
        The order of the claims' groups in the report, which counts the verdicts of each group separately.
    advice : tuple of str
        Conclusions, which follow the opening table if every claim ran and got its expected verdict.
    figure : str or tuple of str
        The id of each claim whose first figure stands beside that table.
    notation : tuple of str
        Paragraphs that define the paper's terms.
    steps : tuple of Step
        The steps of the paper's proofs, with the claims that check them. You may give the `pathlib.Path` of a
        TOML file in their place, which has one ``[[step]]`` table for each. A relative path starts from the
        folder of the file that describes the paper.
    subject : str
        A sentence or two on what the paper is about, for a reader who has not seen it.
    cited : tuple of str
        The names of the theorems that your written proofs cite, such as "Jensen’s inequality". The report
        lists each beside the steps that name it.
    """

    title: str
    citation: str
    version: str
    groups: tuple[str, ...]
    advice: tuple[str, ...]
    figure: str | tuple[str, ...]
    notation: tuple[str, ...]
    steps: tuple[Step, ...]
    subject: str
    cited: tuple[str, ...]

    def __init__(
        self,
        title: str,
        citation: str = "",
        version: str = "",
        groups: tuple[str, ...] = (),
        advice: tuple[str, ...] = (),
        figure: str | tuple[str, ...] = "",
        notation: tuple[str, ...] = (),
        steps: Iterable[Step] | os.PathLike[str] = (),
        subject: str = "",
        cited: tuple[str, ...] = (),
    ) -> None:
        vars(self).update(  # a frozen dataclass refuses plain assignment
            title=title,
            citation=citation,
            version=version,
            groups=groups,
            advice=advice,
            figure=figure,
            notation=notation,
            steps=_as_steps(steps),
            subject=subject,
            cited=(cited,) if isinstance(cited, str) else tuple(cited),
        )


def illustrated(paper: Paper) -> tuple[str, ...]:
    """The ids that `figure` names."""
    return (paper.figure,) if isinstance(paper.figure, str) else tuple(paper.figure)
