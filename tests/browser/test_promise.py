import re

from playwright.sync_api import expect

from hdcdash import Hybrid, Recipe, calibrate
from tests.browser.driver import choose, download, grab, settle, upload, visit
from tests.calibration.shop import as_csv, shop


def test_from_two_files_through_a_drag_and_marks_by_keyboard_to_a_recipe(page, address):
    table, queries = shop()
    found = calibrate(Hybrid.fit(table, "v"), queries, "v", "topic")
    visit(page, f"{address}/Plan?sample=penguins&method=hybrid")
    upload(page, as_csv(table), "shop.csv")
    file = {"name": "asked.csv", "mimeType": "text/csv", "buffer": as_csv(queries)}
    page.locator(".st-key-queries_box input[type=file]").set_input_files(file)
    verdict = page.locator(".st-key-sentence")
    expect(verdict).to_contain_text(f"Answer above τ = {found.tau:.3f}")
    settle(page)
    assert Recipe.load(download(page, "recipe.json")) == found.recipe

    x, y = grab(page)
    page.mouse.move(x - 60, y)
    promised = re.search(r"≤ (.*)%", page.locator(".numbers .promised").inner_text())[1]
    page.mouse.up()
    expect(verdict).to_contain_text(f"at most {float(promised):g} queries in 100")
    assert float(promised) > 5

    choose(page, "Its right answer", "I'll mark")
    expect(verdict).to_contain_text("No answer above τ has been marked right yet")
    verdict.click()
    for key, n_marks in (("y", "1 mark"), ("n", "2 marks"), ("u", "1 mark")):
        settle(page)
        page.keyboard.press(key)
        expect(page.get_by_text(n_marks, exact=True)).to_be_visible()
