"""How large a table may be. Each check comes before the allocation that it guards."""

from hdcdash.table import TableError

MAX_BYTES = 200 * 2**20  # as the upload box counts its 200 MB
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = MAX_BYTES  # all that a full CSV can hold; padding and Parquet can describe far more


def check_bytes(n_bytes: int, state: str = "") -> None:
    if n_bytes > MAX_BYTES:
        raise TableError(
            f"The file is over the limit of {MAX_BYTES >> 20} MB{state}. "
            "Save fewer rows or columns."
        )


def check_shape(n_rows: int, n_columns: int) -> None:
    for size, limit, what in (
        (n_columns, MAX_COLUMNS, "columns"),
        (n_rows, MAX_ROWS, "rows"),
        (n_rows * n_columns, MAX_CELLS, "cells"),
    ):
        if size > limit:
            raise TableError(f"The table is over the limit of {limit:,} {what}. Save fewer {what}.")
