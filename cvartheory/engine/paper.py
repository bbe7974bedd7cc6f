"""What a report says of a paper as a whole."""

from dataclasses import dataclass

from cvartheory._checks import choice

STATUSES = ("checked", "misprint", "not checkable")


@dataclass(frozen=True)
class Step:
    """One displayed step of a proof, for the report's table of what was covered.

    Attributes
    ----------
    proof, place, what : str
        The proof that it belongs to, where the paper prints it, and what it says.
    status : {"checked", "misprint", "not checkable"}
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
    """The paper that a file or a folder of claims is about. Assign one to any name there.

    Attributes
    ----------
    title, citation : str
    version : str
        Which text of the paper was read.
    groups : tuple of str
        The order of the claims' groups in the report, which counts each group apart.
    advice : tuple of str
        What a reader should now cite. It opens the report if every claim ran and got its expected verdict.
    figure : str
        The id of the claim whose first figure opens the report.
    notation : tuple of str
        Paragraphs that define the paper's terms.
    steps : tuple of Step
    """

    title: str
    citation: str = ""
    version: str = ""
    groups: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    figure: str = ""
    notation: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
