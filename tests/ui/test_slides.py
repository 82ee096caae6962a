"""What leaves a page for a class: saved charts, the projection table, and the full screen."""

import io

import pandas as pd
import pytest

from tests.ui.driver import (
    click,
    downloaded,
    edit,
    figures,
    line_labels,
    metrics,
    open_page,
    projection_table,
    slide,
    upload,
    widget,
)


def title_of(figure):
    return figure["layout"]["title"]["text"].replace("<br>", " ")


@pytest.mark.parametrize("change", [("tau", 0.25), ("mode", "Top-k")])
def test_explores_slides_have_the_cut_where_the_user_left_it(change):
    app = edit(open_page(sample="penguins", dim="300"), *change)
    shown, histogram = metrics(app), slide(app, "histogram")
    counts = {x["name"].split()[0]: sum(x["y"]) for x in histogram["data"] if x["type"] == "bar"}
    assert counts == {name: shown[name] for name in ("Found", "Wrong", "Missed", "Rejected")}
    f1 = slide(app, "f1", "png")
    assert f1["data"][-1]["name"] == f"F1 at τ: {shown['F1']:.3f}"
    for figure in (histogram, f1):
        assert title_of(figure) == "species = 'Adelie' and island = 'Dream'  ·  HRR, d = 300"
        assert line_labels(figure)[0].startswith("τ 0.250" if change[0] == "tau" else "top 10")
        assert figure["layout"]["width"] * 9 == figure["layout"]["height"] * 16


@pytest.mark.parametrize(
    ("page", "params", "names"),
    [
        ("Explore", {"show": "rows"}, "HRR, d = 1024"),
        ("Compare", {"model": ["HRR 300", "HRR 512"]}, "island = 'Dream'"),
        ("Plan", {"lengths": "1"}, "HRR with"),
        ("Plan", {"sample": "help_desk", "method": "hybrid"}, "d = 384"),
        ("Index", {"lengths": "1"}, "HRR with"),
        ("Experiments", {}, "as published"),
        ("Learn", {"step": "7"}, "HRR, d = 64"),
        ("Match", {}, "HRR of 3-grams"),
    ],
)
def test_every_chart_can_be_saved_with_a_title(page, params, names):
    app = open_page(page, **{"sample": "penguins"} | params)
    menus = [each.key.removeprefix("save_") for each in app.menu_button]
    assert len(menus) == len(figures(app)) > 0
    for key in menus:
        figure = slide(app, key)
        assert names in title_of(figure)
        assert figure["layout"]["legend"]["yanchor"] != "top"  # where it would cover the title


def test_a_chart_of_a_table_that_has_gone_is_not_swapped_for_another():
    app = upload(open_page(), b"a,b\n1,2\n3,4\n")
    app.session_state["tab"].visitor.clear()  # as Remove my data in another tab does
    assert slide(app, "histogram") is None
    assert "Nothing was downloaded" in app.toast[0].value


def test_the_projection_table_downloads_as_the_page_shows_it():
    rows = "".join(f"{i},=A{i % 7},<i>{i % 3}</i>\n" for i in range(300))
    app = upload(open_page(dim="32"), f"id,=cmd,<b>tag\n{rows}".encode())
    for is_worst_first in (False, True):
        shown = projection_table(edit(app, "worst_first", is_worst_first))
        file = pd.read_csv(io.BytesIO(downloaded(app, "projection.csv")))
        assert file["Column"].tolist() == shown["Column"].replace("=cmd", "'=cmd").tolist()
        assert file["Accuracy"].tolist() == pytest.approx(shown["Accuracy"].astype(float), abs=1e-3)
    assert "<b>tag" in shown["Column"].tolist()
    assert file["Accuracy"][1:].is_monotonic_increasing
    assert file["Accuracy"].min() < 1


def test_compares_projections_download_with_a_line_for_each_model():
    app = open_page("Compare", sample="penguins", model=["HRR 300", "HRR 512"])
    file = pd.read_csv(io.BytesIO(downloaded(app, "projection.csv")), index_col="Model")
    pd.testing.assert_frame_equal(file, app.dataframe[-1].value, atol=1e-6, check_dtype=False)


def test_the_full_screen_keeps_tau_and_the_way_out():
    app = edit(open_page(sample="penguins"), "tau", 0.25)
    before = metrics(app)
    assert metrics(click(app, "fill")) == before
    assert widget(edit(app, "truth_kind", "marks"), "unfill")
    assert widget(click(edit(app, "truth_kind", "itself"), "unfill"), "fill")
