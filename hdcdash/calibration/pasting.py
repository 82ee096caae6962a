"""Pasted queries, as the content of a file."""

import csv
import io
import re
from collections.abc import Sequence


def pasted_file(text: str, columns: Sequence[str]) -> bytes:
    """Pasted queries as the bytes of a delimited file.

    Under a header that names "query" or one of the table's `columns`, the text is a table.
    Otherwise each line is a query, whatever commas it holds, and then its answer after any tab.
    """
    lines = [line for line in text.splitlines() if line.strip()]
    known = {"query", *(name.casefold() for name in columns)}
    first = {cell.strip().casefold() for cell in re.split("[,;\t]", lines[0])} if lines else set()
    if first & known and len(first) > 1:
        return text.encode("utf-8", "replace")
    rows = [line.split("\t") for line in lines[1 if first & known else 0 :]]
    width = max(map(len, rows), default=1)
    header = ["query", "answer", *(f"column {i}" for i in range(3, width + 1))][:width]
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows(
        [header, *(row + [""] * (width - len(row)) for row in rows)]
    )
    return out.getvalue().encode("utf-8", "replace")
