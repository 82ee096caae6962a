import io
import zipfile

import pytest

from tests.support import workbook
from tests.ui.driver import (
    click,
    edit,
    metrics,
    open_page,
    predicate,
    projection_table,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)


def test_a_failed_upload_keeps_the_table_and_can_be_put_right():
    app = type_predicate(upload(open_page(), b"a,b\nx,1\ny,1\n"), "b = 1")
    upload(app, b"p,q\nr,s,b\nt,u,1\n", "bad.csv")
    assert "Couldn't read bad.csv. Line 2 has 3 fields" in words(app)
    assert (predicate(app), metrics(app)["Found"]) == ("b = '1'", 2)
    settled(widget(app, "read_header").set_value(2).run())
    assert (predicate(app), metrics(app)["Found"], app.error.values) == ("b = '1'", 1, [])


def test_a_zipped_upload_says_once_which_file_was_read():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("pets.csv", "pet,home\ncat,flat\ndog,farm\n")
    app = upload(open_page(), packed.getvalue(), "pets.zip")
    assert words(app).count("Read “pets.csv”, from inside the zip.") == 1


def test_notes_overrides_and_sheets():
    app = upload(open_page(), "n;m\nè;1\n".encode("cp1252"))
    assert "Windows-1252" in words(app)
    click(app, "check")
    widget(app, "read_encoding").set_value("cp1250").run()
    widget(app, "no_header").check().run()
    assert app.dataframe[0].value["column 1"].tolist() == ["n", "č"]
    upload(app, workbook(one=[["a", "b"], [1, 2]], two=[["c"], [3]]))
    assert predicate(settled(widget(app, "read_sheet").set_value("two").run())) == "c = '3'"


def test_variants_are_pointed_out_and_merged_on_request():
    app = click(upload(open_page(), b"n\n7\n7\n7.0\n"), "check")
    assert "“7” and “7.0” in “n”" in words(app)
    assert metrics(app)["Found"] == 2
    assert metrics(settled(widget(app, "merge").set_value(["n"]).run()))["Found"] == 3


def test_a_near_value_is_suggested_and_the_typed_one_still_runs():
    app = type_predicate(open_page(sample="penguins"), "species = 'Gentto'")
    assert "For “Gentto”, did you mean" in words(app)
    assert words(app).count("No row has “Gentto” in “species”") == 1
    assert "none truly matches" in words(app)
    assert predicate(click(app, "meant_0_0")) == "species = 'Gentoo'"


def test_what_is_still_valid_of_the_predicate_is_kept():
    app = open_page(sample="penguins", where="sex = male and year != 2008 and island = Dream")
    widget(app, "columns").set_value(["year", "sex"]).run()
    assert "leaves out “island”" in words(app)
    widget(app, "columns").set_value([]).run()
    assert predicate(app).endswith("island = 'Dream'")
    settled(widget(app, "source").set_value("planes").run())
    assert predicate(app) == "year != '2008'"


def test_files_that_share_a_name_share_no_results_and_stay_private():
    rows = b"a\n" + b"x\n" * 60_000
    first = upload(open_page(dim="32"), rows + b"x\n", "secret.csv")
    second = upload(open_page(dim="32"), rows + b"y\n", "secret.csv")
    assert (metrics(first)["Found"], metrics(second)["Found"]) == (60_001, 60_000)
    assert "secret" not in str(widget(open_page(table="upload"), "source").options)


@pytest.mark.parametrize(
    "junk", ["", "-1", "nan", "1e99", "9" * 5000, "../x", "a = '"], ids=range(7)
)
def test_a_bad_link_falls_back_and_says_so(junk):
    names = ("sample", "method", "dim", "seed", "rows", "column", "where", "tau", "k", "training")
    app = open_page(**dict.fromkeys(names, junk))
    assert "Ignored sample" in words(app)
    assert len(projection_table(app)) == 16


@pytest.mark.parametrize("button", ["fit_rows_HRR 1000", "fit_dim"])
def test_past_the_budget_the_page_offers_what_fits(monkeypatch, button):
    monkeypatch.setenv("HDCDASH_MEMORY_GB", "0.02")
    app = open_page(dim="1000")
    assert "over the 15 MB that one job may take of the memory budget of 20 MB" in words(app)
    assert not metrics(app)
    assert "F1" in metrics(click(app, button))


def test_an_upload_survives_the_back_button_and_its_link_explains_itself():
    app = type_predicate(upload(open_page(), b"a,b\nx,1\ny,1\n"), "b = 1")
    link = dict(app.query_params)
    for params, name in (({"sample": "penguins"}, "penguins.csv"), (link, "table.csv")):
        app.query_params.clear()
        app.query_params.update(params)
        assert name in words(settled(app.run()))
    assert predicate(app) == "b = '1'"
    assert "Upload the file again" in words(open_page(**link))


def test_the_preview_leaves_out_the_rows_that_the_notes_point_to():
    app = click(upload(open_page(), b"item,mass\n-,kg\nx,1\ny,2\nz,3\nTotal,6\n"), "check")
    edit(app, "drop_rows", widget(app, "drop_rows").options)
    assert app.dataframe[0].value["mass"].tolist() == ["1", "2", "3"]
    assert edit(app, "drop_rows", []).dataframe[0].value["mass"][0] == "kg"


def test_the_preview_samples_the_likely_encodings():
    app = click(upload(open_page(), "şehir,n\nMuğla,1\n".encode("cp1254")), "check")
    assert "Windows-1254 (Turkish): “şehir, Muğla”" in words(app)
    assert "Windows-1252 (Western European): “þehir, Muðla”" in words(app)
