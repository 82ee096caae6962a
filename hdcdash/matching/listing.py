"""A matching's left rows, listed by verdict, and the other rows that are near each."""

from typing import NamedTuple

import numpy as np

from hdcdash.matching.links import MATCH, NO_MATCH, Links
from hdcdash.matching.verdicts.assignment import N_RUNNERS_UP
from hdcdash.queries.listing import Listing, unused_name

_A_PAGE = 5


class Page(NamedTuple):
    """One page of the left rows that have one verdict."""

    rows: list[int]
    number: int
    n_pages: int


def page_of(links: Links, verdict: str, number: int) -> Page:
    """One page of the left rows with this verdict, or the last page if `number` is too high.

    The least sure matches come first.
    """
    pairs = links.candidates.pairs
    if verdict == NO_MATCH:
        rows = links.unmatched_rows(0)
    else:
        members = np.flatnonzero(links.verdicts == verdict)
        lead = pairs.lead[members] if verdict == MATCH else -pairs.lead[members]
        rows = pairs.left[members[np.argsort(lead, kind="stable")]]
    n_pages = max(1, -(-len(rows) // _A_PAGE))
    number = min(number, n_pages)
    return Page(rows[(number - 1) * _A_PAGE :][:_A_PAGE].tolist(), number, n_pages)


def left_row_numbered(links: Links, number: int | None) -> int | None:
    """The place of the left row with this row number, if the table or its sample has it."""
    return next(iter(np.flatnonzero(links.left.row_numbers == number).tolist()), None)


def candidate_of(links: Links, left_row: int) -> int | None:
    """The candidate pair that a left row is in, whatever its verdict."""
    return next(iter(np.flatnonzero(links.candidates.pairs.left == left_row).tolist()), None)


def taker_of(links: Links, right_row: int) -> int | None:
    """The row number of the left row that is paired one-to-one with this right row, or None."""
    pairs = links.candidates.pairs
    takers = pairs.left[(pairs.right == right_row) & links.is_kept]
    if len(takers) and links.relationship == "one-to-one":
        return int(links.left.row_numbers[takers[0]])
    return None


def rival_of(links: Links, i: int) -> tuple[int, int] | None:
    """The side (0 is left) and the row that candidate i ties with, or None."""
    pairs = links.candidates.pairs
    if pairs.tied_right[i] >= 0:
        return 1, int(pairs.tied_right[i])
    if pairs.tied_left[i] >= 0:
        return 0, int(pairs.tied_left[i])
    return None


def runners_up(links: Links, i: int, side: int) -> Listing | None:
    """The next nearest rows for one side's row of candidate i, or None if no other is near."""
    found = links.candidates
    ends = int(found.pairs.left[i]), int(found.pairs.right[i])
    other, kinds = (links.right, links.left)[side], found.sides[1 - side].kind
    rows, scores = found.nearest(side, ends[side])
    shown = np.flatnonzero(kinds[rows] != kinds[ends[1 - side]])[:N_RUNNERS_UP]
    if not len(shown):
        return None
    names = list(dict.fromkeys(pair[1 - side] for pair in links.columns))
    ours = {"row": other.row_numbers[rows[shown]], "similarity": scores[shown].round(3)}
    numbers = {unused_name(name, names): x for name, x in ours.items()}
    return numbers | other.select(names).texts(rows[shown])
