"""Small tables for tests."""

import io
from functools import cache
from pathlib import Path

import pandas as pd
from hypothesis import settings
from openpyxl import Workbook

from hdcdash import Table, read_table
from hdcdash.reading.samples import SAMPLES

ROOT = Path(__file__).parent.parent

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


@cache
def sample(key):
    return read_table(SAMPLES[key].path)


def table_of(**columns):
    return Table.from_frame(pd.DataFrame(columns))


def cells(table):
    """The header and the rows, as lists."""
    return [list(table.columns), *table.to_frame().to_numpy().tolist()]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
