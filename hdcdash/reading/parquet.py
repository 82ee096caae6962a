"""Parquet, with each typed value spelt as a CSV would spell it."""

import io
import json
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.reading import limits
from hdcdash.reading.kinds import damaged
from hdcdash.table import Coder, Codes, Column, Table
from hdcdash.text import as_text


def read_parquet(data: bytes) -> Table:
    # This has pandas register its Arrow types. Without them, a period reads as a number.
    pa.array(pd.PeriodIndex([], freq="D"))
    with damaged("Parquet file"):
        metadata = pq.read_metadata(io.BytesIO(data))
        names = metadata.schema.to_arrow_schema().names
        limits.check_shape(metadata.num_rows, len(names))
        groups = (metadata.row_group(i) for i in range(metadata.num_row_groups))
        limits.check_bytes(sum(group.total_byte_size for group in groups), " once decompressed")

        # As dictionaries, so that a long text in a million rows is still held once.
        leaves = [metadata.schema.column(i).path for i in range(metadata.num_columns)]
        flat = [name for name in names if leaves.count(name) == 1]
        file = pq.ParquetFile(io.BytesIO(data), read_dictionary=flat)
        coders = [Coder() for _ in names]
        codes = [[np.empty(0, np.int32)] for _ in names]
        for batch in file.iter_batches():
            for coder, parts, array in zip(coders, codes, batch.columns, strict=True):
                parts.append(_code(array, coder))
    cells = [
        Column.from_codes(
            c.seen, np.concatenate(p), is_typed=pa.types.is_floating(t) or pa.types.is_decimal(t)
        )
        for c, p, t in zip(coders, codes, file.schema_arrow.types, strict=True)
    ]
    kept = [j for j, name in enumerate(names) if not re.fullmatch(r"__index_level_\d+__", name)]
    notes = ["Left out the unnamed index that pandas saved."] if len(kept) < len(names) else []
    return Table.from_columns([names[j] for j in kept], [cells[j] for j in kept], notes)


def _code(array: Any, coder: Coder) -> Codes:
    if getattr(array.type, "extension_name", "").startswith("pandas."):
        return coder.code(map(as_text, array.to_pandas()))
    if not pa.types.is_dictionary(array.type):
        try:
            array = array.dictionary_encode()
        except pa.ArrowNotImplementedError:  # lists, structs and the like
            return coder.code(_texts(array))
    spellings = _texts(array.dictionary)
    indices = array.indices.cast(pa.int64()).fill_null(len(spellings)).to_numpy()
    codes: Codes = coder.code([*spellings, ""])[indices]
    return codes


def _texts(array: Any) -> list[str]:
    # By way of NumPy, a float32 keeps its short spelling: 0.1, not 0.10000000149.
    is_float = pa.types.is_floating(array.type)
    values = array.to_numpy(zero_copy_only=False) if is_float else array.to_pylist()
    return [
        json.dumps(value, ensure_ascii=False, default=as_text)
        if isinstance(value, list | dict)
        else as_text(value)
        for value in values
    ]
