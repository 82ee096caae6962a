"""A matching's verdicts measured against the true pairs, in words."""

from hdcdash.matching.links import CHECKED, MATCH, POSSIBLE, Links
from hdcdash.matching.shares import portion
from hdcdash.matching.truth import Keys, Truth, n_found
from hdcdash.table import Table
from hdcdash.text import counted, listed, quoted, rate

_MOST = 0.8  # the correct key column finds at least this share of a file's ids
_NOUNS = {
    MATCH: ("match", "matches"),
    CHECKED: ("checked pair", "checked pairs"),
    POSSIBLE: ("possible pair", "possible pairs"),
}


def measured(links: Links, truth: Truth) -> str:
    """Precision, recall and F1, and how many of each verdict are right, as Markdown."""
    pairs = links.candidates.pairs
    kept = truth.confusion(pairs, links.is_kept)
    if not truth.n_pairs:
        return "Nothing is measured, since the ground truth pairs none of these rows."
    if not kept.n_retrieved:
        return f"Measured: no pair is kept, and the ground truth has {truth.n_pairs:,}."
    text = (
        f"Measured: precision **{rate(kept.precision)}**, recall **{rate(kept.recall)}** and F1 "
        f"**{rate(kept.f1)}**"
    )
    text += ", with the possible pairs." if links.count(POSSIBLE) else "."
    for verdict, (one, several) in _NOUNS.items():
        alone = truth.confusion(pairs, links.verdicts == verdict)
        if alone.n_retrieved == 1:
            text += f" The one {one} is **{'right' if alone.found else 'wrong'}**."
        elif alone.n_retrieved:
            verb = "is" if alone.found <= 1 else "are"
            text += (
                f" Of the {several}, **{portion(alone.found, alone.n_retrieved)}** {verb} right."
            )
    return text


def truth_basis(left: Table, right: Table, keys: Keys, file: Table) -> tuple[str, bool]:
    """A sentence on how many of the true pairs' ids each key finds, and whether that is too few."""
    counts = [n_found(table, keys[i], file.cells[i]) for i, table in enumerate((left, right))]
    found = [
        f"the {side} table's {quoted(key) if key else 'row number'} has {n:,}"
        for n, side, key in zip(counts, ("left", "right"), keys, strict=True)
    ]
    text = f"Your file has {counted(file.n_rows, 'id')} on each side, of which {listed(found)}."
    return text, min(counts) < _MOST * file.n_rows
