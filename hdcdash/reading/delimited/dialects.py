"""How delimited text is split: by Python's csv module or, where it is plain enough, by Arrow."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from hdcdash.reading import limits
from hdcdash.reading.margins import MAX_FOOTER
from hdcdash.reading.records import Record
from hdcdash.table import TableError

# In order of preference where two fit equally: commas are the likeliest to be part of a value.
DELIMITERS = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma"}
SPACES = {" ": "run of spaces", "  ": "run of two or more spaces"}
QUOTINGS = {
    "double": 'Double quotes, with "" inside',
    "backslash": 'Double quotes, with \\" inside',
    "single": "Single quotes",
    "none": "None: quotes are text",
    "line": "Each whole line is in quotes",
}
NO_DELIMITER = "\uffff"  # a noncharacter, so no text holds it

FAST_FROM = 200_000  # bytes
_SPACE = "".join(filter(str.isspace, map(chr, range(0x3001))))
_TAIL_LINES = 4 * MAX_FOOTER

csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_BYTES))


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    quoting: str = "double"
    merges_spaces: bool = True  # if False, two spaces in a row enclose an empty cell

    @property
    def quote(self) -> str | None:
        return {"single": "'", "none": None}.get(self.quoting, '"')

    def records(
        self, text: bytes, first_line: int, *, strict: bool, n_above: int = 0
    ) -> Iterator[Record]:
        """The records of the text, from `first_line` on.

        `n_above` is the number of lines in the file before this text, for numbering the records.
        """
        file = io.TextIOWrapper(io.BytesIO(text), "utf-8", "ignore", newline="")
        lines: Iterable[str] = islice(file, first_line - 1, None)
        is_long = len(self.delimiter) > 1  # the csv module takes only one character
        if self.delimiter in SPACES and self.merges_spaces:
            lines = (line.strip(" \r\n") + "\n" for line in lines)
        if is_long:
            pattern = re.compile("  +" if self.delimiter in SPACES else re.escape(self.delimiter))
            lines = (pattern.sub(NO_DELIMITER, line) for line in lines)
        reader = csv.reader(
            lines,
            delimiter=NO_DELIMITER if is_long else self.delimiter,
            quotechar=self.quote,
            quoting=csv.QUOTE_MINIMAL if self.quote else csv.QUOTE_NONE,
            skipinitialspace=self.delimiter != NO_DELIMITER and self.merges_spaces,
            strict=strict,
        )
        line = start = n_above + first_line
        try:
            for fields in reader:
                yield Record(
                    line,
                    [f.replace(NO_DELIMITER, self.delimiter) for f in fields]
                    if is_long
                    else fields,
                )
                line = start + reader.line_num
        except csv.Error as error:
            fault = (
                "is never closed"
                if "end of data" in str(error)
                else "isn't closed where its value ends"
            )
            raise TableError(
                f"A quote in the row that starts on line {line:,} {fault}. Close it, and write a "
                'quote inside a quoted value twice: "6"" nail". Or choose another quoting.'
            ) from error

    def parse_fast(
        self, text: bytes, first_line: int, width: int
    ) -> tuple[pa.Table, list[Record]] | None:
        """The rows from `first_line` on: most as an Arrow table, and the last few as records.

        Returns None unless Arrow is sure to agree with `records`, and none of Arrow's rows needs a
        note.
        """
        is_plain = (
            len(self.delimiter.encode()) == 1 and self.delimiter not in SPACES and self.quote == '"'
        )
        if len(text) < FAST_FROM or not is_plain or not 1 < width <= limits.MAX_COLUMNS:
            return None
        start, end = _start_of_line(text, first_line), len(text)
        for _ in range(_TAIL_LINES):
            end = text.rfind(b"\n", start, max(start, end - 1)) + 1
        has_quotes = end > start and text.find(b'"', start, end) >= 0
        is_inside = has_quotes and count_of(b'"', text, start, end) % 2
        while is_inside and end > start:  # this line break is inside a quoted value
            earlier = text.rfind(b"\n", start, end - 1) + 1
            is_inside, end = not text.count(b'"', earlier, end) % 2, earlier
        if end <= start or text.startswith(b"\xef\xbb\xbf", start):
            return None
        body = pa.py_buffer(text).slice(start, end - start)
        # The check and the parsing take about as long as each other, and both free the GIL.
        with ThreadPoolExecutor(1) as pool:
            is_sound = pool.submit(lambda: not has_quotes or self._is_well_quoted(body))
            rows = self._parsed(body, width, has_quotes=has_quotes)
        if rows is None or not is_sound.result() or _has_blank_row(rows):
            return None
        if not has_quotes and self._has_leading_space(text, start, end, rows):
            return None
        n_above = count_of(b"\n", text, 0, end)
        if b"\r" in text:
            n_above += text.count(b"\r", 0, end) - text.count(b"\r\n", 0, end)
        tail = list(self.records(text[end:], 1, strict=True, n_above=n_above))
        n_even = sum(len(record.fields) == width and bool(record.filled) for record in tail)
        return (rows, tail) if n_even > MAX_FOOTER else None

    def _parsed(self, body: pa.Buffer, width: int, *, has_quotes: bool) -> pa.Table | None:
        names = [str(j) for j in range(width)]
        try:
            return pyarrow.csv.read_csv(
                body,
                pyarrow.csv.ReadOptions(column_names=names, block_size=2**22),
                pyarrow.csv.ParseOptions(
                    delimiter=self.delimiter,
                    newlines_in_values=has_quotes,
                    ignore_empty_lines=False,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None

    def _is_well_quoted(self, body: pa.Buffer) -> bool:
        """Is every field either properly quoted, or free of quotes and of leading spaces?

        Arrow forgives stray quotes, and doesn't skip the spaces before a field.
        """
        mark = f"\\x{ord(self.delimiter):02x}"
        field = rf'(?:"(?:[^"]|"")*"|(?:[^ "{mark}\r\n][^"{mark}\r\n]*)?)'
        offsets = pa.array([0, body.size], pa.int32()).buffers()[1]
        whole = pa.Array.from_buffers(pa.binary(), 1, [None, offsets, body])
        return bool(pc.match_substring_regex(whole, rf"\A(?:{field}[{mark}\r\n])*\z")[0].as_py())

    def _has_leading_space(self, text: bytes, start: int, end: int, rows: pa.Table) -> bool:
        return text.find(b" ", start, end) >= 0 and any(
            pc.any(pc.starts_with(column, " ")).as_py() for column in rows.columns
        )


def count_of(byte: bytes, text: bytes, start: int, end: int) -> int:
    """How often the byte occurs in `text[start:end]`. Several times as fast as `bytes.count`."""
    every, step = np.frombuffer(text, np.uint8)[start:end], 2**18
    return sum(
        int(np.count_nonzero(every[i : i + step] == byte[0])) for i in range(0, len(every), step)
    )


def _start_of_line(text: bytes, line: int) -> int:
    if line == 1:
        return 0
    found = next(islice(re.finditer(rb"\r\n?|\n", text), line - 2, None), None)
    return found.end() if found else len(text)


def _has_blank_row(rows: pa.Table) -> bool:
    for j in range(rows.num_columns):
        is_blank = pc.equal(pc.utf8_trim(rows.column(j), _SPACE), "")
        if not pc.any(is_blank).as_py():
            return False
        rows = rows.filter(is_blank)
    return True
