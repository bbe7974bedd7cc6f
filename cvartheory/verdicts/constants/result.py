"""What is known of a best constant, and the words for it."""

from dataclasses import dataclass

from cvartheory.arithmetic.rationals import Json, show
from cvartheory.claims.outcome import LONGEST_NUMBER
from cvartheory.verdicts.constants.growth import Growth
from cvartheory.verdicts.constants.values import TINY
from cvartheory.verdicts.variant import Variant


@dataclass(frozen=True, kw_only=True, repr=False)
class Constant:
    """The fields are those of the public `BestConstant`."""

    id: str
    name: str
    value: float | None = None
    reason: str
    monotone: bool | None = None
    safer_is: str = ""
    bolder: Variant | None = None
    safer: Variant | None = None
    proved: Variant | None = None
    tightest: Json | None = None
    growth: Growth | None = None


def variants_of(constant: Constant) -> dict[str, Variant]:
    """From the boldest value to the safest. A proof makes the verdict on a safer value needless."""
    sign = 1 if constant.safer_is == "larger" else -1
    bolder, safer, proved = constant.bolder, constant.safer, constant.proved
    if safer and proved and sign * (proved.value or 0) <= sign * (safer.value or 0):
        safer = None
    found = {"bolder": bolder, "safer": safer, "proved": proved}
    return {label: variant for label, variant in found.items() if variant}


def none_will_do(name: str, growth: Growth, tends_to_0: bool) -> str:
    which, moves = ("constant other than 0", "falls") if tends_to_0 else ("constant", "grows")
    return (
        f"It seems that no {which} will do: the {name} that a case needs {moves} like {growth.order}. "
        "That is a fit to the cases that were tried, and no proof."
    )


def always_fails(name: str, case: Json) -> str:
    return f"No value of {name} that was tried will do: each fails at {show(case, LONGEST_NUMBER)}."


def best_seen(value: str, is_settled: bool, moving: Growth | None, is_the_limit: bool) -> str:
    words = f"{value} is the safest value that any case was seen to need."
    if value.endswith(" = 0"):
        words = f"{value}, to within {TINY:g}, is the safest value that any case was seen to need."
    if moving and is_the_limit:
        return (
            f"{value} is an extrapolation, and only evidence: the need still moves with {moving.against} "
            f"at the end of the search, where it is {moving.y[-1]:.6g}."
        )
    if not is_settled:
        words += " No search has supported a safer value, so the best may be well beyond it."
    if moving:
        words += f" That need still moves with {moving.against} at the end of the search."
    return words
