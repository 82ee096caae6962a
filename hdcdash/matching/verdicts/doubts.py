"""A difference is a doubt where it is rare among the likely pairs, and none where it is usual.

Another birthday is a slip in a list typed by hand, and another person in a clean one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple, Self

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.field import Field
from hdcdash.table import Mask

# The share of the likely pairs from which a difference is usual: in lists that are otherwise
# clean, and in the untidiest.
_USUAL, _USUAL_AT_LEAST = 0.25, 0.05
_FEWEST = 5  # pairs that it takes to make anything usual
_SPREAD = 4  # times the usual gap between two quantities is no doubt yet


class Difference(NamedTuple):
    field: Field
    is_in_words: bool
    size: float  # as `Comparer.differences` gives it
    n_as_large: int  # likely pairs that differ so much there
    n_likely: int  # that have both cells
    is_doubt: bool

    @property
    def share(self) -> float:
        return self.n_as_large / max(1, self.n_likely)

    @property
    def is_rare(self) -> bool:
        """Is it a doubt for being rare, and not for want of likely pairs to compare it with?"""
        return self.is_doubt and self.n_likely >= _FEWEST and self.share < _USUAL

    @property
    def is_common(self) -> bool:
        """Do enough likely pairs differ so much? A gap may also pass for being near the usual."""
        return self.n_as_large >= _FEWEST and self.share >= _USUAL_AT_LEAST


@dataclass(frozen=True, eq=False)
class Norms:
    """How much the likely pairs differ. Differences are (pairs, fields, 2)."""

    fields: Sequence[Field]
    likely: Floats
    limits: Floats  # (fields, 2): the most that is no doubt

    @classmethod
    def of(cls, fields: Sequence[Field], likely: Floats) -> Self:
        """The more pairs have a doubt in other fields, the fewer make a difference usual."""
        strict = np.array([_limits(f, likely[:, i], _USUAL) for i, f in enumerate(fields)])
        is_doubted = (likely > strict).any(axis=2)
        elsewhere = is_doubted.sum(axis=1, keepdims=True) > is_doubted
        shares = np.maximum(_USUAL - elsewhere.sum(axis=0) / max(1, len(likely)), _USUAL_AT_LEAST)
        limits = [_limits(f, likely[:, i], shares[i]) for i, f in enumerate(fields)]
        return cls(fields, likely, np.array(limits))

    def are_doubted(self, differences: Floats) -> Mask:
        return np.asarray((differences > self.limits).any(axis=(1, 2)))

    def weighed(self, differences: Floats) -> list[Difference]:
        """Those of one pair, the rarest first."""
        found = []
        for i, axis in np.argwhere(differences > 0).tolist():
            size, sizes = float(differences[i, axis]), self.likely[:, i, axis]
            counts = int(np.sum(sizes >= size)), int(np.sum(sizes >= 0))
            is_doubt = bool(size > self.limits[i, axis])
            found.append(Difference(self.fields[i], axis == 0, size, *counts, is_doubt))
        return sorted(found, key=lambda each: (not each.is_doubt, each.share))


def _limits(field: Field, differences: Floats, share: float) -> Floats:
    """What this share of the pairs reach, of those that have both cells."""
    filled = differences[differences[:, 0] >= 0]
    n_usual = max(_FEWEST, ceil(share * len(filled)))
    if len(filled) < n_usual:
        return np.zeros(2)
    usual: Floats = np.sort(filled, axis=0)[-n_usual]
    return _SPREAD * usual if field.measure else usual
