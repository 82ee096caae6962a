"""Two cells as HTML, with what differs between them marked."""

import html
from difflib import SequenceMatcher

from hdcdash.text import EMPTY, folded

_LONGEST = 240  # characters of a cell that are shown
_SHORTEST_RUN = 3  # a letter or two in common is chance


def marked(left: str, right: str) -> tuple[str, str]:
    """Both cells as HTML, with the text that differs between them marked.

    Letter case and accents count for nothing in a match, and so aren't marked.
    """
    cells = [text[:_LONGEST] for text in (left, right)]
    letters = [[folded(letter) for letter in cell] for cell in cells]
    runs = SequenceMatcher(None, letters[0], letters[1], autojunk=False).get_matching_blocks()
    shortest = min(_SHORTEST_RUN, max(1, min(map(len, cells)) - 1))
    sides = []
    for side, (cell, whole) in enumerate(zip(cells, (left, right), strict=True)):
        pieces, done = [], 0
        for run in (run for run in runs if run.size >= shortest or not run.size):
            if differing := cell[done : run[side]]:
                pieces.append(f"<mark>{html.escape(differing)}</mark>")
            done = run[side] + run.size
            pieces.append(html.escape(cell[run[side] : done]))
        if len(whole) > _LONGEST:
            pieces.append("…")
        sides.append("".join(pieces) if cell else f"<i>{EMPTY}</i>")
    return sides[0], sides[1]
