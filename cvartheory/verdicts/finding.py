"""The record of one claim's check. It holds no code, so it travels between processes."""

from dataclasses import dataclass, field

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.about import About
from cvartheory.claims.evidence import Chart, Table
from cvartheory.claims.outcome import Sides
from cvartheory.verdicts.constants.result import Constant
from cvartheory.verdicts.repairing import Failure


@dataclass(frozen=True, kw_only=True)
class Finding:
    """All that the check of one claim gave."""

    id: str
    verdict: str
    cases: int
    reason: str
    expect: str
    title: str
    statement: str
    note: str
    about: About
    formula: str = ""  # that the code computes, as text
    latex: str = ""
    no_formula: str = ""  # why the code has none
    doubt: str = ""  # the part of `reason` that says that the claim left proven arithmetic, if it did
    tried: str = ""
    region: Json = field(default_factory=dict)
    closest: Sides | None = None
    closest_interior: Sides | None = None
    counterexample: Sides | None = None
    witness: Sides | None = None
    certificate: Json | None = None
    proved: bool = False
    proof_certificate: Json | None = None
    error: str | None = None
    cut_short: bool = False  # by a limit on the time, or by the end of its process
    looseness: dict[str, float] = field(default_factory=dict)
    looseness_case: Json | None = None  # where it was measured, before its size was changed
    sampled: bool = False  # it has a check by sampling, which may raise a false alarm
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    failure: Failure | None = None
    constant: Constant | None = None

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expect and self.error is None
