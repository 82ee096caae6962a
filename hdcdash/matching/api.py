"""`hdcdash.match`: the Match page's answer, without a browser."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import get_args

from hdcdash.blocks import Progress, no_progress, part_of
from hdcdash.embeddings.base import check_settings
from hdcdash.matching import remarks, report
from hdcdash.matching.candidates import check_size, find_candidates
from hdcdash.matching.fields.columns import pair_columns
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import DIM, PRECISION, Links
from hdcdash.matching.verdicts.assignment import Relationship
from hdcdash.predicate import find_column
from hdcdash.table import DataWarning, Table, TableLike, as_table


def match(
    left: TableLike,
    right: TableLike,
    columns: Iterable[ColumnPair | str] | Mapping[str, str] | None = None,
    dim: int = DIM,
    seed: int = 0,
    precision: float = PRECISION,
    *,
    relationship: Relationship | None = None,
    progress: Progress = no_progress,
) -> Links:
    """Pair the rows of two tables that are the same thing.

    If `columns` or `relationship` is None, it is worked out from the tables.
    """
    check_settings(dim, seed)
    if not isinstance(precision, Real) or not 0 < precision <= 1:
        raise ValueError(f"precision must be a number above 0, and at most 1, not {precision!r}.")
    if relationship not in (None, *get_args(Relationship)):
        raise ValueError(
            f"relationship must be 'one-to-one', 'many-to-one' or None, not {relationship!r}."
        )
    left, right = as_table(left), as_table(right)
    check_size(left.n_rows, right.n_rows)
    if columns is None:
        pairing = pair_columns(left, right, part_of(progress, 0, 0.1))
        pairs, left_out = pairing.pairs, report.left_out(pairing, pairing.pairs)
    else:
        pairs, left_out = _named(columns, left, right), []
    if not pairs:
        raise ValueError(" ".join([report.NO_COLUMNS, *left_out, "Name the columns to pair."]))
    searching = part_of(progress, 0.1, 1)
    candidates = find_candidates(left, right, pairs, dim, seed, relationship, searching)
    links = Links(left, right, candidates, precision)
    for doubt in filter(None, (*left_out, *report.warnings(links), remarks.usual_warning(links))):
        warnings.warn(doubt, DataWarning, stacklevel=2)
    return links


def _named(columns: object, left: Table, right: Table) -> list[ColumnPair]:
    given = columns.items() if isinstance(columns, Mapping) else columns
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    pairs = [(x, x) if isinstance(x, str) else x for x in given]
    named = [
        (find_column(pair[0], left.columns), find_column(pair[1], right.columns))
        for pair in pairs
        if isinstance(pair, Sequence) and len(pair) == 2
    ]
    if not named or len(named) < len(pairs):
        raise ValueError(
            f"columns must be names, or (left name, right name) pairs, not {columns!r}."
        )
    return list(dict.fromkeys(named))
