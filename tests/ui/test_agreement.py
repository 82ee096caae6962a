"""A threshold, a search and an upload's settings stay the same from one page to the next."""

import io
import json
import re

import numpy as np
import pandas as pd

from tests.ui.driver import (
    click,
    downloaded,
    edit,
    figures,
    go_to,
    metrics,
    open_page,
    predicate,
    run_store_lines,
    settled,
    type_predicate,
    upload,
    widget,
    words,
)

MENU = pd.DataFrame(
    {
        "dish": [
            f"{way} {food} with {side}"
            for food in ("cod fish", "white fish", "beef", "beans", "eggs")
            for way in ("baked", "fried", "boiled")
            for side in ("rice", "chips", "salad", "bread")
        ],
        "kcal": range(100, 700, 10),
    }
)


def on_the_menu(method, where):
    app = upload(open_page(sample="penguins"), MENU.to_csv(index=False).encode())
    return type_predicate(edit(app, "method", method), where)


def mark_five(app):
    for place, is_right in enumerate([True, True, False, True, False]):
        edit(app, f"mark_{place}", is_right)
    return app


def exported_tau(app):
    return json.loads(downloaded(app, "recipe.json"))["tuned"]["tau"]


def two_columns_of_vectors():
    rng = np.random.default_rng(0)
    cells = {
        name: [*map(json.dumps, rng.standard_normal((60, 8)).round(3).tolist())]
        for name in ("bge", "e5")
    }
    return pd.DataFrame(cells | {"shop": ["a", "b", "c"] * 20}).to_csv(index=False).encode()


def test_index_gives_the_tau_that_explore_showed_also_after_a_reload(tmp_path, monkeypatch):
    app = click(open_page(rows="400"), "seafood")
    tau, shown = widget(app, "tau").value, metrics(app)
    index = open_page("Index", **go_to(app, "Index").query_params)
    assert round(exported_tau(index), 3) == tau
    assert "k=" not in index.code[0].value
    assert len(run_store_lines(index, tmp_path, monkeypatch)) == shown["Found"] + shown["Wrong"]


def test_a_tau_that_was_typed_for_one_method_is_not_exported_for_another():
    app = edit(on_the_menu("hybrid", "dish ~ 'fish'"), "detail", "export")
    lines = app.code[0].value
    edit(edit(app, "method", "minilm"), "tau", 0.123)
    assert exported_tau(edit(edit(app, "method", "hybrid"), "detail", "export")) is None
    assert app.code[0].value == lines


def test_marks_made_under_one_method_give_another_a_tau_from_its_own_scores():
    app = mark_five(edit(on_the_menu("minilm", "dish ~ 'fish'"), "truth_kind", "marks"))
    for_minilm = widget(app, "tau").value
    exported = exported_tau(edit(go_to(app, "Index"), "method", "Hybrid"))
    assert round(exported, 3) == widget(go_to(app, "Explore"), "tau").value != for_minilm


def test_a_new_filter_keeps_tau_and_the_marks_and_undo_shows_the_mark_that_it_takes_back():
    app = edit(on_the_menu("hybrid", "dish ~ 'fish' and kcal < 400"), "truth_kind", "marks")
    tau, marks = widget(mark_five(app), "tau").value, downloaded(app, "marks.csv")
    type_predicate(app, "dish ~ 'fish' and kcal > 600")
    assert (widget(app, "tau").value, downloaded(app, "marks.csv")) == (tau, marks)
    shown = [widget(click(app, "undo"), "mark_0").value]
    shown += [widget(app, f"mark_{place}").value for place in range(1, 5)]
    assert shown == [True, True, False, True, None]


def test_a_search_by_meaning_outlasts_plans_button_and_a_switch_to_hrr_on_index():
    where = "dish ~ 'fish' and kcal < 400"
    app = go_to(edit(on_the_menu("hybrid", where), "tau", 0.321), "Plan")
    assert "can't store this search" in words(click(edit(app, "method", "hrr"), "to_index"))
    app.switch_page("pages/Index.py")
    for method in ("Hybrid", "HRR", "Hybrid"):
        assert predicate(edit(app, "method", method)) == where
    assert exported_tau(app) == 0.321


def test_compare_keeps_a_search_in_the_second_of_two_columns_of_vectors():
    app = click(upload(open_page(sample="penguins"), two_columns_of_vectors()), "use_vectors")
    go_to(type_predicate(app, "e5 ~ row 1"), "Compare")
    assert predicate(app) == predicate(click(app, "use_hybrid")) == "e5 ~ row 1"
    assert "no column" not in words(app)


def test_compares_histograms_leave_out_the_rows_that_fail_a_filter():
    app = go_to(on_the_menu("hybrid", "dish ~ 'fish' and kcal < 400"), "Compare")
    click(app, "use_hybrid")
    edit(edit(app, "truth_kind", "other"), "truth_text", "dish like '%fish%'")
    assert figures(app)[0]["layout"]["xaxis"]["range"][0] > -1
    assert "30 rows filtered out, with no score" in words(app)


def test_one_visitors_truth_does_not_change_anothers_diagnosis():
    given = {
        "sample": "penguins",
        "dim": "32",
        "seed": "7",
        "where": "island = Dream and sex = male",
    }

    def why(app):
        return re.findall("Why the advised threshold does badly here.*", words(app))

    other = why(open_page(**given, truth="species = Chinstrap"))
    own = why(open_page(**given))
    assert own
    assert own != other


def test_leaving_out_a_totals_row_keeps_a_merge_of_spellings():
    app = upload(open_page(), b"pet,n\ncat,1\nCat,2\ncat,3\ndog,4\nTotal,10\n")
    click(app, "check")
    settled(widget(app, "merge").set_value(["pet"]).run())
    edit(app, "drop_rows", widget(app, "drop_rows").options)
    table = app.session_state["tab"].table
    assert [table.row(i)[0] for i in range(table.n_rows)] == ["cat", "cat", "cat", "dog"]


def test_a_key_is_for_the_table_that_it_was_chosen_on():
    app = upload(open_page("Index", sample="penguins"), b"sku,code,a\n1,x,p\n2,y,p\n3,z,q\n")
    assert "key='code'" in edit(app, "key", "code").code[0].value
    upload(app, b"id,code,a\n1,x,p\n2,y,p\n3,z,q\n", "other.csv")
    assert "key='id'" in app.code[0].value


def test_the_marks_stay_on_their_rows_when_the_table_is_cleaned():
    menu = MENU.assign(course=["Main", *["main"] * 59])
    lines = menu.to_csv(index=False).splitlines()
    lines.insert(3, lines[0])  # the header again, which renumbers the rows when it is left out
    app = upload(open_page(sample="penguins"), "\n".join(lines).encode())
    type_predicate(edit(app, "method", "hybrid"), "dish ~ 'eggs'")
    mark_five(edit(app, "truth_kind", "marks"))

    def marked():
        return pd.read_csv(io.BytesIO(downloaded(app, "marks.csv")))[["dish", "mark"]]

    before = marked()
    edit(click(app, "check"), "merge", ["course"])
    assert "unless you merge" not in words(app)
    edit(app, "drop_rows", widget(app, "drop_rows").options)
    assert app.session_state["tab"].table.n_rows == 60
    assert marked().equals(before)
    assert "By your 5 marks" in words(app)
