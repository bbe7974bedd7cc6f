"""A claim about short vectors as one about single numbers, which are their lengths and their entries."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from cvartheory.arithmetic.rationals import Values
from cvartheory.claims.case import Case
from cvartheory.claims.definition import Definition
from cvartheory.claims.family import Family, Strategy
from cvartheory.claims.fields import Field, Whole
from cvartheory.claims.scales import Pick
from cvartheory.kernel.terms import Term
from cvartheory.kernel.work import Undecided

LONGEST = 16


@dataclass(frozen=True)
class Flat(Family):
    """`lengths` gives each vector's length, as a number or as the name of an integer of the family.

    An entry past that length is not read.
    """

    original: Any = None
    lengths: dict[str, int | str] = field(default_factory=dict)

    def packed(self, values: Values) -> Values:
        vectors = {
            name: tuple(values[f"{name}[{i}]"] for i in range(_number(length, values)))
            for name, length in self.lengths.items()
        }
        return {name: vectors[name] if name in vectors else values[name] for name in self.original.fields}

    def spread(self, values: Values) -> Values:
        entries = {f"{name}[{i}]": x for name in self.lengths for i, x in enumerate(values[name])}
        sizes = {length: len(values[name]) for name, length in self.lengths.items()}
        known = super().typical() | values | entries | sizes
        return {name: known[name] for name in self.fields}

    def inputs_read(self, integers: Values) -> list[str]:
        found = []
        for name in self.original.fields:
            size = _number(self.lengths[name], integers) if name in self.lengths else None
            found += [name] if size is None else [f"{name}[{i}]" for i in range(size)]
        return found

    def case(self, values: Values) -> Case:
        return self.original.case(self.packed(values))

    def typical(self) -> Values:
        return self.spread(self.original.typical())

    def draw(self, pick: Pick) -> Values | None:
        return (values := self.original.draw(pick)) and self.spread(values)

    def corners(self) -> Iterator[Values]:
        return iter(())


def _number(length: int | str, values: Values) -> int:
    number = values[length] if isinstance(length, str) else length
    if type(number) is Term:
        raise Undecided("the length of a vector must be taken one value at a time")
    return int(number)


def _sums_to_1(name: str, case: Case) -> object:
    return sum(getattr(case, name)) == 1


def flattened(claim: Definition) -> Definition:
    """The claim itself, unless its inputs are single numbers and some short vectors of real numbers."""
    family, fields, lengths = claim.family, dict[str, Field](), dict[str, int | str]()
    if family is None or family.kind is not Case:
        return claim
    conditions = []
    for name, given in family.fields.items():
        if (entries := given.entries()) is None:
            fields[name] = given
            continue
        if isinstance(entries.length, str):
            length = lengths.get(entries.length, entries.length)
        elif len(entries.length) == 1:
            length = entries.length[0]
        else:
            fields[length := f"len({name})"] = Whole(entries.length[0], entries.length[-1], strict=True)
        lengths[name] = length
        most = length if isinstance(length, int) else (fields[length].extremes() or [LONGEST + 1])[-1]
        if most > LONGEST or any(other.startswith((f"{name}[", "len(")) for other in family.fields):
            return claim
        fields |= {f"{name}[{i}]": entries.each for i in range(most)}
        if entries.sum_is_1:
            conditions.append(partial(_sums_to_1, name))
    flat = Flat(Case, fields, (*conditions, *family.conditions), family, lengths)
    return replace(claim, over=Strategy(flat)) if lengths else claim
