"""What the server keeps for a browser. tests/browser has the same with a real one."""

import gc
import io
import threading
import weakref

import pandas as pd
import pytest

from hdcdash.ui.embedding.results import ready_embedding
from hdcdash.ui.session import cookie
from hdcdash.ui.session.server import VISITORS, expire
from hdcdash.ui.session.visitors import MOST_UPLOADS
from hdcdash.ui.tables import files
from tests.ui.driver import (
    click,
    edit,
    metrics,
    open_page,
    predicate,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)

PETS = b"pet,home\ncat,flat\ndog,farm\ncat,farm\n"


@pytest.fixture
def one_browser(monkeypatch, request):
    monkeypatch.setattr(cookie, "read", lambda: cookie.Cookie(request.node.name, False))


@pytest.mark.usefixtures("one_browser")
def test_two_tabs_keep_a_file_and_a_predicate_each_through_a_reload():
    first = type_predicate(upload(open_page(), PETS, "pets.csv"), "pet = dog")
    second = upload(open_page(sample="penguins"), b"a\nx\n", "other.csv")
    assert predicate(settled(first.run())) == "pet = 'dog'"
    assert predicate(open_page(**second.query_params)) == "a = 'x'"
    assert predicate(open_page(**first.query_params)) == "pet = 'dog'"


@pytest.mark.usefixtures("one_browser")
def test_an_upload_in_a_second_tab_leaves_the_first_tabs_table_alone():
    first = edit(upload(open_page(), PETS), "columns", ["pet"])
    assert predicate(upload(open_page(**first.query_params), b"a\nx\n")) == "a = 'x'"
    assert predicate(click(first, "random_row")).startswith("pet = ")


@pytest.mark.usefixtures("one_browser")
def test_a_browser_keeps_a_few_uploads_and_says_which_one_goes():
    for i in range(MOST_UPLOADS + 1):
        app = upload(open_page(sample="penguins"), PETS, f"{i}.csv")
    assert "It replaces 0.csv" in words(app)
    assert sum("Your file" in title for title in widget(app, "source").options) == MOST_UPLOADS


def test_a_click_while_a_file_is_read_does_not_lose_it(monkeypatch):
    read, gate = files.read_table, threading.Event()
    monkeypatch.setattr(files, "read_table", lambda data: gate.wait(60) and read(data))
    app = open_page()
    widget(app, "file").set_value(("pets.csv", PETS, "text/csv")).run()
    widget(app, "random_row").click().run()
    assert "Reading pets" in app.get("progress")[0].proto.text
    gate.set()
    assert "3 rows × 2 columns" in words(settled(app))


def test_a_replaced_upload_is_let_go():
    app = upload(open_page(dim="32"), PETS + b"cow,field\n")
    held = weakref.ref(app.session_state["tab"].upload.file)
    upload(app, b"a\nx\n")
    gc.collect()
    assert held() is None


def test_expired_work_goes_and_the_page_says_so():
    app = upload(open_page(), PETS)
    visitor = app.session_state["tab"].visitor
    expire(3600)
    assert "3 rows" in words(settled(app.run()))
    expire(0)
    assert visitor.nbytes == 0
    assert "have expired. The server keeps them for 4 hours" in words(click(app, "near_miss"))
    assert "5,000 rows" in words(app)


@pytest.mark.parametrize("had_work", [True, False])
def test_a_returning_browser_is_told_only_if_it_lost_something(monkeypatch, had_work):
    monkeypatch.setattr(cookie, "read", lambda: cookie.Cookie(f"unknown {had_work}", had_work))
    assert ("have expired" in words(open_page("Learn"))) == had_work


def test_a_full_server_refuses_a_file_and_drops_nobodys(monkeypatch):
    first = upload(open_page(dim="32"), b"a\n" + b"x\n" * 5000)
    monkeypatch.setattr(VISITORS, "max_bytes", 50_000)
    assert "Couldn't keep table.csv. It takes" in words(upload(open_page(), PETS))
    assert metrics(settled(first.run()))["Found"] == 5000


def test_coming_back_to_an_upload_restores_its_dimension_and_predicate():
    app = edit(type_predicate(upload(open_page(), PETS), "pet = dog"), "dim", 77)
    edit(edit(edit(app, "source", "penguins"), "dim", 300), "source", "upload")
    assert (predicate(app), widget(app, "dim").value) == ("pet = 'dog'", 77)


def test_removing_my_data_frees_the_tables_embeddings_and_results():
    app = upload(open_page(dim="64"), b"pet,age\ncat,1\nemu,2\ncat,3\n")
    edit(type_predicate(app, "age > 1"), "detail", "rows")
    tab = app.session_state["tab"]
    model = ready_embedding(tab, tab.settings.spec)
    held = [
        weakref.ref(x)
        for x in (tab.upload.file, tab.table, tab.table.cells[0].domain, model.vectors)
    ]
    del model
    assert "have been removed" in words(click(app, "remove_data"))
    assert [each() for each in held] == [None] * 4
    assert (tab.visitor.nbytes, "5,000 rows" in words(app)) == (0, True)


def test_removing_my_data_frees_the_tables_of_a_match():
    app = open_page("Match")
    for name in ("file_0", "file_1"):
        edit(app, name, ("t.csv", PETS + b"gnu,zoo\n", "text/csv"))
    held = [weakref.ref(x.table) for x in app.session_state["tab"].visitor.uploads.values()]
    assert "1,458 rows" in words(click(app, "remove_data"))
    assert [each() for each in held] == [None, None]


def test_a_browser_that_sends_no_cookie_is_told_that_this_may_be_why():
    assert "its cookies are off" in words(open_page(table="upload"))


def test_the_same_cells_as_text_and_as_numbers_share_no_results():
    (frame := pd.DataFrame({"x": [1.125, 2.375]})).to_parquet(parquet := io.BytesIO())
    as_text = upload(open_page(dim="64"), frame.to_csv(index=False).encode())
    typed = type_predicate(upload(open_page(dim="64"), parquet.getvalue()), "x < 2")
    assert metrics(typed)["Found"] == 1
    tables = [app.session_state["tab"].table for app in (as_text, typed)]
    assert tables[0].fingerprint == tables[1].fingerprint
