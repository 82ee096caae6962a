"""Python that stores a table and answers one predicate, in FAISS or in pgvector.

Users' text enters it only through `repr`, and reaches SQL only as a parameter.
"""

from hashlib import sha256

from hdcdash.embeddings.hrr.storage import shortlist_cut
from hdcdash.indexing.search import Filter, Search
from hdcdash.indexing.stores import N_TRAINING_ROWS
from hdcdash.predicate import OneOf, Range
from hdcdash.values.scales import plain

_OPENING = """\
import hdcdash
import numpy as np
import pandas as pd

recipe = hdcdash.Recipe.load("recipe.json")
table = pd.read_parquet("table.parquet")  # the cells, as text
plain = pd.read_parquet("plain.parquet")  # each row's number, and the columns to filter on
storage = {storage!r}
blocks = [slice(start, start + 5000) for start in range(0, len(table), 5000)]
"""
_QUERY = """\
where = {where!r}
query = recipe.encode(where, storage=storage)
cut = recipe.threshold(where, rule="separating", storage=storage)  # {cut:g}"""
_CLOSING = 'print(len(rows), "rows:", rows)\n'

_PARSERS = {"number": "Decimal", "date": "datetime.fromisoformat"}
_IMPORTS = {"number": "from decimal import Decimal", "date": "from datetime import datetime"}
_SQL_TYPES = {"text": "text", "number": "numeric", "date": "timestamp"}


def faiss_code(search: Search) -> str:
    kinds = sorted({each.kind for each in search.filters} - {"text"})
    lines = [
        "# Needs hdcdash, which brings FAISS. Run it beside the files of store.zip.",
        *(_IMPORTS[kind] for kind in kinds),
        "import faiss",
        _OPENING.format(storage=search.setup.storage),
        *_faiss_store(search),
        "",
    ]
    if search.filters:
        lines += [
            "# A list or a range has no query vector, and FAISS has no columns: pandas filters.",
            "keep = np.ones(len(plain), bool)",
            *(f"keep &= {_pandas_test(each)}" for each in search.filters),
        ]
    if not search.by_vector:
        lines.append("found = np.flatnonzero(keep)")
    else:
        lines += [_QUERY.format(where=str(search.by_vector), cut=search.cut), *_faiss_range(search)]
    if search.by_vector and search.filters:
        lines.append("found = found[keep[found]]")
    return "\n".join([*lines, 'rows = sorted(plain["row"].iloc[found].tolist())', _CLOSING])


def pgvector_code(search: Search, fingerprint: str) -> str:
    """The table's name comes from what it holds, so that running it again replaces only itself."""
    setup, filters = search.setup, search.filters
    held = (fingerprint, search.recipe, setup.storage, [each.name for each in filters])
    name = f"hdcdash_{sha256(repr(held).encode()).hexdigest()[:8]}"
    column, spelling = _pgvector_form(search)
    columns = ["row_number bigint PRIMARY KEY"]
    columns += [f"{each.name} {_SQL_TYPES[each.kind]}" for each in filters]
    lines = [
        '# Needs hdcdash and "psycopg[binary]". Run it beside the files of store.zip, with',
        "# DATABASE_URL set to a PostgreSQL that has pgvector 0.7 or later.",
        "import os",
        "import psycopg",
        _OPENING.format(storage=setup.storage).replace("import numpy as np\n", ""),
        f"def spelt(vector):\n    return {spelling}\n",
    ]
    tests, values = [], []
    if search.by_vector:
        lines.append(_QUERY.format(where=str(search.by_vector), cut=search.cut))
        if setup.storage == "bit":
            tests, values = [f"embedding <~> %s::{column} < %s"], ["spelt(query)", "cut"]
        else:
            lines.append("# <#> is the inner product, negated.")
            tests, values = [f"embedding <#> %s::{column} < %s"], ["spelt(query)", "-cut"]
    for each in filters:
        for test, value in _sql_tests(each):
            tests.append(test)
            values.append(repr(value))
    create = f"CREATE TABLE {name} ({', '.join(columns)}, embedding {column})"
    select = f"SELECT row_number FROM {name} WHERE {' AND '.join(tests)} ORDER BY 1"
    script = f"""
with psycopg.connect(os.environ["DATABASE_URL"]) as db:
    db.execute("CREATE EXTENSION IF NOT EXISTS vector")
    db.execute("DROP TABLE IF EXISTS {name}")
    db.execute("{create}")
    with db.cursor().copy("COPY {name} FROM STDIN") as copy:
        for block in blocks:
            cells = plain[block].astype(object).where(plain[block].notna(), None).to_numpy()
            for row, vector in zip(cells, recipe.encode_rows(table[block], storage=storage)):
                copy.write_row([*row, spelt(vector)])

    # A cut in WHERE is an exact scan. pgvector's indexes serve only ORDER BY ... LIMIT.
    found = db.execute(
        "{select}",
        [{", ".join(values)}],
    )
    rows = [row for (row,) in found]"""
    return "\n".join([*lines, script, _CLOSING])


def _faiss_store(search: Search) -> list[str]:
    setup = search.setup
    adding = [
        "for block in blocks:",
        "    index.add(recipe.encode_rows(table[block], storage=storage))",
    ]
    if setup.storage == "bit":
        return [f"index = faiss.IndexBinaryFlat({setup.dim})", *adding]
    if setup.index == "bits first":
        return [
            "floats = np.concatenate([recipe.encode_rows(table[block]) for block in blocks])",
            f"index = faiss.IndexBinaryFlat({setup.dim})",
            "index.add(np.packbits(floats > 0, axis=1))",
        ]
    lines = [
        f'index = faiss.index_factory({setup.dim}, "{setup.factory}", faiss.METRIC_INNER_PRODUCT)'
    ]
    if setup.factory.startswith("IVF1,"):
        lines.insert(0, "# One list is a flat scan, and the fastest that FAISS has for this form.")
    if setup.factory.startswith("IVF"):
        lines += [
            "index.by_residual = False",
            f"step = -(-len(table) // {N_TRAINING_ROWS})",
            "index.train(recipe.encode_rows(table[::step], storage=storage))",
        ]
    if setup.parameters:
        lines.append(f'faiss.ParameterSpace().set_index_parameters(index, "{setup.parameters}")')
    return lines + adding


def _faiss_range(search: Search) -> list[str]:
    if search.setup.index != "bits first":
        return ["_, _, found = index.range_search(query[None], cut)"]
    radius = shortlist_cut(search.cut, search.setup.dim)
    return [
        f"near = {radius}  # d·(½ − asin(cut)/π) + 1.5·√d: nearly all that pass are within it",
        "_, _, found = index.range_search(np.packbits(query > 0)[None], near)",
        "found = found[floats[found] @ query > cut]",
    ]


def _pgvector_form(search: Search) -> tuple[str, str]:
    """The column's type, and how a vector is spelt for it."""
    dim, as_list = search.setup.dim, "str(vector.tolist())"
    return {
        "float32": (f"vector({dim})", as_list),
        "float16": (f"halfvec({dim})", as_list),
        "int8": (f"halfvec({dim})", f"{as_list}  # pgvector has no int8, but halfvec holds it"),
        "bit": (f"bit({dim})", '"x" + vector.tobytes().hex()'),
    }[search.setup.storage]


def _comparisons(condition: Range) -> list[tuple[str, str]]:
    """Each bound's operator, and its text."""
    return [(operator, plain(bound.at)) for operator, bound in condition.exact.comparisons]


def _pandas_test(each: Filter) -> str:
    column = f'plain["{each.name}"]'
    if isinstance(each.condition, OneOf):
        test = f"{column}.isin({list(each.condition.values)!r}).to_numpy()"
        return f"~{test}" if each.condition.negated else test
    parse = _PARSERS[each.kind]
    tests = (f"{parse}(x) {sign} {parse}({at!r})" for sign, at in _comparisons(each.condition))
    return f"[pd.notna(x) and {' and '.join(tests)} for x in {column}]"


def _sql_tests(each: Filter) -> list[tuple[str, object]]:
    """Each test, with its one parameter."""
    if isinstance(each.condition, OneOf):
        test = "<> ALL(%s)" if each.condition.negated else "= ANY(%s)"
        return [(f"{each.name} {test}", list(each.condition.values))]
    cast = _SQL_TYPES[each.kind]
    return [(f"{each.name} {sign} %s::{cast}", at) for sign, at in _comparisons(each.condition)]
