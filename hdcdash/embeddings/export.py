"""Vectors in formats that other tools read. None of them is a pickle."""

import io
import json
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.table import Rows
from hdcdash.vectors import Vectors

FORMAT, VERSION = "hdcdash-vectors", 1


def npy_zip(vectors: Vectors, row_numbers: Rows, model: str, extras: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, array in (("vectors.npy", vectors), ("rows.npy", row_numbers.astype(np.int64))):
            with archive.open(name, "w", force_zip64=True) as file:
                np.save(file, array, allow_pickle=False)
        for name, content in {"export.json": _manifest(model), **extras}.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def parquet(vectors: Vectors, row_numbers: Rows, model: str) -> bytes:
    lists = pa.FixedSizeListArray.from_arrays(vectors.ravel(), vectors.shape[1])
    columns = {"row": row_numbers.astype(np.int64), "vector": lists}
    table = pa.table(columns, metadata={"hdcdash": _manifest(model)})
    pq.write_table(table, buffer := io.BytesIO(), use_dictionary=False, row_group_size=2**14)
    return buffer.getvalue()


def word2vec(tokens: Sequence[str], vectors: Vectors) -> bytes:
    """The content of a file that holds these named vectors in word2vec's binary format."""
    from gensim.models import KeyedVectors

    keyed = KeyedVectors(vectors.shape[1])
    keyed.add_vectors(list(tokens), vectors)
    with TemporaryDirectory(prefix="hdcdash-") as folder:
        keyed.save_word2vec_format(
            str(path := Path(folder, "vectors.bin")), binary=True, sort_attr=None
        )
        return path.read_bytes()


def _manifest(model: str) -> bytes:
    return json.dumps({"format": FORMAT, "version": VERSION, "model": model}).encode()
