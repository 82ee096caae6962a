"""How large a table may be. Each check comes before the allocation that it guards."""

from hdcdash.table import TableError

MAX_BYTES = 200 * 2**20  # as the upload box counts its 200 MB
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = MAX_BYTES  # all that a full CSV can hold; padding and Parquet can describe far more
SPAN = 4_000_000  # cells of a sheet's rectangle that is always worth its memory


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


def check_span(n_rows: int, n_columns: int, n_filled: int) -> None:
    """Of a sheet, whose whole rectangle takes memory."""
    where = f"The sheet has values as far as row {n_rows:,} and column {n_columns:,}."
    try:
        check_shape(n_rows, n_columns)
    except TableError as error:
        raise TableError(f"{where} {error}") from None
    if n_rows * n_columns > max(5 * SPAN, 20 * n_filled):
        raise TableError(
            f"{where} Nearly all of that is empty: delete the cells that lie far from the table."
        )
