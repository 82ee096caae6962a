"""A column of the user's own vectors: lists of numbers, or texts that spell them."""

import re
from collections import Counter
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hdcdash.table import Column, ListColumn, Rows, Table, TableError
from hdcdash.text import counted, quoted

Matrix = NDArray[np.float32]

_N_SAMPLED = 30
_ROWS_AT_ONCE = 4096
# JSON, pgvector, PostgreSQL's arrays and NumPy's print or repr. The end may have been cut off.
_OPENING = re.compile(r"(?:array\(|tensor\()?[\[{]\s*(?:np\.float\d+\()?[-+]?\.?\d")
_NUMBER = re.compile(r"[-+\d.eE…]+|nan|-?inf", re.IGNORECASE)
_WRAPPING = re.compile(r"^(?:array|tensor)\(|,\s*(?:dtype|shape)=.*|np\.float\d+|[()]", re.DOTALL)


def parse_vector(text: str) -> Matrix:
    """The `ValueError` says what is wrong, as the rest of a sentence."""
    if "..." in text or "…" in text:
        raise ValueError("was cut short by “...” when it was printed. Save it whole, as a list")
    text = _WRAPPING.sub("", text).strip() if "(" in text else text.strip()
    if not text:
        raise ValueError("is empty")
    if text[0] not in "[{":
        raise ValueError("is no list of numbers in brackets")
    if text[-1] not in "]}":
        raise ValueError("is cut off: it has no closing bracket")
    try:
        with np.errstate(over="ignore"):
            return np.array(text[1:-1].replace(",", " ").split(), np.float32)
    except ValueError:
        raise ValueError("holds something that is no number") from None


def fault_of(vector: Matrix, dim: int) -> str | None:
    if not len(vector):
        return "is empty"
    if len(vector) != dim:
        return f"has {counted(len(vector), 'number')}, where the others have {dim:,}"
    if not np.isfinite(vector).all():
        return "holds a number that is missing or not finite"
    return None if vector.any() else "is all zeros, and so has no direction"


def vector_dim(column: Column) -> int | None:
    """The length that most of its filled cells have, if they are lists of two numbers or more."""
    if isinstance(column, ListColumn):
        lengths = pc.list_value_length(column.lists.slice(0, 1000)).drop_null().to_pylist()
    else:
        step = -(-len(column.values) // _N_SAMPLED)
        texts = [text for text in column.values[::step] if text]
        lengths = [*map(_length, texts)]
    [(dim, n)] = Counter(lengths).most_common(1) or [(0, 0)]
    return int(dim) if dim > 1 and 2 * n >= len(lengths) else None


def vector_columns(table: Table) -> dict[str, int]:
    """With their dimensions."""
    dims = zip(table.columns, map(vector_dim, table.cells), strict=True)
    return {name: dim for name, dim in dims if dim}


def fill_unit_rows(out: Matrix, table: Table, name: str) -> None:
    """With the column's vectors at unit length. A `TableError` names the first that is none."""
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


def _length(text: str) -> int:
    """0 if it is no list of numbers. One that was cut off is a list, so as to be refused as one."""
    if not _OPENING.match(text):
        return 0
    numbers = _WRAPPING.sub("", text).strip("[]{} ").replace(",", " ").split()
    return len(numbers) if all(map(_NUMBER.fullmatch, numbers[:8])) else 0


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
        try:
            with np.errstate(over="ignore"):
                vector = parse_vector(cell) if isinstance(cell, str) else np.array(cell or [], "f4")
        except ValueError as error:
            _refuse(table, name, row, str(error))
        if fault := fault_of(vector, dim):
            _refuse(table, name, row, fault)
        found.append(vector)
    return found


def _refuse(table: Table, name: str, row: int, fault: str) -> NoReturn:
    raise TableError(
        f"The vector in row {table.row_numbers[row]:,} of {quoted(name)} {fault}. "
        "Mend or delete that row in your file."
    ) from None
