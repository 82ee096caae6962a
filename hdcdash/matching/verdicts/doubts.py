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
_FEWEST = 5  # the fewest pairs that can make a difference usual
_SPREAD = 4  # a gap between two quantities is no doubt up to this many times the usual one


class Difference(NamedTuple):
    field: Field
    is_in_words: bool
    size: float  # how far the cells differ, as `Comparer.differences` gives it
    n_as_large: int  # how many likely pairs differ at least as much in this field
    n_likely: int  # how many likely pairs have both cells of this field filled
    is_doubt: bool

    @property
    def share(self) -> float:
        return self.n_as_large / max(1, self.n_likely)

    @property
    def is_rare(self) -> bool:
        """Whether this difference is a doubt for being rare, and not for want of likely pairs."""
        return self.is_doubt and self.n_likely >= _FEWEST and self.share < _USUAL

    @property
    def is_common(self) -> bool:
        """Whether enough likely pairs differ this much.

        A gap between quantities may also pass without that, for being near the usual gap.
        """
        return self.n_as_large >= _FEWEST and self.share >= _USUAL_AT_LEAST


@dataclass(frozen=True, eq=False)
class Norms:
    """How much the likely pairs differ. Differences are (pairs, fields, 2)."""

    fields: Sequence[Field]
    likely: Floats
    limits: Floats  # (fields, 2): the largest difference that is no doubt

    @classmethod
    def of(cls, fields: Sequence[Field], likely: Floats) -> Self:
        """The norms that the likely pairs' differences give.

        The more pairs have a doubt in other fields, the fewer it takes to make a difference usual.
        """
        strict = np.array([_limits(f, likely[:, i], _USUAL) for i, f in enumerate(fields)])
        is_doubted = (likely > strict).any(axis=2)
        elsewhere = is_doubted.sum(axis=1, keepdims=True) > is_doubted
        shares = np.maximum(_USUAL - elsewhere.sum(axis=0) / max(1, len(likely)), _USUAL_AT_LEAST)
        limits = [_limits(f, likely[:, i], shares[i]) for i, f in enumerate(fields)]
        return cls(fields, likely, np.array(limits))

    def are_doubted(self, differences: Floats) -> Mask:
        return np.asarray((differences > self.limits).any(axis=(1, 2)))

    def weighed(self, differences: Floats) -> list[Difference]:
        """One pair's differences, each weighed against the norms: doubts first, then by rarity."""
        found = []
        for i, axis in np.argwhere(differences > 0).tolist():
            size, sizes = float(differences[i, axis]), self.likely[:, i, axis]
            counts = int(np.sum(sizes >= size)), int(np.sum(sizes >= 0))
            is_doubt = bool(size > self.limits[i, axis])
            found.append(Difference(self.fields[i], axis == 0, size, *counts, is_doubt))
        return sorted(found, key=lambda each: (not each.is_doubt, each.share))


def _limits(field: Field, differences: Floats, share: float) -> Floats:
    """The largest differences in one field that are no doubt.

    They are the sizes that this share of the pairs reach, of those that have both cells. A gap
    between quantities may be `_SPREAD` times as large.
    """
    filled = differences[differences[:, 0] >= 0]
    n_usual = max(_FEWEST, ceil(share * len(filled)))
    if len(filled) < n_usual:
        return np.zeros(2)
    usual: Floats = np.sort(filled, axis=0)[-n_usual]
    return _SPREAD * usual if field.measure else usual
