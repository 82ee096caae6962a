"""A table's rows, checked and then encoded for a store a batch at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hdcdash.blocks import Progress, part_of, slices
from hdcdash.embeddings.storage import bytes_a_row
from hdcdash.predicate import PredicateError, find_column
from hdcdash.stores.backend import Batch
from hdcdash.stores.escaping import all_escaped
from hdcdash.stores.header import Header, columns_difference
from hdcdash.stores.keys import check_keys
from hdcdash.stores.readings import Evidence, Histories, evidence_of
from hdcdash.table import Table, TableError, respelling_note
from hdcdash.text import quoted
from hdcdash.values.accounts import read_as
from hdcdash.values.notations import NOTATIONS

_MOST_ROWS, _MOST_BYTES = 100_000, 2**26  # the limits on one batch


def fitting(table: Table, header: Header) -> tuple[Table, list[str]]:
    """The table with the store's columns, spelt and ordered as it has them, and any doubts."""
    table = header.recipe.with_its_columns(table)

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
    check_keys(table, header.key)
    doubts = [respelling_note(respelt)] if respelt else []
    return table, doubts + header.recipe.doubts(table)


def evidence_in(table: Table, header: Header) -> dict[str, Evidence]:
    """How each column of the table spells its numbers or dates, by its name in the database."""
    domains = table.select(list(header.plain)).without_lists.domains
    found = {header.plain[name]: evidence_of(domain) for name, domain in domains.items()}
    return {column: evidence for column, evidence in found.items() if evidence}


def notation_doubts(
    evidence: Mapping[str, Evidence], earlier: Histories, header: Header
) -> Iterator[str]:
    """A warning for each column whose notation in this batch is new, or can't be told.

    A column gets one only if an earlier batch has proved a notation for it.
    """
    for name, column in header.plain.items():
        if not (own := evidence.get(column)):
            continue
        before = earlier[column].latest_of(NOTATIONS[own.kind])
        if before and len(own.fitting) == 1 and before not in own.fitting:
            yield (
                f"These rows write {quoted(name)} in another notation ({own.fitting[0]}) than "
                f"earlier ones ({before}). Each row keeps its own for ranges, but = compares text."
            )
        elif own.open_cell and (taken := earlier[column].latest_of(own.fitting)):
            yield (
                f"These rows don't say how to read {quoted(name)}, so they follow earlier ones "
                f"({taken}): {read_as(own.open_cell, own.kind, taken)}. If that is wrong, add them "
                "again as typed numbers or ISO dates."
            )


def batches(table: Table, header: Header, progress: Progress) -> Iterator[Batch]:
    recipe, storage = header.recipe, header.storage
    a_row = bytes_a_row(recipe.dim, "float32" if storage == "float16" else storage)
    encoded = table.select(recipe.columns)
    for block in slices(table.n_rows, max(1, min(_MOST_ROWS, _MOST_BYTES // a_row))):
        part = encoded.take(np.arange(block.start, block.stop))
        step = part_of(progress, block.start / table.n_rows, block.stop / table.n_rows)
        cells = {name: all_escaped(table.column(name).texts(block)) for name in header.plain}
        vectors = recipe.row_vectors(part, storage, step)
        yield Batch(cells[header.key], vectors, list(cells.values()))
