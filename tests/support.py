"""Small tables for tests."""

from functools import cache
from pathlib import Path

import pandas as pd

from hdcdash import Table, read_table
from hdcdash.reading.samples import SAMPLES

ROOT = Path(__file__).parent.parent


@cache
def sample(key):
    return read_table(SAMPLES[key].path)


def table_of(**columns):
    return Table.from_frame(pd.DataFrame(columns))


def cells(table):
    """The header and the rows, as lists."""
    return [list(table.columns), *table.to_frame().to_numpy().tolist()]
