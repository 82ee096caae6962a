import re
from io import BytesIO
from zipfile import ZipFile

import pytest

from hdcdash.indexing import trials
from hdcdash.indexing.kit import kit
from hdcdash.indexing.search import Search
from tests.ui.driver import edit, figures, frame_with, open_page, type_predicate, upload, words


def test_it_opens_on_a_recommendation_that_its_table_bears_out():
    app = open_page("Index", sample="penguins", lengths="1-2")
    said = re.match(
        r"Store (.*) \((\d+) bytes a row\).*flat scan.*? F1 (\d\.\d+)", app.success[0].value
    )
    row = frame_with(app, "Bytes a row").loc[f"{said[1]}: flat scan"]
    assert (row["Bytes a row"], row["Separating"]) == pytest.approx(
        (int(said[2]), float(said[3])), abs=0.001
    )
    assert [name for name in row.index if name.startswith("n =")] == ["n = 1", "n = 2"]
    assert {"HNSW", "IVF", "bit, flat"} < {trace["name"] for trace in figures(app)[0]["data"]}
    assert "The store returns 56 rows" in words(app)
    assert "faiss.IndexBinaryFlat" in app.code[0].value

    edit(type_predicate(app, "body_mass_g > 6000"), "store", "pgvector")
    assert "The store returns 2 rows" in words(app)
    assert "has no query vector" in words(app)
    assert "c6_body_mass_g > %s::numeric" in app.code[0].value


def test_the_code_on_the_page_is_the_code_in_the_download(monkeypatch, penguins):
    searches, of = [], Search.of
    monkeypatch.setattr(Search, "of", lambda *args: searches.append(of(*args)) or searches[-1])
    app = open_page("Index", sample="penguins", lengths="1-2")
    for store in ("FAISS", "pgvector"):
        shown = edit(app, "store", store).code[0].value
        files = ZipFile(BytesIO(kit(penguins, searches[-1])))
        assert shown == files.read(f"with_{store.lower()}.py").decode().strip()


def test_a_large_table_is_tried_on_a_sample_and_orthogonal_roles_get_no_bits(monkeypatch):
    monkeypatch.setattr(trials, "MOST_ROWS", 100)
    app = open_page("Index", sample="penguins", roles="orthogonal", lengths="2")
    assert "random sample of 100 of the 344 rows" in words(app)
    assert "can't be stored as bits" in words(app)
    assert "The store returns 56 rows" in words(app)
    assert "Store " in upload(app, b"a\nx\n").success[0].value
