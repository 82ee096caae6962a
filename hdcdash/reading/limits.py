"""How large a table may be. Each check comes before the allocation that it guards."""

from hdcdash.table import TableError, dimensions

MAX_BYTES = 200 * 2**20  # 200 MB, counted as the upload box counts them
MAX_ROWS = 2_000_000
MAX_COLUMNS = dimensions.MAX_COLUMNS
MAX_UNFOLDED = 20_000  # the most columns before each vector's columns are folded into one
# As many cells as the largest CSV can hold. Padded rows and Parquet can describe far more.
MAX_CELLS = MAX_BYTES
SPAN = 4_000_000  # a sheet whose rectangle has up to this many cells is always worth its memory


def check_bytes(n_bytes: int, state: str = "") -> None:
    if n_bytes > MAX_BYTES:
        raise TableError(
            f"The file is over the limit of {MAX_BYTES >> 20} MB{state}. "
            "Save fewer rows or columns."
        )


def check_shape(n_rows: int, n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise too_wide()
    check_unfolded_shape(n_rows, n_columns)


def check_unfolded_shape(n_rows: int, n_columns: int) -> None:
    """Check a table whose runs of numbered columns may yet be folded."""
    if n_columns > MAX_UNFOLDED:
        raise too_wide()
    for size, limit, what in ((n_rows, MAX_ROWS, "rows"), (n_rows * n_columns, MAX_CELLS, "cells")):
        if size > limit:
            raise TableError(f"The table is over the limit of {limit:,} {what}. Save fewer {what}.")


def too_wide(where: str = "") -> TableError:
    return TableError(
        f"{where} The table is over the limit of {MAX_COLUMNS:,} columns. Save fewer columns. "
        f"Up to {MAX_UNFOLDED:,} that hold a vector count as one, if they are named embedding_0, "
        "embedding_1 and so on, or if you say that there is no header.".lstrip()
    )


def sheet_extent(n_rows: int, n_columns: int) -> str:
    return f"The sheet has values as far as row {n_rows:,} and column {n_columns:,}."


def check_span(n_rows: int, n_columns: int, n_filled: int) -> None:
    """Refuse a sheet whose rectangle is too large or nearly empty, since all of it takes memory."""
    where = sheet_extent(n_rows, n_columns)
    if n_columns > MAX_COLUMNS and n_rows * n_columns > MAX_CELLS:
        raise too_wide(where)
    try:
        check_unfolded_shape(n_rows, n_columns)
    except TableError as error:
        raise TableError(f"{where} {error}") from None
    if n_rows * n_columns > max(5 * SPAN, 20 * n_filled):
        raise TableError(
            f"{where} Nearly all of that is empty: delete the cells that lie far from the table."
        )
