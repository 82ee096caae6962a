"""A column of the user's own vectors: lists of numbers, or texts that spell them."""

from collections import Counter
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hdcdash.table import Column, ListColumn, Rows, Table, TableError
from hdcdash.table.dimensions import Matrix
from hdcdash.table.likeness import (
    FEW,
    is_fractional,
    look_like_vectors,
    names_vectors,
    typical_size,
)
from hdcdash.text import counted, quoted
from hdcdash.values.vector_texts import (
    CUT_BY_EXCEL,
    EXCEL_LIMIT,
    Reading,
    ends_at_excels_limit,
    read_vector,
)

_N_SAMPLED = 30
_ROWS_AT_ONCE = 4096
_MEND = "Mend or delete that row in your file."
_SAVE_AGAIN = "Save the vectors again from their source, as Parquet or CSV, without Excel."


def parse_vector(text: str) -> Matrix:
    """The vector that the text spells.

    If it spells none, a `ValueError` says why, as the rest of a sentence, such as "is empty".
    """
    reading = _read_cell(text)
    if reading.fault:
        raise ValueError(reading.fault)
    return reading.numbers


def fault_of(vector: Matrix, dim: int) -> str | None:
    if not len(vector):
        return "is empty"
    if len(vector) != dim:
        return f"has {counted(len(vector), 'number')}, where the others have {dim:,}"
    if not np.isfinite(vector).all():
        return "holds a number that is missing or not finite"
    return None if vector.any() else "is all zeros, and so has no direction"


def vector_dim(column: Column) -> int | None:
    """The length of the column's vectors, or None unless most filled cells hold one that long.

    A cell that was cut off counts as such a vector, so that it is refused and not taken for prose.
    """
    if isinstance(column, ListColumn):
        lengths = pc.list_value_length(column.lists.slice(0, 1000)).drop_null().to_pylist()
        [(dim, n)] = Counter(lengths).most_common(1) or [(0, 0)]
        return int(dim) if dim > 1 and 2 * n >= len(lengths) else None
    readings = [*map(_read_cell, _sampled(column))]
    found = [reading for reading in readings if reading.form]
    whole = [reading for reading in found if not reading.is_cut]
    [(dim, _)] = Counter(len(r.numbers) for r in whole or found).most_common(1) or [(0, 0)]
    agreeing = [r for r in found if r.is_cut or len(r.numbers) == dim]
    if dim < 2 or 2 * len(agreeing) < len(readings):
        return None
    typical = [r for r in agreeing if len(r.numbers) == dim]
    [(form, _)] = Counter(reading.form for reading in typical).most_common(1)
    rows = np.stack([reading.numbers for reading in typical])
    if form in ("list", "bytes") or (form == "nested" and dim > 2 and is_fractional(rows)):
        return dim
    return dim if look_like_vectors(rows) else None


def vector_columns(table: Table) -> dict[str, int]:
    """The columns that count as vectors without the user saying so, with their dimensions.

    In a table that also has prose, short lists of ids or coordinates don't count.
    """
    dims = zip(table.columns, map(vector_dim, table.cells), strict=True)
    found = {name: dim for name, dim in dims if dim}
    doubtful = [
        name
        for name, dim in found.items()
        if dim < FEW and not names_vectors(name) and _holds_ids_or_places(table.column(name), dim)
    ]
    plain = table.without_lists
    if doubtful and any(_is_prose(plain.column(x)) for x in plain.columns if x not in found):
        return {name: dim for name, dim in found.items() if name not in doubtful}
    return found


def fill_unit_rows(out: Matrix, table: Table, name: str) -> None:
    """Fill `out` with the vectors of the column `name`, scaled to unit length.

    Raises a `TableError` that names the first row without a valid vector.
    """
    column, dim = table.column(name), out.shape[1]
    for start in range(0, table.n_rows, _ROWS_AT_ONCE):
        rows = np.arange(start, min(start + _ROWS_AT_ONCE, table.n_rows))
        block = out[start : start + len(rows)]
        if not (
            isinstance(column, ListColumn) and _copied(block, column.lists.slice(start, len(rows)))
        ):
            block[:] = _one_by_one(table, name, rows, dim)
        largest = np.maximum(block.max(axis=1), -block.min(axis=1))
        for i in np.flatnonzero(~np.isfinite(largest) | (largest == 0))[:1]:
            _refuse(table, name, rows[i], str(fault_of(block[i], dim)))
        block /= largest[:, np.newaxis]  # so that no square overflows
        block /= np.sqrt(np.einsum("ij,ij->i", block, block))[:, np.newaxis]


def _sampled(column: Column) -> list[str]:
    """A few of the column's filled values."""
    if isinstance(column, ListColumn):
        return [text for text in column.texts(slice(_N_SAMPLED)) if text]
    step = -(-len(column.values) // _N_SAMPLED)
    return [text for text in column.values[::step] if text]


def _read_cell(text: str) -> Reading:
    """Read a cell's vector, and mark it as cut off if Excel has shortened it.

    Bare numbers and base64 have no closing bracket, so only their length shows the cut.
    """
    reading = read_vector(text)
    if ends_at_excels_limit(text) and (reading.fault or text[-1] not in "]})>"):
        return reading._replace(fault=CUT_BY_EXCEL, is_cut=True)
    return reading


def _holds_ids_or_places(column: Column, dim: int) -> bool:
    numbers = np.concatenate([[], *(read_vector(text).numbers for text in _sampled(column))])
    if is_fractional(numbers):
        return dim == 2 and typical_size(numbers) > 5
    return bool(numbers.min(initial=0) >= 0 and numbers.max(initial=0) > 1)


def _is_prose(column: Column) -> bool:
    texts = _sampled(column)
    return 2 * sum(len(text.split(maxsplit=2)) > 2 for text in texts) > len(texts)


def _copied(block: Matrix, lists: Any) -> bool:
    if (
        lists.null_count
        or not pc.all(pc.equal(pc.list_value_length(lists), block.shape[1])).as_py()
    ):
        return False
    with np.errstate(over="ignore"):
        block[:] = pc.list_flatten(lists).to_numpy().reshape(block.shape)
    return True


def _one_by_one(table: Table, name: str, rows: Rows, dim: int) -> list[Matrix]:
    column, found = table.column(name), []
    if isinstance(column, ListColumn):
        cells = column.lists.take(pa.array(rows)).to_pylist()
    else:
        cells = column.texts(rows)
    for row, cell in zip(rows.tolist(), cells, strict=True):
        if isinstance(cell, list):
            with np.errstate(over="ignore"):
                reading = Reading(np.array(cell, np.float32))
        else:
            reading = _read_row(column, cell or column.texts(np.array([row]))[0], dim)
        if fault := reading.fault or fault_of(reading.numbers, dim):
            _refuse(table, name, row, fault)
        found.append(reading.numbers)
    return found


def _read_row(column: Column, text: str, dim: int) -> Reading:
    """Read one row's vector, in a column whose vectors have `dim` numbers.

    A whole vector may be as long as Excel's limit by chance. It counts as whole if it has `dim`
    numbers and the column has longer cells.
    """
    reading = _read_cell(text)
    is_in_doubt = reading.fault == CUT_BY_EXCEL and len(reading.numbers) == dim
    if is_in_doubt and any(len(value) > EXCEL_LIMIT for value in column.values):
        return read_vector(text)
    return reading


def _refuse(table: Table, name: str, row: int, fault: str) -> NoReturn:
    advice = _SAVE_AGAIN if fault == CUT_BY_EXCEL else _MEND
    raise TableError(
        f"The vector in row {table.row_numbers[row]:,} of {quoted(name)} {fault}. {advice}"
    ) from None
