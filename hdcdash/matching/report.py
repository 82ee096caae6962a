"""A matching described in words, and as tables to download."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import CHECKED, MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.remarks import marks_finding
from hdcdash.matching.shares import percent
from hdcdash.matching.verdicts.differences import leftovers
from hdcdash.matching.verdicts.doubts import Difference
from hdcdash.matching.verdicts.judging import DIFFERENCE, TIE, VAGUE
from hdcdash.queries.listing import unused_name
from hdcdash.text import counted, quoted

NO_COLUMNS = "The tables have no column in common, by name or by content, to match on."
ASSUMPTIONS = "Matching goes beyond the paper: its thresholds are estimated from the data."
RELATIONSHIPS = {
    "one-to-one": "each row has one partner at most",
    "many-to-one": "several left rows may share a right one",
}
_MANY_DUPLICATES = 0.1
_VERBS = {  # each verdict as a verb, for one row and for several
    MATCH: ("matches", "match"),
    POSSIBLE: ("possibly matches", "possibly match"),
    NO_MATCH: ("has no match", "have no match"),
    CHECKED: ("is checked by you", "are checked by you"),
}


def verdict(links: Links) -> str:
    """How many left rows have each verdict, and how far to trust the possible pairs."""
    if links.is_one_table and not links.is_marked.any():
        return "Both sides are the same table, so its rows are only paired with themselves."
    return f"{_totals(links)} {marks_finding(links) or _estimate(links)}".strip()


def _totals(links: Links) -> str:
    counts = {name: links.count(name) for name in _VERBS}
    if links.left.n_rows == 1:
        return f"The left table's one row {_VERBS[max(counts, key=counts.__getitem__)][0]}."
    if not counts[CHECKED]:
        del counts[CHECKED]
    *parts, last = (f"{n:,} {_VERBS[name][n != 1]}" for name, n in counts.items())
    return f"Of the left table's {links.left.n_rows:,} rows, {', '.join(parts)}, and {last}."


def _estimate(links: Links) -> str:
    if (share := links.possible_precision) is None:
        return ""
    is_possible = links.verdicts == POSSIBLE
    if links.count(POSSIBLE) == 1:
        return "Check the possible pair."
    # The estimate rests on the pairs that lost to a better one. None of those shows that a relative
    # is another person, so the estimate says nothing of pairs with a rare difference.
    is_rare = links.candidates.pairs.doubt[is_possible] == DIFFERENCE
    is_doubted = links.is_doubted[is_possible]
    if is_doubted.any() and np.mean(is_rare | is_doubted) > 0.5:
        return "Most possible pairs differ in a way that is rare, or that you doubt: check them."
    if share < 0.1:
        return "The possible pairs may all be chance: check some."
    if np.mean(is_rare) > 0.5:
        return "Most possible pairs differ in a way that is rare in these tables: check them."
    rough = min(round(20 * share) / 20, 0.95)
    return f"By a rough estimate, {rough:.0%} of the possible pairs are right."


def cause(links: Links, i: int) -> str:
    """A sentence on why candidate i has its verdict, or "" if `reasons` is explanation enough."""
    if links.is_marked[i]:
        return f"You marked it {'right' if links.is_kept[i] else 'wrong'}."
    if links.verdicts[i] == NO_MATCH:
        is_under = links.candidates.pairs.lead[i] <= links.cut
        return "Its lead is under the line." if is_under else "The rows are barely alike."
    if links.verdicts[i] != POSSIBLE or reasons(links, i)[0]:
        return ""
    if links.is_sure[i]:
        return "It would be a match, but your marks raised the line above its lead."
    if links.match_line is None:
        return "Nothing rare differs, but in these tables only identical rows can match."
    return "Nothing rare differs, but its lead over other rows is too small for a match."


def reasons(links: Links, i: int) -> tuple[list[str], list[str]]:
    """Two lists of sentences on candidate i: its doubts, and its differences that raise none."""
    pairs = links.candidates.pairs
    doubted = [x for x in links.usual if x.key in links.review.doubted and x.pairs[i]]
    places = [(x.field, x.kind == "words") for x in doubted]
    doubts, usual = [], []
    if pairs.doubt[i] == TIE:
        doubts.append("Another row fits as well.")
    if pairs.doubt[i] == VAGUE:
        doubts.append("One of the rows holds too little to tell it from an unrelated row.")
    for each in links.candidates.judgement.norms.weighed(pairs.differences[i]):
        what = _in_words(each, pairs.left[i], pairs.right[i])
        if each.is_doubt:
            doubts.append(f"{what}. {_how_rare(each)}")
        elif (each.field, each.is_in_words) in places:
            doubts.append(f"{what}. You made that difference a doubt.")
        elif each.is_common:
            share = "all" if each.share == 1 else percent(each.share)
            usual.append(f"{what}, but {share} of the likely pairs differ as much there.")
        else:
            usual.append(f"{what}, but the gap is near the usual one there.")
    return doubts, usual


def _how_rare(difference: Difference) -> str:
    if not difference.is_rare:
        return "There are too few likely pairs to call that usual."
    if difference.n_as_large == 0:
        return "None of the likely pairs differs so much there."
    if difference.n_as_large == 1 or difference.share < 0.001:
        verb = "differs" if difference.n_as_large == 1 else "differ"
        share = f"{difference.n_as_large:,} of the {difference.n_likely:,}"
        return f"Only {share} likely pairs {verb} so much there."
    return f"Only {percent(difference.share)} of the likely pairs differ so much there."


def _in_words(difference: Difference, left_row: int, right_row: int) -> str:
    field, name = difference.field, quoted(difference.field.name)
    if field.measure == "date" and 1 <= difference.size < np.inf:
        return f"{name} is {counted(int(difference.size), 'day')} apart"
    *sides, codes = leftovers(str(field.value(0, left_row)), str(field.value(1, right_row)), field)
    parts = (sorted(x - codes if difference.is_in_words else x & codes) for x in sides)
    words = [quoted(" ".join(x.strip("[]") for x in part)) for part in parts if part]
    if field.measure or not words:
        return f"{name} differs"
    if len(words) == 1:
        return f"{name} has {words[0]} on one side only"
    return f"{name} has {words[0]} against {words[1]}"


def relationship(links: Links) -> str:
    return f"Matched {links.relationship}: {RELATIONSHIPS[links.relationship]}."


def left_out(pairing: Pairing, columns: Sequence[ColumnPair]) -> list[str]:
    return [
        f"Left out the left table's {quoted(a)} and the right's {quoted(b)}: they look like {why}."
        for (a, b), why in pairing.left_out.items()
        if (a, b) not in columns
    ]


def warnings(links: Links) -> Iterator[str]:
    found, is_many = links.candidates, links.relationship == "many-to-one"
    if links.is_one_table:
        yield (
            "Both sides are the same table, so every row is paired with itself, and the result "
            "says nothing. Match joins two tables: it doesn't look for duplicates within one."
        )
    for name, side in zip(("left", "right"), found.sides, strict=True):
        may_repeat = is_many and name == "left"
        if side.n_duplicates > _MANY_DUPLICATES * len(side.kind) and not may_repeat:
            verb = "repeats" if side.n_duplicates == 1 else "repeat"
            yield (
                f"The {name} table is full of duplicates: {side.n_duplicates:,} of its "
                f"{len(side.kind):,} rows {verb} another in the paired columns. Duplicates tie, "
                "and so are at most possible. Remove them, or pair more columns."
            )
        if side.n_empty:
            yield (
                f"The {name} table has {counted(side.n_empty, 'row')} with nothing in the paired "
                "columns but placeholders or a common value, such as a town or a first name alone. "
                "Such a row can't match."
            )
    if not is_many and (n_sharing := found.judgement.n_sharing):
        yield (
            f"{counted(n_sharing, 'left row')} lost a clear partner to another left row. If "
            "several may share one, match many-to-one."
        )
    if ties := links.ties:
        (a, b), (other_a, other_b) = ties[0]
        tie = f"right rows {b} and {other_b} fit left row {a}"
        if a != other_a:
            tie = f"left rows {a} and {other_a} fit right row {b}"
        example = f": {tie}" if len(ties) == 1 else f". For one, {tie}"
        yield (
            f"{counted(len(ties), 'pair')} can only be possible, because of a tie{example} "
            "equally well."
        )
    if links.can_estimate and not found.judgement.undoubted:
        yield (
            "Taken together, the pairs do no better than chance might. So only identical rows "
            "match, and only very clear pairs are possible. The tables may share few rows, or be "
            "spelt too differently."
        )
    if not links.can_estimate and len(found.pairs.left):
        yield (
            "The tables are too small to estimate a precision from. Only identical rows match, and "
            "any pair that is more alike than chance is a possible match."
        )


def joined(links: Links) -> pd.DataFrame:
    """A line for each left row, with its partner's cells beside its own where it has one."""
    pairs, frame = links.candidates.pairs, links.to_frame()
    frame["right_row"] = frame["right_row"].where(frame["verdict"] != NO_MATCH)
    is_kept = links.is_kept
    partners = pd.DataFrame(links.right.texts(pairs.right[is_kept]), pairs.left[is_kept], dtype=str)
    right = partners.reindex(frame.index, fill_value="").add_prefix("right: ")
    whole = pd.concat([frame.round(4), links.left.to_frame().add_prefix("left: "), right], axis=1)
    ties = {a: f"right row {y}" if x == a else f"left row {x}" for (a, _), (x, y) in links.ties}
    if ties:
        whole["ties with"] = frame["left_row"].map(ties).fillna("")
    return whole


def unmatched(links: Links, side: int) -> pd.DataFrame:
    """The rows that have no partner, in the left table (side 0) or the right (side 1)."""
    table = (links.left, links.right)[side]
    rows = links.unmatched_rows(side)
    numbers = {unused_name("row", table.columns): table.row_numbers[rows]}
    return pd.DataFrame(numbers | table.texts(rows))


def marks(links: Links) -> pd.DataFrame:
    """The user's marks, in the order in which they were given."""
    rows = [(*pair, "right" if x else "wrong") for pair, x in links.review.marks.marks]
    return pd.DataFrame(rows, columns=["left_row", "right_row", "mark"])
