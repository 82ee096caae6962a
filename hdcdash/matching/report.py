"""A matching in words, and as tables to take away."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.verdicts.differences import Comparer, leftovers
from hdcdash.matching.verdicts.doubts import USUAL, Difference
from hdcdash.matching.verdicts.judging import TIE, VAGUE
from hdcdash.queries.listing import unused_name
from hdcdash.text import counted, quoted

NO_COLUMNS = "The tables have no column in common, by name or by content, to match on."
ASSUMPTIONS = "Matching goes beyond the paper: its thresholds are estimated from the data."
RELATIONSHIPS = {
    "one-to-one": "each row has one partner at most",
    "many-to-one": "several left rows may share a right one",
}
_MANY_DUPLICATES = 0.1


def verdict(links: Links, finding: str = "") -> str:
    """`finding` is what the user's marks say, which comes before any estimate."""
    if links.is_one_table:
        return "Both sides are the same table, so its rows are only paired with themselves."
    n = {name: links.count(name) for name in (MATCH, POSSIBLE, NO_MATCH)}
    text = (
        f"Of the left table's {counted(links.left.n_rows, 'row')}, {n[MATCH]:,} "
        f"match{'es' * (n[MATCH] == 1)}, {n[POSSIBLE]:,} possibly match{'es' * (n[POSSIBLE] == 1)}"
        f", and {n[NO_MATCH]:,} {'has' if n[NO_MATCH] == 1 else 'have'} no match."
    )
    if finding:
        return f"{text} {finding}"
    if (share := links.possible_precision) is None:
        return text
    if share < 0.1:
        return f"{text} The possible pairs may all be chance: check some."
    if links.possibles_are_suspect:
        how = "in a way that is rare in these tables"
        return f"{text} Most possible pairs differ {how}: check them."
    rough = min(round(20 * share) / 20, 0.95)
    return f"{text} By a rough estimate, {rough:.0%} of the possible pairs are right."


def reasons(links: Links, i: int) -> tuple[list[str], list[str]]:
    """The doubts about candidate i, and its differences that are none."""
    found, pairs = links.candidates, links.candidates.pairs
    [sizes] = Comparer(found.fields).differences(pairs.left[[i]], pairs.right[[i]])
    doubts, usual = [], []
    if pairs.doubt[i] == TIE:
        doubts.append("Another row fits as well.")
    if pairs.doubt[i] == VAGUE:
        doubts.append("A row holds too little to tell it from a stranger.")
    for each in found.judgement.norms.weighed(sizes):
        share = f"{each.share:.0%}" if each.share >= 0.01 else f"{each.share:.1%}"
        what = _in_words(each, pairs.left[i], pairs.right[i])
        if each.is_doubt and each.share < USUAL:
            doubts.append(f"{what}. Only {share} of the likely pairs differ so much there.")
        elif each.is_doubt:
            doubts.append(f"{what}. There are too few likely pairs to call that usual.")
        else:
            usual.append(f"{what}, but {share} of the likely pairs differ as much there.")
    return doubts, usual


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
        f"Left out {quoted(a)} and {quoted(b)}: they look like {why}."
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
            yield (
                f"The {name} table is full of duplicates: {side.n_duplicates:,} of its "
                f"{len(side.kind):,} rows repeat another in the paired columns. They tie, and so "
                "are at most possible. Remove them, or pair more columns."
            )
        if side.n_empty:
            yield (
                f"The {name} table has {counted(side.n_empty, 'row')} with nothing in the paired "
                "columns but placeholders or a common value, such as a town or a first name alone. "
                "Those can't match."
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
        yield (
            f"{counted(len(ties), 'pair')} can only be possible, because of a tie. For one, {tie} "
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
            "any likeness beyond chance is possible."
        )


def joined(links: Links, verdicts: NDArray[np.str_] | None = None) -> pd.DataFrame:
    """A line for each left row, with its partner's cells beside its own where it has one."""
    pairs, frame = links.candidates.pairs, links.to_frame()
    verdicts = links.verdicts if verdicts is None else verdicts
    by_row = pd.Series(verdicts, pairs.left, str)
    frame["verdict"] = by_row.reindex(frame.index, fill_value=NO_MATCH)
    frame["right_row"] = frame["right_row"].where(frame["verdict"] != NO_MATCH)
    is_kept = verdicts != NO_MATCH
    partners = pd.DataFrame(links.right.texts(pairs.right[is_kept]), pairs.left[is_kept], dtype=str)
    right = partners.reindex(frame.index, fill_value="").add_prefix("right: ")
    whole = pd.concat([frame.round(4), links.left.to_frame().add_prefix("left: "), right], axis=1)
    ties = {a: f"right row {y}" if x == a else f"left row {x}" for (a, _), (x, y) in links.ties}
    if ties:
        whole["ties with"] = frame["left_row"].map(ties).fillna("")
    return whole


def unmatched(links: Links, side: int, verdicts: NDArray[np.str_]) -> pd.DataFrame:
    """The rows of the left table, 0, or the right, 1, that have no partner."""
    table = (links.left, links.right)[side]
    paired = (links.candidates.pairs.left, links.candidates.pairs.right)[side][verdicts != NO_MATCH]
    rows = np.delete(np.arange(table.n_rows), paired)
    numbers = {unused_name("row", table.columns): table.row_numbers[rows]}
    return pd.DataFrame(numbers | table.texts(rows))
