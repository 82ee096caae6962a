import io
import re
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from hdcdash import Recipe
from hdcdash.lesson.examples import SEAFOOD
from tests.browser.driver import download, predicate_box, settle, type_predicate, upload, visit


def test_from_a_file_of_vectors_through_marks_to_an_exported_threshold(page, address, rng):
    is_cat = np.arange(1500) < 150
    vectors = rng.standard_normal((1500, 32)) + 1.5 * is_cat[:, np.newaxis]
    names = [f"{'cat' if x else 'dog'} picture {i}" for i, x in enumerate(is_cat)]
    frame = pd.DataFrame({"name": names, "embedding": list(vectors)})
    frame.to_parquet(file := io.BytesIO())
    visit(page, address)
    upload(page, file.getvalue(), "pets.parquet")
    page.get_by_role("button", name="Search by these vectors").click()
    expect(predicate_box(page)).to_have_value("embedding ~ row 1")
    settle(page)
    page.get_by_role("combobox", name="What counts as right").click()
    page.get_by_role("option", name="my marks").click()
    for n in range(20):
        expect(page.get_by_role("button", name=re.compile(rf"\b{n} marks?$"))).to_be_visible()
        question = page.locator(f".st-key-question_{n % 5}")
        if n % 5 == 0:
            settle(page)
        question.get_by_text("Right" if "cat" in question.inner_text() else "Wrong").click()
    verdict = page.locator(".st-key-sentence")
    expect(verdict).to_contain_text("By your 20 marks")
    said = verdict.inner_text()
    page.reload()
    expect(verdict).to_have_text(said, use_inner_text=True)
    marks = pd.read_csv(download(page, "20 marks"))
    assert (marks.mark == "right").tolist() == is_cat[marks.row - 1].tolist()

    page.get_by_text("Export the vectors").click()
    settle(page)
    recipe = Recipe.load(download(page, "recipe.json"))
    assert f"τ = {recipe.tau:.3f}" in said
    found = recipe.encode_rows(frame) @ recipe.encode(recipe.where) > recipe.threshold(recipe.where)
    assert f"of the {found.sum()} rows kept" in said
    assert 2 * (found & is_cat).sum() / (found.sum() + 150) > 0.8

    page.reload()
    expect(verdict).to_be_visible()
    settle(page)
    page.get_by_role("combobox", name="What counts as right").click()
    page.get_by_role("option", name="none").click()
    settle(page)
    page.locator(".st-key-beside canvas").first.click(position={"x": 150, "y": 130}, force=True)
    expect(predicate_box(page)).not_to_have_value("embedding ~ row 1")


def test_indexs_lines_return_the_rows_that_explore_showed(page, address, tmp_path, monkeypatch):
    given = SEAFOOD.params | {"rows": 600, "show": "rows"}
    visit(page, f"{address}/?{urlencode(given)}")
    type_predicate(page, "food ~ 'seafood' and fat < 5")
    rows = pd.read_csv(download(page, "Retrieved and missed rows"))
    shown = rows.food[rows.outcome != "missed"]

    page.locator(".st-key-navigation:visible").get_by_role("link", name="Index").click()
    said = f"These lines return {len(shown)} rows"
    expect(page.locator(".st-key-verdict:visible")).to_contain_text(said)
    page.reload()
    expect(page.locator(".st-key-verdict:visible")).to_contain_text(said)
    settle(page)
    for name in ("recipe.json", "rows.parquet"):
        (tmp_path / name).write_bytes(download(page, name).read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(page.get_by_test_id("stCode").inner_text(), ran := {})
    ran["store"].close()
    assert set(ran["found"]["key"]) == set(shown)
