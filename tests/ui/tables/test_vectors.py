import numpy as np

from tests.reading.test_npy import npy
from tests.ui.driver import click, open_page, predicate, settled, upload, widget, words
from tests.values.test_runs import ROWS, frame_of

PETS = b"pet,home\ncat,flat\nCat,flat\ndog,farm\nhen,farm\nfox,wood\n"


def tab(app):
    return app.session_state["tab"]


def test_a_matrix_joins_an_upload_whose_merged_values_stay():
    app = click(upload(open_page(), PETS, "pets.csv"), "check")
    upload(settled(widget(app, "merge").set_value(["pet"]).run()), npy(ROWS), "pets.npy")
    assert "pets.npy holds 5 vectors, one for each row of pets.csv" in words(app)
    assert tab(app).settled.origin.with_vectors.columns == ("pet", "home")
    click(click(app, "join_vectors"), "use_vectors")
    assert predicate(app) == "vector ~ row 1"
    assert tab(app).table.row(1) == ["cat", "flat", str(ROWS[1].tolist())]


def test_a_matrix_joins_a_sample():
    app = upload(open_page(sample="penguins"), npy(np.ones((344, 8))), "penguins.npy")
    assert "“vector” holds vectors of 8 numbers" in words(click(app, "join_vectors"))
    assert tab(app).settled.origin.with_vectors.n_columns == 9


def test_a_matrix_opens_alone_on_request_or_if_it_does_not_fit():
    app = upload(open_page(), PETS)
    click(upload(app, npy(ROWS), "pets.npy"), "discard_vectors")
    assert (tab(app).settled.origin.with_vectors.columns, tab(app).visitor.attempts) == (
        ("pet", "home"),
        {},
    )
    click(upload(app, npy(ROWS), "pets.npy"), "open_alone")
    assert tab(app).settled.origin.with_vectors.columns == ("vector",)
    assert tab(upload(app, npy(ROWS[:3]), "few.npy")).settled.origin.table.n_rows == 3


def test_a_run_is_offered_as_one_vector_and_is_no_filter():
    app = upload(open_page(), frame_of(ROWS).to_csv(index=False).encode())
    assert "hold vectors of 12 numbers, so they are left out below" in words(app)
    assert tab(app).table.columns == ("id",)
    assert tab(click(app, "use_vectors")).table.columns == ("id", "dim_0..dim_11")
    assert not app.error


def test_a_run_encoded_as_text_is_the_files_own_columns():
    frame = frame_of(ROWS)
    app = click(upload(open_page(), frame.to_csv(index=False).encode()), "as_text")
    assert tab(app).table.columns == tuple(frame.columns)


def test_a_table_that_is_all_one_run_keeps_its_columns_and_has_the_offer():
    app = upload(open_page(), frame_of(ROWS).drop(columns="id").to_csv(index=False).encode())
    assert tab(app).table.n_columns == 12
    assert tab(click(app, "use_vectors")).table.columns == ("dim_0..dim_11",)
