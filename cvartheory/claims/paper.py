"""What a report says of a paper as a whole."""

from dataclasses import dataclass

from cvartheory._checks import choice

STATUSES = ("checked", "misprint", "not checkable")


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
        One of "checked", "misprint" and "not checkable".
    claims : tuple of str
        The ids of the claims that check it.
    remark : str
        What the misprint is, or why the step cannot be checked.
    """

    proof: str
    place: str
    what: str
    status: str
    claims: tuple[str, ...] = ()
    remark: str = ""

    def __post_init__(self) -> None:
        choice("status", self.status, STATUSES)


@dataclass(frozen=True)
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
        What a reader should now cite. It opens the report if every claim ran and got its expected verdict.
    figure : str
        The id of the claim whose first figure opens the report.
    notation : tuple of str
        Paragraphs that define the paper's terms.
    steps : tuple of Step
        The steps of the paper's proofs, with the claims that check them.
    subject : str
        A sentence or two on what the paper is about, for a reader who has not seen it.
    """

    title: str
    citation: str = ""
    version: str = ""
    groups: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    figure: str = ""
    notation: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    subject: str = ""
