"""A table's rows as a file for a store, and the columns that can be its key."""

import io

import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.queries.listing import unused_name
from hdcdash.table import ListColumn, Table
from hdcdash.values.vectors import vector_dim


def key_choices(whole: Table) -> list[str]:
    """The columns that can be a store's key, since each row has a value of its own there.

    The last choice is the name for a new column of row numbers.
    """
    plain = whole.without_lists
    unique = [
        name
        for name, column in zip(plain.columns, plain.cells, strict=True)
        if len(column.values) == whole.n_rows and not column.count("") and not vector_dim(column)
    ]
    return [*unique, unused_name("row", whole.columns)]


def rows_parquet(table: Table, whole: Table, key: str) -> bytes:
    """A Parquet file of the table's cells as text, with a key column.

    The key is the column `key` of the `whole` table, or the row's number if it has no such column.
    """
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
