"""What is run for each table of the paper: the stated setting first, then the variants that we tried."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from cvartheory.verify.baudry2021.experiments import instances
from cvartheory.verify.baudry2021.experiments.instances import Arms

YIELD_TABLE = "dssat-yields"
_MULTINOMIAL = ("u-ucb", "cvar-ucb", "m-cvts")
_NO_FLOOR = "CVaR-UCB with no floor"


@dataclass(frozen=True)
class Setting:
    """One problem to simulate, with the policies to run on it.

    `kind` is "fixed", "random" (each run draws its own arms) or "estimated" (the arms come from sampled
    yields). `arms` takes a generator where it draws at random. `rows` has the horizon of each row of the
    paper's table that it fills.
    """

    alpha: float
    arms: Callable[..., Arms]
    rows: dict[str, int]
    kind: str = "fixed"
    policies: Sequence[str] = ("u-ucb", "cvar-ucb", "b-cvts")
    upper: float = 1.0
    variant: str = ""


def _levels(arms: Callable[..., Arms], alphas: Sequence[float] = (0.1, 0.5, 0.9)) -> list[Setting]:
    return [Setting(alpha, arms, {f"α = {alpha}": 10_000}) for alpha in alphas]


def _unfloored(stated: list[Setting]) -> list[Setting]:
    return [replace(setting, policies=["cvar-ucb-unfloored"], variant=_NO_FLOOR) for setting in stated]


def _with_variants(stated: list[Setting], variant: str, arms: Callable[..., Arms]) -> list[Setting]:
    return [*stated, *_unfloored(stated), *(replace(s, arms=arms, variant=variant) for s in stated)]


def _ours(*numbers: int) -> list[Setting]:
    return [replace(s, policies=_MULTINOMIAL) for s in _levels(partial(instances.our_multinomials, numbers))]


def _random_multinomial() -> list[Setting]:
    settings = _levels(partial(instances.random_multinomials, 0))
    stated = [replace(s, kind="random", policies=_MULTINOMIAL) for s in settings]
    return _with_variants(stated, "support without 0", partial(instances.random_multinomials, 1))


def _mixture(stated: list[Setting]) -> list[Setting]:
    return _with_variants(stated, "tails resampled", partial(stated[0].arms, tails="resample"))


def _two_modes(*numbers: int) -> list[Setting]:
    return _mixture(_levels(partial(instances.two_modes, numbers)))


def _mixture_1() -> list[Setting]:
    settings, policies = _two_modes(1, 2), ("u-ucb", "cvar-ucb-unfloored", "b-cvts")
    return [*settings, replace(settings[2], alpha=0.8, policies=policies, variant="run at α = 0.8, no floor")]


def _horizons(*horizons: int) -> dict[str, int]:
    return {f"T = {horizon}": horizon for horizon in horizons}


def _dssat(days: int, upper: float) -> list[Setting]:
    settings = _levels(partial(instances.planting_days, days), (0.05, 0.2, 0.8))
    return [replace(setting, kind="estimated", upper=upper) for setting in settings]


SETTINGS: dict[str, list[Setting]] = {
    "multinomial-random": _random_multinomial(),
    "multinomial-1": _ours(1, 2, 3, 4, 5),
    "multinomial-2": _ours(4, 5),
    "multinomial-3": _ours(1, 2, 3),
    "multinomial-4": _ours(2, 4),
    "mixture-1": _mixture_1(),
    "mixture-2": _two_modes(1, 3),
    "mixture-3": _two_modes(1, 4),
    "mixture-4": _two_modes(1, 2, 3, 4),
    "mixture-5": _mixture([Setting(0.01, instances.six_mixtures, _horizons(1000, 5000, 10_000))]),
    "mixture-6": _with_variants(
        [Setting(0.05, partial(instances.random_mixtures, 10), _horizons(10_000, 20_000, 40_000), "random")],
        "19 modes",
        partial(instances.random_mixtures, 19),
    ),
    YIELD_TABLE: [],
    "dssat-4-arms": _dssat(4, 10),
    "dssat-1": _dssat(7, 10),
    "dssat-2": _dssat(4, 30),
}
OTHER_ARMS = [f"multinomial-{number}" for number in (1, 2, 3, 4)]
