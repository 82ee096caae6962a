"""The code of store.zip, run against real FAISS and a real PostgreSQL."""

import io
import zipfile

import numpy as np
import pytest

from hdcdash import Predicate, Recipe
from hdcdash.indexing.kit import kit
from hdcdash.indexing.search import Search
from hdcdash.indexing.setups import Setup
from tests.support import table_of

NAME = 'it\'s "x"; DROP TABLE t; -- 100%s\n{y}'
VALUES = ["O'Hare", 'say "hi"; --', "two\nlines", "%s {x} \\N \\", "", "東京\tü"]
SCRIPTS = ("with_faiss.py", "with_pgvector.py")


@pytest.fixture
def run(tmp_path, monkeypatch, database_url):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATABASE_URL", database_url)

    def run(archive, name):
        zipfile.ZipFile(io.BytesIO(archive)).extractall()
        exec((tmp_path / name).read_text("utf-8"), found := {})
        return found["rows"]

    return run


def search_of(table, setup, where, roles="random"):
    return Search.of(Recipe(table.columns, setup.dim, 3, roles), setup, Predicate.parse(where))


def sql(text):
    return "'" + text.replace("'", "''") + "'"


@pytest.mark.parametrize(
    ("setup", "roles"),
    [
        (Setup("float32", 128), "random"),
        (Setup("float16", 128), "random"),
        (Setup("int8", 128), "random"),
        (Setup("int8", 128), "orthogonal"),
        (Setup("bit", 256), "random"),
        (Setup("float32", 128, "bits first"), "random"),
        (Setup("float32", 128, "HNSW", 1024), "random"),
        (Setup("float32", 128, "IVF", 4, 4), "random"),
    ],
    ids=str,
)
def test_both_stores_return_the_librarys_rows_even_the_wrong_ones(penguins, run, setup, roles):
    table = penguins.sample(300, seed=0)
    search = search_of(table, setup, "species = Adelie and sex = male and year != 2008", roles)
    rows = table.row_numbers[search.rows(table)].tolist()
    assert 0 < len(rows) < 150
    truth = table.row_numbers[search.by_vector.matches(table)].tolist()
    assert rows != truth or roles == "orthogonal"
    assert [run(kit(table, search), name) for name in SCRIPTS] == [rows, rows]


@pytest.mark.parametrize(
    "where",
    [
        *(f"{{name}} = {sql(value)}" for value in VALUES),
        f"{{name}} in ({', '.join(map(sql, VALUES[:4]))}) and row = a",
        f"{{name}} not in ({', '.join(map(sql, VALUES[2:]))})",
        "embedding > 1.5 and embedding <= 9007199254740993 and row != a",
        "day between 2024-01-31 and '2024-03-01 12:00'",
    ],
)
def test_any_text_stays_text_and_filters_are_exact(run, where):
    table = table_of(
        **{NAME: VALUES * 2},
        row=["a"] * 7 + ["b"] * 5,
        embedding=["1,5", "2,5", "n/a", "9007199254740993", "9007199254740994", ""] * 2,
        day=["30/01/2024", "31/01/2024", "01/03/2024", "02/03/2024"] * 3,
    )
    where = where.replace("{name}", '"' + NAME.replace('"', '""') + '"')
    search = search_of(table, Setup("bit", 4096), where)
    rows = (np.flatnonzero(Predicate.parse(where).matches(table)) + 1).tolist()
    assert rows == table.row_numbers[search.rows(table)].tolist() != []
    assert [run(kit(table, search), name) for name in SCRIPTS] == [rows, rows]
