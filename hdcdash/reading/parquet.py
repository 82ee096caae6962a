"""Parquet, with each typed value spelt as a CSV would spell it."""

import json
import re
import struct
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hdcdash.reading import limits
from hdcdash.reading.kinds import damaged
from hdcdash.reading.wide import Fold, folds_for
from hdcdash.table import Codes, Column, ListColumn, Table
from hdcdash.table.dimensions import N_SAMPLED, Matrix, as_numbers, folding_note
from hdcdash.table.lists import are_vectors, as_lists, holds_number_lists, may_hold_vectors
from hdcdash.text import as_text, clean, counted, in_hours, quoted

_NANOSECOND_YEARS = (np.datetime64("1678", "us"), np.datetime64("2262", "us"))


def read_parquet(data: bytes) -> Table:
    # This has pandas register its Arrow types. Without them, a period reads as a number.
    pa.array(pd.PeriodIndex([], freq="D"))
    with damaged("Parquet file"):
        file = _opened(data)
        schema, n_rows = file.schema_arrow, file.metadata.num_rows
        folds = _folds(file)
        columns = _columns(file, folds)
    given = dict(enumerate(schema.names)) | {min(f.run.places): f.run.name for f in folds}
    names, cells, notes = [], [], [folding_note(fold.run) for fold in folds]
    for i, column in sorted(columns.items()):
        if not re.fullmatch(r"__index_level_\d+__", given[i]):
            names.append(given[i])
            cells.append(column)
    if len(cells) < len(columns):
        notes.append("Left out the unnamed index that pandas saved.")
    for name, numbers in _range_indexes(schema):
        if len(numbers) == n_rows:
            names.append(name)
            cells.append(Column.from_texts(map(str, numbers)))
            notes.append(f"The index that pandas saved became the column {quoted(name)}.")
    return Table.from_columns(names, cells, notes)


def _folds(file: Any) -> list[Fold]:
    names = file.schema_arrow.names
    if len(names) <= limits.MAX_COLUMNS:
        return []
    top = next(file.iter_batches(N_SAMPLED), None)
    return folds_for(names, lambda i: [*map(_text, _values(top.column(i)))] if top else [""])


def _columns(file: Any, folds: list[Fold]) -> dict[int, Column]:
    """The file's columns by their places. A fold is at the place of its first column."""
    schema = file.schema_arrow
    folded = {place for fold in folds for place in fold.run.places}
    intervals = {leaf.path for leaf in file.schema if leaf.converted_type == "INTERVAL"}
    lists: dict[int, list[Any]] = {
        i: [] for i, field in enumerate(schema) if i not in folded and _holds_vectors(file, field)
    }
    plain = [i for i in range(len(schema)) if i not in folded and i not in lists]
    spellings: dict[int, list[str]] = {i: [] for i in plain}
    codes = {i: [np.empty(0, np.int32)] for i in plain}
    # Decoding a batch of vectors takes several times their memory.
    for batch in file.iter_batches(2**11 if lists or folds else 2**16):
        for fold in folds:
            fold.blocks.append(np.stack([_floats(batch.column(i)) for i in fold.run.places], 1))
        for i, arrays in lists.items():
            arrays.append(batch.column(i))
        for i in plain:
            spell = _interval if schema.field(i).name in intervals else _text
            codes[i].append(_code(batch.column(i), spellings[i], spell))
    columns: dict[int, Column] = {min(fold.run.places): fold.column() for fold in folds}
    for i, arrays in lists.items():
        columns[i] = _list_column(pa.chunked_array(arrays, schema.field(i).type))
    for i in plain:
        kind = schema.field(i).type
        is_typed = pa.types.is_floating(kind) or pa.types.is_decimal(kind)
        columns[i] = Column.from_codes(spellings[i], np.concatenate(codes[i]), is_typed=is_typed)
    return columns


def _holds_vectors(file: Any, field: Any) -> bool:
    """Does the column hold plain lists of numbers, or do its first filled cells hold vectors?"""
    if holds_number_lists(field.type):
        return True
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    if may_hold_vectors(kind):
        for batch in file.iter_batches(2**8, columns=[field.name]):
            if batch.num_columns == 1 and len(filled := batch.column(0).drop_null()):
                return are_vectors(filled[:N_SAMPLED].to_pylist())
    return False


def _list_column(cells: Any) -> ListColumn:
    lists = cells
    if pa.types.is_dictionary(
        cells.type
    ):  # a dictionary holds a long cell once, however many rows have it
        lengths = (pc.binary_length(x.dictionary).take(x.indices) for x in cells.chunks)
        limits.check_bytes(sum(pc.sum(x).as_py() or 0 for x in lengths), " once decompressed")
    if not holds_number_lists(cells.type):
        lists = as_lists(chain.from_iterable(map(_numpy_cells, cells.chunks)))
    return ListColumn(lists, lambda rows: [clean(_text(cells[i].as_py())) for i in rows.tolist()])


def _numpy_cells(array: Any) -> Any:
    """The cells as bytes or as NumPy arrays, which are made far faster than Python's lists."""
    if pa.types.is_dictionary(array.type):
        return (cell.as_py() for cell in array)
    return getattr(array, "storage", array).to_numpy(zero_copy_only=False)


def _floats(array: Any) -> Matrix:
    if pa.types.is_floating(array.type) or pa.types.is_integer(array.type):
        with np.errstate(over="ignore"):
            return np.asarray(array.to_numpy(zero_copy_only=False), np.float32)
    return as_numbers([*map(_text, _values(array))])


def _opened(data: bytes) -> Any:
    metadata = pq.read_metadata(pa.BufferReader(data))
    names = metadata.schema.to_arrow_schema().names
    limits.check_unfolded_shape(metadata.num_rows, len(names))
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    limits.check_bytes(sum(group.total_byte_size for group in groups), " once decompressed")
    leaves = [metadata.schema.column(i) for i in range(metadata.num_columns)]
    paths = [leaf.path for leaf in leaves]
    n_with_path, is_named = Counter(paths), set(names)
    # These columns are read as dictionaries, so that a long text in a million rows is still held
    # once. Arrow can't read a delta-encoded column that way.
    as_dictionaries = [
        path
        for i, path in enumerate(paths)
        if path in is_named
        and n_with_path[path] == 1
        and not any("DELTA" in name for group in groups for name in group.column(i).encodings)
    ]
    # Spark's INT96 timestamps have nanoseconds, in which 9999-12-31 would overflow.
    coarse = pq.ParquetFile(
        pa.BufferReader(data), read_dictionary=as_dictionaries, coerce_int96_timestamp_unit="us"
    )
    for leaf in leaves:
        if leaf.physical_type == "INT96":
            if leaf.path not in names:
                return coarse
            moments = coarse.read([leaf.path]).column(0).to_numpy()
            if ((moments < _NANOSECOND_YEARS[0]) | (moments > _NANOSECOND_YEARS[1])).any():
                return coarse
    return pq.ParquetFile(pa.BufferReader(data), read_dictionary=as_dictionaries)


def _range_indexes(schema: Any) -> list[tuple[str, range]]:
    """The name and numbers of each named range index that pandas saved.

    pandas keeps such an index in the file's metadata alone, and not as a column.
    """
    try:
        indexes = schema.pandas_metadata["index_columns"]
        named = [
            index for index in indexes if isinstance(index, dict) and index["name"] is not None
        ]
        return [(str(i["name"]), range(i["start"], i["stop"], i["step"])) for i in named]
    except (TypeError, KeyError, ValueError):
        return []


def _code(array: Any, spellings: list[str], spell: Callable[[Any], str]) -> Codes:
    """Add the texts of this batch's values to `spellings`, and return each row's place in it."""
    start, places = len(spellings), np.arange(len(array))
    if getattr(array.type, "extension_name", "").startswith("pandas."):
        spellings += map(as_text, array.to_pandas())
    else:
        with suppress(pa.ArrowNotImplementedError):  # raised for lists, structs and the like
            array = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
        if pa.types.is_dictionary(array.type):
            used, places = np.unique(
                array.indices.cast(pa.int64()).fill_null(-1), return_inverse=True
            )
            array = array.dictionary.take(pa.array(used, mask=used < 0))
        spellings += map(spell, _values(array))
    codes: Codes = (start + places).astype(np.int32)
    return codes


def _values(array: Any) -> Any:
    if pa.types.is_floating(array.type):
        # NumPy keeps a float32's short spelling: 0.1, not 0.10000000149.
        return array.to_numpy(zero_copy_only=False)
    try:
        return array.to_pylist()
    # A date lies beyond Python's years 1 to 9999, if only in its own time zone.
    except (OverflowError, ValueError):
        if len(array) > 1:
            return [
                value
                for half in (array[: len(array) // 2], array[len(array) // 2 :])
                for value in _values(half)
            ]
        is_date = pa.types.is_date32(array.type)
        if is_date or pa.types.is_timestamp(array.type):
            count = array.view(pa.int32() if is_date else pa.int64())[0].as_py()
            if abs(count) >= 2 ** (31 if is_date else 63) - 1:  # DuckDB's way to write infinity
                return ["infinity" if count > 0 else "-infinity"]
        if not pa.types.is_timestamp(array.type):
            return array.cast(pa.string()).to_pylist()
        moment = re.sub(
            r"\.0+$", "", str(array.to_numpy(zero_copy_only=False)[0]).replace("T", " ")
        )
        return [f"{moment}+00:00" if array.type.tz else moment.removesuffix(" 00:00:00")]


def _text(value: object) -> str:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=_text)
    if isinstance(value, Decimal):
        return text.rstrip("0").removesuffix(".") if "." in (text := f"{value:f}") else text
    return as_text(value)


def _interval(packed: bytes | None) -> str:
    """The text of a Parquet INTERVAL, which Arrow leaves as its twelve raw bytes."""
    if packed is None:
        return ""
    months, days, milliseconds = struct.unpack("<III", packed)
    parts = [counted(n, unit) for n, unit in ((months, "month"), (days, "day")) if n]
    if milliseconds or not parts:
        parts.append(in_hours(timedelta(milliseconds=milliseconds)))
    return " ".join(parts)
