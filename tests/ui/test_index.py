import json
import re

import numpy as np
import pandas as pd
import pytest

from hdcdash import DataWarning, Predicate
from hdcdash.indexing import trials
from tests.ui.driver import (
    click,
    edit,
    figures,
    frame_with,
    open_page,
    predicate,
    run_store_lines,
    type_predicate,
    upload,
    words,
)


@pytest.mark.parametrize(("seed", "roles"), [(0, None), (1, "random"), (2, "random")])
def test_it_opens_on_plans_recommendation_refined_as_its_table_bears_out(seed, roles):
    given = {"sample": "penguins", "lengths": "1-2", "seed": str(seed)}
    app = open_page("Index", **given, **({"roles": roles} if roles else {}))
    said = re.match(
        r"Store (.*) with (\w+) roles \((\d+) bytes a row\).*flat scan.*? F1 (\d\.\d+)",
        app.success[0].value,
    )
    table = frame_with(app, "Bytes a row")
    row = table.loc[f"{said[1]}: flat scan"]
    assert (row["Bytes a row"], row["Separating"]) == pytest.approx(
        (int(said[3]), float(said[4])), abs=0.001
    )
    assert row["Separating"] >= 0.95
    assert (table[table["Bytes a row"] < row["Bytes a row"]]["Separating"] < 0.995).all()
    assert {"HNSW", "IVF", "int8, flat"} < {trace["name"] for trace in figures(app)[0]["data"]}

    dim, planned = re.search(
        r"Take d = (\d+), with (\w+)", words(open_page("Plan", **given))
    ).groups()
    if roles:
        assert f"You chose these roles: Plan recommends {planned}, at d = {dim}." in words(app)
    else:
        assert (f"starts from Plan's d = {dim} " in words(app), said[2]) == (True, planned)


def test_a_predicate_that_the_store_gets_wrong_is_said_so_and_has_remedies(
    penguins, tmp_path, monkeypatch
):
    where = "sex != male and island != Dream and body_mass_g != 3700"
    app = open_page("Index", sample="penguins", lengths="1", where=where)
    n, wrong = re.search(r"returns (\d+) rows:\*\* (\d+) wrong", app.warning[0].value).groups()
    truth = set(map(str, penguins.row_numbers[Predicate.parse(where).matches(penguins)]))
    with pytest.warns(DataWarning, match="can return wrong rows"):
        found = set(run_store_lines(app, tmp_path / "doubtful", monkeypatch))
    assert (len(found), len(found - truth)) == (int(n), int(wrong))

    assert not click(app, "exactly").warning
    assert "sex not in ('male')" in predicate(app)
    assert set(run_store_lines(app, tmp_path / "exact", monkeypatch)) == truth
    targets = click(type_predicate(app, where), "widen").session_state["tab"].settings.targets
    assert (targets.lengths, targets.operators) == ((1, 2, 3), ("=", "!="))


def test_a_large_table_is_tried_on_a_sample_and_a_key_need_not_be_encoded(tmp_path, monkeypatch):
    monkeypatch.setattr(trials, "MOST_ROWS", 100)
    app = open_page("Index", sample="penguins", lengths="2")
    assert "random sample of 100 of the 344 rows" in words(app)
    assert "can't be stored as bits" in words(app)
    assert "the store returns 56 rows" in words(app)
    assert "Store " in upload(app, b"a\nx\n").success[0].value

    edit(upload(app, b"sku,row,b\n007,x,1.0\n08,x,\n9,y,\n"), "columns", ["row", "b"])
    assert run_store_lines(type_predicate(app, "row = x and b = ''"), tmp_path, monkeypatch) == [
        "08"
    ]


@pytest.mark.parametrize("seed", range(3))
def test_for_hybrid_it_shows_what_a_filter_does_and_picks_by_its_numbers(
    tmp_path, monkeypatch, seed
):
    rng = np.random.default_rng(seed)
    vectors = rng.standard_normal((2000, 16))
    shelves = rng.choice(["common", "rare"], 2000, p=[0.98, 0.02])
    frame = pd.DataFrame({"v": map(json.dumps, vectors.tolist()), "shelf": shelves})
    app = upload(open_page("Index", sample="penguins"), frame.to_csv(index=False).encode())
    edit(app, "method", "Hybrid")
    assert "has no filter, so this tries **shelf = 'rare'**" in words(app)
    assert f"Scan exactly. With {sum(shelves == 'rare')} rows of" in words(app)
    afterwards, _, _, one_vector, exact = frame_with(app, "Recall")["Recall"]
    assert afterwards < 0.3 < 0.6 < one_vector <= exact == 1

    type_predicate(app, "v ~ row 1 and shelf = rare")
    cosines = vectors @ vectors[0] / np.linalg.norm(vectors, axis=1) - 99 * (shelves != "rare")
    n = int(re.search(r"These lines return \*\*(\d+) rows", app.success[0].value)[1])
    assert run_store_lines(app, tmp_path, monkeypatch) == [*map(str, np.argsort(-cosines)[:n] + 1)]


def test_plans_button_leads_to_its_plan_even_from_a_search_by_meaning():
    app = open_page("Plan", sample="penguins", method="hybrid", where="island ~ x and sex = male")
    assert "starts from Plan's d = 64" in words(click(edit(app, "method", "hrr"), "to_index"))
