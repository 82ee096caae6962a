"""A table's rows, checked and then encoded for a store a batch at a time."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcdash.embeddings.blocks import Progress, part_of, slices
from hdcdash.embeddings.hrr.storage import bytes_a_row
from hdcdash.predicate import PredicateError, find_column
from hdcdash.stores.backend import Batch
from hdcdash.stores.header import Header, all_escaped, columns_difference
from hdcdash.table import DataWarning, Table, TableError, respelling_note
from hdcdash.text import listed, quoted

_MOST_ROWS, _MOST_BYTES = 100_000, 2**26  # of a batch


def fitting(table: Table, header: Header) -> Table:
    """With the store's columns, spelt and ordered as it has them, and a key in every row."""

    def as_in_store(name: str) -> str:
        try:
            found = find_column(name, header.columns)
        except PredicateError:
            return name
        return name if found in table.columns or found in renamed else found

    renamed: list[str] = []
    for name in table.columns:
        renamed.append(as_in_store(name))
    if difference := columns_difference(header.columns, renamed):
        raise TableError(f"The table {difference}. Nothing was added.")
    respelt = [new for old, new in zip(table.columns, renamed, strict=True) if old in table.respelt]
    table = replace(table, columns=tuple(renamed), respelt=()).select(header.columns)
    _check_keys(table, header.key)
    if respelt:
        warnings.warn(respelling_note(respelt), DataWarning, stacklevel=3)
    return table


def batches(table: Table, header: Header, progress: Progress) -> Iterator[Batch]:
    recipe, storage = header.recipe, header.storage
    a_row = bytes_a_row(recipe.dim, "float32" if storage == "float16" else storage)
    encoded = table.select(recipe.columns)
    for block in slices(table.n_rows, min(_MOST_ROWS, _MOST_BYTES // a_row)):
        part = encoded.take(np.arange(block.start, block.stop))
        step = part_of(progress, block.start / table.n_rows, block.stop / table.n_rows)
        cells = {name: all_escaped(table.column(name).texts(block)) for name in header.plain}
        vectors = recipe.encode_rows(part, storage, progress=step)
        yield Batch(cells[header.key], vectors, list(cells.values()))


def _check_keys(table: Table, name: str) -> None:
    keys = table.column(name)
    for value, fault, most in (("", "is missing", 0), (keys.values[0], "repeats", 1)):
        if keys.count(value) > most:
            numbers = table.row_numbers[keys.equals(value)]
            rows = listed([f"{number:,}" for number in numbers.tolist()])
            which = f" {quoted(value)}" if value else ""
            raise TableError(
                f"The key{which} {fault} in {quoted(name)}, in row{'s' * (len(numbers) > 1)} "
                f"{rows}. Each row needs one of its own. Nothing was added."
            )
