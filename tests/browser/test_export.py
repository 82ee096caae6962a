import json

import pandas as pd
import pytest

from tests.browser.driver import download, predicate_box, visit


@pytest.mark.parametrize("path", ["/?show=export&", "/Index?lengths=1&"])
def test_a_click_straight_after_typing_gets_the_typed_predicates_recipe(page, address, path):
    downloads = []
    page.on("download", lambda each: downloads.append(each))
    visit(page, f"{address}{path}sample=penguins")
    for where in ("island = 'Dream'", "sex = 'male' and year = '2008'", "island = 'Biscoe'"):
        predicate_box(page).fill(where)
        assert json.loads(download(page, "recipe.json").read_text())["tuned"]["where"] == where
    assert len(downloads) == 3


def test_and_its_rows(page, address):
    visit(page, f"{address}/?sample=penguins&show=rows")
    for island in ("Dream", "Torgersen"):
        predicate_box(page).fill(f"island = {island}")
        assert set(pd.read_csv(download(page, "Retrieved and missed rows"))["island"]) == {island}
