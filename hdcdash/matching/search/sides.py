"""One table's rows, as they are searched: those that are identical in every field are one kind."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from hdcdash.evaluation.metrics import Floats
from hdcdash.matching.fields.field import Field
from hdcdash.table import Mask, Rows, Table

# A row with empty fields is no evidence, or weak evidence, if this many other rows can be expected
# to hold all that it does.
_NO_EVIDENCE, _WEAK_EVIDENCE = 3, 0.1
_FEW = 0.1


@dataclass(frozen=True, eq=False)
class Side:
    kind: Rows  # each row's kind, or −1 if the row holds no evidence
    members: Rows  # the rows of each kind in turn, in an order that the table's own doesn't change
    starts: Rows  # where each kind starts in `members`, and then the length of `members`
    identity: Rows  # each kind's id, which an identical kind of the other table shares
    is_vague: Mask  # whether each kind holds so little that unrelated rows could well share it

    @property
    def distinct(self) -> Rows:
        """A row of each kind."""
        return self.members[self.starts[:-1]]

    @property
    def counts(self) -> Rows:
        return np.diff(self.starts)

    @property
    def n_empty(self) -> int:
        return len(self.kind) - len(self.members)

    @property
    def n_duplicates(self) -> int:
        return len(self.members) - len(self.identity)


def sides_of(fields: Sequence[Field], left: Table, right: Table) -> tuple[Side, Side]:
    entries = np.stack([np.concatenate(field.codes) for field in fields], axis=1, dtype=np.intp)
    kinds, identities = np.unique(entries, axis=0, return_inverse=True)
    of_tables = np.split(identities, [left.n_rows])
    # A value is common only if both tables say so: one customer may have many orders.
    n_alike = np.minimum(*(_n_alike(fields, kinds, kinds[np.unique(own)]) for own in of_tables))
    is_evidence = kinds.any(axis=1) & (n_alike < _NO_EVIDENCE)

    def side(table: Table, identity: Rows) -> Side:
        rows = np.flatnonzero(is_evidence[identity])
        members = rows[np.lexsort((_digests(table)[rows], identity[rows]))]
        own, starts = np.unique(identity[members], return_index=True)
        kind = np.where(is_evidence[identity], np.searchsorted(own, identity), -1)
        ends = np.append(starts, len(members))
        return Side(kind, members, ends, own, n_alike[own] >= _WEAK_EVIDENCE)

    return side(left, of_tables[0]), side(right, of_tables[1])


def _n_alike(fields: Sequence[Field], kinds: Rows, among: Rows) -> Floats:
    """For each kind, how many of the kinds in `among` can be expected to hold all that it does.

    It is 0 for a kind that lacks no field and no word.
    """
    chance, is_whole = np.ones(len(kinds)), np.ones(len(kinds), bool)
    has_a_gap = ~kinds[:, kinds.any(axis=0)].all(axis=1)
    for field, entries, held in zip(fields, kinds.T, among.T, strict=True):
        counts = np.bincount(held, minlength=len(field.keys))
        # A name that is here once is still shared by strangers, as often as the other names are.
        n_unseen = np.full(len(counts), _share_repeated(counts[1:]))
        if stubs := _stubs(field):
            firsts = Counter(str(field.values[entry]).partition(" ")[0] for entry in held.tolist())
            counts[stubs] = [firsts[str(field.values[entry])] for entry in stubs]
            n_unseen[stubs] = _share_repeated(np.array([n for x, n in firsts.items() if x]))
            is_whole &= ~np.isin(entries, stubs)
        n_more = np.maximum(counts[entries] - 1, n_unseen[entries] * has_a_gap)
        chance *= np.where(entries > 0, n_more / len(among), 1)
    return np.where(is_whole & ~has_a_gap, 0, len(among) * chance)


def _share_repeated(counts: Rows) -> float:
    return float(counts[counts > 1].sum() / max(1, counts.sum()))


def _stubs(field: Field) -> list[int]:
    """The entries of one word, such as a first name, if nearly all the others have more."""
    single = [i for i, x in enumerate(field.values) if isinstance(x, str) and x.isalpha()]
    return single if len(single) < _FEW * len(field.values) else []


def _digests(table: Table) -> Rows:
    """A hash of each row's cells in all columns, paired or not."""
    digests = np.zeros(table.n_rows, np.intp)
    for column in table.cells:
        own = [crc32(value.encode("utf-8", "surrogatepass")) for value in column.values]
        digests = (31 * digests + np.array(own)[column.codes]) % 2**48
    return digests
