"""How the genes of a family lie in a row, and how its inputs are made from them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from cvartheory.arithmetic.enclosure import Comparison, Enclosure, computed
from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.genes import Gene, Shares, Spot, shortened
from cvartheory.interface.checks import Array
from cvartheory.kernel.work import Undecided
from cvartheory.programs.recording import Recorder, pick

# A case is away from the edges only if it keeps so far from them.
SHARE = 0.01  # of its range, for each distance
COUNT = 10  # for a whole number whose range goes beyond it
_LONGEST = 128  # entries in a list


class Slot(NamedTuple):
    """The columns of one gene, with room for `most` entries. In a list, `length` names their number."""

    gene: Gene
    first: int
    most: int
    length: str
    owner: str  # the input that it helps to make

    @property
    def columns(self) -> slice:
        return slice(self.first, self.first + self.most * self.gene.parts)


class Mark(NamedTuple):
    """A number whose order of magnitude sorts the cases into niches.

    A case is away from the edges if each is at least `clear` in size. If it `counts`, its least few values
    get niches of their own.
    """

    number: Enclosure
    clear: float = SHARE
    counts: bool = False


class Genome:
    """The first plan that is made with it lays it out. A row holds the length of each list too."""

    def __init__(self) -> None:
        self.slots: list[Slot] = []
        self.lengths: dict[str, tuple[int, range]] = {}  # the column of each, and its values
        self.width = 0

    @cached_property
    def smooth(self) -> list[Array]:
        """The columns of each gene that can move smoothly."""
        slots = (slot for slot in self.slots if not slot.gene.whole)
        return [np.arange(self.width)[slot.columns][slot.gene.parts - 1 :: slot.gene.parts] for slot in slots]

    def sizes(self, slot: Slot, rows: Array) -> Array:
        return rows[:, self.lengths[slot.length][0]] if slot.length else np.ones(len(rows))

    def block(self, slot: Slot, rows: Array) -> Array:
        return rows[:, slot.columns].reshape(len(rows), slot.most, slot.gene.parts)

    def tidied(self, slot: Slot, block: Array, sizes: Array) -> Array:
        if slot.length:
            block *= (np.arange(slot.most) < sizes[:, None])[..., None]
        return slot.gene.tidy(block).reshape(len(block), -1)

    def drawn(self, rng: Generator, count: int) -> Array:
        """Each length needs a program of its own, so the long lists have only some lengths at first."""
        rows = np.empty((count, self.width))
        for column, lengths in self.lengths.values():
            most = np.minimum(rng.choice((2, 4, 9, len(lengths)), count), len(lengths))
            more = np.floor(rng.random(count) * most)  # than the least length
            sparse = np.rint(8 * 1.25 ** np.ceil(np.log(more / 8 + 1e-9) / np.log(1.25)))
            rows[:, column] = lengths[0] + np.where(more > 8, np.minimum(sparse, len(lengths) - 1), more)
        for slot in self.slots:
            sizes = self.sizes(slot, rows)
            rows[:, slot.columns] = self.tidied(slot, slot.gene.drawn(rng, sizes, slot.most), sizes)
        return rows

    def _resized(self, rows: Array, name: str, places: Array, more: Array) -> Array:
        """With an entry more or fewer at these places. A new one lies between its neighbours."""
        column, lengths = self.lengths[name]
        old, each = rows[:, column].copy(), np.arange(len(rows))[:, None]
        rows[:, column] = sizes = np.clip(old + more, lengths[0], lengths[-1])
        i, more = np.arange(lengths[-1]), (sizes - old)[:, None]
        source = np.minimum(i - more * (i >= places[:, None] + (more > 0)), old[:, None] - 1).astype(int)
        for slot in (one for one in self.slots if one.length == name):
            block = self.block(slot, rows)[each, source]
            if isinstance(slot.gene, Shares):
                between = shortened(np.sqrt(block * np.roll(block, -1, axis=1)), 4)
                is_new = (more > 0) & (i == places[:, None] + 1) & (i + 1 < sizes[:, None])
                block[is_new] = between[is_new]
            rows[:, slot.columns] = self.tidied(slot, block, sizes)
        return rows

    def each_resized(self, row: Array, more: int) -> Array:
        """All the rows that have an entry more, or with −1 an entry fewer."""
        found = [np.empty((0, self.width))]
        for name, (column, lengths) in self.lengths.items():
            if (size := int(row[column])) + more in lengths:
                found.append(
                    self._resized(row[None].repeat(size, axis=0), name, np.arange(size), np.full(size, more))
                )
        return np.concatenate(found)

    def moved(self, rng: Generator, rows: Array, resize: bool = True) -> Array:
        """In place. One gene of each row takes a random step, and at times others do too."""
        resizing = [name for name, (_, lengths) in self.lengths.items() if resize and len(lengths) > 1]
        odds = np.cumsum([3 if slot.length else 1.5 for slot in self.slots] + [1] * len(resizing))
        picks = odds.searchsorted(odds[-1] * rng.random((3, len(rows))))
        picks[rng.random(len(rows)) > [[1], [0.35], [0.12]]] = -1
        for number, slot in enumerate(self.slots):
            if len(some := rows[chosen := (picks == number).any(axis=0)]):
                sizes = self.sizes(slot, some)
                block = slot.gene.moved(rng, self.block(slot, some), sizes)
                rows[chosen, slot.columns] = self.tidied(slot, block, sizes)
        for number, name in enumerate(resizing, len(self.slots)):
            if len(some := rows[chosen := (picks == number).any(axis=0)]):
                place, way = rng.random((2, len(some)))
                places = np.floor(place * some[:, self.lengths[name][0]])
                rows[chosen] = self._resized(some, name, places, np.where(way < 0.55, -1, 1))
        return rows


class Plan:
    """Makes the inputs of the cases with one shape, as symbols. Each field adds its own to `values`.

    `row` is one such case. With none, the lists are as short as they can be.
    """

    def __init__(self, genome: Genome, recorder: Recorder, row: Sequence[float] | None) -> None:
        self._genome, self._recorder, self._row, self._used = genome, recorder, row, 0
        self._tied: dict[str, str] = {}
        self.owner = ""
        self.values: Values = {}
        self.marks: list[Mark] = []
        self.required: list[Comparison] = []

    def length(self, name: str, lengths: range | None = None) -> int:
        """Its first use gives the values that it may have."""
        genome = self._genome
        if name not in genome.lengths:
            if lengths is None or lengths[-1] > _LONGEST:
                raise Undecided("its lists are too long")
            genome.lengths[name], genome.width = (genome.width, lengths), genome.width + 1
        column, known = genome.lengths[name]
        length = known[0] if self._row is None else int(self._row[column])
        if lengths is not None and len(lengths) > 1:
            self.mark(Enclosure(length - lengths[0]), clear=max(3 - lengths[0], 0), counts=True)
        return length

    def tied(self, name: str, other: str) -> str:
        """The name of the length of a list that is as long as another."""
        self._tied[name] = self._tied.get(other, other)
        return self._tied[name]

    def genes(self, gene: Gene, length: str = "") -> list[Enclosure]:
        """Those of a single number, or of each entry of a list in turn."""
        genome = self._genome
        if self._used == len(genome.slots):
            genome.slots.append(
                Slot(gene, genome.width, genome.lengths[length][1][-1] if length else 1, length, self.owner)
            )
            genome.width = genome.slots[-1].columns.stop
        first, self._used = genome.slots[self._used].first, self._used + 1
        return [
            self._recorder.gene(first + i) for i in range(gene.parts * (self.length(length) if length else 1))
        ]

    def spot(self, gene: Spot) -> tuple[Enclosure, Enclosure]:
        return self.spots(gene)[0]

    def spots(self, gene: Spot, length: str = "") -> list[tuple[Enclosure, Enclosure]]:
        genes = self.genes(gene, length)
        return [*zip(genes[::2], genes[1::2], strict=True)]

    def mark(self, number: Enclosure, clear: float = SHARE, counts: bool = False) -> None:
        self.marks.append(Mark(number, clear, counts))


def picked(choice: Enclosure, numbers: Sequence[Any]) -> Enclosure:
    return computed(pick, choice, *numbers)
