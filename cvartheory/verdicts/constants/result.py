"""What is known of a best constant, and the words for it."""

from dataclasses import dataclass

from cvartheory.arithmetic.rationals import Json, show
from cvartheory.claims.outcome import LONGEST_NUMBER
from cvartheory.prover.eventually import Edge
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


def _grows(name: str, growth: Growth | None, moves: str) -> str:
    if growth is None or not growth.order:
        return ""
    return f" The {name} that a case needs {moves} like {growth.order}, by a fit that is no proof."


def only_0(name: str, growth: Growth) -> str:
    return f"It seems that no constant other than 0 will do.{_grows(name, growth, 'falls')}"


def none_will_do(name: str, edge: Edge, growth: Growth | None) -> str:
    words = f"No constant will do: each value of {name} that was tried fails on the way to {edge}."
    return words + _grows(name, growth, "grows")


def still_moving(name: str, edge: Edge | None, growth: Growth | None) -> str:
    where = f"with {growth.against}" if growth else f"on the way to {edge}"
    return (
        f"There is no value, and there may be no such constant: the need still moves {where} where the "
        f"search ends, and its limit is not known.{_grows(name, growth, 'moves')}"
    )


def always_fails(name: str, case: Json) -> str:
    return f"No value of {name} that was tried will do: each fails at {show(case, LONGEST_NUMBER)}."


def unsettled(need: str) -> str:
    return f"There is no value: a case needs {need}, and no search has supported a safer one."


def best_seen(value: str, edge: Edge | None, is_limit: bool) -> str:
    if value.endswith(" = 0"):
        value = f"{value}, to within {TINY:g},"
    if is_limit:
        return f"{value} is the limit of what the cases need on the way to {edge}. None needed more."
    where = f", which it does far on the way to {edge}" if edge else ""
    return f"{value} is the safest value that any case was seen to need{where}."
