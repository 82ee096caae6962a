"""store.zip: the code for both stores, and all that it reads."""

import io
import json
import zipfile
from collections.abc import Mapping

import pyarrow as pa
import pyarrow.parquet as pq

from hdcdash.embeddings.hrr.recipe import recipe_json
from hdcdash.indexing.code import faiss_code, pgvector_code
from hdcdash.indexing.search import Search
from hdcdash.table import Table

FORMAT, VERSION = "hdcdash-store", 1


def scripts(table: Table, search: Search) -> dict[str, str]:
    """The code, by store."""
    return {"FAISS": faiss_code(search), "pgvector": pgvector_code(search, table.fingerprint)}


def kit(table: Table, search: Search) -> bytes:
    cells = {
        name: pa.array(column.values, pa.large_string()).take(column.codes)
        for name, column in zip(table.columns, table.cells, strict=True)
    }
    plain = {each.name: pa.array(each.cells(table), pa.large_string()) for each in search.filters}
    files: dict[str, str | bytes] = {
        "export.json": json.dumps({"format": FORMAT, "version": VERSION}),
        "recipe.json": recipe_json(search.recipe),
        "table.parquet": _parquet(cells),
        "plain.parquet": _parquet({"row": table.row_numbers, **plain}),
        **{f"with_{store.lower()}.py": code for store, code in scripts(table, search).items()},
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _parquet(columns: Mapping[str, object]) -> bytes:
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()
