"""Parquet, with each typed value spelt as a CSV would spell it."""

import json
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.reading import limits
from hdcdash.reading.kinds import damaged
from hdcdash.table import Codes, Column, ListColumn, Table, holds_number_lists
from hdcdash.text import as_text, counted, in_hours, quoted

_NANOSECOND_YEARS = (np.datetime64("1678", "us"), np.datetime64("2262", "us"))


def read_parquet(data: bytes) -> Table:
    # This has pandas register its Arrow types. Without them, a period reads as a number.
    pa.array(pd.PeriodIndex([], freq="D"))
    with damaged("Parquet file"):
        file = _opened(data)
        schema, n_rows = file.schema_arrow, file.metadata.num_rows
        spellings: list[list[str]] = [[] for _ in schema.names]
        codes = [[np.empty(0, np.int32)] for _ in schema.names]
        intervals = {leaf.path for leaf in file.schema if leaf.converted_type == "INTERVAL"}
        lists: dict[int, list[Any]] = {
            i: [] for i, x in enumerate(schema) if holds_number_lists(x.type)
        }
        # Decoding a batch of vectors takes several times their memory.
        for batch in file.iter_batches(2**11 if lists else 2**16):
            for i, (name, array) in enumerate(zip(schema.names, batch.columns, strict=True)):
                if i in lists:
                    lists[i].append(array)
                else:
                    spell = _interval if name in intervals else _text
                    codes[i].append(_code(array, spellings[i], spell))
    names, cells, notes = [], list[Column](), []
    for i, field in enumerate(schema):
        if re.fullmatch(r"__index_level_\d+__", field.name):
            notes = ["Left out the unnamed index that pandas saved."]
            continue
        is_typed = pa.types.is_floating(field.type) or pa.types.is_decimal(field.type)
        names.append(field.name)
        if i in lists:
            cells.append(_list_column(pa.chunked_array(lists[i], field.type)))
        else:
            cells.append(
                Column.from_codes(spellings[i], np.concatenate(codes[i]), is_typed=is_typed)
            )
    for name, numbers in _range_indexes(schema):
        if len(numbers) == n_rows:
            names.append(name)
            cells.append(Column.from_texts(map(str, numbers)))
            notes.append(f"The index that pandas saved became the column {quoted(name)}.")
    return Table.from_columns(names, cells, notes)


def _list_column(lists: Any) -> ListColumn:
    return ListColumn(lists, lambda rows: [_text(lists[i].as_py()) for i in rows.tolist()])


def _opened(data: bytes) -> Any:
    metadata = pq.read_metadata(pa.BufferReader(data))
    names = metadata.schema.to_arrow_schema().names
    limits.check_shape(metadata.num_rows, len(names))
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    limits.check_bytes(sum(group.total_byte_size for group in groups), " once decompressed")
    leaves = [metadata.schema.column(i) for i in range(metadata.num_columns)]
    paths = [leaf.path for leaf in leaves]
    # As dictionaries, so that a long text in a million rows is still held once. Arrow can't make
    # one of a delta-encoded column.
    as_dictionaries = [
        path
        for i, path in enumerate(paths)
        if path in names
        and paths.count(path) == 1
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
    """pandas keeps a named index of consecutive numbers in its metadata alone."""
    try:
        indexes = schema.pandas_metadata["index_columns"]
        named = [
            index for index in indexes if isinstance(index, dict) and index["name"] is not None
        ]
        return [(str(i["name"]), range(i["start"], i["stop"], i["step"])) for i in named]
    except (TypeError, KeyError, ValueError):
        return []


def _code(array: Any, spellings: list[str], spell: Callable[[Any], str]) -> Codes:
    """The places of this batch's values among the spellings, which it adds to."""
    start, places = len(spellings), np.arange(len(array))
    if getattr(array.type, "extension_name", "").startswith("pandas."):
        spellings += map(as_text, array.to_pandas())
    else:
        with suppress(pa.ArrowNotImplementedError):  # for lists, structs and the like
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
    except (OverflowError, ValueError):  # beyond Python's years 1 to 9999, if only in its time zone
        if len(array) > 1:
            return [
                value
                for half in (array[: len(array) // 2], array[len(array) // 2 :])
                for value in _values(half)
            ]
        is_date = pa.types.is_date32(array.type)
        if is_date or pa.types.is_timestamp(array.type):
            count = array.view(pa.int32() if is_date else pa.int64())[0].as_py()
            if abs(count) >= 2 ** (31 if is_date else 63) - 1:  # as DuckDB writes it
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
    """Arrow leaves Parquet's INTERVAL as its twelve bytes."""
    if packed is None:
        return ""
    months, days, milliseconds = struct.unpack("<III", packed)
    parts = [counted(n, unit) for n, unit in ((months, "month"), (days, "day")) if n]
    if milliseconds or not parts:
        parts.append(in_hours(timedelta(milliseconds=milliseconds)))
    return " ".join(parts)
