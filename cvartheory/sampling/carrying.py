"""Carries a law from step to step, one state at a time. It is the plain sum, which a refutation rests on."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

Moves = Callable[[Any, int], Iterable[tuple[Hashable, Any]]]


class Carried(NamedTuple):
    """`taken` has the mass that met the event under True, and the mass that may have met it under None."""

    law: dict[Hashable, Any]
    taken: dict[bool | None, Any]

    def stepped(self, moves: Moves, event: Callable[[Any, int], bool | None] | None, t: int) -> "Carried":
        """Mass that meets the event is taken out. Mass that may meet it goes on, and is counted too."""
        arrived: dict[Hashable, Any] = {}
        for state, mass in self.law.items():
            for target, chance in moves(state, t):
                arrived[target] = arrived[target] + mass * chance if target in arrived else mass * chance
        taken = dict(self.taken)
        if event:
            for state in [*arrived]:
                if (answer := event(state, t)) is not False:
                    mass = arrived.pop(state) if answer else arrived[state]
                    taken[answer] = taken[answer] + mass if answer in taken else mass
        return Carried(arrived, taken)
