"""Notes on rows that may not be data, and on a header that may be data. Nothing is left out."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from hdcdash.reading.margins import is_number
from hdcdash.table import Column, Doubt
from hdcdash.table.likeness import FEW
from hdcdash.text import clean, counted, quoted

TOTAL = re.compile(r"(?i)(grand |sub-?)?totals?:?")
_KEPT = "It was kept as a row: the preview, or drop_rows, can leave it out."
_TOP = 25  # how many of the first rows are used to judge what a column holds
_MOST_HEADER_ROWS = 3


def header_notes(header: Sequence[str], cells: Sequence[Column]) -> Iterator[str]:
    named = [(clean(name), c) for name, c in zip(header, cells, strict=True) if clean(name)]
    if not named or not (n_rows := len(cells[0].codes)):
        return
    counting = _counting_names([name for name, _ in named])
    doubted = [(name, column) for name, column in named if name not in counting]
    if not len(_repeats(header, cells)) and any(_is_like_its_values(*pair) for pair in doubted):
        text = quoted(", ".join(name for name, _ in named))
        yield f"The header ({text}) looks like data. If it is, say that there is no header."
    if (
        not clean(header[-1])
        and 0 < len(filled := np.flatnonzero(~cells[-1].equals(""))) < n_rows / 2
    ):
        yield (
            f"Only {counted(len(filled), 'row')} (first row {filled[0] + 1:,}) reached the last, "
            "unnamed column. A delimiter inside a value may have pushed them along."
        )


def doubted_rows(header: Sequence[str], cells: Sequence[Column]) -> Iterator[Doubt]:
    def start_of(row: int) -> str:
        return quoted(", ".join(filter(None, (c.values[c.codes[row - 1]] for c in cells[:20]))))

    if repeats := tuple(_repeats(header, cells).tolist()):
        note = f"Row {repeats[0]:,} repeats the header. {_KEPT}"
        yield Doubt(repeats, f"{counted(len(repeats), 'repeat')} of the header", note)
    for row in range(1, _n_header_rows(header, cells) + 1):
        if row not in repeats:
            note = f"Row {row} ({start_of(row)}) looks like units, or more of the header. {_KEPT}"
            yield Doubt((row,), f"Row {row}: {start_of(row)}", note)
    n_rows = len(cells[0].codes)
    if marked := [code for code, text in enumerate(cells[0].values) if text[:2] == "# "]:
        rows = tuple((np.flatnonzero(np.isin(cells[0].codes, marked)) + 1).tolist())
        if 2 * len(rows) < n_rows:
            note = f"Row {rows[0]:,} ({start_of(rows[0])}) looks like a comment. {_KEPT}"
            yield Doubt(rows, f"{counted(len(rows), 'row')} starting with #", note)
    for row in sorted({1, n_rows}):
        texts = [(c, text) for c in cells[:3] if (text := c.values[c.codes[row - 1]])][:1]
        if n_rows > 1 and any(TOTAL.fullmatch(text) and c.count(text) == 1 for c, text in texts):
            note = f"Row {row:,} ({start_of(row)}) looks like totals. {_KEPT}"
            yield Doubt((row,), f"Row {row:,}: {start_of(row)}", note)


def swallowed_rows(cells: Sequence[Column], delimiter: str) -> Iterator[str]:
    """A note on the first value that looks like several rows, if there is one.

    Two stray quotes are valid CSV, and turn the rows between them into one value.
    """
    for column in cells if len(cells) > 1 else ():
        for value in (value for value in column.values if "\n" in value):
            n_breaks = value.count("\n")
            if abs(value.count(delimiter) - n_breaks * (len(cells) - 1)) < (
                len(cells) - 1 if delimiter == "\t" else 1
            ):
                yield (
                    f"Row {column.equals(value).argmax() + 1:,} holds {n_breaks + 1:,} lines that "
                    f"look like rows, between two quotes ({quoted(value)}). If the quotes are "
                    "text, set the quoting to none."
                )
                return


def _repeats(header: Sequence[str], cells: Sequence[Column]) -> np.typing.NDArray[np.intp]:
    is_repeat = np.full(len(cells[0].codes), any(map(clean, header)))
    for name, column in zip(map(clean, header), cells, strict=True):
        if name and is_repeat.any():
            is_repeat &= column.codes == (
                column.values.index(name) if name in column.values else -1
            )
    return np.flatnonzero(is_repeat) + 1


def _counting_names(names: Sequence[str]) -> set[str]:
    """The names 0, 1, 2 and so on, which pandas gives a matrix's columns, if there are many."""
    numbers = [name for name in names if is_number(name)]
    counts = numbers == [*map(str, range(len(numbers)))]
    return set(numbers) if counts and len(numbers) >= FEW else set()


def _is_like_its_values(name: str, column: Column) -> bool:
    """Does the column's name look like one of its values, and so like data?

    A year can head a column of figures, and "q1" a column of answers. But a name doesn't head
    values of its own kind, such as a year over years.
    """
    values = [text for text in column.texts(slice(_TOP)) if text]
    if (
        not values
        or name in values[_MOST_HEADER_ROWS:]
        or (name in values and len(values) < 2 * _MOST_HEADER_ROWS and name != values[0])
    ):
        return bool(values)
    if is_number(name):
        is_year = bool(re.fullmatch(r"(19|20)\d\d", name))
        return all(
            re.fullmatch(r"(19|20)\d\d", text) if is_year else is_number(text) for text in values
        )
    if mark := re.search(r"\w@\w|://", name):
        return all(mark[0][1] in text for text in values)
    shapes = {re.sub(r"\d", "9", re.sub(r"[^\W\d_]", "a", text)) for text in (name, *values)}
    return len(shapes) == 1 and "99" in min(shapes)


def _n_header_rows(header: Sequence[str], cells: Sequence[Column]) -> int:
    """How many of the first rows look like more of the header, unlike the rows below them."""
    tops = [column.texts(slice(_TOP)) for column in cells]

    def is_alone(j: int, i: int) -> bool:
        return tops[j][i] not in tops[j][_MOST_HEADER_ROWS:] and not is_number(tops[j][i])

    def is_header(i: int) -> bool:
        filled = [j for j, top in enumerate(tops) if top[i]]
        below = {j: [text for text in tops[j][i + 1 :] if text] for j in filled}
        numeric = [
            j
            for j in filled
            if len(ends := below[j][max(0, min(_MOST_HEADER_ROWS - i - 1, len(below[j]) - 3)) :])
            > 2
            and all(map(is_number, ends))
        ]
        names = [clean(name) for name in header]
        unnamed = [j for j, name in enumerate(names) if j and (not name or name == names[j - 1])]
        names_the_unnamed = i == 0 and bool(unnamed) and set(unnamed) <= set(filled)
        # A survey has a row of options, which recur as answers. That row is empty in the first
        # column, which every other row fills.
        if names_the_unnamed and len(tops[0]) > 2 and not tops[0][0] and all(tops[0][1:]):
            return not any(is_number(tops[j][0]) for j in filled if j not in unnamed)
        if numeric:
            return all(is_alone(j, i) for j in numeric)
        if not all(is_alone(j, i) for j in filled) or len(tops[0]) < i + 3:
            return False
        completes = (
            names_the_unnamed
            and all(len(below[j]) > 1 for j in unnamed)
            and (len(filled) < len(tops) or len(tops) > 2)
        )
        echoes = any(names[j] and _letters(names[j]) == _letters(tops[j][i]) for j in filled)
        n_categories = sum(
            len(below[j]) >= 8
            and 3 * len(set(below[j][2:])) <= len(below[j])
            and cells[j].count(tops[j][i]) == 1
            for j in filled
        )
        return completes or echoes or n_categories > max(1, len(filled) / 3)

    most = min(_MOST_HEADER_ROWS, len(tops[0]) - 1)
    return next((i for i in range(most) if not is_header(i)), most)


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
