"""A table's rows as a file for a store, and the columns that can be its key."""

import io

import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.queries.listing import unused_name
from hdcdash.table import ListColumn, Table
from hdcdash.values.vectors import vector_dim


def key_choices(whole: Table) -> list[str]:
    """The columns with a value of its own in each row, and last a name for the row's number."""
    plain = whole.without_lists
    unique = [
        name
        for name, column in zip(plain.columns, plain.cells, strict=True)
        if len(column.values) == whole.n_rows and not column.count("") and not vector_dim(column)
    ]
    return [*unique, unused_name("row", whole.columns)]


def rows_parquet(table: Table, whole: Table, key: str) -> bytes:
    """The cells as text, with a key that may be a column of the `whole` table, or else a number."""
    columns = {}
    for name, column in zip(table.columns, table.cells, strict=True):
        if isinstance(column, ListColumn):
            columns[name] = column.lists
        else:
            columns[name] = pa.array(column.values, pa.large_string()).take(column.codes)
    if key not in whole.columns:
        columns[key] = table.row_numbers.astype(str)
    elif key not in columns:
        columns[key] = whole.column(key).texts(whole.row_numbers.searchsorted(table.row_numbers))
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()
