"""Differences that pass as usual among the matches, though each could mean another thing.

Relatives at one address differ by a first name. Where they are many, that is no doubt by itself.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.field import Field, Group
from hdcdash.matching.verdicts.differences import ONE_HAS_MORE, REPLACED
from hdcdash.table import Mask
from hdcdash.text import quoted

Kind = Literal["date", "codes", "words", "quantity"]
UsualKey = tuple[Group, Kind]  # names a difference, whatever other columns are paired

_TELLING: tuple[Kind, ...] = ("date", "codes", "words", "quantity")  # the most telling first
# Matches the headings of columns that hold a name or a title.
_NAMES = re.compile(r"name|first|last(?![a-z])|given|title")
_LAG = 7  # the days by which two records of one event may well differ
_ROUNDING = 0.01  # the gap, on a log scale, between two quantities that are 1% apart


@dataclass(frozen=True, eq=False)
class Usual:
    """One kind of difference in one field, and the candidate pairs that have it."""

    field: Field
    kind: Kind
    pairs: Mask

    @property
    def key(self) -> UsualKey:
        return self.field.columns, self.kind

    @property
    def words(self) -> str:
        """The difference in words that follow "has", such as: a different “first name”."""
        name = quoted(self.field.name)
        return {
            "words": f"a different {name}",
            "codes": f"a different number or code in {name}",
            "date": f"dates over a week apart in {name}",
            "quantity": f"values over 1% apart in {name}",
        }[self.kind]


def usual_among(fields: Sequence[Field], differences: Floats, is_match: Mask) -> list[Usual]:
    """List the kinds of difference that occur among the matches, the most telling first.

    Differences in names come first. The rest go by their kind, and then by how common they are.

    `differences` are (pairs, fields, 2). A word that one side merely adds is left out.
    """

    def rank(each: Usual) -> tuple[bool, int, int]:
        columns = " ".join(name for side in each.field.columns for name in side)
        is_name = not each.field.measure and bool(_NAMES.search(columns.lower()))
        return not is_name, _TELLING.index(each.kind), -int(np.sum(each.pairs & is_match))

    found = (x for i, field in enumerate(fields) for x in _of_field(field, differences[:, i]))
    return sorted((each for each in found if (each.pairs & is_match).any()), key=rank)


def _of_field(field: Field, sizes: Floats) -> Iterator[Usual]:
    if field.measure == "date":
        yield Usual(field, "date", sizes[:, 1] > _LAG)
    elif field.measure:
        yield Usual(field, "quantity", sizes[:, 1] > _ROUNDING)
    else:
        yield Usual(field, "words", sizes[:, 0] >= REPLACED)
        yield Usual(field, "codes", sizes[:, 1] >= ONE_HAS_MORE)
