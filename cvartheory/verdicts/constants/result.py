"""What is known of a best constant."""

from dataclasses import dataclass

from cvartheory.arithmetic.rationals import Json
from cvartheory.verdicts.constants.growth import Growth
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
