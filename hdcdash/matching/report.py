"""A matching in words, and as tables to take away."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.matching.candidates import OWN_ROWS
from hdcdash.matching.estimates import FEWEST
from hdcdash.matching.links import MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.queries.listing import unused_name
from hdcdash.table import Table
from hdcdash.text import counted

ASSUMPTIONS = (
    "These thresholds are estimated from the data: they go beyond the paper, and aren't its closed "
    "form. Each table is assumed to list a thing once, and “possible” may be all chance."
)
_FEW = 50  # non-matches in a sample, under which an estimate is rough
_MANY_DUPLICATES = 0.1
_NEAR_DUPLICATE = 0.8  # the lead of two rows of one table


def verdict(links: Links) -> str:
    n_match, n_possible, n_none = map(links.count, (MATCH, POSSIBLE, NO_MATCH))
    return (
        f"Of the left table's {counted(links.left.n_rows, 'row')}, {n_match:,} "
        f"{'matches' if n_match == 1 else 'match'}, {n_possible:,} possibly "
        f"{'matches' if n_possible == 1 else 'match'}, and {n_none:,} "
        f"{'has' if n_none == 1 else 'have'} no match."
    )


def warnings(links: Links) -> Iterator[str]:
    found = links.candidates
    for name, side in zip(("left", "right"), found.sides, strict=True):
        if side.n_duplicates > _MANY_DUPLICATES * len(side.kind):
            yield (
                f"The {name} table is full of duplicates: {side.n_duplicates:,} of its "
                f"{len(side.kind):,} rows repeat another in the paired columns. A row gets one "
                "partner at most, so remove them, or pair more columns."
            )
        if side.n_empty:
            yield (
                f"The {name} table has {counted(side.n_empty, 'row')} with nothing "
                f"in the paired columns, which can't match."
            )
    own = found.cautious.sample
    n_rows = sum(min(len(side.distinct), OWN_ROWS) for side in found.sides)
    if (
        len(own) >= FEWEST
        and 2 * np.count_nonzero(own > _NEAR_DUPLICATE) > _MANY_DUPLICATES * n_rows
    ):
        yield (
            "A table seems full of near duplicates, so few pairs can be called a match. "
            "Remove them first."
        )
    if not (found.cautious.is_possible and found.hopeful.is_possible) and len(found.pairs.left):
        yield (
            "The tables are too small to estimate both thresholds from. Where one is missing, only "
            "identical rows match, and any likeness beyond chance is possible."
        )
    elif len(found.pairs.left) and len(own) < _FEW:
        yield (
            f"The tables are small: the estimates rest on "
            f"only {len(own)} non-matches, and are rough."
        )


def joined(links: Links, verdicts: NDArray[np.str_] | None = None) -> pd.DataFrame:
    """A line for each left row, with its partner's cells beside its own where it has one."""
    pairs, frame = links.candidates.pairs, links.to_frame()
    verdicts = links.verdicts if verdicts is None else verdicts
    frame["verdict"] = pd.Series(verdicts, pairs.left, str).reindex(
        frame.index, fill_value=NO_MATCH
    )
    is_kept = verdicts != NO_MATCH
    frame["right_row"] = frame["right_row"].where(frame["verdict"] != NO_MATCH)
    right = pd.DataFrame(
        links.right.texts(pairs.right[is_kept]), index=pairs.left[is_kept], dtype=str
    )
    cells = (
        links.left.to_frame().add_prefix("left: "),
        right.reindex(frame.index, fill_value="").add_prefix("right: "),
    )
    return pd.concat([frame.round(4), *cells], axis=1)


def unmatched(links: Links, side: int, verdicts: NDArray[np.str_]) -> pd.DataFrame:
    """The rows of the left table, 0, or the right, 1, that have no partner."""
    table: Table = (links.left, links.right)[side]
    paired = (links.candidates.pairs.left, links.candidates.pairs.right)[side][verdicts != NO_MATCH]
    rows = np.delete(np.arange(table.n_rows), paired)
    return pd.DataFrame(
        {unused_name("row", table.columns): table.row_numbers[rows], **table.texts(rows)}
    )
