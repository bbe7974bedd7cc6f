"""What is known of a best constant."""

from dataclasses import dataclass

from cvartheory.arithmetic.rationals import Json
from cvartheory.claims.evidence import Chart, Series
from cvartheory.verdicts.constants.growth import Growth, is_spread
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


def growth_chart(constant: Constant) -> Chart | None:
    growth, name = constant.growth, constant.name
    if growth is None or len(growth.x) < 2:
        return None
    caption = (
        f"The safest {name} that a case was seen to need, against {growth.against}. It is evidence from a "
        "search, which may have missed a case that needs more."
    )
    sizes = sorted(growth.y)
    return Chart(
        caption + (f" The fitted order is {growth.order}." if growth.order else ""),
        growth.against,
        name,
        [Series("", growth.x, growth.y)],
        log_x=is_spread(growth.x[0], growth.x[-1]),
        log_y=sizes[0] > 0 and sizes[-1] > 30 * sizes[0],
        level=constant.value or None,
    )
