"""Where the table starts and ends: titles above the header, and notes below the last row.

These are judgements, so each errs towards keeping a line, and the caller reports what was left out.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import dropwhile, pairwise

from hdcdash.reading.records import Record

SAMPLE_SIZE = 300  # records
MAX_FOOTER = 30

_NUMBER = re.compile(r"[-+−(]?[$£€¥]?\.?\d[\d\s.,:/T+-]*([eE][-+]?\d+)?[%)Z]?")
_YEAR = re.compile(r"(19|20)\d\d")
_NOTE = re.compile(
    r"[#*©]|//|```|\(?\d+ (rows?|records?)\b|(sources?|(foot)?notes?|generated|exported|created"
    r"|printed|downloaded|copyright|last updated|end of|total (rows|records))\b",
    re.IGNORECASE,
)
# The stricter test for a note that has the shape of a row: "Notes from Underground" is a book.
_PLAINLY_NOTE = re.compile(r"[#*]+ |©|```|[\w ]+: |\w+ed (on|by|at|from) |\(?\d+ r", re.IGNORECASE)
_TITLE = re.compile(r"\b(report|export|table|list)\b", re.IGNORECASE)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()))


def numbers_in_header(names: Sequence[str]) -> list[str]:
    """The header's names that are numbers, and so look like data. Several years don't count."""
    numbers = [name for name in names if is_number(name)]
    return [] if len(numbers) > 1 and all(map(_YEAR.fullmatch, numbers)) else numbers


def find_header(sample: Sequence[Record]) -> Record | None:
    """The first record that isn't blank or a title."""
    records = [record for record in sample if record.filled]
    if not records:
        return None
    after_gap = _after_gaps(sample)
    extent = _typical(record.extent for record in records)
    length = _typical(len(record.fields) for record in records)

    def is_title(i: int) -> bool:
        record, has_gap = records[i], records[i + 1].line in after_gap
        if _is_comment(record, length):
            return True
        if extent == 1:  # only a gap can set a title apart from a single column
            gap = next((j for j, r in enumerate(records[:4]) if r.line in after_gap), 0)
            titles = [r.text for r in records[:gap]]
            is_plain = all(map(_TITLE.search, titles))
            is_likely = all(map(_reads_as_title, titles)) and _heads(
                records[gap], records[gap + 1 :]
            )
            return i < gap and (is_plain or is_likely)
        if 2 * len(record.filled) <= extent:
            return True
        is_misfit = record.extent < extent or len(record.fields) > length
        is_prose = any(" " in text for text in record.filled)
        return is_misfit and (has_gap or (is_prose and _heads(records[i + 1], records[i + 2 :])))

    i = next((i for i in range(len(records) - 1) if not is_title(i)), 0)
    if i == 0:
        return records[0]
    above, candidate, body = records[i - 1], records[i], records[i + 1 :]
    if candidate.line in after_gap or _is_comment(above, length) or _heads(candidate, body):
        return candidate
    # The evidence is weak. The line above may be a header with blank names, or the header of a
    # single column.
    is_alone = above.extent == 1 and extent > 2
    looks_it = is_alone or (_reads_as_title(above.text) and bool(above.fields[0].strip()))
    return candidate if looks_it and _could_be_names(candidate, body) else records[0]


def find_first_row(sample: Sequence[Record]) -> Record | None:
    """The first record that isn't blank, a comment or a title, in a table with no header."""
    records = [record for record in sample if record.filled]
    length = _typical(len(record.fields) for record in records) if records else 0

    def is_above(record: Record) -> bool:
        is_alone = len(record.fields) == 1 < length
        return is_alone or record.text.startswith("# ") or _is_comment(record, length)

    return next((record for record in records if not is_above(record)), next(iter(records), None))


def above_row_names(sample: Sequence[Record], *, is_plain_csv: bool) -> Record | None:
    """The header, if it is one name short because R wrote row names in the first column, or None.

    In plain CSV a stray comma on every line is as likely, so there the row names must be 1, 2, 3
    and so on.
    """
    records = [record for record in sample if record.filled]
    header, *rows = dropwhile(
        lambda r: r.text.startswith("#") and r is not records[-1], records or [Record(0, [])]
    )
    names = [row.fields[0].strip() for row in rows]
    if {len(row.fields) for row in rows} != {len(header.fields) + 1} or not any(
        row.fields[-1].strip() for row in rows
    ):
        return None
    if names == [str(i + 1) for i in range(len(rows))] and (len(rows) > 1 or not is_plain_csv):
        return header if len(header.fields) > 1 or not is_plain_csv else None
    has_names = all(names) and len(set(names)) == len(names) and len(header.fields) > 1
    return (
        header
        if has_names
        and not is_plain_csv
        and not _heads(rows[0], rows[1:])
        and not _reads_as_title(header.fields[0])
        else None
    )


def find_footer(tail: Sequence[Record], width: int, after_gap: Collection[int]) -> int:
    """The index in `tail`, the last records that aren't blank, at which the notes start."""

    def is_narrow(record: Record) -> bool:
        return width > 1 and (record.extent == 1 or len(record.fields) < width)

    def is_marked(record: Record) -> bool:
        return bool(_NOTE.match(record.text))

    def starts_notes(i: int) -> bool:
        record, rows = tail[i], tail[:i]
        has_gap, is_padded = record.line in after_gap, len(record.fields) == width
        if is_marked(record) and not any(map(is_marked, rows)):
            return (
                has_gap
                or not is_padded
                or (record.extent == 1 and bool(_PLAINLY_NOTE.match(record.text)))
            )
        if not is_narrow(record):
            return False
        if has_gap and _PLAINLY_NOTE.match(record.text):
            return True
        longest = max(len(row.fields[0].split()) for row in rows)
        is_prose = len(record.fields[0].split()) > max(2, longest)
        return is_prose and (has_gap or (not is_padded and record.extent == 1))

    first = len(tail)
    while first > 1 and (is_narrow(tail[first - 1]) or is_marked(tail[first - 1])):
        first -= 1
    return next((i for i in range(first, len(tail)) if starts_notes(i)), len(tail))


def _is_comment(record: Record, length: int) -> bool:
    """Is the record a comment, in a file whose rows have `length` fields?

    A header may start with # too, so a comment must also differ in shape, or say `# Key: x`.
    """
    if record.text.startswith("#") and len(record.fields) != length:
        return True
    return bool(re.match(r"```|# [^,]*: ", record.text))


def _reads_as_title(text: str) -> bool:
    return len(text.split()) >= 3 or bool(_TITLE.search(text))


def _after_gaps(sample: Sequence[Record]) -> set[int]:
    """The numbers of the lines that follow a blank line.

    The set is empty for a double-spaced file, where a gap means nothing.
    """
    pairs = [(bool(a.filled), b.line) for a, b in pairwise(sample) if b.filled]
    lines = {line for follows_text, line in pairs if not follows_text}
    return set() if len(pairs) > 1 and len(lines) == len(pairs) else lines


def _typical(sizes: Iterable[int]) -> int:
    """The size that accounts for most cells, so that many short notes don't outvote the table."""
    counts = Counter(sizes)
    return max(counts, key=lambda size: (size * counts[size], size))


def _column(records: Sequence[Record], j: int) -> list[str]:
    return [text for r in records[:50] if j < len(r.fields) and (text := r.fields[j].strip())]


def _could_be_names(record: Record, body: Sequence[Record]) -> bool:
    recurs = any(field.strip() in _column(body, j) for j, field in enumerate(record.fields))
    return not numbers_in_header(record.filled) and not recurs


def _heads(record: Record, body: Sequence[Record]) -> bool:
    """Is this plainly a header: names, one of which stands over a column of numbers?"""

    def is_numeric(j: int) -> bool:
        texts = _column(body, j)
        return sum(map(is_number, texts)) > 0.7 * len(texts)

    named = (j for j, field in enumerate(record.fields) if field.strip())
    return _could_be_names(record, body) and any(map(is_numeric, named))
